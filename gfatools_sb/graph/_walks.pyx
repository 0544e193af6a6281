"""Loops that follow a table of next vertices, and that copy the bases along a walk."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

import numpy as np

cdef enum:
    NONE = -1


def follow(
    const int32_t[::1] onward, const int32_t[::1] firsts, const int32_t[::1] lasts, Py_ssize_t most
):
    """Return the steps and offsets of the walks from each first vertex.

    A walk ends at its last vertex, or where `onward` is NONE, or after `most` steps.
    """
    cdef Py_ssize_t i, at, size, n = firsts.shape[0]
    cdef int64_t[::1] offsets = np.zeros(n + 1, dtype=np.int64)
    cdef int32_t v
    with nogil:
        for i in range(n):
            v, size = firsts[i], 1
            while v != lasts[i] and onward[v] != NONE and size < most:
                v = onward[v]
                size += 1
            offsets[i + 1] = offsets[i] + size
    cdef int32_t[::1] steps = np.empty(offsets[n], dtype=np.int32)
    with nogil:
        for i in range(n):
            v = firsts[i]
            for at in range(offsets[i], offsets[i + 1]):
                steps[at] = v
                v = onward[v]
    return np.asarray(steps), np.asarray(offsets)


def spell(
    const uint8_t[::1] pool, const int64_t[::1] offsets, const int32_t[::1] vertices,
    const int64_t[::1] starts, const int64_t[::1] stops, const uint8_t[::1] complement,
):
    """Return the bases `start:stop` of each oriented segment, one after another."""
    cdef Py_ssize_t i, j, size, at = 0
    cdef int32_t segment
    cdef const uint8_t *last
    for i in range(vertices.shape[0]):
        segment = vertices[i] >> 1
        if starts[i] != stops[i] and not (
            0 <= starts[i] < stops[i] <= offsets[segment + 1] - offsets[segment]
        ):
            raise IndexError("a piece lies outside its segment")
        at += stops[i] - starts[i]
    cdef uint8_t[::1] bases = np.empty(at, dtype=np.uint8)
    at = 0
    with nogil:
        for i in range(vertices.shape[0]):
            segment, size = vertices[i] >> 1, stops[i] - starts[i]
            if size and vertices[i] & 1:
                last = &pool[offsets[segment + 1] - starts[i] - 1]
                for j in range(size):
                    bases[at + j] = complement[last[-j]]
            elif size:
                memcpy(&bases[at], &pool[offsets[segment] + starts[i]], size)
            at += size
    return np.asarray(bases)


def reachable(const int32_t[::1] offsets, const int32_t[::1] targets, const uint8_t[::1] starts):
    """Flag the vertices that some walk from a flagged one comes to, and those themselves."""
    if starts.shape[0] != offsets.shape[0] - 1:
        raise ValueError("each vertex needs a flag")
    cdef uint8_t[::1] reached = np.array(starts)
    cdef int32_t[::1] waiting = np.empty(starts.shape[0], dtype=np.int32)
    cdef Py_ssize_t v, arc, n = 0
    with nogil:
        for v in range(starts.shape[0]):
            waiting[n] = v
            n += starts[v] != 0
        while n:
            n -= 1
            v = waiting[n]
            for arc in range(offsets[v], offsets[v + 1]):
                if not reached[targets[arc]]:
                    reached[targets[arc]], waiting[n] = True, targets[arc]
                    n += 1
    return np.asarray(reached).view(bool)


def components(const int32_t[::1] offsets, const int32_t[::1] targets):
    """Return for each segment the first segment of its connected component."""
    cdef Py_ssize_t n = (offsets.shape[0] - 1) // 2, first, arc, n_waiting
    cdef int32_t[::1] firsts = np.full(n, NONE, dtype=np.int32), waiting = np.empty(n, np.int32)
    cdef int32_t segment
    with nogil:
        for first in range(n):
            if firsts[first] != NONE:
                continue
            firsts[first], waiting[0], n_waiting = first, first, 1
            while n_waiting:
                n_waiting -= 1
                segment = waiting[n_waiting]
                for arc in range(offsets[2 * segment], offsets[2 * segment + 2]):
                    if firsts[targets[arc] >> 1] == NONE:
                        firsts[targets[arc] >> 1], waiting[n_waiting] = first, targets[arc] >> 1
                        n_waiting += 1
    return np.asarray(firsts)
