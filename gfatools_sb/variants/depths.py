"""The depth of each allele, from that of the segments or k-mers in it, and genotypes from that."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.depth.branches import kmer_length
from gfatools_sb.graph.arrays import NONE, Array, Counts, Floats, sorted_set, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.rows import each, format_block
from gfatools_sb.variants.sites import Loci, Sites
from gfatools_sb.variants.words import count_words, word_keys

ReadBatches: TypeAlias = Callable[[int], Iterable[bytes]]
"""Given k, yields texts that together hold each k-mer of one sample's reads once."""

SHARING_ROUNDS = 50
PART_BASES = 1 << 17
BYTES_A_KEY = 48
SHORTEST_K = 15
LONGEST_K = 31
# A sample has an allele if it has this depth.
ALLELE_MIN_DEPTH = 1.5


def share_out(
    n_alleles: int, alleles: Array, features: Array, depths: Array, weights: Array
) -> Floats:
    """Return the depths of alleles whose sums best fit those of their features; NaN with none.

    The arguments have a row for each allele and feature of it, and `depths` a column for each
    sample. Where no feature is shared, that is the mean. Otherwise it is found by EM.
    """
    distinct, features = np.unique(features, return_inverse=True)
    totals = np.bincount(alleles, weights, n_alleles)
    totals = np.where(totals > 0, totals, np.nan)
    shares = np.ones((depths.shape[1], n_alleles))
    for own, seen in zip(shares, depths.T, strict=True):
        for _ in range(SHARING_ROUNDS if len(distinct) < len(features) else 1):
            expected = np.maximum(np.bincount(features, own[alleles])[features], 1e-9)
            own *= np.bincount(alleles, weights * seen / expected, n_alleles) / totals
    return shares.T


def with_read_depths(
    loci: Loci, batches: Iterable[Sites], samples: Sequence[ReadBatches], room: float
) -> Iterator[Sites]:
    """Give each allele a depth in each sample, from the k-mers that tell the alleles apart.

    The reads are read once for every `room` bytes that those k-mers take.
    """
    k = min(kmer_length(loci.bubbles.graph), LONGEST_K)
    k = LONGEST_K if k <= SHORTEST_K else k
    waiting: list[Sites] = []
    keys: list[Array] = []
    for sites in batches:
        waiting.append(sites)
        keys += (sorted_set(part.keys) for part in _specific_kmers(loci, sites, k))
        if sum(map(len, keys)) * (BYTES_A_KEY + 4 * len(samples)) > room:
            yield from _counted(loci, waiting, keys, samples, k)
    if waiting:
        yield from _counted(loci, waiting, keys, samples, k)


class _Kmers(NamedTuple):
    """The k-mers of a run of alleles that some other allele of their site lacks."""

    n_alleles: int
    alleles: Counts
    features: Counts
    """Equal for one k-mer at one site."""
    keys: Array
    """Two rows: for the reference's strand, and for the other."""


def _specific_kmers(loci: Loci, sites: Sites, k: int) -> Iterator[_Kmers]:
    """Yield the k-mers of a few sites at a time."""
    texts, n_alleles = _in_context(loci, sites, k), np.diff(sites.bounds)
    cuts = np.flatnonzero(np.diff(texts.offsets[sites.bounds[:-1]] // PART_BASES, prepend=NONE))
    for first, stop in pairwise([*cuts.tolist(), len(sites)]):
        part = texts.take(np.arange(sites.bounds[first], sites.bounds[stop]))
        starts = part.offsets[:-1]
        stops = np.maximum(part.offsets[1:] - k + 1, starts)
        keys = word_keys(part.pool, spans(starts, stops), k)
        words = np.unique(keys[0], return_inverse=True)[1]
        alleles = np.arange(len(part)).repeat(stops - starts)
        at = np.unique(alleles << 32 | words, return_index=True)[1]
        owners = np.arange(first, stop).repeat(n_alleles[first:stop])[alleles[at]]
        features = owners << 32 | words[at]
        _, which, n_sharing = np.unique(features, return_inverse=True, return_counts=True)
        specific = n_sharing[which] < n_alleles[owners]
        yield _Kmers(len(part), alleles[at[specific]], features[specific], keys[:, at[specific]])


def _counted(
    loci: Loci, batches: list[Sites], keys: list[Array], samples: Sequence[ReadBatches], k: int
) -> Iterator[Sites]:
    """Count the keys in the reads, and yield the batches with their depths. Empties both lists."""
    distinct = sorted_set(np.concatenate(keys))
    keys.clear()
    counts = np.stack([count_words(distinct, k, reads(k)) for reads in samples], axis=1)
    while batches:
        sites, parts = batches.pop(0), []
        for n_alleles, alleles, features, own in _specific_kmers(loci, sites, k):
            ahead, back = counts[np.searchsorted(distinct, own)]
            seen = np.hstack([ahead + back * (own[0] != own[1])[:, None], ahead])
            parts.append(share_out(n_alleles, alleles, features, seen, np.ones(len(alleles))))
        depths, forward_depths = np.hsplit(np.concatenate(parts), 2)
        yield replace(sites, depths=depths, forward_depths=forward_depths)


def _in_context(loci: Loci, sites: Sites, k: int) -> Texts:
    """Return the alleles with k - 1 bases on each side. A sample may differ from the reference
    beyond the entrance and the exit, so those bases serve only if there is no k-mer without."""
    rows, owners, passes = sites.rows, sites.owners(), loci.passes.take(sites.rows)
    lengths = loci.bubbles.graph.lengths
    before, after = (
        np.minimum(lengths[end >> 1], k - 1) for end in (passes.entrances, passes.exits)
    )
    is_short = before + after + loci.bubbles.measures.min_lens[loci.ids[rows]] < k
    before[is_short] = after[is_short] = k - 1
    starts, stops = loci.starts[rows], loci.stops[rows]
    left = loci.between(rows, np.minimum(passes.starts - before, starts), starts)
    right = loci.between(rows, stops, np.maximum(passes.ends + after, stops))
    parts = [left.take(owners), sites.sequences, right.take(owners)]
    return format_block([each(part) for part in parts], np.arange(len(owners)))


def genotypes(sites: Sites, min_share: float) -> Counts:
    """Return two calls for each site and sample: its two deepest alleles, or its only one twice."""
    assert sites.depths is not None
    owners, firsts = sites.owners(), sites.bounds[:-1]
    calls = np.empty((len(sites), sites.depths.shape[1], 2), dtype=np.int64)
    for sample, depths in enumerate(np.nan_to_num(sites.depths).T):
        order = np.lexsort((-depths, owners))
        best, second = order[firsts], order[firsts + 1]
        least = np.maximum(min_share * np.bincount(owners, depths), ALLELE_MIN_DEPTH)
        pair = np.sort([best, np.where(depths[second] >= least, second, best)], axis=0) - firsts
        calls[:, sample] = np.where(depths[best] >= 0.5, pair, NONE).T
    return calls.reshape(len(sites), 2 * sites.depths.shape[1])
