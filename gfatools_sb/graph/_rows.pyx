"""Links to compressed sparse rows, by counting sort.

Link `i` is `ends[2i] -> ends[2i + 1]`. Each of its two ends `e` gives the arc that arrives there:
end `2i + 1` the link as written, and end `2i` its mirror image.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport qsort

import numpy as np

cdef enum:
    SHORT_ROW = 16  # up to here insertion sort beats qsort


cdef int compare(const void *a, const void *b) noexcept nogil:
    cdef int64_t x = (<const int64_t *>a)[0], y = (<const int64_t *>b)[0]
    return (x > y) - (x < y)


cdef inline void sort(int64_t *keys, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef int64_t key
    if count > SHORT_ROW:
        qsort(keys, count, sizeof(int64_t), compare)
        return
    for i in range(1, count):
        key = keys[i]
        j = i
        while j and keys[j - 1] > key:
            keys[j] = keys[j - 1]
            j -= 1
        keys[j] = key


cdef inline bint are_alike(int64_t first, int64_t second) noexcept nogil:
    """Tell whether two lengths can be the two sides of one inexact overlap."""
    return 4 * min(first, second) >= 3 * max(first, second)


def count(const int32_t[::1] ends, int32_t[::1] degrees, int32_t first, int32_t stop):
    """Count the arcs that leave the vertices `first:stop`, repeats included."""
    cdef Py_ssize_t e
    cdef int32_t source
    with nogil:
        for e in range(ends.shape[0]):
            source = ends[e] ^ (e & 1)
            if first <= source < stop:
                degrees[source] += 1


def fill(
    const int32_t[::1] ends, const int32_t[::1] end_overlaps,
    int32_t[::1] row_ends, int32_t[::1] targets, int32_t[::1] overlaps,
    int32_t first, int32_t stop, int32_t base,
):
    """Write the rows of the vertices `first:stop` from `targets[base]` on, sorted, with no repeats.

    `row_ends` comes with their counts, and leaves with where they end. `end_overlaps` is empty
    when all overlaps are equal. Return the number of arcs that are their own mirror image, and
    the links whose ends an earlier link joins with another overlap.
    """
    cdef Py_ssize_t e, v, i, size, start = base, widest = 0
    cdef bint varied = end_overlaps.shape[0] > 0
    cdef int32_t source, target
    with nogil:
        for v in range(first, stop):
            size, row_ends[v] = row_ends[v], start
            start += size
            widest = max(widest, size)
        for e in range(ends.shape[0]):
            source = ends[e ^ 1] ^ (~e & 1)
            if first <= source < stop:
                targets[row_ends[source]] = ends[e] ^ (~e & 1)
                if varied:
                    overlaps[row_ends[source]] = e  # until the row is sorted
                row_ends[source] += 1

    cdef int64_t[::1] keys = np.empty(widest + 1, dtype=np.int64)
    cdef int32_t[::1] overruled = np.empty(start - base if varied else 0, dtype=np.int32)
    cdef Py_ssize_t kept = base, n_overruled = 0, own_mirrors = 0, standing = 0
    with nogil:
        start = base
        for v in range(first, stop):
            size = row_ends[v] - start
            for i in range(size):
                keys[i] = <int64_t>targets[start + i] << 32 | (overlaps[start + i] if varied else 0)
            sort(&keys[0], size)
            for i in range(size):
                target, e = keys[i] >> 32, <uint32_t>keys[i]
                if i == 0 or target != targets[kept - 1]:
                    targets[kept] = target
                    if varied:
                        overlaps[kept] = end_overlaps[e]
                    standing = e
                    own_mirrors += target == v ^ 1
                    kept += 1
                elif varied and e >> 1 != standing >> 1 and (
                    end_overlaps[e] != end_overlaps[standing]
                ):
                    if (e ^ standing) & 1 and are_alike(end_overlaps[e], end_overlaps[standing]):
                        # Given from both strands, each line tells the side of its first segment.
                        overlaps[kept - 1] = end_overlaps[standing if e & 1 else e]
                    else:
                        overruled[n_overruled] = e >> 1
                        n_overruled += 1
            start += size
            row_ends[v] = kept
    return own_mirrors, np.asarray(overruled)[:n_overruled]


def find_arcs(
    const int32_t[::1] offsets,
    const int32_t[::1] targets,
    const int32_t[:] sources,
    const int32_t[:] wanted,
):
    """Return the index of each arc `sources[i] -> wanted[i]`, or -1."""
    cdef Py_ssize_t i, low, high, middle, count = min(sources.shape[0], wanted.shape[0])
    cdef int32_t[::1] arcs = np.full(count, -1, dtype=np.int32)
    with nogil:
        for i in range(count):
            if not 0 <= sources[i] < offsets.shape[0] - 1:
                continue
            low, high = offsets[sources[i]], offsets[sources[i] + 1]
            while low < high:
                middle = (low + high) // 2
                if targets[middle] < wanted[i]:
                    low = middle + 1
                else:
                    high = middle
            if low < offsets[sources[i] + 1] and targets[low] == wanted[i]:
                arcs[i] = low
    return np.asarray(arcs)
