"""Symbols: 31-bit stand-ins for names, so that links can be stored before their segments come.

A name of the file's `Numbering`, such as a plain number, has its number as its symbol. Any other
is a word, and its symbol is FIRST_WORD plus its number in an Interner.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from gfatools_sb.graph._numbers cimport FIRST_WORD, number_of

import numpy as np

WORDS_FROM = FIRST_WORD


def numbers(const uint8_t[::1] pool, const int64_t[::1] offsets):
    """Return the symbol of each name that is a number, and WORDS_FROM for the others."""
    cdef Py_ssize_t i
    cdef uint32_t[::1] symbols = np.empty(offsets.shape[0] - 1, dtype=np.uint32)
    with nogil:
        for i in range(symbols.shape[0]):
            symbols[i] = number_of(&pool[offsets[i]], offsets[i + 1] - offsets[i])
    return np.asarray(symbols)


def renumber_words(uint32_t[::1] symbols, const int32_t[::1] numbers, int shift):
    """Replace each word's number by `numbers[number]`, keeping `shift` low bits as they are."""
    cdef Py_ssize_t i
    cdef uint32_t symbol
    with nogil:
        for i in range(symbols.shape[0]):
            symbol = symbols[i] >> shift
            if FIRST_WORD <= symbol < FIRST_WORD + numbers.shape[0]:
                symbol = FIRST_WORD + numbers[symbol - FIRST_WORD]
                symbols[i] = symbol << shift | symbols[i] & ((1 << shift) - 1)


@cython.final
cdef class SegmentIndex:
    """The segment of each symbol.

    A symbol's first slot is its own low bits, so dense numbers make a direct table that is read
    in order. On a collision it steps by a hash, so sparse numbers cost little more.
    """

    cdef uint64_t[::1] slots  # the symbol, above the segment plus one
    cdef readonly object repeat
    """The first two segments with one symbol, or None."""

    def __init__(self, const uint32_t[::1] symbols):
        self.slots = np.zeros(2 << int(symbols.shape[0]).bit_length(), dtype=np.uint64)
        cdef Py_ssize_t segment, later = -1
        cdef uint64_t *slot = NULL
        with nogil:
            for segment in range(symbols.shape[0]):
                slot = self.slot_of(symbols[segment])
                if slot[0]:
                    later = segment
                    break
                slot[0] = <uint64_t>symbols[segment] << 32 | (segment + 1)
        self.repeat = None if later < 0 else (<uint32_t>slot[0] - 1, later)

    cdef inline uint64_t *slot_of(self, uint64_t symbol) noexcept nogil:
        cdef uint64_t mask = self.slots.shape[0] - 1, at = symbol & mask
        while self.slots[at] and self.slots[at] >> 32 != symbol:
            at = (at + (symbol * 0x9E3779B97F4A7C15ULL >> 32 | 1)) & mask
        return &self.slots[at]

    def resolve(self, uint32_t[::1] ends):
        """Turn each `2 * symbol + strand` into a vertex. Return the indices of those unknown."""
        cdef int32_t[::1] unknown = np.empty(ends.shape[0], dtype=np.int32)
        cdef Py_ssize_t i, count = 0
        cdef uint32_t found
        with nogil:
            for i in range(ends.shape[0]):
                found = <uint32_t>self.slot_of(ends[i] >> 1)[0]
                if found:
                    ends[i] = (found - 1) << 1 | ends[i] & 1
                else:
                    unknown[count] = i
                    count += 1
        return np.asarray(unknown)[:count].copy()
