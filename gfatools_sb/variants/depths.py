"""The depth of each allele, from that of the segments or k-mers in it, and genotypes from that."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from gfatools_sb.detect.branches import kmer_length
from gfatools_sb.graph.arrays import NONE, Array, Counts, Floats, offsets_of, spans
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.text.rows import each, format_block
from gfatools_sb.variants.sites import Loci, Sites
from gfatools_sb.variants.words import count_words, word_set

ReadBatches: TypeAlias = Callable[[int], Iterable[bytes]]
"""Given k, yields texts that together hold each k-mer of one sample's reads once."""

SHARING_ROUNDS = 50
LONGEST_K, SHORTEST_K = 31, 15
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
    loci: Loci, batches: list[Sites], samples: Sequence[ReadBatches]
) -> list[Sites]:
    """Give each allele a depth in each sample, from the k-mers that tell the alleles apart."""
    k = int(np.clip(kmer_length(loci.bubbles.graph), SHORTEST_K, LONGEST_K))
    k = LONGEST_K if k == SHORTEST_K else k
    pooled = GrowingTexts()
    for sites in batches:
        pooled.extend(_in_context(loci, sites, k))
    texts = pooled.take()
    n_alleles = np.concatenate(
        [np.empty(0, np.int64), *(np.diff(sites.bounds) for sites in batches)]
    )
    starts = texts.offsets[:-1]
    stops = np.maximum(texts.offsets[1:] - k + 1, starts)
    words, n_words, (forward, reverse) = word_set(texts.pool, spans(starts, stops), k)

    counts = np.stack([count_words(words, n_words, reads(k)) for reads in samples], axis=1)

    alleles = np.arange(len(texts)).repeat(stops - starts)
    owners = np.arange(len(n_alleles)).repeat(n_alleles)
    at = np.unique(alleles << 32 | forward, return_index=True)[1]
    features = owners[alleles[at]] << 32 | forward[at]
    _, which, n_sharing = np.unique(features, return_inverse=True, return_counts=True)
    telling = n_sharing[which] < n_alleles[owners[alleles[at]]]
    at, features = at[telling], features[telling]
    ahead = counts[forward[at]]
    seen = ahead + counts[reverse[at]] * (forward[at] != reverse[at])[:, None]
    depths = share_out(
        len(texts), alleles[at], features, np.hstack([seen, ahead]), np.ones(len(at))
    )
    bounds = offsets_of(np.array([sites.bounds[-1] for sites in batches], dtype=np.int64))
    return [
        replace(sites, depths=own[:, : len(samples)], forward_depths=own[:, len(samples) :])
        for sites, own in zip(batches, np.split(depths, bounds[1:]), strict=False)
    ]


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
