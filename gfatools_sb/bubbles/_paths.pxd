from libc.stdint cimport INT64_MAX, int64_t

cdef enum Type:  # as in `measures.TYPES`
    SIMPLE, INDEL, SUPER, HAIRPIN, LOOP, INVERSION, TANGLE

cdef struct Paths:  # those from the end of the entrance to the start of a vertex
    int64_t count, shortest, longest


cdef inline void extend(Paths *to, const Paths *by, int64_t bases) noexcept nogil:
    to.count = INT64_MAX if to.count > INT64_MAX - by.count else to.count + by.count
    to.shortest = min(to.shortest, by.shortest + bases)
    to.longest = max(to.longest, by.longest + bases)


cdef inline int64_t product(int64_t a, int64_t b) noexcept nogil:
    return INT64_MAX if (a | b) >> 31 and a > INT64_MAX // b else a * b
