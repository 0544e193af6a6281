# A list of items of one size, which grows as they are added.

from libc.stdint cimport int64_t
from libc.stdlib cimport realloc

cdef struct Buffer:
    char *data
    int64_t n, room


cdef inline int reserve(Buffer *buffer, int64_t n, size_t item) except -1 nogil:
    cdef void *larger
    if n > buffer.room:
        larger = realloc(buffer.data, 2 * n * item)
        if larger == NULL:
            with gil:
                raise MemoryError()
        buffer.data, buffer.room = <char *>larger, 2 * n
    return 0


cdef inline void *added(Buffer *buffer, size_t item) except NULL nogil:
    """Add an item, and return it. Earlier pointers into the buffer go stale."""
    if buffer.n == buffer.room:
        reserve(buffer, buffer.n + 16, item)
    buffer.n += 1
    return buffer.data + (buffer.n - 1) * item
