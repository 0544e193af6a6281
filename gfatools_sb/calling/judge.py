"""Which records are calls, their genotypes and QUAL, and which of them are doubtful.

Each sample is judged alone. A record fails a filter only if no sample has one of its alleles
without doubt.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gfatools_sb.calling.error_rates import (
    DELETED,
    INSERTED,
    LONGEST_RUN,
    ErrorRates,
    swap_kinds,
)
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, offsets_of
from gfatools_sb.variants.changes import UNLIKE_MIN_BASES
from gfatools_sb.variants.records import Verdicts
from gfatools_sb.variants.shifting import slides
from gfatools_sb.variants.sites import Loci, Sites

FILTERS = {
    "LowDepth": "So few reads have ALT that they may share an error",
    "HighDepth": "Both alleles occur at the depth of a repeat, and may tell its copies apart",
    "StrandBias": "ALT is read on one strand, and the other alleles on both",
    "Cluster": "ALT is in a dense run of changes in part of the reads, hard to align",
    "LowQual": "QUAL is under 20: the sample's reads err this way too often",
    "Repeat": "Most reads here fit another place in the reference as well",
}
LEAST_READS = 3
# Within a deletion that most reads have, the few that keep the bases are often misplaced. An allele
# there needs at least this many reads for each read with the deletion.
LACKED_MIN_SHARE = 0.08
LEAST_QUAL = 20
# An allele is not even listed if it is less likely real than this QUAL says: one chance in two.
LISTED_QUAL = 3
# A genotype has a second allele only if that has this share of the reads.
GENOTYPE_MIN_SHARE = 0.05
# Systematic errors and misplaced reads are under this share of the reads.
MINOR_MAX_SHARE = 0.4
# An allele with this share of the reads is in all of them, but for errors.
FIXED_SHARE = 0.9
# A second copy that the reference lacks makes the depth at least this many times that around it.
REPEAT_DEPTH_RATIO = 1.6
# An extra copy's depth is also averaged this far to each side. Mixed sites this near a site that is
# put down to an extra copy are put down to it too.
COPY_BASES = 300
# Deeper than this many copies, it is more likely an amplicon or a phage.
MOST_COPIES = 8
# The depth around a place is the median of this many bases on each side. It is even if at least
# two thirds of those are within EVEN_SHARE of it. One copy has at least the rest of that depth.
AROUND_BASES = 20_000
EVEN_SHARE = 0.5
# An allele is strand-biased if one strand has under this share of the reads expected there, with
# a p-value under the next constant.
STRAND_MIN_RATIO = 0.3
STRAND_MAX_P = 0.01
# A cluster is this many changes, with fewer than this many bases between them in all.
CLUSTER_CHANGES = 4
CLUSTER_BASES = 30


class Evidence(NamedTuple):
    """What is known of a sample before its alleles are counted."""

    rates: ErrorRates
    depths: Array
    in_repeat: Flags
    """Both by base of the reference."""


def verdicts(
    loci: Loci, samples: Sequence[Evidence], min_af: float, ploidy: int, sites: Sites
) -> Verdicts:
    """Keep the records that some sample has, without the alleles that none has."""
    assert sites.depths is not None
    counts, owners, firsts = sites.depths, sites.owners(), sites.bounds[:-1]
    places, lacking = loci.in_pool(sites.rows, sites.starts), sites.sequences.holding(b"*")
    has_bases = np.ones(len(owners), dtype=bool)
    has_bases[lacking] = False
    is_alt = has_bases & (np.arange(len(owners)) != firsts[owners])
    # Reads that lack the bases say nothing of which are there.
    totals = np.add.reduceat(counts * has_bases[:, None], firsts)[owners]
    totals[lacking] += counts[lacking]
    lacked = np.add.reduceat(counts, firsts)[owners] - totals
    shares, kinds = counts / np.maximum(totals, 1), _kinds(loci, sites, places)
    columns = zip(samples, counts.T, totals.T, strict=True)
    quals = np.stack([x.rates.qualities(kinds, own, total) for x, own, total in columns], axis=1)

    # What most reads have is always listed, so that no record means the reference's base.
    is_likely = (quals >= LISTED_QUAL) | (2 * counts > totals + lacked)
    is_likely &= (counts >= LEAST_READS - 1) & is_alt[:, None]
    is_minor = is_likely & (shares < MINOR_MAX_SHARE)
    is_sure = (quals >= LEAST_QUAL) & (shares >= GENOTYPE_MIN_SHARE)
    in_copy = _in_extra_copy(loci, samples, places[owners], counts, totals, is_likely)
    doubts = [
        counts < np.maximum(LEAST_READS, LACKED_MIN_SHARE * lacked),
        _spread(places[owners], in_copy, counts < FIXED_SHARE * (totals + lacked)),
        is_minor & _is_strand_biased(sites, totals, has_bases),
        _in_cluster(sites, places, is_minor & is_sure) | _is_unlike(sites) & (shares < FIXED_SHARE),
        quals < LEAST_QUAL,
        np.stack([x.in_repeat[places[owners]] for x in samples], axis=1),
    ]
    fails = np.tensordot(1 << np.arange(len(doubts)), doubts, axes=1)
    has_it = is_likely & (counts >= min_af * np.add.reduceat(counts, firsts)[owners])
    # A record has the filters and the QUAL of its best allele and sample.
    ranks = np.where(has_it, quals + 1e9 * (fails == 0), -1)
    best_samples, best_ranks = ranks.argmax(axis=1), ranks.max(axis=1)
    best = np.lexsort((-best_ranks, owners))[firsts]
    record_fails, record_quals = fails[best, best_samples[best]], quals[best, best_samples[best]]

    # `*` is an allele only under a record that passes.
    stops = np.where(
        record_fails + (best_ranks[best] < 0), 0, places + sites.sequences.sizes()[firsts]
    )
    is_under = places < np.append(0, np.maximum.accumulate(stops)[:-1])
    counts = counts * (has_bases | is_under[owners])[:, None]
    sites = replace(sites, depths=counts)
    is_sure &= counts > 0
    calls = _genotypes(sites, is_sure | (shares >= EVEN_SHARE / 2) & (counts > 1), ploidy)
    is_called = np.zeros(len(owners), dtype=bool)
    is_called[calls[calls != NONE]] = True
    kept = is_called | (has_it & (fails == record_fails[owners, None])).any(axis=1)
    kept[firsts] = True
    before = offsets_of(kept)
    trimmed = replace(
        sites,
        bounds=before[sites.bounds],
        sequences=sites.sequences.take(kept),
        walks=sites.walks.take(kept),
        calls=np.where(calls == NONE, NONE, before[calls] - before[firsts, None]),
        depths=counts[kept],
        forward_depths=None,
    )
    records = np.flatnonzero(best_ranks[best] >= 0)
    return Verdicts(trimmed.take(records), record_fails[records], record_quals[records].round(1))


def _kinds(loci: Loci, sites: Sites, places: Counts) -> Counts:
    """Return the kind of error that would make each allele. REF has that of the first ALT."""
    sequences, owners, firsts = sites.sequences, sites.owners(), sites.bounds[:-1]
    letters, sizes = sequences.pool[sequences.offsets[:-1]], sequences.sizes()
    kinds, growth = swap_kinds(letters[firsts][owners], letters), sizes - sizes[firsts][owners]
    bases = loci.bases.data
    for allele in np.flatnonzero(growth * (letters == letters[firsts][owners])).tolist():
        start, size = int(places[owners[allele]]) + 1, int(growth[allele])
        new = sequences.raw(allele)[1 : 1 + max(size, 0)]
        right = slides(bases, new, start, start + max(-size, 0), start, len(bases))[1]
        # A repeat of a longer unit slips about as a homopolymer of as many copies does.
        copies = min(max(right // abs(size) + (size < 0), 1), LONGEST_RUN)
        kinds[allele] = (INSERTED if size > 0 else DELETED) + copies - 1
    kinds[firsts] = kinds[firsts + 1]
    return kinds


def _genotypes(sites: Sites, is_sure: Flags, ploidy: int) -> Counts:
    """Return the alleles of each record and sample: the deepest, and the next if that is sure."""
    assert sites.depths is not None
    owners, firsts, calls = sites.owners(), sites.bounds[:-1], []
    for counts, sure in zip(sites.depths.T, is_sure.T, strict=True):
        order = np.lexsort((-counts, owners))
        best, second = order[firsts], order[firsts + 1]
        pair = np.sort([best, np.where(sure[second], second, best)], axis=0)
        is_missing = (counts[best] == 0) | (ploidy == 1) & sure[second]
        calls.append(np.where(is_missing, NONE, pair[:ploidy]))
    return np.concatenate(calls).T


def _in_extra_copy(
    loci: Loci,
    samples: Sequence[Evidence],
    places: Counts,
    counts: Floats,
    totals: Floats,
    tested: Flags,
) -> Flags:
    """Flag the alleles that may come from a repeat's copy which the reference lacks: the site is
    unusually deep, and both the allele and the rest have about one copy's depth."""
    flags, offsets = np.zeros_like(tested), loci.reference.sequences.offsets
    for sample, (_, depths, _) in enumerate(samples):
        at = np.flatnonzero(tested[:, sample])
        sequences = np.searchsorted(offsets, places[at], side="right")
        starts = np.maximum(places[at] - AROUND_BASES, offsets[sequences - 1])
        stops = np.minimum(places[at] + AROUND_BASES, offsets[sequences])
        around = depths[np.linspace(starts, stops - 1, 100, axis=1).astype(np.int64)]
        usual = np.median(around, axis=1, keepdims=True)
        is_even = (np.abs(around - usual) <= EVEN_SHARE * usual).mean(axis=1) >= 2 / 3
        own, total, usual = counts[at, sample], totals[at, sample], usual[:, 0]
        are_copies = (np.minimum(own, total - own) >= (1 - EVEN_SHARE) * usual) & (
            total < MOST_COPIES * usual
        )
        near = places[at, None] + np.linspace(-COPY_BASES, COPY_BASES, 13).astype(np.int64)
        total = np.maximum(
            total, depths[near.clip(starts[:, None], stops[:, None] - 1)].mean(axis=1)
        )
        is_deep = total >= np.maximum(REPEAT_DEPTH_RATIO * usual, usual + 4 * np.sqrt(usual))
        flags[at, sample] = is_even & are_copies & is_deep
    return flags


def _spread(places: Counts, in_copy: Flags, is_mixed: Flags) -> Flags:
    """Flag also the mixed alleles near those of an extra copy, whose depth fades at its edges."""
    flags = in_copy.copy()
    for sample, own in enumerate(in_copy.T):
        seeds = np.sort(places[own])
        before, after = (np.searchsorted(seeds, places + x) for x in (-COPY_BASES, COPY_BASES))
        flags[:, sample] |= (before < after) & is_mixed[:, sample]
    return flags


def _is_strand_biased(sites: Sites, totals: Floats, has_bases: Flags) -> Flags:
    """Compare each allele's strands with those of the other alleles, by a G-test."""
    assert sites.depths is not None and sites.forward_depths is not None
    own, ahead = sites.depths, sites.forward_depths
    all_ahead = np.add.reduceat(ahead * has_bases[:, None], sites.bounds[:-1])[sites.owners()]
    seen = np.array([[ahead, own - ahead], [all_ahead - ahead, totals - own - all_ahead + ahead]])
    due = seen.sum(axis=0, keepdims=True) * seen.sum(axis=1, keepdims=True) / np.maximum(totals, 1)
    half_g = (seen * np.log(seen.clip(1e-9) / due.clip(1e-9))).sum(axis=(0, 1))
    expected = own * (seen[1] + 1) / (totals - own + 2)
    is_far = (seen[0] < STRAND_MIN_RATIO * expected).any(axis=0)
    # The chi-squared tail for one degree of freedom, closely enough.
    is_biased: Flags = is_far & (np.exp(-half_g) < STRAND_MAX_P * np.sqrt(np.pi * half_g.clip(0)))
    return is_biased


def _is_unlike(sites: Sites) -> Flags:
    """Flag, in a column, the alleles that replace many bases by many others."""
    sizes = sites.sequences.sizes()
    shorter = np.minimum(sizes, sizes[sites.bounds[:-1]][sites.owners()])
    is_unlike: Flags = shorter[:, None] >= UNLIKE_MIN_BASES
    return is_unlike


def _in_cluster(sites: Sites, places: Counts, counted: Flags) -> Flags:
    """Flag the `counted` alleles that lie in a dense run of counted alleles."""
    firsts, more = sites.bounds[:-1], CLUSTER_CHANGES - 1
    flags, sizes = np.logical_or.reduceat(counted, firsts), sites.sequences.sizes()[firsts]
    for own in flags.T:
        at = np.flatnonzero(own)
        gaps = np.append(1, places[at[1:]] - (places + sizes)[at[:-1]]).clip(0)[: len(at)]
        # Changes that touch count as one.
        runs, between = np.cumsum(gaps > 0) - 1, np.cumsum(gaps[gaps > 0])
        is_dense = np.flatnonzero(between[more:] - between[:-more] < CLUSTER_BASES)
        own[at] = np.isin(runs, is_dense[:, None] + np.arange(CLUSTER_CHANGES))
    in_cluster: Flags = flags[sites.owners()] & counted
    return in_cluster
