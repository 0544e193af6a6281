"""Paths through bubbles: the one that ranks first, what lies off it, and all of them.

Inner bubbles come first, and to the bubble around them each is a single step. A bubble's vertices
are numbered by **place**: 0 for the entrance, then its members, then the exit.
"""

from libc.math cimport INFINITY, isnan
from libc.stdint cimport int32_t, int64_t, uint8_t

from gfatools_sb.graph._view cimport (
    Arcs, Rows, in_degree, is_segment, length_of, mirror, out_degree, overlap_of,
)

import numpy as np

cdef enum:
    NONE = -1

cdef enum Aim:  # as in `routes.Aim`
    SHORTEST, LONGEST, BEST, WEAKEST


cdef inline float known(float depth) noexcept nogil:
    return 0 if isnan(depth) else depth


cdef class Router:
    """The bubbles of a forest, and the depths in them."""

    cdef const Arcs *g
    cdef const int32_t[::1] entrances, exits, members, starts, stops, order, side_at
    cdef const float[::1] depths, spare
    cdef int32_t[::1] place_of
    cdef Py_ssize_t most_places
    cdef object rows

    def __init__(self, forest, const float[::1] depths, const float[::1] spare):
        self.rows = forest.view.rows
        self.g = &(<Rows?>self.rows).arcs
        self.entrances, self.exits, self.members = forest.entrances, forest.exits, forest.members
        self.starts, self.stops = forest.starts, forest.stops
        self.order, self.side_at = forest.bubbles_outside_in, forest.bubble_side_at
        self.depths, self.spare = depths, spare
        self.place_of = np.empty(self.g.n_vertices, dtype=np.int32)
        self.most_places = np.max(forest.stops - forest.starts, initial=0) + 2

    cdef inline int32_t vertex_at(self, int32_t b, Py_ssize_t at) noexcept nogil:
        if at > self.stops[b] - self.starts[b]:
            return self.exits[b]
        return self.members[self.starts[b] + at - 1] if at else self.entrances[b]

    cdef inline Py_ssize_t number_places(self, int32_t b) noexcept nogil:
        """Fill in `place_of`, and return the place of the exit."""
        cdef Py_ssize_t at, last = self.stops[b] - self.starts[b] + 1
        for at in range(1, last + 1):
            self.place_of[self.vertex_at(b, at)] = at
        return last

    cdef inline float link_depth(self, int32_t v, int32_t w) noexcept nogil:
        """A link that is the only way out or in is as deep as its segment, and so no limit."""
        if out_degree(self.g, v) == 1 or in_degree(self.g, w) == 1:
            return INFINITY
        if isnan(self.spare[v]) or self.spare[w ^ 1] < self.spare[v]:
            return known(self.spare[w ^ 1])
        return self.spare[v]

    cdef inline double worth(self, Aim aim, int32_t w, int64_t overlap) noexcept nogil:
        """Return what a step to `w` adds to the sum that is to be greatest."""
        cdef double bases = length_of(self.g, w) - overlap
        if aim >= BEST and is_segment(self.g, w):
            bases *= max(known(self.depths[w >> 1]), 1e-6)
        return bases if aim == LONGEST or aim == BEST else -bases

    def route(self, Aim aim):
        """Return the next vertex on each bubble's route, and each route's lowest depth and arcs."""
        cdef const Arcs *g = self.g
        cdef Py_ssize_t i, at, last, n = self.exits.shape[0]
        cdef int32_t[::1] onward = np.full(g.n_vertices, NONE, dtype=np.int32)
        cdef float[::1] bottlenecks = np.zeros(n, dtype=np.float32)
        cdef double[::1] sums = np.empty(n)
        cdef int32_t[::1] n_arcs = np.zeros(n, dtype=np.int32)
        # By place, for the way from there to the exit.
        cdef float[::1] neck = np.empty(self.most_places, dtype=np.float32)
        cdef double[::1] total = np.empty(self.most_places)
        cdef int32_t[::1] choice = np.empty(self.most_places, dtype=np.int32)
        cdef int32_t b, v, w, arc, to, inner
        cdef float depth, floor
        cdef double amount
        cdef int sweep
        cdef bint better

        with nogil:
            for i in reversed(range(self.order.shape[0])):
                b = self.order[i]
                last = self.number_places(b)
                neck[last], total[last], floor = INFINITY, 0, -INFINITY
                # The best route takes two sweeps: one finds the greatest bottleneck, and the
                # other the greatest sum among the ways that keep to it.
                for sweep in range(2 if aim == BEST else 1):
                    for at in reversed(range(last)):
                        v = self.vertex_at(b, at)
                        if at and self.side_at[v] != NONE:  # its exit is the next member
                            inner, w = self.side_at[v] >> 1, self.vertex_at(b, at + 1)
                            neck[at] = min(bottlenecks[inner], neck[at + 1])
                            total[at] = sums[inner] + self.worth(aim, w, 0) + total[at + 1]
                            choice[at] = at + 1
                        else:
                            choice[at] = NONE
                            for arc in range(g.offsets[v], g.offsets[v + 1]):
                                w = g.targets[arc]
                                to = self.place_of[w]
                                depth = min(self.link_depth(v, w), neck[to])
                                amount = self.worth(aim, w, overlap_of(g, arc)) + total[to]
                                if to == last:  # the exit's own bases are not the bubble's
                                    amount -= self.worth(aim, w, 0)
                                if choice[at] == NONE or aim < BEST:
                                    better = choice[at] == NONE or amount > total[at]
                                elif aim == WEAKEST:
                                    better = depth < neck[at] or (
                                        depth == neck[at] and amount >= total[at]
                                    )
                                elif sweep and neck[at] >= floor:
                                    better = depth >= floor and amount > total[at]
                                else:
                                    better = depth > neck[at]
                                if better:
                                    choice[at], neck[at], total[at] = to, depth, amount
                        if at and is_segment(g, v):
                            neck[at] = min(neck[at], known(self.depths[v >> 1]))
                    floor = neck[0]
                bottlenecks[b], sums[b] = neck[0], total[0]

                at = 0
                while at != last:
                    v, w = self.vertex_at(b, at), self.vertex_at(b, choice[at])
                    if at and self.side_at[v] != NONE:
                        n_arcs[b] += n_arcs[self.side_at[v] >> 1]
                    else:
                        n_arcs[b] += 1
                        onward[v] = w
                        if self.exits[b] != mirror(g, self.entrances[b]):
                            onward[mirror(g, w)] = mirror(g, v)
                    at = choice[at]
        return np.asarray(onward), np.asarray(bottlenecks), np.asarray(n_arcs)

    def alternatives(self, const int32_t[::1] onward):
        """Return for each bubble the highest depth of a segment off the route, that of a link
        that skips part of the route (-1 for none), and whether every depth inside is known."""
        cdef const Arcs *g = self.g
        cdef Py_ssize_t i, at, last, n = self.exits.shape[0]
        cdef float[::1] off_route = np.full(n, -1, dtype=np.float32)
        cdef float[::1] peak = np.zeros(n, dtype=np.float32)
        cdef float[::1] skip = np.full(n, -1, dtype=np.float32)
        cdef uint8_t[::1] measured = np.zeros(n, dtype=np.uint8)
        cdef uint8_t[::1] taken = np.empty(self.most_places, dtype=np.uint8)
        cdef int32_t b, v, w, arc, inner
        cdef float depth

        with nogil:
            for i in reversed(range(self.order.shape[0])):
                b = self.order[i]
                last, measured[b] = self.number_places(b), True
                for at in range(last + 1):
                    taken[at] = at == last
                at = 0
                while at != last:
                    v, taken[at] = self.vertex_at(b, at), True
                    at = at + 1 if at and self.side_at[v] != NONE else self.place_of[onward[v]]

                for at in range(last):
                    v, depth = self.vertex_at(b, at), 0
                    if at and is_segment(g, v):
                        depth = known(self.depths[v >> 1])
                        measured[b] &= not isnan(self.depths[v >> 1])
                    if at and self.side_at[v] != NONE:
                        inner = self.side_at[v] >> 1
                        depth = max(depth, peak[inner])
                        measured[b] &= measured[inner]
                        if taken[at]:
                            off_route[b] = max(off_route[b], off_route[inner])
                            skip[b] = max(skip[b], skip[inner])
                    elif taken[at]:
                        for arc in range(g.offsets[v], g.offsets[v + 1]):
                            w = g.targets[arc]
                            if w != onward[v] and taken[self.place_of[w]]:
                                skip[b] = max(skip[b], self.link_depth(v, w))
                    peak[b] = max(peak[b], depth)
                    if not taken[at]:
                        off_route[b] = max(off_route[b], depth)
        return np.asarray(off_route), np.asarray(skip), np.asarray(measured).view(bool)


def all_paths(
    Rows rows, const int32_t[::1] entrances, const int32_t[::1] exits, Py_ssize_t most_steps,
    const int32_t[::1] fixed, Py_ssize_t most_paths,
):
    """Return the steps and offsets of every path through each bubble, and how many each has.

    A bubble with over `most_paths` gives none. `fixed` is empty, or has for each vertex the only
    way on from it, or NONE.
    """
    cdef const Arcs *g = &rows.arcs
    cdef int32_t[::1] trail = np.empty(most_steps, dtype=np.int32)  # the arcs taken so far
    cdef int32_t[::1] steps = np.empty(0, dtype=np.int32)
    cdef int64_t[::1] offsets = np.zeros(1, dtype=np.int64)
    cdef int64_t[::1] counts = np.zeros(entrances.shape[0], dtype=np.int64)
    cdef Py_ssize_t b, top, at, n_steps = 0, n_paths = 0, steps_before, paths_before
    cdef int32_t v
    cdef int filling
    for filling in range(2):
        if filling:
            steps, offsets = np.empty(n_steps, np.int32), np.zeros(n_paths + 1, np.int64)
            n_steps = n_paths = 0
        with nogil:
            for b in range(entrances.shape[0]):
                top, trail[0] = -1 if filling and not counts[b] else 0, g.offsets[entrances[b]]
                steps_before, paths_before = n_steps, n_paths
                while top >= 0 and n_paths - paths_before <= most_paths:
                    v = g.targets[trail[top]]
                    if v != exits[b]:  # every vertex inside leads on to the exit
                        top += 1
                        trail[top] = g.offsets[v]
                        while fixed.shape[0] and NONE != fixed[v] != g.targets[trail[top]]:
                            trail[top] += 1
                        continue
                    if filling:
                        steps[n_steps] = entrances[b]
                        for at in range(top + 1):
                            steps[n_steps + at + 1] = g.targets[trail[at]]
                        offsets[n_paths + 1] = n_steps + top + 2
                    n_steps += top + 2
                    n_paths += 1
                    while top >= 0:
                        trail[top] += 1
                        v = g.targets[trail[top - 1]] if top else entrances[b]
                        if trail[top] < g.offsets[v + 1] and not (
                            top and fixed.shape[0] and fixed[v] != NONE
                        ):
                            break
                        top -= 1
                if n_paths - paths_before > most_paths:
                    n_steps, n_paths = steps_before, paths_before
                counts[b] = n_paths - paths_before
    return np.asarray(steps), np.asarray(offsets), np.asarray(counts)


def levels_above(const int32_t[::1] order, const int32_t[::1] parents, const uint8_t[::1] marked):
    """Return how far below each bubble its deepest marked one lies: 0 for itself, NONE for none."""
    cdef int32_t[::1] levels = np.full(order.shape[0], NONE, dtype=np.int32)
    cdef Py_ssize_t i
    cdef int32_t b
    with nogil:
        for i in reversed(range(order.shape[0])):
            b = order[i]
            if marked[b]:
                levels[b] = max(levels[b], 0)
            if levels[b] != NONE and parents[b] != NONE:
                levels[parents[b]] = max(levels[parents[b]], levels[b] + 1)
    return np.asarray(levels)
