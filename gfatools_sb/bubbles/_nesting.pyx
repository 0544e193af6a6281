"""Which bubble holds what, and which bubbles form a chain.

A **side** is a bubble read in one direction: `2 * bubble` as it is stored, `2 * bubble + 1` as
its mirror image. `side_at[v]` is the side that vertex `v` is the entrance of, or NONE.
"""

from libc.stdint cimport int32_t, uint8_t

from gfatools_sb.graph._prefetch cimport prefetch
from gfatools_sb.graph._view cimport Arcs, Rows, in_degree, mirror, out_degree

import numpy as np

cdef enum:
    NONE = -1
    LOOKAHEAD = 16


cdef inline void fetch_ahead(
    const Arcs *g, const int32_t *entrances, const int32_t *side_at, Py_ssize_t b
) noexcept nogil:
    """Bubbles lie anywhere in memory, so load the first steps of the next ones, in stages."""
    cdef int32_t arc, s = entrances[b + LOOKAHEAD // 2], near = entrances[b + LOOKAHEAD // 4]
    prefetch(&g.offsets[entrances[b + LOOKAHEAD]])
    prefetch(&g.targets[g.offsets[entrances[b + 3 * LOOKAHEAD // 4]]])
    for arc in range(g.offsets[s], g.offsets[s] + 2):
        prefetch(&g.offsets[g.targets[arc]])
        prefetch(&side_at[g.targets[arc]])
    for arc in range(g.offsets[near], g.offsets[near] + 2):
        prefetch(&g.targets[g.offsets[g.targets[arc]]])


def members(
    Rows rows, const int32_t[::1] entrances, const int32_t[::1] exits, const int32_t[::1] side_at,
    int32_t[::1] parents_walked, int32_t[::1] sizes, int32_t[::1] parents, uint8_t[::1] against,
    Py_ssize_t first, Py_ssize_t stop,
):
    """Walk the bubbles `first:stop` in topological order, leaping over those nested in them.

    Return the vertices walked, and set how many each bubble has. For each nested bubble, set its
    parent, and whether the parent reads it as its mirror image. No two bubbles share a member,
    so threads can share `parents_walked`.
    """
    cdef const Arcs *g = &rows.arcs
    cdef Py_ssize_t b, n_ready, n_before, n_members = 0
    cdef int32_t[::1] found = np.empty(g.n_vertices, dtype=np.int32)
    cdef int32_t[::1] ready = np.empty(g.n_vertices, dtype=np.int32)
    cdef int32_t v, w, arc, side
    with nogil:
        for b in range(first, stop):
            if b + LOOKAHEAD < stop:
                fetch_ahead(g, &entrances[0], &side_at[0], b)
            v, n_ready, n_before = entrances[b], 0, n_members
            while True:
                for arc in reversed(range(g.offsets[v], g.offsets[v + 1])):
                    w = g.targets[arc]
                    if w == exits[b]:
                        continue
                    prefetch(&side_at[w])
                    prefetch(&parents_walked[w])
                    prefetch(&g.targets[g.offsets[w]])
                    if in_degree(g, w) > 1:
                        parents_walked[w] += 1
                        if parents_walked[w] < in_degree(g, w):
                            continue
                    ready[n_ready] = w
                    n_ready += 1
                if not n_ready:
                    break
                n_ready -= 1
                v = ready[n_ready]
                while True:
                    found[n_members] = v
                    n_members += 1
                    side = side_at[v]
                    if side == NONE:
                        break
                    parents[side >> 1], against[side >> 1] = b, side & 1
                    v = mirror(g, entrances[side >> 1]) if side & 1 else exits[side >> 1]
            sizes[b] = n_members - n_before
    return np.asarray(found)[:n_members]


def tangle_members(
    Rows rows, const int32_t[::1] entrances, const int32_t[::1] exits, const int32_t[::1] side_at,
    Py_ssize_t first,
):
    """Return the own segments of the sites from `first` on, as vertices, and each site's stop."""
    cdef const Arcs *g = &rows.arcs
    cdef int32_t[::1] found = np.empty(g.n_vertices // 2, dtype=np.int32)
    cdef int32_t[::1] stops = np.empty(exits.shape[0] - first, dtype=np.int32)
    cdef uint8_t[::1] seen = np.zeros(g.n_vertices // 2, dtype=np.uint8)
    cdef Py_ssize_t b, at, start, n = 0
    cdef int32_t v, w, arc, side
    with nogil:
        for b in range(first, exits.shape[0]):
            # Breadth-first from the two ends (-2 and -1), and then both strands of each find.
            start, at = n, -2
            while at < 2 * (n - start):
                if at < 0:
                    v, side = entrances[b] if at == -2 else exits[b] ^ 1, NONE
                else:
                    v = found[start + (at >> 1)] ^ (at & 1)
                    side = side_at[v]
                at += 1
                for arc in range(out_degree(g, v) if side == NONE else 1):
                    if side == NONE:
                        w = g.targets[g.offsets[v] + arc]
                    else:
                        w = entrances[side >> 1] ^ 1 if side & 1 else exits[side >> 1]
                    if not seen[w >> 1] and w != exits[b] and w != entrances[b] ^ 1:
                        seen[w >> 1], found[n] = True, w
                        n += 1
            stops[b - first] = n
    return np.asarray(found)[:n], np.asarray(stops)


def sides_after(Rows rows, const int32_t[::1] exits, const int32_t[::1] side_at):
    """Return the side that each exit leads into, at once or across unbranched links."""
    cdef const Arcs *g = &rows.arcs
    cdef int32_t[::1] sides = np.empty(exits.shape[0], dtype=np.int32)
    cdef Py_ssize_t i
    cdef int32_t v
    with nogil:
        for i in range(exits.shape[0]):
            if i + LOOKAHEAD < exits.shape[0]:
                prefetch(&g.offsets[exits[i + LOOKAHEAD]])
                prefetch(&side_at[exits[i + LOOKAHEAD]])
            v = exits[i]
            # An exit has two parents, so an unbranched run cannot lead round to it.
            while out_degree(g, v) == 1 and in_degree(g, g.targets[g.offsets[v]]) == 1:
                v = g.targets[g.offsets[v]]
            sides[i] = side_at[v]
    return np.asarray(sides)


def chains(const int32_t[::1] next_side):
    """Return the first bubble of each bubble's chain, and whether the two read opposite ways."""
    cdef Py_ssize_t n = next_side.shape[0] // 2
    cdef int32_t[::1] chain = np.full(n, NONE, dtype=np.int32)
    cdef uint8_t[::1] against = np.zeros(n, dtype=np.uint8)
    cdef int32_t first, backwards, side
    with nogil:
        for first in range(n):
            if chain[first] != NONE:
                continue
            chain[first] = first
            for backwards in range(2):
                side = next_side[2 * first + backwards]
                while side != NONE and chain[side >> 1] == NONE:
                    chain[side >> 1], against[side >> 1] = first, (side & 1) ^ backwards
                    side = next_side[side]
    return np.asarray(chain), np.asarray(against).view(bool)


def outside_in(const int32_t[::1] parents):
    """Return the bubbles with each after its parent, and each bubble's level."""
    cdef Py_ssize_t i, n = parents.shape[0], n_done = 0, n_above
    cdef int32_t[::1] order = np.empty(n, dtype=np.int32), above = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] levels = np.full(n, NONE, dtype=np.int32)
    cdef int32_t b
    with nogil:
        for i in range(n):
            b, n_above = i, 0
            while b != NONE and levels[b] == NONE:
                above[n_above] = b
                n_above += 1
                b = parents[b]
            while n_above:
                n_above -= 1
                b = above[n_above]
                levels[b] = 0 if parents[b] == NONE else levels[parents[b]] + 1
                order[n_done] = b
                n_done += 1
    return np.asarray(order), np.asarray(levels)


def nearest(const int32_t[::1] order, const int32_t[::1] parents, const uint8_t[::1] marked):
    """Return for each bubble the innermost marked one among itself and those around it."""
    cdef int32_t[::1] found = np.empty(order.shape[0], dtype=np.int32)
    cdef Py_ssize_t i
    cdef int32_t b
    with nogil:
        for i in range(order.shape[0]):
            b = order[i]
            found[b] = b if marked[b] else NONE if parents[b] == NONE else found[parents[b]]
    return np.asarray(found)


def align(
    const int32_t[::1] order, const int32_t[::1] parents, const uint8_t[::1] free,
    const uint8_t[::1] against_parent, uint8_t[::1] turn,
):
    """Set `turn` for each bubble that is not free, so that it reads as its parent will."""
    cdef Py_ssize_t i
    cdef int32_t b
    with nogil:
        for i in range(order.shape[0]):
            b = order[i]
            if not free[b]:
                turn[b] = against_parent[b] ^ turn[parents[b]]


def turn_members(
    Rows rows, int32_t[::1] members, const int32_t[::1] starts, const int32_t[::1] stops
):
    """Reverse each range of members, and put it on the other strand."""
    cdef const Arcs *g = &rows.arcs
    cdef Py_ssize_t b, left, right
    with nogil:
        for b in range(starts.shape[0]):
            left, right = starts[b], stops[b] - 1
            while left <= right:
                members[left], members[right] = mirror(g, members[right]), mirror(g, members[left])
                left += 1
                right -= 1
