"""Tips: short dead ends that hang off a branch. `tips.py` has the rule."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from gfatools_sb.graph._view cimport (
    Arcs, Rows, in_degree, is_segment, length_of, mirror, out_degree, overlap_of,
)

import numpy as np


def find(Rows rows, const uint8_t[::1] has_length, int64_t longest):
    """Flag the vertices of the tips that point forwards. Their mirror images point backwards."""
    cdef const Arcs *g = &rows.arcs
    cdef Py_ssize_t i, n = g.n_vertices, n_trees = 0
    cdef int32_t[::1] trees = np.empty(n, dtype=np.int32)  # children before parents
    cdef int32_t[::1] tree_children = np.zeros(n, dtype=np.int32)
    cdef int32_t[::1] best_child = np.zeros(n, dtype=np.int32)  # plus one, once it is known
    cdef int64_t[::1] height = np.zeros(n, dtype=np.int64)  # plus one, for a short tree's root
    cdef uint8_t[::1] is_tip = np.zeros(n, dtype=np.uint8)
    cdef int32_t v, parent, arc

    with nogil:
        for v in range(n):
            if not out_degree(g, v) and measure(g, v, &has_length[0], &height[0], longest):
                trees[n_trees] = v
                n_trees += 1
        i = 0
        while i < n_trees:
            v = trees[i]
            i += 1
            if in_degree(g, v) != 1:
                continue
            parent = mirror(g, g.targets[g.offsets[mirror(g, v)]])
            tree_children[parent] += 1
            if tree_children[parent] == out_degree(g, parent) and measure(
                g, parent, &has_length[0], &height[0], longest
            ):
                trees[n_trees] = parent
                n_trees += 1

        for i in reversed(range(n_trees)):
            v = trees[i]
            is_tip[v] = in_degree(g, v) > 0
            for arc in range(g.offsets[mirror(g, v)], g.offsets[mirror(g, v) + 1]):
                parent = mirror(g, g.targets[arc])
                if not best_child[parent]:
                    best_child[parent] = 1 + best_of(g, parent, &height[0])
                if not is_tip[parent] and not outranks(g, best_child[parent] - 1, v, &height[0]):
                    is_tip[v] = False
    return np.asarray(is_tip).view(bool)


cdef inline bint measure(
    const Arcs *g, int32_t v, const uint8_t *has_length, int64_t *height, int64_t longest
) noexcept nogil:
    """Record the longest path from a tree's root, and tell whether it is short enough."""
    cdef int64_t beyond = 0
    cdef int32_t arc
    if is_segment(g, v) and not has_length[v >> 1]:  # so it may be long
        return False
    for arc in range(g.offsets[v], g.offsets[v + 1]):
        beyond = max(beyond, height[g.targets[arc]] - 1 - overlap_of(g, arc))
    if length_of(g, v) + beyond > longest:
        return False
    height[v] = 1 + length_of(g, v) + beyond
    return True


cdef inline int32_t best_of(const Arcs *g, int32_t parent, const int64_t *height) noexcept nogil:
    cdef int32_t arc, best = g.targets[g.offsets[parent]]
    for arc in range(g.offsets[parent] + 1, g.offsets[parent + 1]):
        if outranks(g, g.targets[arc], best, height):
            best = g.targets[arc]
    return best


cdef inline bint outranks(
    const Arcs *g, int32_t v, int32_t w, const int64_t *height
) noexcept nogil:
    """Tell whether `v` is a better way on than `w`."""
    if not height[v] or not height[w]:
        return height[w] != 0
    if in_degree(g, v) != in_degree(g, w):
        return in_degree(g, v) > in_degree(g, w)
    return height[v] > height[w]
