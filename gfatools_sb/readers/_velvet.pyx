"""Scan a block of a Velvet graph into columns, without the GIL. No node spans two blocks.

    NODE  id  k-mers  coverage  original coverage  ...     two numbers for each category of reads
    the last base of each k-mer
    the same for the twin node
    ARC  from  to  multiplicity                            a negative id is the twin
    SEQ  read                                              a long read, and then for each node:
    node  offset  start  stop  offset
    NR  node  count                                        short reads, to the end of the file
"""

from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport llabs
from libc.string cimport memchr, memcmp

from gfatools_sb.readers._bases cimport count_letters
from gfatools_sb.text._fields cimport At, is_digit, read_digits

import numpy as np

# What ends the scan. `velvet.py` has the same list, in the same order.
cdef enum Ending:
    BLOCK_END, SHORT_READS, UNREADABLE_LINE, TOO_FEW_FIELDS, PREGRAPH, BAD_ID, BAD_SEQUENCE

cdef enum:
    MAX_ID = 999999999  # so that an id is its own symbol
    LONG_BLOCK = 1 << 22


cdef class Scan:
    """The columns of one block. Lines count from its start."""

    # id, k-mers, line, where the id starts and stops, where each strand starts
    cdef int64_t[:, ::1] nodes
    cdef double[::1] coverages
    cdef uint32_t[::1] ends
    cdef int64_t[::1] arc_lines
    cdef int64_t[:, ::1] passages  # node, and the k-mers of a long read on it
    cdef Py_ssize_t n_nodes, n_arcs, n_passages, n_lines
    cdef At text, line, at, stop
    cdef readonly dict found

    def __init__(self, bytes block):
        if not block.endswith(b"\n"):
            raise ValueError("a block must end with its last line")
        # No record that we keep is under nine bytes. Unused room is never touched.
        cdef Py_ssize_t most = len(block) // 9 + 1
        if len(block) > LONG_BLOCK:  # but `ulimit -v` counts it
            most = min(most, block.count(b"\n") + 1)
        cdef Ending ending = BLOCK_END
        self.nodes, self.coverages = np.empty((most, 7), np.int64), np.empty(most, np.float64)
        self.ends, self.arc_lines = np.empty(2 * most, np.uint32), np.empty(most, np.int64)
        self.passages = np.empty((most, 2), np.int64)
        self.text = self.line = block
        self.stop = self.text + len(block)
        with nogil:
            while self.line < self.stop:
                ending = self.scan_line()
                if ending:
                    break
                self.next_line()
        self.found = {
            "nodes": np.asarray(self.nodes)[:self.n_nodes],
            "coverages": np.asarray(self.coverages)[:self.n_nodes],
            "ends": np.asarray(self.ends)[:2 * self.n_arcs],
            "arc_lines": np.asarray(self.arc_lines)[:self.n_arcs],
            "passages": np.asarray(self.passages)[:self.n_passages],
            "n_lines": self.n_lines,
            "ending": ending,
        }

    cdef inline void next_line(self) noexcept nogil:
        self.line = <At>memchr(self.at, c"\n", self.stop - self.at) + 1
        self.at = self.line
        self.n_lines += 1

    cdef inline bint take(self, const char *word, Py_ssize_t size) noexcept nogil:
        if self.stop - self.at <= size or memcmp(self.at, word, size):
            return False
        self.at += size
        return True

    cdef inline bint number(self, int64_t *value) noexcept nogil:
        """Read the line's next number, if it has one."""
        while self.at[0] in b" \t":
            self.at += 1
        cdef At at = self.at + (self.at[0] == c"-")
        cdef int64_t size = read_digits(&at)
        if size < 0 or at[0] not in b" \t\n":
            return False
        value[0], self.at = -size if self.at[0] == c"-" else size, at
        return True

    cdef inline Ending lacking(self) noexcept nogil:
        """Say why a number could not be read."""
        return TOO_FEW_FIELDS if self.at[0] == c"\n" else UNREADABLE_LINE

    cdef Ending scan_line(self) noexcept nogil:
        self.at = self.line
        if self.take(b"NODE", 4):
            return self.scan_node()
        if self.take(b"ARC", 3):
            return self.scan_arc()
        if self.take(b"NR", 2):
            return SHORT_READS
        if is_digit(self.at[0]) or self.at[0] == c"-":
            return self.scan_passage()
        if self.take(b"SEQ", 3):
            return BLOCK_END
        while self.at[0] in b" \t":
            self.at += 1
        return BLOCK_END if self.at[0] == c"\n" else UNREADABLE_LINE

    cdef Ending scan_node(self) noexcept nogil:
        cdef int64_t *node = &self.nodes[self.n_nodes, 0]
        cdef int64_t value = 0, n_values = 0, strand
        cdef double coverage = 0
        if not self.number(&node[0]):
            return self.lacking()
        if not 0 < node[0] <= MAX_ID:
            return BAD_ID
        node[2] = self.n_lines
        node[3] = node[4] = self.at - self.text
        while is_digit(self.text[node[3] - 1]):
            node[3] -= 1
        while self.text[node[3]] == c"0":
            node[3] += 1
        if not self.number(&node[1]) or node[1] < 0:
            return self.lacking()
        while self.number(&value):
            coverage += 0 if n_values & 1 else value
            n_values += 1
        if self.at[0] != c"\n":
            return UNREADABLE_LINE
        if not n_values:
            return PREGRAPH if self.at + 1 < self.stop else TOO_FEW_FIELDS
        for strand in range(2):
            self.next_line()
            node[5 + strand] = self.line - self.text
            if not self.take_bases(node[1]):
                return BAD_SEQUENCE
        self.coverages[self.n_nodes] = coverage
        self.n_nodes += 1
        return BLOCK_END

    cdef bint take_bases(self, int64_t count) noexcept nogil:
        """Move to the end of a line of exactly `count` bases, if this is one."""
        if self.stop - self.at <= count or count_letters(self.at, count) < count:
            return False
        self.at += count
        while self.at[0] in b" \t":
            self.at += 1
        return self.at[0] == c"\n"

    cdef Ending scan_arc(self) noexcept nogil:
        cdef int64_t node = 0, end
        for end in range(2):
            if not self.number(&node):
                return self.lacking()
            if not 0 < llabs(node) <= MAX_ID:
                return BAD_ID
            self.ends[2 * self.n_arcs + end] = 2 * llabs(node) + (node < 0)
        if not self.number(&node):  # without the multiplicity, the id before it may be cut
            return self.lacking()
        self.arc_lines[self.n_arcs] = self.n_lines
        self.n_arcs += 1
        return BLOCK_END

    cdef Ending scan_passage(self) noexcept nogil:
        cdef int64_t[5] values
        cdef int i
        for i in range(5):
            if not self.number(&values[i]):
                return self.lacking()
        self.passages[self.n_passages, 0] = llabs(values[0])
        self.passages[self.n_passages, 1] = llabs(values[3] - values[2])
        self.n_passages += 1
        return BLOCK_END
