from libc.stdint cimport uint8_t, uint32_t

cdef enum:
    FIRST_WORD = 1 << 30


cdef inline bint is_plain(const uint8_t *digits, Py_ssize_t size) noexcept nogil:
    return 1 <= size <= 9 and (digits[0] != c"0" or size == 1)


cdef inline uint32_t number_of(const uint8_t *name, Py_ssize_t size) noexcept nogil:
    """Return the value of a name that is a plain number, or else FIRST_WORD."""
    cdef uint32_t number = 0
    cdef Py_ssize_t i
    if not is_plain(name, size):
        return FIRST_WORD
    for i in range(size):
        if not c"0" <= name[i] <= c"9":
            return FIRST_WORD
        number = 10 * number + name[i] - c"0"
    return number
