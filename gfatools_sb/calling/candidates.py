"""The changes that a sample may have, and the graph of the reference with all of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from gfatools_sb.calling.pileup import Pileup, differences_of
from gfatools_sb.graph.arrays import Flags
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.readers.queries import SequenceBatch
from gfatools_sb.variants.changes import Change
from gfatools_sb.walks.aligner import Aligner

# A change needs this many reads, or one fewer if they are at least a fifth of the depth there.
LEAST_READS = 3
# A real deletion of LONG_BASES or more has like depths on both sides, and no higher depth within.
# The sides are measured FLANK_BASES from its ends, and depths may differ by FLANK_MAX_RATIO.
LONG_BASES = 50
FLANK_BASES = 35
FLANK_MAX_RATIO = 2.5
# More unknown bases in a row are a gap in the reference, where nothing is called.
GAP = re.compile(rb"N{4,}")
# Reads that run from near a circle's end to near its start show a deletion over the origin if the
# bases between have under this share of the depth of the rest. Else the rest may be duplicated.
DELETED_MAX_DEPTH_SHARE = 1 / 3


def in_reads(pileup: Pileup, least_share: float) -> Iterator[Change]:
    """Yield the changes that enough of the reads have."""

    def is_enough(counts: np.ndarray, starts: np.ndarray) -> Flags:
        depths = pileup.depths[starts.clip(0)]
        least = np.maximum(LEAST_READS - (5 * counts >= depths), least_share * depths)
        is_enough: Flags = counts >= least
        return is_enough

    yield from _snps(pileup.snps[is_enough(pileup.snp_counts, pileup.snps >> 2)])
    others = list(pileup.others)
    starts = np.array([start - 1 for start, _, _ in others], dtype=np.int64)
    yield from (
        others[at] for at in np.flatnonzero(is_enough(np.array([*pileup.others.values()]), starts))
    )


def over_origins(pileup: Pileup) -> Iterator[Change]:
    """Yield the two parts of each deletion over the origin of a circle."""
    offsets, depths = pileup.reference.offsets, pileup.depths
    for (start, stop), count in pileup.wraps.items():
        origin, limit = offsets[np.searchsorted(offsets, stop, side="right") - 1 :][:2].tolist()
        if count >= LEAST_READS and origin < stop < start < limit:
            deleted = np.append(depths[start:limit], depths[origin:stop])
            if deleted.mean() < DELETED_MAX_DEPTH_SHARE * depths[stop:start].mean():
                yield from ((start, limit, b""), (origin, stop, b""))


def in_contigs(
    reference: Texts, aligner: Aligner, contigs: Iterable[SequenceBatch]
) -> Iterator[Change]:
    """Yield the changes of assembled sequences."""
    for found in aligner.batches(contigs, lambda *both: differences_of(reference, *both)):
        yield from _snps(found.snps)
        yield from found.others


def is_plausible(pileup: Pileup, change: Change) -> bool:
    """Refuse a long deletion that the depths speak against, as they do for chimeric amplicons."""
    start, stop, _ = change
    if stop - start < LONG_BASES:
        return True
    depths = pileup.depths
    shallower, deeper = sorted(depths.take([start - FLANK_BASES, stop + FLANK_BASES], mode="clip"))
    return bool(max(deeper, np.quantile(depths[start:stop], 0.9)) <= FLANK_MAX_RATIO * shallower)


def _snps(keys: np.ndarray) -> Iterator[Change]:
    return ((key >> 2, (key >> 2) + 1, b"ACGT"[key & 3 :][:1]) for key in keys.tolist())


def gaps_of(reference: Texts) -> Flags:
    """Flag the bases that lie in gaps."""
    flags = np.zeros(len(reference.pool), dtype=bool)
    for gap in GAP.finditer(reference.pool.data):
        flags[gap.start() : gap.end()] = True
    return flags


class VariationGraph:
    """The reference, cut wherever a change starts or stops, with a branch for each change.

    Each sequence starts and ends with a segment of no bases, so that any change makes a bubble.
    """

    def __init__(
        self, names: Texts, reference: Texts, changes: Iterable[Change], circular: bool
    ) -> None:
        in_gap, by_sequence = gaps_of(reference), defaultdict(list)
        kept = sorted(x for x in set(changes) if not in_gap[x[0] : x[1]].any())
        owners = np.searchsorted(reference.offsets, [x[0] for x in kept], side="right") - 1
        for change, owner in zip(kept, owners.tolist(), strict=True):
            by_sequence[owner].append(change)
        self._text = reference.pool.tobytes().decode()
        self._segments: list[tuple[int, int, str]] = []
        self._links: list[tuple[int, int]] = []
        bounds = pairwise(reference.offsets.tolist())
        walks = [self._add(*both, by_sequence[n]) for n, both in enumerate(bounds)]
        self._links += [(walk[-1], walk[0]) for walk in walks] if circular else []
        starts, stops, bases = zip(*self._segments, strict=True)
        self.starts, self.stops = np.array(starts), np.array(stops)
        """By segment, the bases of the reference that it is, or stands in place of."""
        links = ((str(v + 1), "+", str(w + 1), "+", 0) for v, w in self._links)
        self.graph = Graph.from_links({str(n): x for n, x in enumerate(bases, 1)}, links)
        self.paths = [
            Path(name, 2 * np.array(walk, dtype=np.int32), self.starts[walk] - self.starts[walk[0]])
            for name, walk in zip(names, walks, strict=True)
        ]

    def _add(self, origin: int, limit: int, changes: list[Change]) -> list[int]:
        """Add one sequence, and return its own segments."""
        ending, starting, inserted = (defaultdict[int, list[int]](list) for _ in range(3))

        def segment(start: int, stop: int, bases: str) -> int:
            self._segments.append((start, stop, bases))
            return len(self._segments) - 1

        cuts = sorted({origin, limit, *(at for change in changes for at in change[:2])})
        walk = [segment(origin, origin, "")]
        walk += [segment(start, stop, self._text[start:stop]) for start, stop in pairwise(cuts)]
        walk.append(segment(limit, limit, ""))
        for cut, (before, after) in zip(cuts, pairwise(walk), strict=True):
            ending[cut].append(before)
            starting[cut].append(after)
        for start, stop, bases in changes:
            if bases and start == stop:
                inserted[start].append(segment(start, stop, bases.decode()))
            elif bases:
                starting[start].append(segment(start, stop, bases.decode()))
                ending[stop].append(starting[start][-1])
        for cut in cuts:
            self._links += [(v, w) for v in ending[cut] for w in starting[cut] + inserted[cut]]
            self._links += [(v, w) for v in inserted[cut] for w in starting[cut]]
        for start, stop, bases in changes:
            self._links += [] if bases else [(v, w) for v in ending[start] for w in starting[stop]]
        return walk
