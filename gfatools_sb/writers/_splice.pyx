"""Put tags on the S lines of a block of GFA, and copy the rest as it is."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy

from gfatools_sb.text._fields cimport At, end_of

import numpy as np


cdef inline bint is_segment(At line) noexcept nogil:
    return line[0] == c"S" and line[1] == c"\t"


def splice(
    bytes block, const uint8_t[::1] tags, const int64_t[::1] offsets, bytes stale, bytes dropped
):
    """Append the n-th of `tags` to the n-th S line, less its tags whose names are in `stale`.

    Lines that start with `dropped` are left out. Return the new block, the number of S lines
    that lost a tag, and the index of the first such line.
    """
    cdef uint8_t[::1] room = np.empty(len(block) + tags.shape[0] + 1, dtype=np.uint8)
    cdef uint8_t *out = &room[0]
    cdef At line = block, stop = line + len(block), copied = line, line_end, content_end, at, end
    cdef At stale_names = stale, dropped_start = dropped
    cdef Py_ssize_t n_stale = len(stale), dropped_size = len(dropped), i
    cdef Py_ssize_t segment = 0, number = 0, n_changed = 0, first_changed = 0
    cdef bint changed
    with nogil:
        while line < stop:
            line_end = end_of(line, stop, c"\n")
            if is_segment(line) and segment + 1 < offsets.shape[0]:
                # Empty last fields stay last, so that ours follow the line's own tags.
                content_end = line_end
                at = end_of(line + 2, line_end, c"\t")
                while content_end > at + 1 and (content_end - 1)[0] == c"\t":
                    content_end -= 1
                changed = False
                while content_end - at > 5:
                    end = end_of(at + 1, content_end, c"\t")
                    if end - at > 5 and at[3] == c":" and at[5] == c":":
                        for i in range(0, n_stale, 2):
                            if at[1] == stale_names[i] and at[2] == stale_names[i + 1]:
                                out, copied, changed = put(out, copied, at), end, True
                    at = end
                if changed:
                    first_changed = first_changed if n_changed else number
                    n_changed += 1
                if offsets[segment] < offsets[segment + 1]:
                    out, copied = put(out, copied, content_end), content_end
                    out = put(out, &tags[offsets[segment]], &tags[0] + offsets[segment + 1])
                segment += 1
            elif line[0] == dropped_start[0] and line_end - line >= dropped_size and (
                memcmp(line, dropped_start, dropped_size) == 0
            ):
                out, copied = put(out, copied, line), min(line_end + 1, stop)
            line = line_end + 1
            number += 1
        out = put(out, copied, stop)
    return np.asarray(room)[:out - &room[0]], n_changed, first_changed


cdef inline uint8_t *put(uint8_t *out, At start, At stop) noexcept nogil:
    memcpy(out, start, stop - start)
    return out + (stop - start)
