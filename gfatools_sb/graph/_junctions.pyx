"""Group segment ends into junctions, and write the rows of the junction view.

Call the end of vertex `v` its head. An arc `v -> w` puts the head of `v` and the start of `w` in
one junction. The start of `w` is the head of `w ^ 1` seen from the other strand, so `w ^ 1` leads
into that junction's mirror image.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from gfatools_sb.graph._view cimport Arcs, Rows, out_degree

import numpy as np

cdef enum:
    NONE = -1


def heads(Rows rows):
    """Return the junction at each vertex's head, and for each pair of junctions, whether its two
    are really one (a palindrome) and how many links it lacks. Junction `j` mirrors `j ^ 1`."""
    cdef const Arcs *g = &rows.arcs
    cdef Py_ssize_t n = g.n_vertices, n_pairs = 0, n_found, i
    cdef int32_t[::1] head = np.full(n, NONE, dtype=np.int32), found = np.empty(n, dtype=np.int32)
    cdef uint8_t[::1] palindrome = np.zeros(n, dtype=np.uint8)
    cdef int64_t[::1] lacking = np.empty(n, dtype=np.int64)
    cdef int32_t first, v, w, arc
    cdef int64_t n_arcs, n_turns, n_mirrored
    with nogil:
        for first in range(n):
            if head[first] != NONE or not out_degree(g, first):
                continue
            head[first], found[0], n_found = 2 * n_pairs, first, 1
            i = n_arcs = n_turns = n_mirrored = 0
            while i < n_found:
                v = found[i]
                i += 1
                n_arcs += out_degree(g, v)
                n_mirrored += head[v] & 1
                for arc in range(g.offsets[v], g.offsets[v + 1]):
                    w = g.targets[arc] ^ 1
                    n_turns += w == v
                    if head[w] == NONE:
                        head[w], found[n_found] = head[v] ^ 1, w
                        n_found += 1
                    elif head[w] == head[v]:
                        palindrome[n_pairs] = True
            # A whole junction links each end on one side to each on the other; and a whole
            # palindrome each of its ends to every end, itself included.
            lacking[n_pairs] = (
                n_found * (n_found + 1) // 2 if palindrome[n_pairs]
                else n_mirrored * (n_found - n_mirrored)
            ) - (n_arcs + n_turns) // 2
            n_pairs += 1
    return (
        np.asarray(head), np.asarray(palindrome)[:n_pairs].view(bool), np.asarray(lacking)[:n_pairs]
    )


def rows_through(const int32_t[::1] head, const int32_t[::1] vertex_of, Py_ssize_t n_vertices):
    """Return offsets and targets, given the vertex that each junction of `heads` is to be."""
    cdef Py_ssize_t v, start, n = head.shape[0]
    cdef int32_t[::1] offsets = np.zeros(n_vertices + 2, dtype=np.int32)
    with nogil:
        for v in range(n):
            if head[v] != NONE:
                offsets[v + 2] = 1
                offsets[vertex_of[head[v] ^ 1] + 2] += 1
        for v in range(2, n_vertices + 2):
            offsets[v] += offsets[v - 1]
    cdef int32_t[::1] targets = np.empty(offsets[n_vertices + 1], dtype=np.int32)
    with nogil:
        for v in range(n):
            if head[v] != NONE:
                targets[offsets[v + 1]] = vertex_of[head[v]]
                offsets[v + 1] += 1
            if head[v ^ 1] != NONE:
                start = vertex_of[head[v ^ 1] ^ 1]
                targets[offsets[start + 1]] = v
                offsets[start + 1] += 1
    return np.asarray(offsets)[:n_vertices + 1], np.asarray(targets)
