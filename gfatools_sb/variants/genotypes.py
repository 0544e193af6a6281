"""Genotypes: how they lie in columns, and how the reads of each allele give them."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from gfatools_sb.graph.arrays import NONE, Counts
from gfatools_sb.variants.sites import Sites

# A sample has a second allele if that has this share of its reads, and this many of them.
GENOTYPE_MIN_SHARE = 0.1
ALLELE_MIN_DEPTH = 1.5
# A higher number in a path's name is a label, and no place in a genotype.
MAX_PLOIDY = 16


def genotypes(sites: Sites) -> Counts:
    """Return two calls for each site and sample: its two deepest alleles, or its only one twice."""
    assert sites.depths is not None
    owners, firsts = sites.owners(), sites.bounds[:-1]
    calls = np.empty((len(sites), sites.depths.shape[1], 2), dtype=np.int64)
    for sample, depths in enumerate(np.nan_to_num(sites.depths).T):
        order = np.lexsort((-depths, owners))
        best, second = order[firsts], order[firsts + 1]
        least = np.maximum(GENOTYPE_MIN_SHARE * np.bincount(owners, depths), ALLELE_MIN_DEPTH)
        pair = np.sort([best, np.where(depths[second] >= least, second, best)], axis=0) - firsts
        calls[:, sample] = np.where(depths[best] >= 0.5, pair, NONE).T
    return calls.reshape(len(sites), 2 * sites.depths.shape[1])


def phased_columns(haplotypes: Sequence[tuple[str, int]]) -> tuple[dict[str, int], Counts]:
    """Return each sample's ploidy, and for each place in the genotypes its haplotype, or NONE.

    The haplotypes are sorted. Number 2 has the second place even if the graph lacks number 1.
    """
    ploidies, columns = {}, []
    for sample, own in groupby(enumerate(haplotypes), lambda pair: pair[1][0]):
        indices = {number: index for index, (_, number) in own}
        first, last = min(1, *indices), max(indices)
        numbers = range(first, last + 1) if last <= MAX_PLOIDY else list(indices)
        ploidies[sample] = len(numbers)
        columns += [indices.get(number, NONE) for number in numbers]
    return ploidies, np.array(columns, dtype=np.int64)
