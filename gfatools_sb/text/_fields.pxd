# The fields of a line of text. Every line ends in a line feed, which stops each scan.

from libc.math cimport NAN, pow
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

ctypedef const uint8_t *At

cdef enum:
    UNREADABLE = -1

cdef struct Span:
    At start
    At stop


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint ends_field(uint8_t byte) noexcept nogil:
    return byte == c"\t" or byte == c"\n"


cdef inline At end_of(At at, At stop, uint8_t separator) noexcept nogil:
    cdef At found = <At>memchr(at, separator, stop - at)
    return found if found else stop


cdef inline Span next_field(At *at) noexcept nogil:
    """Return the field after the tab at `at`, and move to its end. Empty at the line's end."""
    cdef At start = at[0] + (at[0][0] == c"\t")
    cdef At stop = start
    while not ends_field(stop[0]):
        stop += 1
    at[0] = stop
    return Span(start, stop)


cdef inline Span trimmed(Span field) noexcept nogil:
    while field.stop > field.start and (field.stop - 1)[0] == c" ":
        field.stop -= 1
    return field


cdef inline bint is_tag(At at) noexcept nogil:
    """Tell whether a field starts as `XX:T:`."""
    return (
        not ends_field(at[0]) and not ends_field(at[1]) and at[2] == c":"
        and at[3] >= c"A" and at[4] == c":"
    )


cdef inline bint is_named(At tag, const char *name) noexcept nogil:
    return tag[0] == name[0] and tag[1] == name[1]


cdef inline int64_t read_digits(At *at) noexcept nogil:
    """Read a whole number and move past it. UNREADABLE if there is none, or it is vast."""
    cdef At start = at[0]
    cdef int64_t number = 0
    while is_digit(at[0][0]):
        if number < 100000000000000000LL:
            number = 10 * number + at[0][0] - c"0"
        at[0] += 1
    return number if at[0] > start and number < 100000000000000000LL else UNREADABLE


cdef inline int64_t whole_number(Span field) noexcept nogil:
    cdef At at = field.start + (field.start[0] == c"+")
    cdef int64_t number = read_digits(&at)
    return number if at == trimmed(field).stop else UNREADABLE


cdef inline double real_number(Span field) noexcept nogil:
    """Read a number that is not negative, such as `12`, `1.5` or `2e-3`; or else NaN."""
    cdef At at = field.start + (field.start[0] == c"+")
    cdef At start = at
    cdef double number = 0, scale = 1
    cdef int64_t exponent
    cdef bint small
    while is_digit(at[0]):
        number = 10 * number + (at[0] - c"0")
        at += 1
    if at[0] == c".":
        at += 1
        while is_digit(at[0]):
            if scale < 1e15:
                number = 10 * number + (at[0] - c"0")
                scale *= 10
            at += 1
    if at > start and (at[0] == c"e" or at[0] == c"E"):
        small = at[1] == c"-"
        at += 2 if small or at[1] == c"+" else 1
        exponent = read_digits(&at)
        number = NAN if exponent < 0 else number * pow(10, -exponent if small else exponent)
    number /= scale
    return number if start < at == trimmed(field).stop and number < 1e38 else NAN
