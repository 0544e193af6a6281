"""The records of FASTA or FASTQ text, which may be wrapped, padded with blanks, and cut anywhere.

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

import numpy as np

cdef enum Part:
    BETWEEN, BEFORE_NAME, NAME, DESCRIPTION, COMMENT, BASES, PLUS, QUALITIES

CUT_SHORT = "the file is cut short"
NO_HEADER = "line expected to start with '@'"
NO_PLUS = "line expected to start with '+'"
UNEQUAL = "length of sequence and qualities differ"


class Malformed(Exception):
    """Its arguments are the line, and what follows `record N` in the message."""


class Stray(Exception):
    """Its arguments are the line, and a byte that can be no part of a sequence."""


cdef class Parser:
    """Takes the chunks of one file in order.

    Besides letters, the sequences of FASTA may hold the bytes `kept` and the bytes `dropped`.
    """

    cdef readonly int64_t n_records  # those that are complete
    cdef readonly int64_t n_glued, first_glued  # headers amid a line, and the line of the first
    cdef bint is_fastq, is_open  # whether a FASTA record has begun
    cdef uint8_t[256] is_kept, is_dropped
    cdef Part part
    cdef bint in_line  # whether the line has had anything but blanks
    cdef int64_t line, header_line, quality_line, n_bases, n_qualities
    cdef uint8_t *bases
    cdef uint8_t *names
    cdef int64_t *lines

    def __init__(self, bint is_fastq, bytes kept=b"", bytes dropped=b""):
        self.is_fastq, self.line = is_fastq, 1
        for byte in kept:
            self.is_kept[byte] = True
        for byte in dropped + b" \t":
            self.is_dropped[byte] = True

    def feed(self, bytes chunk, bint is_last=False):
        """Return the chunk's bases and names, with a line feed after each, and its headers' lines.

        The last chunk must end where a record does.
        """
        # But for the last line feeds, each byte that is written stands for one that was read.
        cdef bytes bases = PyBytes_FromStringAndSize(NULL, len(chunk) + 2)
        cdef bytes names = PyBytes_FromStringAndSize(NULL, len(chunk) + 2)
        cdef int64_t[::1] lines = np.empty(len(chunk) // 2 + 2, dtype=np.int64)
        cdef At at = chunk
        cdef At stop = at + len(chunk)
        cdef At end
        self.bases, self.names = <uint8_t *><char *>bases, <uint8_t *><char *>names
        self.lines = &lines[0]
        with nogil:
            while at < stop:
                end = end_of(at, stop, c"\n")
                self.take(at, end)
                if end < stop:
                    self.end_line()
                at = end + 1
        if is_last:
            self.finish()
        return (
            bases[:self.bases - <uint8_t *><char *>bases],
            names[:self.names - <uint8_t *><char *>names],
            np.array(lines[:self.lines - &lines[0]]),
        )

    cdef finish(self):
        if not self.is_fastq:
            if BEFORE_NAME <= self.part <= DESCRIPTION:
                raise Malformed(self.line, f" ends in its header: {CUT_SHORT}")
            self.end_fasta_record()
            return
        self.end_line()
        if self.part == QUALITIES and self.n_qualities:
            raise Malformed(self.quality_line, f": {UNEQUAL}; is the file cut short?")
        if self.part != BETWEEN:
            raise Malformed(self.header_line, f": {CUT_SHORT}")

    cdef int take(self, At at, At stop) except -1 nogil:
        """Read a line, or as much of it as the chunk has."""
        if not self.in_line:
            while at < stop and is_blank(at[0]):
                at += 1
            if at == stop:
                return 0
            at += self.start_line(at[0])
        if self.part == QUALITIES:
            self.n_qualities += without_blanks(at, stop)
        elif self.part == BASES or self.part == BETWEEN:
            at = self.take_bases(at, stop)
        if self.part == BEFORE_NAME or self.part == NAME:
            self.take_name(at, stop)
        return 0

    cdef At take_bases(self, At at, At stop) except NULL nogil:
        """Return where the bases end: at `stop`, or in a header that is glued to them."""
        cdef uint8_t *first = self.bases
        cdef uint8_t *out = first
        if self.part == BASES and are_letters(at, stop):
            memcpy(out, at, stop - at)
            out, at = out + (stop - at), stop
        while at < stop and (self.is_fastq or at[0] != c">"):
            if self.is_dropped[at[0]]:
                pass
            elif self.part == BASES and (self.is_fastq or is_letter(at[0]) or self.is_kept[at[0]]):
                out[0] = at[0]
                out += 1
            else:
                with gil:
                    raise Stray(self.line, at[:1])
            at += 1
        self.bases = out
        self.n_bases += out - first
        if at == stop:
            return at
        self.first_glued = self.first_glued or self.line
        self.n_glued += 1
        self.start_record()
        return at + 1

    cdef void take_name(self, At at, At stop) noexcept nogil:
        cdef uint8_t *out = self.names
        while self.part == BEFORE_NAME and at < stop and is_blank(at[0]):
            at += 1
        if at < stop:
            while at < stop and not is_blank(at[0]):
                out[0] = at[0]
                out, at = out + 1, at + 1
            self.names, self.part = out, DESCRIPTION if at < stop else NAME

    cdef int start_line(self, uint8_t first) except -1 nogil:
        """Return 1 if the first byte marks a header, and else 0."""
        self.in_line = True
        if first == (c"@" if self.is_fastq else c">") and (
            self.part == BETWEEN or not self.is_fastq
        ):
            self.start_record()
            return 1
        if not self.is_fastq:
            if first == c";" or first == c"#":
                self.part = COMMENT
        elif self.part == BETWEEN or (self.part == BASES and first == c"@"):
            with gil:
                raise Malformed(self.line, f": {NO_HEADER if self.part == BETWEEN else NO_PLUS}")
        elif self.part == BASES and first == c"+":
            self.part, self.quality_line = PLUS, self.line + 1
            self.end_bases()
        return 0

    cdef void start_record(self) noexcept nogil:
        self.end_fasta_record()
        self.part, self.is_open = BEFORE_NAME, not self.is_fastq
        self.lines[0] = self.header_line = self.line
        self.lines += 1
        self.n_bases = self.n_qualities = 0

    cdef void end_fasta_record(self) noexcept nogil:
        if self.is_open:
            self.end_bases()
            self.n_records += 1
            self.is_open = False

    cdef void end_bases(self) noexcept nogil:
        self.bases[0] = c"\n"
        self.bases += 1

    cdef int end_line(self) except -1 nogil:
        if BEFORE_NAME <= self.part <= DESCRIPTION:
            self.part = BASES
            self.names[0] = c"\n"
            self.names += 1
        elif self.part == COMMENT:
            self.part = BASES if self.is_open else BETWEEN
        elif self.part == PLUS or self.part == QUALITIES:
            if self.n_qualities > self.n_bases:
                with gil:
                    raise Malformed(self.quality_line, f": {UNEQUAL}")
            self.part = QUALITIES if self.n_qualities < self.n_bases else BETWEEN
            self.n_records += self.part == BETWEEN
        self.line += 1
        self.in_line = False
        return 0


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return (byte == c" ") | (byte == c"\t")


cdef inline bint is_letter(uint8_t byte) noexcept nogil:
    return <uint8_t>((byte | 32) - c"a") < 26


cdef inline bint are_letters(At at, At stop) noexcept nogil:
    """The loop has no branch, so that the compiler takes many bytes at a time."""
    cdef Py_ssize_t i
    cdef uint8_t most = 0
    for i in range(stop - at):
        most = max(most, <uint8_t>((at[i] | 32) - c"a"))
    return most < 26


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
