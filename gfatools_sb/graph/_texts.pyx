"""Loops over pools of strings: copy, search, and number by a hash table."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy

from gfatools_sb.graph._numbers cimport number_of
from gfatools_sb.graph._prefetch cimport prefetch

import numpy as np

cdef enum:
    BATCH = 32  # strings whose slots are fetched from memory together


def gather(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] stops):
    """Return the pool and the offsets of the pieces `data[start:stop]`."""
    cdef Py_ssize_t i, count = starts.shape[0]
    if stops.shape[0] != count:
        raise ValueError("each piece needs a start and a stop")
    cdef int64_t[::1] offsets = np.zeros(count + 1, dtype=np.int64)
    for i in range(count):
        if not 0 <= starts[i] <= stops[i] <= data.shape[0]:
            raise IndexError("a piece lies outside the data")
        offsets[i + 1] = offsets[i] + stops[i] - starts[i]
    cdef uint8_t[::1] pool = np.empty(offsets[count], dtype=np.uint8)
    with nogil:
        for i in range(count):
            memcpy(&pool[offsets[i]], &data[starts[i]], stops[i] - starts[i])
    return np.asarray(pool), np.asarray(offsets)


def holding(const uint8_t[::1] pool, const int64_t[::1] offsets, bytes special):
    """Return the indices of the strings that hold one of the `special` bytes."""
    cdef uint8_t[::1] is_special = np.zeros(256, dtype=np.uint8)
    cdef int32_t[::1] found = np.empty(offsets.shape[0], dtype=np.int32)
    cdef Py_ssize_t at, i = 0, count = 0
    for byte in special:
        is_special[byte] = True
    if len(special) < 8 and not any([memchr(&pool[0], b, pool.shape[0]) != NULL for b in special]):
        return np.empty(0, dtype=np.int32)
    with nogil:
        for at in range(pool.shape[0]):
            if is_special[pool[at]] and (count == 0 or at >= offsets[i + 1]):
                while at >= offsets[i + 1]:
                    i += 1
                found[count] = i
                count += 1
    return np.asarray(found)[:count]


def by_number(const uint8_t[::1] pool, const int64_t[::1] offsets):
    """Return a table of the index of each small number among the strings, with -1 for the rest."""
    cdef Py_ssize_t i, count = offsets.shape[0] - 1, top = 0
    cdef int32_t[::1] table = np.zeros(min(4 * count + 1024, 10**9), dtype=np.int32)
    cdef uint32_t number
    with nogil:
        for i in range(count):
            number = number_of(&pool[offsets[i]], offsets[i + 1] - offsets[i])
            if number < table.shape[0]:
                table[number], top = i + 1, max(top, number + 1)
    return np.asarray(table)[:top] - 1


def find_numbers(const int32_t[::1] table, const uint8_t[::1] pool, const int64_t[::1] offsets):
    """Look strings up in a table from `by_number`."""
    cdef int32_t[::1] found = np.empty(offsets.shape[0] - 1, dtype=np.int32)
    cdef Py_ssize_t i
    cdef uint32_t number
    with nogil:
        for i in range(found.shape[0]):
            number = number_of(&pool[offsets[i]], offsets[i + 1] - offsets[i])
            found[i] = table[number] if number < table.shape[0] else -1
    return np.asarray(found)


cdef inline uint32_t hash_of(const uint8_t *text, Py_ssize_t size) noexcept nogil:
    cdef uint64_t state = size, word = 0
    cdef Py_ssize_t i
    while size > 8:
        memcpy(&word, text, 8)
        state = (state ^ word) * 0x9E3779B97F4A7C15ULL
        state ^= state >> 32
        text += 8
        size -= 8
    word = 0
    for i in range(size):
        word = word << 8 | text[i]
    state = (state ^ word) * 0x9E3779B97F4A7C15ULL
    return ((state ^ state >> 32) * 0xD6E8FEB86659FD93ULL) >> 32


@cython.final
cdef class Interner:
    """Numbers strings 0, 1, 2, ... in the order in which they first come.

    The table is open-addressed and at most half full. A slot holds a string's hash above its
    number plus one, so that a probe reads the string itself only when it is all but sure.
    """

    cdef uint64_t[::1] slots
    cdef uint8_t[::1] pool
    cdef int64_t[::1] offsets
    cdef Py_ssize_t count

    def __init__(self):
        self.slots = np.zeros(16, dtype=np.uint64)
        self.pool = np.empty(0, dtype=np.uint8)
        self.offsets = np.zeros(1, dtype=np.int64)

    def __len__(self):
        return self.count

    def contents(self):
        """Return the pool and the offsets of the strings so far."""
        offsets = np.asarray(self.offsets)[:self.count + 1]
        return np.asarray(self.pool)[:offsets[self.count]], offsets

    def add(self, const uint8_t[::1] pool, const int64_t[::1] offsets):
        """Return the number of each string, giving new ones the next numbers."""
        self.make_room(offsets.shape[0] - 1, pool.shape[0])
        return self.look_up(pool, offsets, True)

    def find(self, const uint8_t[::1] pool, const int64_t[::1] offsets):
        """Return the number of each string, or -1."""
        return self.look_up(pool, offsets, False)

    cdef make_room(self, Py_ssize_t strings, Py_ssize_t size):
        self.pool = _at_least(self.pool, self.offsets[self.count], size)
        self.offsets = _at_least(self.offsets, self.count + 1, strings)
        if 2 * (self.count + strings) <= self.slots.shape[0]:
            return
        cdef uint64_t[::1] old = self.slots
        self.slots = np.zeros(1 << int(2 * (self.count + strings)).bit_length(), dtype=np.uint64)
        cdef uint64_t at, mask = self.slots.shape[0] - 1
        cdef Py_ssize_t i
        with nogil:
            for i in range(old.shape[0]):
                if old[i]:
                    at = old[i] >> 32 & mask
                    while self.slots[at]:
                        at = (at + 1) & mask
                    self.slots[at] = old[i]

    cdef look_up(self, const uint8_t[::1] pool, const int64_t[::1] offsets, bint adding):
        cdef Py_ssize_t i, first = 0, last, total = offsets.shape[0] - 1
        cdef int32_t[::1] numbers = np.empty(total, dtype=np.int32)
        cdef uint32_t[BATCH] hashes
        cdef uint64_t mask = self.slots.shape[0] - 1
        with nogil:
            while first < total:
                last = min(first + BATCH, total)
                for i in range(first, last):
                    hashes[i - first] = hash_of(&pool[offsets[i]], offsets[i + 1] - offsets[i])
                    prefetch(&self.slots[hashes[i - first] & mask])
                for i in range(first, last):
                    numbers[i] = self.probe(
                        &pool[offsets[i]], offsets[i + 1] - offsets[i], hashes[i - first], adding
                    )
                first = last
        return np.asarray(numbers)

    cdef inline int32_t probe(
        self, const uint8_t *text, Py_ssize_t size, uint64_t hashed, bint adding
    ) noexcept nogil:
        cdef uint64_t mask = self.slots.shape[0] - 1, at = hashed & mask
        cdef int32_t number
        while self.slots[at]:
            if self.slots[at] >> 32 == hashed:
                number = <uint32_t>self.slots[at] - 1
                if (
                    self.offsets[number + 1] - self.offsets[number] == size
                    and memcmp(&self.pool[self.offsets[number]], text, size) == 0
                ):
                    return number
            at = (at + 1) & mask
        if not adding:
            return -1
        memcpy(&self.pool[self.offsets[self.count]], text, size)
        self.offsets[self.count + 1] = self.offsets[self.count] + size
        self.count += 1
        self.slots[at] = hashed << 32 | self.count
        return self.count - 1


def _at_least(column, used, more):
    """Return the column, or a longer copy of its used part, with room for `more`."""
    if used + more <= len(column):
        return column
    column = np.asarray(column)
    longer = np.empty(2 * (used + more), dtype=column.dtype)
    longer[:used] = column[:used]
    return longer
