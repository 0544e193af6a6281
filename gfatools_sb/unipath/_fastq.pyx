"""The sequences of FASTQ text, which may be wrapped, padded with blanks, and cut anywhere.

    @read 1        Qualities may start with @ or +, so only their count
    GATT           tells where a record ends: there are as many as bases.
    ACA
    +
    IIII
    @II
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from gfatools_sb.text._fields cimport At, end_of

cdef enum Part:
    BETWEEN, HEADER, BASES, PLUS, QUALITIES

CUT_SHORT = "the file is cut short"
NO_HEADER = "line expected to start with '@'"
NO_PLUS = "line expected to start with '+'"
UNEQUAL = "length of sequence and qualities differ"


class Malformed(Exception):
    """Its arguments are the line and the cause."""


cdef class FastqParser:
    """Takes the chunks of one file in order."""

    cdef readonly int64_t n_records  # those that are complete
    cdef Part part
    cdef bint in_line  # whether the line has had anything but blanks
    cdef int64_t line, header_line, quality_line, n_bases, n_qualities
    cdef uint8_t *out

    def __init__(self):
        self.line = 1

    def feed(self, bytes chunk):
        """Return the chunk's bases, with a line feed after each read."""
        # Each byte that is written stands for one that was read.
        cdef bytes room = PyBytes_FromStringAndSize(NULL, len(chunk))
        cdef At at = chunk
        cdef At stop = at + len(chunk)
        cdef At end
        self.out = <uint8_t *><char *>room
        with nogil:
            while at < stop:
                end = end_of(at, stop, c"\n")
                self.take(at, end)
                if end < stop:
                    self.end_line()
                at = end + 1
        return room[:self.out - <uint8_t *><char *>room]

    def finish(self):
        """Check that the file ends where a record does."""
        self.end_line()
        if self.part == QUALITIES and self.n_qualities:
            raise Malformed(self.quality_line, f"{UNEQUAL}; is the file cut short?")
        if self.part != BETWEEN:
            raise Malformed(self.header_line, CUT_SHORT)

    cdef int take(self, At at, At stop) except -1 nogil:
        """Read a line, or as much of it as the chunk has."""
        cdef Py_ssize_t size
        if not self.in_line:
            while at < stop and is_blank(at[0]):
                at += 1
            if at == stop:
                return 0
            self.start_line(at[0])
        if self.part == QUALITIES:
            self.n_qualities += without_blanks(at, stop)
        elif self.part == BASES:
            size = without_blanks(at, stop)
            self.n_bases += size
            if size == stop - at:
                memcpy(self.out, at, size)
                self.out += size
                return 0
            while at < stop:
                if not is_blank(at[0]):
                    self.out[0] = at[0]
                    self.out += 1
                at += 1
        return 0

    cdef int start_line(self, uint8_t first) except -1 nogil:
        self.in_line = True
        if self.part == BETWEEN:
            if first != c"@":
                with gil:
                    raise Malformed(self.line, NO_HEADER)
            self.part, self.header_line = HEADER, self.line
            self.n_bases = self.n_qualities = 0
        elif self.part == BASES and first == c"+":
            self.part, self.quality_line = PLUS, self.line + 1
            self.out[0] = c"\n"
            self.out += 1
        elif self.part == BASES and first == c"@":
            with gil:
                raise Malformed(self.line, NO_PLUS)
        return 0

    cdef int end_line(self) except -1 nogil:
        if self.part == HEADER:
            self.part = BASES
        elif self.part == PLUS or self.part == QUALITIES:
            if self.n_qualities > self.n_bases:
                with gil:
                    raise Malformed(self.quality_line, UNEQUAL)
            self.part = QUALITIES if self.n_qualities < self.n_bases else BETWEEN
            self.n_records += self.part == BETWEEN
        self.line += 1
        self.in_line = False
        return 0


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return (byte == c" ") | (byte == c"\t")


cdef inline Py_ssize_t without_blanks(At at, At stop) noexcept nogil:
    """Count the bytes that are not blanks. The first loop is the quick one, for a tidy line."""
    cdef Py_ssize_t i, size = stop - at, count = size
    cdef uint8_t least = 255
    for i in range(size):
        least = min(least, at[i])
    if least <= c" ":
        for i in range(size):
            count -= is_blank(at[i])
    return count
