"""Sparse stress layout by stochastic gradient descent (Zheng, Pawar and Goodman, 2018).

Two points should lie as far apart as they are along the edges. Each point is held to that for its
nearest points, and for a few **pivots** that stand for all the distant ones. The steps start large,
which untangles the graph, and shrink.
"""

from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

cdef struct Entry:
    float distance
    int32_t point


cdef class Edges:
    """An undirected graph as compressed sparse rows, with room for Dijkstra's search."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] targets
    cdef const float[::1] lengths
    cdef float[::1] distances
    cdef int32_t[::1] seen_by
    cdef int64_t[::1] room
    cdef int32_t n_searches

    def __init__(self, offsets, targets, lengths):
        n = len(offsets) - 1
        if offsets[n] != len(targets) or len(lengths) != len(targets) or (targets >= n).any():
            raise ValueError("each edge needs two points and a length")
        self.offsets, self.targets, self.lengths = offsets, targets, lengths
        self.distances, self.seen_by = np.empty(n, np.float32), np.zeros(n, np.int32)
        self.room = np.empty(len(targets) + 2, dtype=np.int64)

    def nearest(self, const int32_t[::1] sources, int most):
        """Return for each source its `most` nearest other points, and their distances.

        The graph must be connected, and have that many.
        """
        cdef int32_t[:, ::1] points = np.zeros((sources.shape[0], most + 1), dtype=np.int32)
        cdef float[:, ::1] distances = np.ones((sources.shape[0], most + 1), dtype=np.float32)
        cdef Py_ssize_t i
        with nogil:
            for i in range(sources.shape[0]):
                self.search(sources[i], most + 1, &points[i, 0], &distances[i, 0])
        return np.asarray(points)[:, 1:], np.asarray(distances)[:, 1:]

    cdef void search(self, int32_t source, int most, int32_t *points, float *found) noexcept nogil:
        cdef Entry *heap = <Entry *>&self.room[0]
        cdef Entry top
        cdef int64_t edge, size = 1, n = 0
        cdef int32_t other
        cdef float distance
        self.n_searches += 1
        heap[0], self.distances[source], self.seen_by[source] = Entry(0, source), 0, self.n_searches
        while size and n < most:
            top, size = heap[0], size - 1
            sink(heap, size, heap[size])
            if top.distance > self.distances[top.point]:
                continue
            points[n], found[n] = top.point, top.distance
            n += 1
            # Only a hub's first edges are followed, to bound the work.
            for edge in range(
                self.offsets[top.point],
                min(self.offsets[top.point + 1], self.offsets[top.point] + 4 * most),
            ):
                other, distance = self.targets[edge], top.distance + self.lengths[edge]
                if self.seen_by[other] != self.n_searches or distance < self.distances[other]:
                    self.seen_by[other], self.distances[other] = self.n_searches, distance
                    rise(heap, size, Entry(distance, other))
                    size += 1


cdef inline void sink(Entry *heap, int64_t size, Entry entry) noexcept nogil:
    cdef int64_t at = 0, child = 1
    while child < size:
        child += child + 1 < size and heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= entry.distance:
            break
        heap[at], at, child = heap[child], child, 2 * child + 1
    heap[at] = entry


cdef inline void rise(Entry *heap, int64_t at, Entry entry) noexcept nogil:
    while at and heap[(at - 1) // 2].distance > entry.distance:
        heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    heap[at] = entry


def descend(
    float[:, ::1] places, const int32_t[:, :] near, const float[:, :] near_distances,
    const int32_t[::1] pivots, const float[:, ::1] pivot_distances, float pivot_weight,
    const double[::1] steps,
):
    """Move the points in place, one pass per step size. The distances have a row per point."""
    cdef Py_ssize_t i, j, turn, n = places.shape[0]
    cdef Py_ssize_t n_near = near.shape[1], n_pivots = pivots.shape[0]
    cdef int32_t[::1] order = np.arange(n, dtype=np.int32)
    cdef uint64_t state = 88172645463325252ULL
    cdef int32_t point, other
    cdef float x, y, dx, dy, distance, pull, step, reach, sum_x, sum_y, total, weight
    with nogil:
        for turn in range(steps.shape[0]):
            step = steps[turn]
            for i in range(n - 1, 0, -1):
                state = state * 6364136223846793005ULL + 1442695040888963407ULL
                j = (state >> 33) % (i + 1)
                order[i], order[j] = order[j], order[i]
            for i in range(n):
                point = order[i]
                x, y = places[point, 0], places[point, 1]
                # The pivots pull together, which is steadier than one after another.
                reach = near_distances[point, n_near - 1]
                sum_x = sum_y = total = 0
                for j in range(n_pivots):
                    distance = pivot_distances[point, j]
                    dx, dy = x - places[pivots[j], 0], y - places[pivots[j], 1]
                    weight = (distance > reach) * pivot_weight / (distance * distance + <float>1e-9)
                    pull = weight * (distance / sqrt(dx * dx + dy * dy + <float>1e-9) - 1)
                    sum_x, sum_y, total = sum_x + pull * dx, sum_y + pull * dy, total + weight
                pull = min(step, 1 / (total + <float>1e-30))
                x, y = x + pull * sum_x, y + pull * sum_y
                for j in range(n_near - 1, -1, -1):  # nearest last, so that they count most
                    other, distance = near[point, j], near_distances[point, j]
                    dx, dy = x - places[other, 0], y - places[other, 1]
                    pull = min(step / (distance * distance), <float>1) / 2
                    pull *= distance / sqrt(dx * dx + dy * dy + <float>1e-9) - 1
                    x, y = x + pull * dx, y + pull * dy
                    places[other, 0] -= pull * dx
                    places[other, 1] -= pull * dy
                places[point, 0], places[point, 1] = x, y
