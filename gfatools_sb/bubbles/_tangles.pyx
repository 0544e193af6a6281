"""The measures of tangles.

A walk may cross a nested site, or enter it and come back the way it came. Inner sites are measured
first, so to the tangle around them each is just those two steps. Its vertices are numbered by
**place**, with `place ^ 1` the other strand: the four ends, and then its members.
"""

cimport cython
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t

from gfatools_sb.bubbles._paths cimport INVERSION, LOOP, TANGLE, Paths, extend, product
from gfatools_sb.graph._view cimport Arcs, Rows, out_degree, overlap_of

import numpy as np

cdef enum:
    NONE = -1
    ENTRANCE = 0  # and 1 for its other strand, at which a walk comes back out
    BACKWARDS = 2  # the exit on its other strand
    EXIT = 3
    N_ENDS = 4

# `longest` for walks that can go round a cycle.
cdef int64_t ENDLESS = INT64_MAX // 4
cdef Paths NO_WALK = Paths(0, ENDLESS, -ENDLESS)

cdef struct Node:
    Paths walks  # from the source of the last sweep
    int32_t vertex, waiting
    uint8_t reached  # a bit for each of the two sources
    uint8_t is_settled

cdef struct Entry:
    int64_t length
    int32_t place


@cython.final
cdef class Measurer:
    """Fills in the `Measures` of tangles, once those of the bubbles are known."""

    cdef const Arcs *g
    cdef const int32_t[::1] entrances, exits, members, starts, stops, side_at
    cdef uint8_t[::1] types, inverts
    cdef int32_t[::1] sizes, widest, place_of, queue
    cdef int64_t[::1] counts, shortest, longest
    cdef Paths *walks  # three for each tangle: through it, and back out of either end
    cdef int32_t[::1] first_walks
    cdef Node *nodes
    cdef Entry *heap
    cdef int32_t n_places
    cdef list held

    def __init__(self, forest, measures):
        cdef Rows rows = forest.view.rows
        self.g, self.held, self.side_at = &rows.arcs, [rows], forest.side_at
        self.entrances, self.exits, self.members = forest.entrances, forest.exits, forest.members
        self.starts, self.stops = forest.starts, forest.stops
        self.types, self.sizes, self.counts, self.shortest, self.longest, self.widest = measures
        self.inverts = np.zeros(len(forest), dtype=np.uint8)
        self.first_walks = 3 * np.cumsum(forest.tangles, dtype=np.int32) - 3
        most = N_ENDS + 2 * int((forest.stops - forest.starts)[forest.tangles].max())
        self.place_of, self.queue = np.empty(self.g.n_vertices, np.int32), np.empty(most, np.int32)
        self.walks = <Paths *>self.room(3 * int(forest.tangles.sum()) * sizeof(Paths))
        self.nodes = <Node *>self.room(most * sizeof(Node))
        self.heap = <Entry *>self.room((len(forest.view.targets) + 2 * most) * sizeof(Entry))

    cdef void *room(self, Py_ssize_t size) except NULL:
        cdef uint8_t[::1] block = np.empty(size, dtype=np.uint8)
        self.held.append(block)
        return &block[0]

    def measure(self, const int32_t[::1] order):
        """Measure some tangles, given with each after all those nested in it."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(order.shape[0]):
                self.measure_one(order[i])

    cdef inline int32_t entered(self, int32_t place) noexcept nogil:
        return NONE if place < N_ENDS else self.side_at[self.nodes[place].vertex]

    cdef inline int32_t n_steps(self, int32_t place) noexcept nogil:
        if place < N_ENDS and place & 1:
            return 0
        return out_degree(self.g, self.nodes[place].vertex) if self.entered(place) == NONE else 2

    cdef inline int32_t step(self, int32_t place, int32_t which, Paths *by) noexcept nogil:
        """Return where a step leads, or NONE. Its lengths run from one start to the next."""
        cdef int32_t v = self.nodes[place].vertex, side = self.entered(place), b = side >> 1, w
        cdef int64_t length = 0 if place < N_ENDS else self.g.lengths[v >> 1]
        if side == NONE:
            length -= overlap_of(self.g, self.g.offsets[v] + which)
            by[0] = Paths(1, length, length)
            return self.place_of[self.g.targets[self.g.offsets[v] + which]]
        if self.types[b] >= LOOP:
            by[0] = self.walks[self.first_walks[b] + (1 + (side & 1) if which else 0)]
        else:
            by[0] = NO_WALK if which else Paths(self.counts[b], self.shortest[b], self.longest[b])
        by.shortest, by.longest = by.shortest + length, by.longest + length
        w = v ^ 1 if which else self.entrances[b] ^ 1 if side & 1 else self.exits[b]
        return self.place_of[w] if by.count else NONE

    cdef void measure_one(self, int32_t b) noexcept nogil:
        cdef Node *nodes = self.nodes
        cdef Paths *walks = &self.walks[self.first_walks[b]]
        cdef int32_t place, v, arc, side, size = 2, overlap = 0
        cdef bint has_cycle = False, inverts = False
        self.n_places = N_ENDS + 2 * (self.stops[b] - self.starts[b])
        for place in range(self.n_places):
            if place < N_ENDS:
                v = self.entrances[b] if place < BACKWARDS else self.exits[b] ^ 1
            else:
                v = self.members[self.starts[b] + (place - N_ENDS >> 1)]
            v ^= place & 1
            nodes[place].vertex, nodes[place].reached, self.place_of[v] = v, 0, place
            side = self.entered(place)
            if place >= N_ENDS:
                size += place & 1
            if side == NONE:
                for arc in range(self.g.offsets[v], self.g.offsets[v] + self.n_steps(place)):
                    overlap = max(overlap, overlap_of(self.g, arc))
            elif not side & 1:
                size += self.sizes[side >> 1] - 2
                overlap = max(overlap, self.widest[side >> 1])
                has_cycle |= self.types[side >> 1] == LOOP

        has_cycle |= self.sweep(NONE)
        self.sweep(BACKWARDS)
        walks[2] = nodes[EXIT].walks
        self.sweep(ENTRANCE)
        walks[0], walks[1] = nodes[EXIT].walks, nodes[ENTRANCE ^ 1].walks
        for place in range(N_ENDS, self.n_places):
            # A vertex leads on to the exit if its mirror is reached from the exit's.
            if nodes[place].reached & 1 and nodes[place ^ 1].reached & 2:
                side = self.entered(place)
                inverts |= nodes[place].reached == nodes[place ^ 1].reached == 3
                inverts |= side != NONE and self.inverts[side >> 1] != 0

        self.types[b] = LOOP if has_cycle else INVERSION if inverts else TANGLE
        self.inverts[b], self.sizes[b], self.widest[b] = inverts, size, overlap
        cdef bint is_endless = walks.longest >= ENDLESS // 2
        self.counts[b] = INT64_MIN if is_endless else walks.count
        self.shortest[b] = walks.shortest if walks.count else INT64_MIN
        self.longest[b] = walks.longest if walks.count and not is_endless else INT64_MIN

    cdef bint sweep(self, int32_t source) noexcept nogil:
        """Count and measure the walks from an end, or with NONE from nowhere, in topological order.
        Tell whether there is a cycle, which leaves the places behind it waiting."""
        cdef Node *nodes = self.nodes
        cdef int32_t place, which, to, at = 0, n = 0, n_reached = self.n_places
        cdef Paths by
        for place in range(self.n_places):
            nodes[place].walks, nodes[place].waiting, nodes[place].is_settled = NO_WALK, 0, False
        if source == NONE:
            for place in range(self.n_places):
                for which in range(self.n_steps(place)):
                    to = self.step(place, which, &by)
                    if to != NONE:
                        nodes[to].waiting += 1
        else:
            n_reached = self.find_shortest(source)
        for place in range(self.n_places):
            if not nodes[place].waiting and (source == NONE or place == source):
                self.queue[n] = place
                n += 1
        while at < n:
            place, at = self.queue[at], at + 1
            for which in range(self.n_steps(place)):
                to = self.step(place, which, &by)
                if to == NONE:
                    continue
                if source != NONE:
                    by.count = product(by.count, nodes[place].walks.count)
                    by.shortest = nodes[to].walks.shortest
                    by.longest = min(by.longest + nodes[place].walks.longest, ENDLESS)
                    extend(&nodes[to].walks, &by, 0)
                nodes[to].waiting -= 1
                if not nodes[to].waiting:
                    self.queue[n] = to
                    n += 1
        for place in range(N_ENDS):
            if nodes[place].waiting:
                nodes[place].walks.count, nodes[place].walks.longest = INT64_MAX, ENDLESS
        return n < n_reached

    cdef int32_t find_shortest(self, int32_t source) noexcept nogil:
        """Dijkstra's search. It also counts the steps into each place, and the places reached."""
        cdef Node *nodes = self.nodes
        cdef int32_t place, which, to, n_reached = 0
        cdef Py_ssize_t size = 1
        cdef Paths by
        nodes[source].walks, self.heap[0] = Paths(1, 0, 0), Entry(0, source)
        while size:
            size -= 1
            place = pop(self.heap, size)
            if nodes[place].is_settled:
                continue
            nodes[place].is_settled, n_reached = True, n_reached + 1
            nodes[place].reached |= 1 if source == ENTRANCE else 2
            for which in range(self.n_steps(place)):
                to = self.step(place, which, &by)
                if to == NONE:
                    continue
                nodes[to].waiting += 1
                by.shortest += nodes[place].walks.shortest
                if by.shortest < nodes[to].walks.shortest:
                    nodes[to].walks.shortest = by.shortest
                    push(self.heap, size, Entry(by.shortest, to))
                    size += 1
        return n_reached


cdef inline void push(Entry *heap, Py_ssize_t at, Entry entry) noexcept nogil:
    while at and heap[(at - 1) >> 1].length > entry.length:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = entry


cdef inline int32_t pop(Entry *heap, Py_ssize_t last) noexcept nogil:
    cdef int32_t first = heap[0].place
    cdef Py_ssize_t at = 0, child = 1
    while child < last:
        child += child + 1 < last and heap[child + 1].length < heap[child].length
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    push(heap, at, heap[last])
    return first
