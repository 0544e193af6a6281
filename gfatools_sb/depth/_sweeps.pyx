"""Values that each vertex takes from its successors, found by sweeps against the arcs.

One sweep in postorder is exact where there is no cycle. Each further one carries the values round
the cycles once more, so the number of sweeps is bounded and the time is linear.
"""

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport int32_t

cdef int MOST_SWEEPS = 64
cdef double SETTLED = 1e-3


def postorder(const int32_t[::1] offsets, const int32_t[::1] targets):
    """Return the vertices, each after its successors, but for arcs that close a cycle."""
    cdef Py_ssize_t n = len(offsets) - 1, done = 0, top, root
    cdef int32_t v, w
    result = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] order = result, stack = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] next_arc = np.full(n, -1, dtype=np.int32)
    with nogil:
        for root in range(n):
            if next_arc[root] >= 0:
                continue
            top, stack[0], next_arc[root] = 0, root, offsets[root]
            while top >= 0:
                v = stack[top]
                if next_arc[v] == offsets[v + 1]:
                    order[done] = v
                    done += 1
                    top -= 1
                    continue
                w = targets[next_arc[v]]
                next_arc[v] += 1
                if next_arc[w] < 0:
                    top += 1
                    stack[top], next_arc[w] = w, offsets[w]
    return result


def sums(
    const int32_t[::1] offsets,
    const int32_t[::1] targets,
    const int32_t[::1] order,
    const double[::1] weights,
    const double[::1] own,
):
    """Solve `x[v] = own[v] + sum(weights[arc] * x[w])`, over the arcs from v to w."""
    result = np.zeros(len(own))
    cdef double[::1] x = result
    cdef double value, change
    cdef Py_ssize_t i, arc
    cdef int32_t v
    with nogil:
        for _ in range(MOST_SWEEPS):
            change = 0
            for i in range(order.shape[0]):
                v = order[i]
                value = own[v]
                for arc in range(offsets[v], offsets[v + 1]):
                    value += weights[arc] * x[targets[arc]]
                change = max(change, fabs(value - x[v]))
                x[v] = value
            if change < SETTLED:
                break
    return result


def peaks(
    const int32_t[::1] offsets,
    const int32_t[::1] targets,
    const int32_t[::1] order,
    const double[::1] falls,
    const double[::1] own,
    double most,
):
    """Solve `x[v] = max(own[v], x[w] - falls[v])`, over the arcs from v to w, up to `most`."""
    result = np.array(own)
    cdef double[::1] x = result
    cdef double value, change
    cdef Py_ssize_t i, arc
    cdef int32_t v
    with nogil:
        for _ in range(MOST_SWEEPS):
            change = 0
            for i in range(order.shape[0]):
                v = order[i]
                value = x[v]
                for arc in range(offsets[v], offsets[v + 1]):
                    value = max(value, min(x[targets[arc]] - falls[v], most))
                change = max(change, value - x[v])
                x[v] = value
            if change < SETTLED:
                break
    return result
