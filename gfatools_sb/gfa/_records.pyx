"""The fields of segments and pairs as tables. `records.py` names the columns.

Each function takes a block of whole lines, and where some of them start.
"""

from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from gfatools_sb.gfa._grammar cimport (
    NO_TAG, OTHER, DepthTag, Pair, Segment, depth_tag, read_pair, read_segment,
)
from gfatools_sb.text._fields cimport At, Span, is_tag, next_field, real_number

import numpy as np


def segments(bytes block, const int64_t[::1] starts):
    """Return where each name and each sequence starts and stops, and where the tags start."""
    cdef At text = block, stop = text + len(block), at
    cdef int64_t[:, ::1] table = np.empty((5, starts.shape[0]), dtype=np.int64)
    cdef Segment segment
    cdef Py_ssize_t i
    with nogil:
        for i in range(starts.shape[0]):
            at = text + starts[i] + 1
            read_segment(&at, stop, &segment)
            table[0, i], table[1, i] = segment.name.start - text, segment.name.stop - text
            table[2, i], table[3, i] = segment.sequence.start - text, segment.sequence.stop - text
            table[4, i] = at - text
    return np.asarray(table)


def depth_tags(bytes block, const int64_t[::1] tag_starts):
    """Return a row of values for each depth tag, with NaN where a line lacks it; and whether any
    tag of that name has a type other than `i`. Of a repeated tag, the first number stands."""
    cdef At text = block, at
    cdef double[:, ::1] values = np.full((<int>NO_TAG, tag_starts.shape[0]), NAN)
    cdef uint8_t[::1] real = np.zeros(<int>NO_TAG, dtype=np.uint8)
    cdef Py_ssize_t i, row
    cdef DepthTag tag
    cdef Span field
    with nogil:
        for i in range(tag_starts.shape[0]):
            at = text + tag_starts[i]
            while at[0] == c"\t":
                field = next_field(&at)
                tag = depth_tag(field.start) if is_tag(field.start) else NO_TAG
                row = tag
                if tag != NO_TAG and isnan(values[row, i]):
                    values[row, i] = real_number(Span(field.start + 5, field.stop))
                    real[row] |= field.start[3] != c"i"
    return np.asarray(values), np.asarray(real).view(bool)


def pairs(bytes block, const int64_t[::1] starts):
    """Return a row for each number of a Pair. A line that cannot be read has the kind OTHER."""
    cdef At text = block, at
    cdef int64_t[:, ::1] table = np.empty((25, starts.shape[0]), dtype=np.int64)
    cdef Pair pair
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(starts.shape[0]):
            at = text + starts[i] + 1
            memset(&pair, 0, sizeof(Pair))
            if read_pair(text[starts[i]], &at, &pair):
                pair.kind, pair.rest = OTHER, at
                pair.names[0] = pair.names[1] = pair.alignment = Span(at, at)
            table[0, i], table[1, i], table[2, i] = pair.kind, pair.first, pair.form
            table[3, i], table[4, i] = pair.rest - text, at - text
            table[5, i], table[6, i] = pair.alignment.start - text, pair.alignment.stop - text
            for j in range(2):
                table[7 + j, i] = pair.names[j].start - text
                table[9 + j, i] = pair.names[j].stop - text
                table[11 + j, i], table[13 + j, i] = pair.reverse[j], pair.covered[j]
                table[15 + j, i] = pair.claims[j]
            for j in range(4):
                table[17 + j, i], table[21 + j, i] = pair.positions[j], pair.marked[j]
    return np.asarray(table)
