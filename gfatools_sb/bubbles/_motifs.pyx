"""Cross links, by two passes over the segment view."""

from libc.stdint cimport int32_t, uint8_t

from gfatools_sb.graph._view cimport Arcs, Rows

import numpy as np

cdef enum:
    NONE = -1


def cross_links(Rows rows, const float[::1] depths, double contrast):
    """Flag the segments that meet, at each end, another route `contrast` times as deep."""
    cdef const Arcs *g = &rows.arcs
    cdef int32_t[::1] deepest = np.full(g.n_vertices, NONE, dtype=np.int32)  # of the successors
    cdef uint8_t[::1] flags = np.zeros(g.n_vertices // 2, dtype=np.uint8)
    cdef int32_t v, w, arc, segment, ahead, behind
    cdef float most
    with nogil:
        for v in range(g.n_vertices):
            most = 0
            for arc in range(g.offsets[v], g.offsets[v + 1]):
                w = g.targets[arc]
                if depths[w >> 1] > most:
                    deepest[v], most = w, depths[w >> 1]
        for segment in range(g.n_vertices // 2):
            ahead = other_way_in(g, 2 * segment, &depths[0], &deepest[0], contrast)
            if ahead != NONE:
                behind = other_way_in(g, 2 * segment + 1, &depths[0], &deepest[0], contrast)
                # One other route at both ends runs parallel, as in a bubble.
                flags[segment] = behind != NONE and behind != ahead ^ 1
    return np.asarray(flags).view(bool)


cdef inline int32_t other_way_in(
    const Arcs *g, int32_t v, const float *depths, const int32_t *deepest, double contrast
) noexcept nogil:
    """Return the deepest other way into a successor of `v`, where both are deep; or NONE."""
    cdef double deep = contrast * depths[v >> 1]  # NaN, an unknown depth, fails every comparison
    cdef int32_t arc, w, other, best = NONE
    for arc in range(g.offsets[v], g.offsets[v + 1]):
        w = g.targets[arc]
        other = deepest[w ^ 1]
        if other == NONE or not depths[w >> 1] > 0:
            continue
        if depths[w >> 1] >= deep and depths[other >> 1] >= deep:
            if best == NONE or depths[other >> 1] > depths[best >> 1]:
                best = other ^ 1
    return best
