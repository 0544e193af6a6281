"""Which of the atoms that reads support are calls, and which of those are doubtful.

The tests give an array by atom and sample. A call fails one if all the samples that have it do.
"""

from collections.abc import Sequence

import numpy as np

from gfatools_sb.graph.arrays import Array, Flags, Floats
from gfatools_sb.variants.depths import ALLELE_MIN_DEPTH
from gfatools_sb.variants.read_stats import ReadStats
from gfatools_sb.variants.sites import Sites

FILTERS = {
    "LowDepth": "So few reads have ALT that they may share an error",
    "HighDepth": "Both alleles occur at the depth of a repeat, and may tell its copies apart",
    "StrandBias": "ALT is read on one strand, and REF on both",
    "Cluster": "ALT is in a dense run of changes in part of the reads, hard to align",
}
# An allele with this share of the depth is in all the reads, and only its depth can cast doubt.
FIXED_SHARE = 0.9
ALT_MIN_DEPTH = 2.75
# One strand has under this part of its due, and chance does that less often than this.
STRAND_MIN_RATIO = 0.3
STRAND_MAX_CHANCE = 0.03
# Of the calls that fail for their strands, at most this share are to do so by chance.
STRAND_FALSE_SHARE = 0.1
# This many changes, with fewer than this many bases between them in all.
CLUSTER_CHANGES = 4
CLUSTER_BASES = 20


class Judge:
    """Judges the atoms of some samples, and counts its verdicts."""

    def __init__(self, samples: Sequence[ReadStats], min_share: float, in_repeat: Flags) -> None:
        """`in_repeat` is by pass of the reference."""
        self._min_share, self._in_repeat = min_share, in_repeat
        self._reads_a_kmer = np.array([x.length / max(x.length - x.k + 1, 1) for x in samples])
        self._verdicts: list[Array] = [np.empty(0, dtype=np.int64)]

    def __call__(self, sites: Sites) -> tuple[Sites, Array]:
        """Return the calls, and for each a bit for every one of FILTERS that it fails."""
        (ref, alt), forward = _by_allele(sites.depths), _by_allele(sites.forward_depths)
        total = ref + alt
        has_it = alt >= np.maximum(self._min_share * total, ALLELE_MIN_DEPTH)
        is_mixed = has_it & (alt < FIXED_SHARE * total)
        doubts = [
            alt < ALT_MIN_DEPTH,
            is_mixed & self._in_repeat[sites.rows, None],
            _significant(self._strand_chances(ref, alt, *forward), is_mixed),
            np.stack([_in_cluster(sites, own) for own in is_mixed.T], axis=1),
        ]
        fails = np.dot(1 << np.arange(len(doubts)), [(x | ~has_it).all(axis=1) for x in doubts])
        calls = np.flatnonzero(has_it.any(axis=1))
        self._verdicts.append(fails[calls])
        return sites.take(calls), fails[calls]

    def tally(self) -> dict[str, int]:
        """Return the number of calls that have passed, and that have failed each filter."""
        fails = np.concatenate(self._verdicts)
        failed = {name: int((fails >> bit & 1).sum()) for bit, name in enumerate(FILTERS)}
        return {"PASS": int((fails == 0).sum()), **failed}

    def _strand_chances(self, ref: Array, alt: Array, ref_ahead: Array, ahead: Array) -> Floats:
        """Return the chance that ALT's strands differ so from REF's, by the Chernoff bound."""
        due = ((ref_ahead + 1) / (ref + 2)).clip(0.01, 0.99)
        seen = (ahead / np.maximum(alt, 1e-9)).clip(1e-9, 1 - 1e-9)
        ratios = seen / due, (1 - seen) / (1 - due)
        surprise = seen * np.log(ratios[0]) + (1 - seen) * np.log(ratios[1])
        is_far = np.minimum(*ratios) < STRAND_MIN_RATIO
        return np.where(is_far, np.exp(-alt * self._reads_a_kmer * surprise), 1)


def _significant(chances: Floats, tested: Flags) -> Flags:
    """Benjamini and Hochberg's rule, so that reads with no such errors lose next to no calls."""
    ranked = np.sort(chances[tested])
    allowed = STRAND_FALSE_SHARE * np.arange(1, len(ranked) + 1) / max(len(ranked), 1)
    limit = ranked[ranked <= np.minimum(allowed, STRAND_MAX_CHANCE)].max(initial=-1)
    flags: Flags = tested & (chances <= limit)
    return flags


def _by_allele(depths: Floats | None) -> tuple[Floats, Floats]:
    assert depths is not None
    return np.nan_to_num(depths[::2]), np.nan_to_num(depths[1::2])


def _in_cluster(sites: Sites, counted: Flags) -> Flags:
    """Flag the counted atoms that lie in a dense run of such, within one bubble."""
    at, more = np.flatnonzero(counted), CLUSTER_CHANGES - 1
    starts, rows = sites.starts[at], sites.rows[at]
    stops = starts + sites.sequences.sizes()[2 * at]
    between = np.cumsum((starts - np.roll(stops, 1)).clip(0))
    is_dense = (between[more:] - between[:-more] < CLUSTER_BASES) & (rows[more:] == rows[:-more])
    flags = np.zeros(len(sites), dtype=bool)
    flags[at[np.flatnonzero(is_dense)[:, None] + np.arange(CLUSTER_CHANGES)]] = True
    return flags
