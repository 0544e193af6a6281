"""The depth of each whole allele: the reads that cover the first place where the alleles differ.

Each allele has one such place, so a long one gets no more reads than a short one. In a repeat the
place is as wide as the bases that fit every allele, and a read must span it:

    REF    ──GT CACACA TG──         start and stop lie one base outside the repeat
    ALT    ──GT CACACACA TG──

With three alleles or more, such a read may still fit several. It is shared among them as the
site's other reads suggest, by expectation maximisation.
"""

from dataclasses import replace

import numpy as np

from gfatools_sb.graph.arrays import Array, Floats, offsets_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.rows import each, format_block
from gfatools_sb.variants.changes import n_shared_by_all
from gfatools_sb.variants.reads import REACH_BASES, ReadPasses
from gfatools_sb.variants.sites import Loci, Sites, distinct

EM_ROUNDS = 200
# Stand for the bases beyond the part of an allele that tells it from the others.
BEFORE, AFTER = b"^", b"$"


def with_read_depths(loci: Loci, sites: Sites, reads: ReadPasses) -> Sites:
    """Return the sites with the depth of each allele in each sample."""
    found, rows = reads.through(sites.rows), sites.rows
    left = loci.between(rows, loci.starts[rows] - REACH_BASES + 1, loci.starts[rows])
    right = loci.between(rows, loci.stops[rows], loci.stops[rows] + REACH_BASES - 1)

    def in_context(texts: Texts, owners: Array) -> Texts:
        parts = [each(left.take(owners)), each(texts), each(right.take(owners))]
        return format_block(parts, np.arange(len(owners)))

    alleles = in_context(sites.sequences, sites.owners())
    routes, of_site = in_context(found.sequences, found.sites), found.sites[found.routes]
    # The bases that all of a site's alleles share at their start, and at their end.
    heads, tails = np.array([_shared_ends(alleles, own) for own in _ranges(sites.bounds)]).T
    repeats = (heads + tails - np.minimum.reduceat(alleles.sizes(), sites.bounds[:-1])).clip(0)
    firsts, margins = heads - repeats, tails - repeats

    starts, stops = (x + left.sizes()[of_site] for x in (found.starts, found.stops))
    lengths = routes.sizes()[found.routes]
    first, last = firsts[of_site], lengths - margins[of_site]
    # A read of the bases that all alleles share tells nothing.
    tells = np.flatnonzero((stops > heads[of_site]) & (starts < lengths - tails[of_site]))
    # A read counts if it starts before the place. At a substitution, it may also start on it.
    is_swap = (repeats == 0) & _is_even(alleles, sites)
    is_anchored = starts < np.maximum(first + is_swap[of_site], 1)
    is_closed = stops > last
    origins = routes.offsets[found.routes]
    begin = np.maximum(starts, first)[tells]
    end = np.maximum(np.minimum(stops, last)[tells], begin)
    ends = 2 * is_anchored[tells] + is_closed[tells]
    pieces = Texts.cut(routes.pool, origins[tells] + begin, origins[tells] + end)
    numbers = distinct(4 * of_site[tells] + ends, pieces)
    counts = np.zeros((numbers.max(initial=-1) + 1, *found.counts.shape[1:]))
    np.add.at(counts, numbers, found.counts[tells])
    examples = np.unique(numbers, return_index=True)[1]

    depths = np.zeros((len(alleles), *counts.shape[1:]))
    bounds = offsets_of(np.bincount(of_site[tells][examples], minlength=len(sites)))
    pieces, ends = pieces.take(examples), ends[examples]
    for site, (own, seen) in enumerate(zip(_ranges(sites.bounds), _ranges(bounds), strict=True)):
        cores = [alleles.raw(at)[firsts[site] : -margins[site] or None] for at in own]
        if not seen:
            continue
        marked = [BEFORE + core + AFTER for core in cores]
        texts = (BEFORE * (ends[at] >> 1) + pieces.raw(at) + AFTER * (ends[at] & 1) for at in seen)
        fits = np.array([_fitting(text, marked) for text in texts])
        room = np.array([*map(len, cores)])[:, None] - 2 * repeats[site] + reads.lengths - 1
        depths[own] = _shared_out(fits, ends[seen] > 1, counts[seen], room.clip(1))
    return replace(sites, depths=depths.sum(axis=2), forward_depths=depths[..., 0])


def _ranges(bounds: Array) -> list[range]:
    return list(map(range, bounds[:-1].tolist(), bounds[1:].tolist()))


def _is_even(alleles: Texts, sites: Sites) -> Array:
    """Flag the sites whose alleles are equally long."""
    sizes, firsts = alleles.sizes(), sites.bounds[:-1]
    is_even: Array = np.minimum.reduceat(sizes, firsts) == np.maximum.reduceat(sizes, firsts)
    return is_even


def _shared_ends(alleles: Texts, own: range) -> tuple[int, int]:
    texts = [alleles.raw(at) for at in own]
    return n_shared_by_all(texts), n_shared_by_all([text[::-1] for text in texts])


def _fitting(text: bytes, alleles: list[bytes]) -> list[bool]:
    """Flag the alleles that hold a read's bases; or else those nearest to it, as where the read
    has another allele of a nested site."""
    if any(fits := [text in allele for allele in alleles]):
        return fits
    from rapidfuzz.distance.Levenshtein import distance
    from rapidfuzz.fuzz import partial_ratio

    def cost(allele: bytes) -> float:
        if text.startswith(BEFORE):
            return distance(text, allele if text.endswith(AFTER) else allele[: len(text)])
        if text.endswith(AFTER):
            return distance(text, allele[-len(text) :])
        return -partial_ratio(text, allele) if len(allele) > len(text) else 0

    costs = list(map(cost, alleles))
    return [each == min(costs) for each in costs]


def _shared_out(fits: Array, is_counted: Array, counts: Floats, room: Floats) -> Floats:
    """Return the counted reads by allele, sample and strand.

    `fits` is by kind of read and allele, and `room` has the places at which a read can start and
    tell something of each allele, by sample.
    """
    shares, totals = np.ones(room.shape), counts.sum(axis=2)
    for _ in range(EM_ROUNDS if (fits[is_counted].sum(axis=1) > 1).any() else 0):
        shares *= fits.T @ (totals / np.maximum(fits @ shares, 1e-300)) / room
    fits, counts = fits[is_counted], counts[is_counted]
    per_share = counts / np.maximum(fits @ shares, 1e-300)[..., None]
    depths: Floats = shares[..., None] * np.tensordot(fits.T, per_share, axes=1)
    return depths
