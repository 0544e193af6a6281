"""All superbubbles in linear time, on any graph.

A **sweep** is the paper's search run until it stalls: from a start, walk each vertex whose
parents have all been walked, newest first. A sweep that walks an entrance walks that whole
bubble next, without a break, so bubbles are intervals of the sweep:

    s  a  b  t          (s, t) is a bubble when no vertex after s has a parent before s, none
    └──┴──┴──┘          before t is a dead end, and as many arcs are open at t as were at s

One stack of candidate entrances finds all such intervals. Vertices that a sweep reaches but
cannot walk start later sweeps. docs/development.md shows that one thread walks none more than
twice.

A bubble and its mirror image are one, so each segment need be walked on one strand only. To walk
a vertex inside a bubble is to find that bubble, unless the sweeps set out from a root inside it.
The climb to that root then leads through the entrance, so all that is climbed is also walked.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from gfatools_sb.graph._prefetch cimport prefetch
from gfatools_sb.graph._view cimport Arcs, Rows, in_degree, links_back, mirror, out_degree

import numpy as np

cdef enum:
    NEW, QUEUED, CLIMBED, WALKED

cdef enum:
    FEWEST_SLOTS = 256
    SAMPLE_BITS = 3
    SAMPLE_SLACK = 4  # arcs, about half way to the next sampled offset

cdef struct Reached:  # a vertex with several parents, of which this sweep has walked some
    int32_t vertex, parents_walked, first_parent_at
    uint32_t slot

cdef struct Ready:  # a vertex whose parents have all been walked
    int32_t vertex, first_parent_at

cdef struct Candidate:  # a fork that may yet prove to be an entrance
    int32_t vertex, at, open_arcs


def sampled_offsets(offsets):
    """Return every eighth offset, few enough to stay in cache."""
    return offsets[::1 << SAMPLE_BITS].copy()


@cython.final
cdef class Sweeper:
    """Sees to it that each of the vertices `first:stop` is walked, or else its mirror image.

    Sweepers on different threads share `status` and `exit_of`, with no lock. A sweep is right
    wherever it starts, so a race can at worst repeat one.
    """

    cdef readonly int64_t walked
    cdef Arcs g
    cdef bint weak
    cdef int32_t first, stop
    cdef const int32_t *sampled_offsets
    cdef uint8_t *status
    cdef int32_t *exit_of
    cdef Ready *ready
    cdef Candidate *candidates
    cdef Reached *reached
    # A hash table of places in `reached`, as small as the sweep allows, so that it stays in cache.
    # It is never cleared: a slot is in use only if that entry of `reached` names it.
    cdef uint32_t *slots
    cdef uint32_t mask
    cdef Py_ssize_t n_reached
    cdef int32_t *starts  # a stack, with `~v` for a climbed vertex
    cdef Py_ssize_t n_starts
    cdef list held

    def __init__(
        self, Rows rows, const int32_t[::1] sampled_offsets, bint weak,
        uint8_t[::1] status, int32_t[::1] exit_of, int32_t first, int32_t stop,
    ):
        self.held = [rows, sampled_offsets, status, exit_of]
        self.g, self.weak, self.first, self.stop = rows.arcs, weak, first, stop
        self.sampled_offsets = &sampled_offsets[0]
        self.status, self.exit_of = &status[0], &exit_of[0]
        self.ready = <Ready *>self.room(sizeof(Ready))
        self.candidates = <Candidate *>self.room(sizeof(Candidate))
        self.reached = <Reached *>self.room(sizeof(Reached))
        self.slots = <uint32_t *>self.room(4 * sizeof(uint32_t))
        self.starts = <int32_t *>self.room(2 * sizeof(int32_t))  # a race can queue a vertex twice

    cdef void *room(self, Py_ssize_t item_size) except NULL:
        """Reserve an item for each vertex. Only what is used takes memory."""
        cdef Py_ssize_t size = item_size * (self.g.n_vertices + <Py_ssize_t>FEWEST_SLOTS)
        cdef uint8_t[::1] block = np.zeros(size, dtype=np.uint8)
        self.held.append(block)
        return &block[0]

    def advance(self, int64_t steps):
        """Walk about `steps` more vertices. Return whether any work is left."""
        cdef int64_t limit = self.walked + steps
        cdef int32_t start
        with nogil:
            while self.walked < limit and (self.n_starts or self.first < self.stop):
                if not self.n_starts:
                    if not self.is_covered(self.first):
                        self.climb(self.first)
                    self.first += 1
                    continue
                self.n_starts -= 1
                start = self.starts[self.n_starts]
                if start < 0:
                    if self.status[~start] != WALKED:
                        self.sweep(~start)
                elif not self.is_covered(start):
                    self.sweep(start)
        return self.n_starts > 0 or self.first < self.stop

    cdef inline bint is_covered(self, int32_t v) noexcept nogil:
        return self.status[v] == WALKED or self.status[mirror(&self.g, v)] == WALKED

    cdef inline void climb(self, int32_t v) noexcept nogil:
        """Stack `v` and parent after parent, up to a root: a vertex with no parent, or with one
        that is climbed or walked already."""
        cdef const Arcs *g = &self.g
        while self.status[v] < CLIMBED:
            self.status[v] = CLIMBED
            self.starts[self.n_starts] = ~v
            self.n_starts += 1
            if in_degree(g, v):
                v = mirror(g, g.targets[g.offsets[mirror(g, v)]])

    cdef inline Reached *entry_of(self, int32_t w, int32_t at) noexcept nogil:
        """Return the entry of `w` in `reached`, which is new if the vertex at `at` is the first
        of its parents to be walked."""
        cdef uint32_t slot = (w * 0x9E3779B97F4A7C15ULL) >> 32 & self.mask
        cdef Reached *entry
        while self.slots[slot] < self.n_reached and self.reached[self.slots[slot]].slot == slot:
            entry = &self.reached[self.slots[slot]]
            if entry.vertex == w:
                return entry
            slot = (slot + 1) & self.mask
        self.slots[slot], entry = self.n_reached, &self.reached[self.n_reached]
        self.n_reached += 1
        entry[0] = Reached(w, 0, at, slot)
        return entry

    cdef void double_slots(self) noexcept nogil:
        cdef Py_ssize_t i, count = self.n_reached
        cdef Reached old
        self.n_reached, self.mask = 0, 2 * self.mask + 1
        for i in range(count):
            old = self.reached[i]
            self.entry_of(old.vertex, old.first_parent_at).parents_walked = old.parents_walked

    cdef inline void sweep(self, int32_t start) noexcept nogil:
        """Walk all that can be walked from `start`, and record the bubbles on the way.

        `at` is a vertex's position in the sweep. An arc is **open** from when its source is walked
        until its target is. Each fork goes on the stack of candidates, with its position and the
        number of arcs open just before its own were added:

               ┌─▶ a ─┐         vertex walked             s   b   a   t
            s ─┤      ├─▶ t     open, less its arcs in    0   1   1   0    as at s: the exit
               └─▶ b ─┘         open, with its arcs out   2   2   2

        A candidate s stays only while every vertex since s has all its parents at s or later.
        While it stays, no arc that was open before s has closed, so the count is back at that of
        s just when all the arcs opened since have closed: every path from s has met in this
        vertex. The first such vertex is the exit. Candidates nest as bubbles do, and an outer one
        cannot close while an inner one is open, so only the top of the stack is compared.
        """
        cdef Arcs arcs = self.g
        cdef const Arcs *g = &arcs
        cdef Ready *ready = self.ready
        cdef Candidate *candidates = self.candidates
        cdef Reached *reached
        cdef Py_ssize_t i, n_ready = 1, n_candidates = 0
        cdef int32_t v, w, s, arc, at = 0, open_arcs = in_degree(g, start)
        ready[0] = Ready(start, 0)
        self.n_reached, self.mask = 0, FEWEST_SLOTS - 1
        while n_ready:
            n_ready -= 1
            v = ready[n_ready].vertex
            open_arcs -= in_degree(g, v)
            # An arc from before a candidate leads in here, past it: it is no entrance.
            while n_candidates and candidates[n_candidates - 1].at > ready[n_ready].first_parent_at:
                n_candidates -= 1
            if n_candidates and candidates[n_candidates - 1].open_arcs == open_arcs:
                n_candidates -= 1
                s = candidates[n_candidates].vertex
                if s != v and (self.weak or not links_back(g, v, s)):
                    if s <= mirror(g, v):
                        self.exit_of[s] = v
                    else:
                        self.exit_of[mirror(g, v)] = mirror(g, s)

            self.status[v] = WALKED
            self.walked += 1
            # A dead end would lie inside every candidate's bubble, and so rules them all out.
            # Round a circle the sweep meets its start again, which can then be an exit but no more.
            if not out_degree(g, v) or v == start and at:
                n_candidates = 0
                continue
            if out_degree(g, v) > 1:
                candidates[n_candidates] = Candidate(v, at, open_arcs)
                n_candidates += 1
            open_arcs += out_degree(g, v)
            for arc in range(g.offsets[v], g.offsets[v + 1]):
                # A child's row is wanted next. Guessing where it lies saves a wait for its offset.
                w = g.targets[arc]
                prefetch(&g.offsets[w])
                prefetch(&g.targets[self.sampled_offsets[w >> SAMPLE_BITS]] + SAMPLE_SLACK)
                prefetch(&self.status[w])
            for arc in range(g.offsets[v], g.offsets[v + 1]):
                w = g.targets[arc]
                prefetch(&g.targets[g.offsets[w]])
                if in_degree(g, w) == 1:
                    ready[n_ready] = Ready(w, at)
                    n_ready += 1
                    continue
                if self.n_reached > self.mask // 2:
                    self.double_slots()
                reached = self.entry_of(w, at)
                reached.parents_walked += 1
                if reached.parents_walked == in_degree(g, w):
                    ready[n_ready] = Ready(w, reached.first_parent_at)
                    n_ready += 1
            at += 1

        # What was reached but still waits for a parent starts a sweep of its own.
        for i in range(self.n_reached):
            w = self.reached[i].vertex
            if self.status[w] == NEW:
                self.status[w] = QUEUED
                self.starts[self.n_starts] = w
                self.n_starts += 1
