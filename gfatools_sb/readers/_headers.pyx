"""The header lines of FASTG and of unitig FASTA, which name a sequence and list its links.

    >EDGE_1_length_90_cov_3.5':EDGE_2_length_70_cov_8.0,EDGE_3_length_60_cov_2.1';
    >1 LN:i:90 KC:i:210 km:f:3.5 L:-:2:+ L:-:3:-

Both say that 1- is followed by 2+ and by 3-.
"""

from libc.math cimport NAN
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp

from gfatools_sb.text._fields cimport (
    UNREADABLE, At, Span, end_of, is_digit, is_named, real_number, whole_number,
)

import numpy as np

# What ends the scan. `fasta_records.py` has the same list, in the same order.
cdef enum Fault:
    FINE, BAD_NAME, LONG_NAME, BAD_LINK, NO_SEMICOLON, WIDER_FASTG


cdef class Headers:
    """The columns of a block's headers, up to the one at fault."""

    cdef int64_t[:, ::1] names  # start and stop; and the start of the part that links use
    cdef int64_t[:, ::1] links  # record, its strand, start and stop of the target, its strand
    cdef int64_t[::1] stated
    cdef uint8_t[::1] reverse, counted
    cdef float[::1] depths
    cdef Py_ssize_t record, n_links
    cdef int64_t max_name
    cdef At text
    cdef readonly dict found

    def __init__(self, bytes block, const int64_t[:, ::1] rows, int64_t max_name):
        """`rows` are those of `_fasta.split`."""
        cdef Py_ssize_t count = rows.shape[0]
        cdef Fault fault = FINE
        self.text, self.max_name = block, max_name
        cdef Py_ssize_t row, i, room = 1
        with nogil:  # each link has a colon or a comma of its own
            for row in range(count):
                for i in range(rows[row, 0], rows[row, 1]):
                    room += (self.text[i] == c":") | (self.text[i] == c",")
        self.names, self.links = np.empty((count, 3), np.int64), np.empty((room, 5), np.int64)
        self.stated = np.full(count, UNREADABLE, np.int64)
        self.reverse, self.counted = np.zeros(count, np.uint8), np.zeros(count, np.uint8)
        self.depths = np.full(count, NAN, np.float32)
        with nogil:
            while self.record < count:
                fault = self.scan(
                    self.text + rows[self.record, 0], self.text + rows[self.record, 1]
                )
                if fault:
                    break
                self.record += 1
        self.found = {
            "names": np.asarray(self.names)[:self.record],
            "links": np.asarray(self.links)[:self.n_links],
            "stated": np.asarray(self.stated),
            "reverse": np.asarray(self.reverse).view(bool),
            "counted": np.asarray(self.counted).view(bool),
            "depths": np.asarray(self.depths),
            "fault": fault,
        }

    cdef Fault scan(self, At at, At stop) noexcept nogil:
        """Read one header. Each format has its own way."""
        return BAD_NAME

    cdef Fault check(self, Span name) noexcept nogil:
        cdef At at = name.start
        if name.stop - name.start > self.max_name:
            return LONG_NAME
        while at < name.stop and at[0] > c" ":
            at += 1
        return FINE if name.start < at == name.stop else BAD_NAME

    cdef Fault set_name(self, Span name) noexcept nogil:
        self.names[self.record, 0] = self.names[self.record, 2] = name.start - self.text
        self.names[self.record, 1] = name.stop - self.text
        return self.check(name)

    cdef Fault add_link(self, bint leaves_reverse, Span target, bint reverse) noexcept nogil:
        cdef Fault fault = self.check(target)
        if fault:
            return BAD_LINK if fault == BAD_NAME else fault
        cdef int64_t *link = &self.links[self.n_links, 0]
        link[0], link[1], link[4] = self.record, leaves_reverse, reverse
        link[2], link[3] = target.start - self.text, target.stop - self.text
        self.n_links += 1
        return FINE


cdef class FastgHeaders(Headers):
    """`name:target,target:properties;`, where a `'` after a name means the other strand.

    Without targets, the properties may come straight after the name: `name:cov=9,size=10;`.
    """

    cdef Fault scan(self, At at, At stop) noexcept nogil:
        cdef At end = end_of(at, stop, c";")
        if end == stop:
            return NO_SEMICOLON
        cdef At name_stop = end_of(at, end, c":")
        cdef At list_stop = end_of(min(name_stop + 1, end), end, c":")
        cdef At equals = end_of(at, list_stop, c"=")
        if name_stop < equals < list_stop:  # unless this file's names have an = too
            list_stop = equals
            while list_stop > name_stop and list_stop[0] != c",":
                list_stop -= 1
        if end_of(at, list_stop, c"[") < list_stop or end_of(at, list_stop, c"~") < list_stop:
            return WIDER_FASTG
        cdef Span name = stripped(at, name_stop)
        cdef bint reverse = take_prime(&name), to_reverse
        cdef Span short = short_name(name)
        cdef Fault fault = self.set_name(short)
        self.reverse[self.record] = reverse
        if short.start > name.start:
            self.read_details(short.stop, name.stop)
        at = name_stop
        while at < list_stop and not fault:
            end = end_of(at + 1, list_stop, c",")
            name, at = stripped(at + 1, end), end
            if name.start < name.stop:
                to_reverse = take_prime(&name)
                fault = self.add_link(reverse, short_name(name), to_reverse)
        return fault

    cdef void read_details(self, At at, At stop) noexcept nogil:
        """Read `_length_90_cov_3.5`, and pass over the rest, such as MEGAHIT's `_ID_1`."""
        while at < stop:
            if starts_with(at, stop, b"_length_", 8):
                self.stated[self.record] = whole_number(Span(at + 8, end_of(at + 8, stop, c"_")))
            elif starts_with(at, stop, b"_cov_", 5):
                self.depths[self.record] = real_number(Span(at + 5, end_of(at + 5, stop, c"_")))
            at = end_of(at + 1, stop, c"_")


cdef class UnitigHeaders(Headers):
    """A name, and then tags between blanks."""

    cdef Fault scan(self, At at, At stop) noexcept nogil:
        cdef Span name = next_word(&at, stop), word
        cdef Fault fault = self.set_name(name)
        cdef bint has_mean = False
        cdef double mean
        while at < stop and not fault:
            word = next_word(&at, stop)
            if starts_with(word.start, at, b"L:", 2):
                fault = self.scan_link(word)
            elif at - word.start < 6 or word.start[2] != c":" or word.start[4] != c":":
                continue
            elif is_named(word.start, b"LN"):
                self.stated[self.record] = whole_number(Span(word.start + 5, at))
            elif is_named(word.start, b"km") or is_named(word.start, b"ka"):
                self.depths[self.record] = real_number(Span(word.start + 5, at))
                self.counted[self.record], has_mean = False, True
                if word.start[1] == c"a":
                    self.names[self.record, 2] = counter_of(name) - self.text
            elif is_named(word.start, b"ab") and not has_mean:
                at = word.start + 5
                mean = take_mean(&at, stop)
                if mean >= 0:
                    self.depths[self.record] = mean
                    self.counted[self.record], has_mean = False, True
            elif is_named(word.start, b"KC") and not has_mean:
                self.depths[self.record] = real_number(Span(word.start + 5, at))
                self.counted[self.record] = True
        return fault

    cdef Fault scan_link(self, Span word) noexcept nogil:
        if word.stop - word.start < 7 or word.start[3] != c":" or (word.stop - 2)[0] != c":":
            return BAD_LINK
        cdef uint8_t first = word.start[2], second = (word.stop - 1)[0]
        if first not in b"+-" or second not in b"+-":
            return BAD_LINK
        return self.add_link(first == c"-", Span(word.start + 4, word.stop - 2), second == c"-")


cdef inline bint starts_with(At at, At stop, const char *text, Py_ssize_t size) noexcept nogil:
    return stop - at >= size and memcmp(at, text, size) == 0


cdef inline Span stripped(At start, At stop) noexcept nogil:
    while start < stop and start[0] in b" \t":
        start += 1
    while start < stop and (stop - 1)[0] in b" \t":
        stop -= 1
    return Span(start, stop)


cdef inline Span next_word(At *at, At stop) noexcept nogil:
    cdef At start = at[0]
    while start < stop and start[0] in b" \t":
        start += 1
    cdef At end = start
    while end < stop and end[0] not in b" \t":
        end += 1
    at[0] = end
    return Span(start, end)


cdef inline double take_mean(At *at, At stop) noexcept nogil:
    """Move past the numbers that come next, such as `4 6 5`. Return their mean, or NaN."""
    cdef double total = 0, count = 0, number
    cdef At after = at[0]
    while True:
        number = real_number(next_word(&after, stop))
        if not number >= 0:
            return total / count if count else NAN
        total, count, at[0] = total + number, count + 1, after


cdef inline bint take_prime(Span *name) noexcept nogil:
    cdef bint primed = name.start < name.stop and (name.stop - 1)[0] == c"'"
    name.stop -= primed
    return primed


cdef inline Span short_name(Span name) noexcept nogil:
    """Return the `15` of `EDGE_15_length_…` or `NODE_15`, and any other name whole."""
    if not (
        starts_with(name.start, name.stop, b"EDGE_", 5)
        or starts_with(name.start, name.stop, b"NODE_", 5)
    ):
        return name
    cdef At at = name.start + 5
    while at < name.stop and is_digit(at[0]):
        at += 1
    if at > name.start + 5 and (
        at == name.stop
        or starts_with(at, name.stop, b"_length_", 8)
        or starts_with(at, name.stop, b"_cov_", 5)
    ):
        return Span(name.start + 5, at)
    return name


cdef inline At counter_of(Span name) noexcept nogil:
    """Return where the `12` of `SRR1_12` starts: Logan's unitigs, tagged `ka`, link by it."""
    cdef At at = name.stop
    while at > name.start and is_digit((at - 1)[0]):
        at -= 1
    return at if name.start < at < name.stop and (at - 1)[0] == c"_" else name.start
