"""The steps of paths, from text and to text.

    P   a+,b-;c+        a semicolon is a jump
    O   a+ b- c+
    W   >a<b>c

A name may hold signs and commas, so only a sign before a separator ends a step.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from gfatools_sb.gfa._grammar cimport (
    CIGAR, MAX_OVERLAP, NUMBER, Form, is_sign, read_distance, read_overlap,
)
from gfatools_sb.graph._numbers cimport is_plain
from gfatools_sb.text._fields cimport At, Span, end_of, is_digit

import numpy as np

cdef enum:
    NONE = -1


cdef inline bint is_arrow(uint8_t byte) noexcept nogil:
    return byte == c">" or byte == c"<"


cdef inline bint separates(uint8_t letter, uint8_t byte) noexcept nogil:
    return byte == c" " if letter == c"O" else byte == c"," or byte == c";"


cdef inline bint ends_name(uint8_t letter, At at, At stop) noexcept nogil:
    if letter == c"W":
        return is_arrow(at[0])
    return is_sign(at[0]) and (at + 1 == stop or separates(letter, at[1]))


def read(
    bytes block, const uint8_t[::1] letters, const int64_t[::1] starts, const int64_t[::1] stops,
    const int32_t[::1] by_number,
):
    """Read lists of steps. `by_number` has the segments whose names are small numbers.

    Return the steps and their offsets; the steps that a jump leads to; for each step with another
    name, its index and where that name starts and stops, the step itself being just its strand;
    and the first list that cannot be read, or -1.
    """
    cdef At text = block, at, stop, name
    cdef Py_ssize_t i, n = 0, n_jumps = 0, n_named = 0, most = 1, faulty = NONE
    cdef uint8_t letter, reverse = 0
    cdef uint32_t number
    with nogil:
        for i in range(starts.shape[0]):
            most += 1 + count_separators(text + starts[i], stops[i] - starts[i])
    cdef int32_t[::1] steps = np.empty(most, dtype=np.int32)
    cdef int64_t[::1] offsets = np.zeros(starts.shape[0] + 1, dtype=np.int64)
    cdef int64_t[::1] jumps = np.empty(most, dtype=np.int64)  # spare room is never touched
    cdef int64_t[:, ::1] named = np.empty((most, 3), dtype=np.int64)
    with nogil:
        for i in range(starts.shape[0]):
            letter, at, stop = letters[i], text + starts[i], text + stops[i]
            while at < stop and at[0] == c" ":
                at += 1
            while at < stop and (stop - 1)[0] in b" ,;" and (
                (stop - 1)[0] == c" " or letter == c"P"
            ):
                stop -= 1
            at += at + 1 == stop and at[0] == c"*"
            if at < stop and not (is_arrow(at[0]) if letter == c"W" else is_sign((stop - 1)[0])):
                faulty = i
                break
            while at < stop:
                if letter == c"W":
                    reverse, at = at[0] == c"<", at + 1
                name, number = at, 0
                while is_digit(at[0]):
                    number, at = 10 * number + at[0] - c"0", at + 1
                if (
                    is_plain(name, at - name) and number < by_number.shape[0]
                    and (at == stop or ends_name(letter, at, stop)) and by_number[number] != NONE
                ):
                    steps[n] = 2 * by_number[number]
                else:
                    while at < stop and not ends_name(letter, at, stop):
                        at += 1
                    named[n_named, 0], steps[n] = n, 0
                    named[n_named, 1], named[n_named, 2] = name - text, at - text
                    n_named += 1
                if letter != c"W":
                    reverse = at[0] == c"-"
                    jumps[n_jumps] = n + 1
                    n_jumps += at + 1 < stop and at[1] == c";"
                    at += 2
                    while at < stop and at[0] == c" ":
                        at += 1
                steps[n] += reverse
                n += 1
            offsets[i + 1] = n
    return (
        np.asarray(steps)[:n], np.asarray(offsets), np.asarray(jumps)[:n_jumps],
        np.asarray(named)[:n_named], faulty,
    )


cdef Py_ssize_t count_separators(At text, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i, start = 0, total = 0
    cdef uint8_t count  # in bytes, the compiler adds many at once
    while start < size:
        count = 0
        for i in range(start, min(size, start + 240)):
            count += (
                (text[i] == c",") | (text[i] == c";") | (text[i] == c" ") | (text[i] | 2 == c">")
            )
        total += count
        start += 240
    return total


def read_overlaps(
    bytes block, const int64_t[::1] starts, const int64_t[::1] stops, const int64_t[::1] offsets,
    int32_t[::1] stated,
):
    """Set `stated` for each step whose P line gives an overlap, or a jump's distance as `10J`."""
    cdef At text = block, at, stop, end
    cdef Py_ssize_t i, step
    cdef int64_t first, second
    cdef Form form
    with nogil:
        for i in range(starts.shape[0]):
            at, stop, step = text + starts[i], text + stops[i], offsets[i] + 1
            while at < stop and step < offsets[i + 1]:
                end = end_of(at, stop, c",")
                if end > at and (end - 1)[0] == c"J":
                    form = read_distance(Span(at, end - 1), &second)
                    second = -max(-MAX_OVERLAP, min(second, MAX_OVERLAP))
                else:
                    form = read_overlap(Span(at, end), &first, &second)
                if form == CIGAR or form == NUMBER:
                    stated[step] = second
                at, step = end + 1, step + 1


def write(
    const uint8_t[::1] letters, const int32_t[::1] steps, const int64_t[::1] offsets,
    const uint8_t[:] jumps, const uint8_t[::1] names, const int64_t[::1] bounds,
):
    """Return the pool and the offsets of lists of steps, given the pool and offsets of names."""
    cdef Py_ssize_t i, at, size, room = 1
    cdef int32_t segment
    cdef uint8_t letter
    for at in range(steps.shape[0]):
        if not 0 <= steps[at] >> 1 < bounds.shape[0] - 1:
            raise IndexError("a step lies outside the graph")
        room += bounds[(steps[at] >> 1) + 1] - bounds[steps[at] >> 1] + 2
    cdef uint8_t[::1] pool = np.empty(room, dtype=np.uint8)
    cdef int64_t[::1] ends = np.zeros(letters.shape[0] + 1, dtype=np.int64)
    cdef uint8_t *out = &pool[0]
    with nogil:
        for i in range(letters.shape[0]):
            letter = letters[i]
            for at in range(offsets[i], offsets[i + 1]):
                if letter == c"W":
                    out[0] = c"<" if steps[at] & 1 else c">"
                else:
                    out[0] = c" " if letter == c"O" else c";" if jumps[at] else c","
                out += letter == c"W" or at > offsets[i]
                segment = steps[at] >> 1
                size = bounds[segment + 1] - bounds[segment]
                memcpy(out, &names[bounds[segment]], size)
                out[size] = c"-" if steps[at] & 1 else c"+"
                out += size + (letter != c"W")
            ends[i + 1] = out - &pool[0]
    return np.asarray(pool)[:ends[letters.shape[0]]], np.asarray(ends)
