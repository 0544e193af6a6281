"""Give alleles the ends that VCF wants (Tan, Abecasis and Kang, 2015)."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

import numpy as np

cdef struct Site:
    const uint8_t *before  # the reference, at the site's start
    const uint8_t *pool
    const int64_t *offsets
    Py_ssize_t n_alleles


cdef inline uint8_t base_at(const Site *site, Py_ssize_t allele, int64_t at) noexcept nogil:
    """Return a base of an allele. Those before its start are the reference's."""
    return site.before[at] if at < 0 else site.pool[site.offsets[allele] + at]


cdef inline bint all_share(const Site *site, int64_t at, bint from_end) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint8_t base, first = 0
    for i in range(site.n_alleles):
        base = base_at(site, i, site.offsets[i + 1] - site.offsets[i] - 1 - at if from_end else at)
        if i and base != first:
            return False
        first = base
    return True


def normalise(
    const uint8_t[::1] reference, const int64_t[::1] starts, const int64_t[::1] floors,
    const uint8_t[::1] trimmed, const int64_t[::1] bounds,
    const uint8_t[::1] pool, const int64_t[::1] offsets,
):
    """Return how far the start of each site moves, and the pool and offsets of its new alleles.

    A site that is `trimmed` loses the ends that its alleles share, and moves left as far as its
    floor. Any other only gains the base before it, if the lengths of its alleles differ.
    """
    cdef Py_ssize_t i, allele, n = starts.shape[0]
    cdef int64_t[::1] moves = np.empty(n, dtype=np.int64), cuts = np.zeros(n, dtype=np.int64)
    cdef int64_t[::1] ends = np.zeros(offsets.shape[0], dtype=np.int64)
    cdef int64_t shortest, longest, size, room, at
    cdef Site site
    for i in range(n):
        if not 0 <= floors[i] <= starts[i] <= reference.shape[0]:
            raise IndexError("a site lies outside the reference")
    with nogil:
        for i in range(n):
            site = Site(
                &reference[starts[i]], &pool[0], &offsets[bounds[i]], bounds[i + 1] - bounds[i]
            )
            shortest = longest = site.offsets[1] - site.offsets[0]
            for allele in range(site.n_alleles):
                size = site.offsets[allele + 1] - site.offsets[allele]
                shortest, longest = min(shortest, size), max(longest, size)
            room, moves[i] = starts[i] - floors[i], -(shortest != longest)
            if trimmed[i]:
                while cuts[i] + 1 < shortest + room and all_share(&site, cuts[i], True):
                    cuts[i] += 1
                moves[i] = min(shortest - cuts[i] - 1, 0)
                while moves[i] + 1 < shortest - cuts[i] and all_share(&site, moves[i], False):
                    moves[i] += 1
            moves[i] = max(moves[i], -room)
            for allele in range(bounds[i], bounds[i + 1]):
                size = offsets[allele + 1] - offsets[allele] - cuts[i] - moves[i]
                ends[allele + 1] = ends[allele] + size
    cdef uint8_t[::1] bases = np.empty(ends[ends.shape[0] - 1] + 1, dtype=np.uint8)
    with nogil:
        for i in range(n):
            for allele in range(bounds[i], bounds[i + 1]):
                size = ends[allele + 1] - ends[allele]
                at = min(max(-moves[i], 0), size)  # the bases that come from the reference
                memcpy(&bases[ends[allele]], &reference[starts[i] + min(moves[i], 0)], at)
                size -= at
                memcpy(&bases[ends[allele] + at], &pool[offsets[allele] + max(moves[i], 0)], size)
    return np.asarray(moves), np.asarray(bases)[:bases.shape[0] - 1], np.asarray(ends)


def covering(const int64_t[::1] starts, const int64_t[::1] stops):
    """Return for each span, in order of start, the last earlier one that it starts in, or -1."""
    cdef Py_ssize_t i, n = min(starts.shape[0], stops.shape[0])
    cdef int64_t[::1] found = np.empty(n, dtype=np.int64)
    cdef int64_t earlier
    with nogil:
        for i in range(n):
            earlier = i - 1
            while earlier >= 0 and stops[earlier] <= starts[i]:
                earlier = found[earlier]
            found[i] = earlier
    return np.asarray(found)
