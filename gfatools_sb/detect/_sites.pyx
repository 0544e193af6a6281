"""The sites that are no bubbles, by one depth-first search of the junctions.

A **junction** is a set of segment ends that links join, and each segment is an edge between two.
Vertex `v` stands for the end at which it is left. A bubble is one junction, so its inside is never
visited.

Each edge that closes a cycle gets a 64-bit hash, and each edge of the search tree the XOR of the
hashes of the cycles through it (Pritchard and Thurimella, 2011). A **bridge** gets 0. Two edges cut
the graph if their labels are equal, and a site lies between two such that follow one another:

    ──s──▶ ● ──a──▶ ● ──t──▶       s and t have one label, and a and b share another
           ▲────b───┘
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from gfatools_sb.graph._view cimport Arcs, Rows

import numpy as np

cdef enum:
    NONE = -1

cdef struct Junction:  # numbered as the search reaches them
    uint64_t label  # of the edge from its parent
    int32_t parent, entry  # the vertex that leads in from there
    int32_t next_end, stop  # its ends in `Search.ends`, from the first that is yet to be followed
    int32_t n_ends, bridges_below


cdef inline uint64_t hashed(uint64_t segment) noexcept nogil:
    segment = (segment + 1) * 0x9E3779B97F4A7C15ULL
    segment = (segment ^ segment >> 30) * 0xBF58476D1CE4E5B9ULL
    segment = (segment ^ segment >> 27) * 0x94D049BB133111EBULL
    return segment ^ segment >> 31


@cython.final
cdef class Search:
    """A search of the segment view. `across[v]` is the exit of the bubble that `v` enters."""

    cdef const Arcs *g
    cdef const int32_t[::1] across
    cdef int32_t[::1] junction_of, ends, closing
    cdef Junction *junctions
    cdef int32_t n_junctions, n_ends, n_closing
    cdef object held

    def __init__(self, Rows rows, const int32_t[::1] across):
        cdef Py_ssize_t n = rows.arcs.n_vertices
        cdef uint8_t[::1] room = np.empty((n + 1) * sizeof(Junction), dtype=np.uint8)
        self.g, self.across, self.junctions = &rows.arcs, across, <Junction *>&room[0]
        self.junction_of = np.full(n, NONE, dtype=np.int32)
        self.ends, self.closing = np.empty(n, dtype=np.int32), np.empty(n, dtype=np.int32)
        self.held = rows, room

    def unreached(self):
        """Flag the segments that no search has come to."""
        return np.asarray(self.junction_of)[::2] == NONE

    def bridges(self):
        """Return the segments that no cycle passes, among those that the search has followed."""
        cdef Junction *j = self.junctions
        cdef int32_t i
        found = [j[i].entry for i in range(self.n_junctions) if not j[i].label]
        return np.array(found, dtype=np.int32) >> 1

    def start_from(self, const int32_t[::1] segments, bint cut=True):
        """Search the component of each segment, unless that is done. A segment that is `cut` turns
        into two dead ends, so that no site holds it."""
        cdef Py_ssize_t i
        cdef int32_t v
        with nogil:
            for i in range(segments.shape[0]):
                v = 2 * segments[i]
                if self.junction_of[v] == NONE:
                    self.search(v, cut)
                    if self.junction_of[v + 1] == NONE:
                        self.search(v + 1, cut)

    cdef inline void reach(self, int32_t end) noexcept nogil:
        if self.junction_of[end] == NONE:
            self.junction_of[end], self.ends[self.n_ends] = self.n_junctions, end
            self.n_ends += 1

    cdef int32_t add(self, int32_t parent, int32_t entry, bint is_dead_end) noexcept nogil:
        """Add the junction that `entry` leads into, with all its ends."""
        cdef int32_t first = self.n_ends, at = first, end, arc
        if not is_dead_end:
            self.reach(entry)
        while at < self.n_ends:
            end, at = self.ends[at], at + 1
            if self.across[end] != NONE:
                self.reach(self.across[end] ^ 1)
            else:
                for arc in range(self.g.offsets[end], self.g.offsets[end + 1]):
                    self.reach(self.g.targets[arc] ^ 1)
        self.junctions[self.n_junctions] = Junction(0, parent, entry, first + 1, at, at - first, 0)
        self.n_junctions += 1
        return self.n_junctions - 1

    cdef void search(self, int32_t root, bint cut) noexcept nogil:
        cdef int32_t end, here = self.add(NONE, root, False)
        cdef Junction *j
        while here != NONE:
            j = &self.junctions[here]
            if j.next_end >= j.stop:
                here = j.parent
                if here != NONE:
                    self.junctions[here].label ^= j.label
                    self.junctions[here].bridges_below += j.bridges_below + (j.label == 0)
                continue
            end = self.ends[j.next_end]
            j.next_end += 1
            if cut and end == root ^ 1 or self.junction_of[end ^ 1] == NONE:
                here = self.add(here, end ^ 1, end == root ^ 1)
            else:
                j.label ^= hashed(end >> 1)
                if self.junction_of[end ^ 1] < here:
                    self.closing[self.n_closing] = end ^ 1
                    self.n_closing += 1

    def sites(self):
        """Return the entrances and exits."""
        cdef Py_ssize_t i, n_found = 0, n = self.n_junctions
        cdef int32_t[:, ::1] found = np.empty((2, n + self.n_closing), dtype=np.int32)
        # By label, one more than the last junction that has it.
        cdef int32_t[::1] latest = np.zeros(2 << int(n).bit_length(), dtype=np.int32)
        cdef uint64_t label, at, mask = latest.shape[0] - 1
        cdef int32_t exit, bridges_beyond
        cdef Junction *above
        with nogil:
            for i in range(n + self.n_closing):
                if i < n:
                    label, exit = self.junctions[i].label, self.junctions[i].entry
                    bridges_beyond = self.junctions[i].bridges_below + (label == 0)
                else:
                    exit, bridges_beyond = self.closing[i - n], 0
                    label = hashed(exit >> 1)
                at = label & mask
                while latest[at] and self.junctions[latest[at] - 1].label != label:
                    at = (at + 1) & mask
                if latest[at]:
                    above = &self.junctions[latest[at] - 1]
                    if (
                        above.bridges_below == bridges_beyond and above.n_ends > 2
                        and above.entry >> 1 != exit >> 1
                    ):
                        found[0, n_found], found[1, n_found] = above.entry, exit
                        n_found += 1
                if i < n:
                    latest[at] = i + 1
        return np.asarray(found)[0, :n_found].copy(), np.asarray(found)[1, :n_found].copy()
