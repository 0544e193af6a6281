"""Sizes, path counts and lengths, by one pass over each bubble's own vertices.

Inner bubbles come first, and to the bubble around them each is a single step with known measures.
"""

from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memset

from gfatools_sb.bubbles._paths cimport HAIRPIN, INDEL, SIMPLE, SUPER, Paths, extend, product
from gfatools_sb.graph._prefetch cimport prefetch
from gfatools_sb.graph._view cimport (
    Arcs, Rows, counts_for_size, length_of, links_back, mirror, out_degree, overlap_of,
)

import numpy as np

cdef enum:
    NONE = -1
    LOOKAHEAD = 16


cdef inline void fetch(
    const Arcs *g, int32_t far, int32_t near, const int32_t *side_at
) noexcept nogil:
    """Load what two vertices will need, each a stage further than the last time."""
    prefetch(&g.offsets[far])
    prefetch(&g.lengths[far >> 1])
    prefetch(&g.targets[g.offsets[near]])
    if out_degree(g, near) > 1:
        prefetch(&side_at[near])


cdef inline int32_t *slot_of(
    int32_t *slots, uint32_t mask, const int32_t *own, int32_t v
) noexcept nogil:
    """Find a member in its bubble's hash table, which unlike a table of all vertices is in cache.

    A slot holds one more than the member's index in `own`, or 0.
    """
    cdef uint32_t at = (v * 0x9E3779B97F4A7C15ULL) >> 32 & mask
    while slots[at] and own[slots[at] - 1] != v:
        at = (at + 1) & mask
    return &slots[at]


def measure(forest, const int32_t[::1] order, measures):
    """Fill in the `Measures` of some bubbles, given with each after all those nested in it."""
    cdef const Arcs *g = &(<Rows?>forest.view.rows).arcs
    cdef const int32_t[::1] entrances = forest.entrances, exits = forest.exits
    cdef const int32_t[::1] members = forest.members, starts = forest.starts, stops = forest.stops
    cdef const int32_t[::1] side_at = forest.bubble_side_at
    cdef uint8_t[::1] types = measures.types
    cdef int32_t[::1] sizes = measures.sizes, widest = measures.widest_overlaps
    cdef int64_t[::1] counts = measures.n_paths
    cdef int64_t[::1] shortest = measures.min_lens, longest = measures.max_lens
    cdef Py_ssize_t i, at, to, n_own, most_own = np.max(forest.stops - forest.starts, initial=0)
    cdef int64_t[:, ::1] room = np.empty((most_own + 2, 3), dtype=np.int64)
    cdef Paths *paths = <Paths *>&room[0, 0]  # to the entrance, each member, and the exit
    cdef int32_t[::1] slots = np.empty(4 * most_own + 16, dtype=np.int32)
    cdef const int32_t *own
    cdef uint32_t mask
    cdef int32_t b, s, t, v, w, arc, inner, size, overlap, into_exit
    cdef int64_t length
    cdef bint direct

    with nogil:
        for i in range(order.shape[0]):
            b = order[i]
            if b >= LOOKAHEAD:  # bubbles come mostly by falling id
                fetch(g, entrances[b - LOOKAHEAD], entrances[b - LOOKAHEAD // 2], &side_at[0])
            for at in range(max(starts[b], 2 * LOOKAHEAD), stops[b]):
                fetch(g, members[at - 2 * LOOKAHEAD], members[at - LOOKAHEAD], &side_at[0])

            s, t, own, n_own = entrances[b], exits[b], &members[starts[b]], stops[b] - starts[b]
            mask = 15
            while mask < 2 * n_own:
                mask = 2 * mask + 1
            memset(&slots[0], 0, (mask + 1) * sizeof(int32_t))
            for at in range(1, n_own + 1):
                slot_of(&slots[0], mask, own, own[at - 1])[0] = at
            for at in range(1, n_own + 2):
                paths[at] = Paths(0, INT64_MAX, INT64_MIN)
            paths[0] = Paths(1, 0, 0)

            size, overlap, direct, into_exit = 2, 0, False, 0
            for at in range(n_own + 1):
                v = own[at - 1] if at else s
                length = length_of(g, v) if at else 0
                size += at > 0 and counts_for_size(g, v)
                if at and out_degree(g, v) > 1 and side_at[v] != NONE:  # its exit comes next
                    inner = side_at[v] >> 1
                    paths[at + 1] = Paths(
                        product(paths[at].count, counts[inner]),
                        paths[at].shortest + length + shortest[inner],
                        paths[at].longest + length + longest[inner],
                    )
                    size += sizes[inner] - 2
                    overlap = max(overlap, widest[inner])
                    continue
                for arc in range(g.offsets[v], g.offsets[v + 1]):
                    w = g.targets[arc]
                    to = n_own + 1 if w == t else slot_of(&slots[0], mask, own, w)[0]
                    extend(&paths[to], &paths[at], length - overlap_of(g, arc))
                    overlap = max(overlap, overlap_of(g, arc))
                    into_exit += w == t
                    direct |= v == s and w == t

            sizes[b], widest[b], counts[b] = size, overlap, paths[n_own + 1].count
            shortest[b], longest[b] = paths[n_own + 1].shortest, paths[n_own + 1].longest
            if t == mirror(g, s):
                types[b] = HAIRPIN
            elif counts[b] == out_degree(g, s) == into_exit == n_own + direct:
                types[b] = INDEL if direct else SIMPLE
            else:
                types[b] = SUPER


def linked_back(Rows rows, const int32_t[::1] entrances, const int32_t[::1] exits):
    """Flag the weak bubbles."""
    cdef uint8_t[::1] weak = np.empty(entrances.shape[0], dtype=np.uint8)
    cdef Py_ssize_t b
    with nogil:
        for b in range(entrances.shape[0]):
            weak[b] = links_back(&rows.arcs, exits[b], entrances[b])
    return np.asarray(weak)
