"""Split FASTA text into records, without the GIL. A block holds whole records."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, memcpy

from gfatools_sb.readers._bases cimport complement, count_letters, is_letter

import numpy as np

cdef enum:
    FIRST_ROWS = 1 << 14


def split(bytes block):
    """Return a row for each record, the number of lines, and the place of any stray byte or -1.

    A row holds where the header starts (after its `>`) and stops, its line, and the bases under it.
    At a stray byte the split ends, and the lines are those before it.
    """
    if not block.endswith(b"\n"):
        raise ValueError("a block must end with its last line")
    cdef const uint8_t *text = block
    cdef Py_ssize_t size = len(block), start = 0, stop, letters, count = 0, line = 0, stray = -1
    cdef int64_t[:, ::1] rows = np.empty((FIRST_ROWS, 4), dtype=np.int64)
    with nogil:
        while start < size:
            stop = <const uint8_t *>memchr(text + start, c"\n", size - start) - text
            if text[start] == c">":
                if count == rows.shape[0]:
                    with gil:
                        rows = np.concatenate([rows, np.empty_like(rows)])
                rows[count, 0], rows[count, 1] = start + 1, stop
                rows[count, 2], rows[count, 3] = line, 0
                count += 1
            elif text[start] != c"#":
                letters = count_letters(text + start, stop - start)
                if letters < stop - start:
                    stray = first_stray(text, start, stop)
                if letters and not count:
                    stray = start
                if stray >= 0:
                    break
                if letters:
                    rows[count - 1, 3] += letters
            start = stop + 1
            line += 1
    return np.asarray(rows)[:count].copy(), line, stray


cdef Py_ssize_t first_stray(const uint8_t *text, Py_ssize_t at, Py_ssize_t stop) noexcept nogil:
    while at < stop:
        if not (is_letter(text[at]) or text[at] in b" \t*"):
            return at
        at += 1
    return -1


def join(bytes block, const int64_t[:, ::1] rows, bint reverse):
    """Return the sequences of some rows of `split` in one pool, on the other strand if asked."""
    places = np.asarray(rows)[:, 1::2]
    if not block.endswith(b"\n") or ((places < 0) | (places >= len(block))).any():
        raise ValueError("the rows are not those of this block")
    cdef uint8_t[::1] pool = np.empty(places[:, 1].sum() + 1, dtype=np.uint8)
    cdef const uint8_t *text = block
    cdef Py_ssize_t size = len(block), row, start, stop, i, first, last, letters, filled = 0
    with nogil:
        for row in range(rows.shape[0]):
            start, first, last = rows[row, 1] + 1, filled, filled + rows[row, 3] - 1
            while filled <= last and start < size:
                stop = <const uint8_t *>memchr(text + start, c"\n", size - start) - text
                letters = count_letters(text + start, stop - start)
                if text[start] != c"#" and filled + letters > last + 1:
                    break
                if letters == stop - start:
                    memcpy(&pool[filled], text + start, stop - start)
                    filled += stop - start
                elif text[start] != c"#":
                    for i in range(start, stop):
                        pool[filled] = text[i]
                        filled += is_letter(text[i])
                start = stop + 1
            if filled != last + 1:
                raise ValueError("the rows are not those of this block")
            while reverse and first <= last:
                pool[first], pool[last] = complement(pool[last]), complement(pool[first])
                first, last = first + 1, last - 1
    return np.asarray(pool)[:filled]
