from libc.stdint cimport int32_t, int64_t

cdef struct Arcs:
    const int32_t *offsets
    const int32_t *targets
    const int32_t *overlaps
    const int64_t *lengths
    Py_ssize_t overlap_step  # 0 when all arcs share one overlap
    int32_t n_vertices, first_junction, first_palindrome, junction_length
    bint has_junctions


cdef class Rows:
    cdef Arcs arcs
    cdef object held


cdef inline int32_t mirror(const Arcs *g, int32_t v) noexcept nogil:
    return v ^ (v < g.first_palindrome)


cdef inline int32_t out_degree(const Arcs *g, int32_t v) noexcept nogil:
    return g.offsets[v + 1] - g.offsets[v]


cdef inline int32_t in_degree(const Arcs *g, int32_t v) noexcept nogil:
    return out_degree(g, mirror(g, v))


cdef inline int32_t overlap_of(const Arcs *g, int32_t arc) noexcept nogil:
    return g.overlaps[arc * g.overlap_step]


cdef inline bint is_segment(const Arcs *g, int32_t v) noexcept nogil:
    return v < g.first_junction


cdef inline int64_t length_of(const Arcs *g, int32_t v) noexcept nogil:
    return g.lengths[v >> 1] if is_segment(g, v) else g.junction_length


cdef inline bint counts_for_size(const Arcs *g, int32_t v) noexcept nogil:
    """Tell whether `v` is a vertex to the paper. In the junction view, only the junctions are."""
    return not g.has_junctions or not is_segment(g, v)


cdef inline bint links_back(const Arcs *g, int32_t t, int32_t s) noexcept nogil:
    """Tell whether one link leads from `t` to `s`; or in the junction view, one segment."""
    cdef int32_t arc, w
    for arc in range(g.offsets[t], g.offsets[t + 1]):
        w = g.targets[arc]
        if g.has_junctions and out_degree(g, w):
            w = g.targets[g.offsets[w]]
        if w == s:
            return True
    return False
