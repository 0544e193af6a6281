"""Find the lines and fields of tab-separated text, and read numbers from them."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy

from gfatools_sb.text._fields cimport At, Span, end_of, is_digit, is_tag, trimmed, whole_number

import numpy as np


def count_lines(bytes block):
    """Return the number of lines, and of S lines."""
    cdef At text = block
    cdef Py_ssize_t i, size = len(block), lines = size > 0, segments = block.startswith(b"S\t")
    cdef Py_ssize_t start = 0, stop
    cdef uint8_t some_lines, some_segments  # narrow sums, which the compiler can vectorise
    with nogil:
        while start < size - 1:
            stop = min(start + 240, size - 1)
            some_lines = some_segments = 0
            for i in range(start, stop):  # bytes end in a NUL, so i + 2 is readable
                some_lines += text[i] == c"\n"
                some_segments += (
                    (text[i] == c"\n") & (text[i + 1] == c"S") & (text[i + 2] == c"\t")
                )
            lines += some_lines
            segments += some_segments
            start = stop
    return lines, segments


def line_offsets(bytes block):
    """Return where each line starts, and where the last one ends."""
    if block and not block.endswith(b"\n"):
        raise ValueError("a block must end with its last line")
    cdef At text = block, at = text, stop = text + len(block)
    cdef int64_t[::1] offsets = np.empty(count_lines(block)[0] + 1, dtype=np.int64)
    cdef Py_ssize_t n = 0
    offsets[0] = 0
    with nogil:
        while at < stop:
            at = end_of(at, stop, c"\n") + 1
            n += 1
            offsets[n] = at - text
    return np.asarray(offsets)[:n + 1]


def fields(bytes block, const int64_t[::1] starts, const int64_t[::1] ends, Py_ssize_t count):
    """Return the starts and the stops of the first fields of lines, one row for each field.

    `ends` are the line feeds. A field that a line lacks is empty, at the line's end.
    """
    cdef At text = block, at, end
    cdef Py_ssize_t i, field, n = starts.shape[0]
    cdef int64_t[:, :, ::1] bounds = np.empty((2, count, n), dtype=np.int64)
    with nogil:
        for i in range(n):
            at, end = text + starts[i], text + ends[i]
            for field in range(count):
                bounds[0, field, i] = at - text
                at = end_of(at, end, c"\t")
                bounds[1, field, i] = at - text
                at += at < end
    return np.asarray(bounds)


def integers(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] stops):
    """Read the digits at the start of each field, up to 18 of them; -1 where there are none."""
    cdef int64_t[::1] numbers = np.full(starts.shape[0], -1, dtype=np.int64)
    cdef Py_ssize_t i, at
    with nogil:
        for i in range(starts.shape[0]):
            for at in range(starts[i], min(stops[i], starts[i] + 18)):
                if not is_digit(data[at]):
                    break
                numbers[i] = 10 * max(numbers[i], 0) + data[at] - c"0"
    return np.asarray(numbers)


def whole_numbers(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] stops):
    """Read fields of lines that are whole numbers and nothing else; -1 for the others."""
    cdef int64_t[::1] numbers = np.empty(starts.shape[0], dtype=np.int64)
    cdef Py_ssize_t i
    with nogil:
        for i in range(starts.shape[0]):
            numbers[i] = whole_number(Span(&data[starts[i]], &data[stops[i]]))
    return np.asarray(numbers)


def tags(bytes block, const int64_t[::1] starts, const int64_t[::1] ends, bytes apart):
    """Gather each line's fields from its first tag on, each behind its tab, but for blank ones
    and those that start with `apart`. Return their pool and offsets, and where the rest of the
    first field with that start lies."""
    cdef At text = block, prefix = apart, at, end, stop
    cdef Py_ssize_t i, size = len(apart), filled = 0, n = starts.shape[0]
    cdef uint8_t[::1] pool = np.empty(np.sum(np.subtract(ends, starts)) + 1, dtype=np.uint8)
    cdef int64_t[::1] offsets = np.zeros(n + 1, dtype=np.int64)
    cdef int64_t[:, ::1] found = np.zeros((2, n), dtype=np.int64)
    cdef bint begun
    with nogil:
        for i in range(n):
            at, end, begun = text + starts[i], text + ends[i], False
            while at < end:
                stop = end_of(at + 1, end, c"\t")
                begun |= is_tag(at + 1)
                if size and stop - at > size and memcmp(at + 1, prefix, size) == 0:
                    if not found[1, i]:
                        found[0, i], found[1, i] = at + 1 + size - text, stop - text
                elif begun and trimmed(Span(at + 1, stop)).stop > at + 1:
                    memcpy(&pool[filled], at, stop - at)
                    filled += stop - at
                at = stop
            offsets[i + 1] = filled
    return np.asarray(pool)[:filled], np.asarray(offsets), np.asarray(found)
