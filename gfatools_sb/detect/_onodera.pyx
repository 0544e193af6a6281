"""The search of Onodera, Sadakane and Shibuya (2013, Figure 5), from every vertex in turn.

It is linear on typical graphs, where most searches end after a step or two, and quadratic in
the worst case.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

from gfatools_sb.graph._view cimport (
    Arcs, Rows, counts_for_size, in_degree, links_back, out_degree,
)

import numpy as np

cdef enum:
    NONE = -1
    STEPS_BETWEEN_SIGNALS = 1 << 22

cdef struct Search:
    Arcs g
    int32_t *parents_visited
    int32_t *ready  # the paper's S
    int32_t *seen
    Py_ssize_t n_seen
    int64_t visited


def detect(view, bint weak, int32_t[::1] exit_of):
    """Set `exit_of[s]` for each bubble's entrance. Return the number of vertices visited."""
    cdef Rows rows = view.rows
    cdef int32_t[:, ::1] scratch = np.zeros((3, rows.arcs.n_vertices + 1), dtype=np.int32)
    cdef Search search = Search(rows.arcs, &scratch[0, 0], &scratch[1, 0], &scratch[2, 0], 0, 0)
    cdef const Arcs *g = &search.g
    cdef int32_t s, t
    cdef int64_t next_check = STEPS_BETWEEN_SIGNALS
    with nogil:
        for s in range(g.n_vertices):
            if not counts_for_size(g, s):
                continue
            t = exit_from(&search, s)
            if t != NONE and out_degree(g, s) > 1 and (weak or not links_back(g, t, s)):
                exit_of[s] = t
            while search.n_seen:
                search.n_seen -= 1
                search.parents_visited[search.seen[search.n_seen]] = 0
            if search.visited > next_check:
                next_check = search.visited + STEPS_BETWEEN_SIGNALS
                with gil:
                    PyErr_CheckSignals()
    return search.visited


cdef inline int32_t exit_from(Search *search, int32_t s) noexcept nogil:
    cdef const Arcs *g = &search.g
    cdef Py_ssize_t n_ready = 1, n_unvisited = 1
    cdef int32_t v, u, arc
    search.ready[0] = s
    while n_ready:
        n_ready -= 1
        n_unvisited -= 1
        v = search.ready[n_ready]
        if not out_degree(g, v):  # a tip, whose far end is a vertex to the paper in any view
            search.visited += 1
            return NONE
        search.visited += counts_for_size(g, v)
        for arc in range(g.offsets[v], g.offsets[v + 1]):
            u = g.targets[arc]
            if u == s:  # a cycle through s
                return NONE
            if not search.parents_visited[u]:
                search.seen[search.n_seen] = u
                search.n_seen += 1
                n_unvisited += 1
            search.parents_visited[u] += 1
            if search.parents_visited[u] == in_degree(g, u):
                search.ready[n_ready] = u
                n_ready += 1
        if n_ready == 1 and n_unvisited == 1:
            return search.ready[0]
    return NONE
