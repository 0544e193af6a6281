"""Find many DNA words of one length in long texts, by a rolling hash. Case does not matter."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

cdef uint64_t BASE = 0x9E3779B97F4A7C15ULL
cdef uint64_t[256] CODES  # 0 for what is no base
for _code, _letters in enumerate([b"Aa", b"Cc", b"Gg", b"TtUu"], 1):
    for _letter in _letters:
        CODES[_letter] = pow(<object>0xD6E8FEB86659FD93, _code, 2**64 - 59)


def keys(const uint8_t[::1] pool, const int64_t[::1] starts, Py_ssize_t size):
    """Return the key of the word at each start; 0 if it holds anything but bases."""
    cdef uint64_t[::1] found = np.empty(starts.shape[0], dtype=np.uint64)
    cdef Py_ssize_t i, at
    cdef uint64_t key
    cdef bint is_word
    for i in range(starts.shape[0]):
        if not 0 <= starts[i] <= pool.shape[0] - size:
            raise IndexError("a word lies outside the text")
        key, is_word = 0, True
        for at in range(starts[i], starts[i] + size):
            key, is_word = (key + CODES[pool[at]]) * BASE, is_word and CODES[pool[at]]
        found[i] = key if is_word else 0
    return np.asarray(found)


@cython.final
cdef class Words:
    """A set of words, given by their distinct keys."""

    cdef const uint64_t[::1] keys
    cdef int32_t[::1] slots  # a word's index plus one
    cdef uint8_t[::1] marks  # a bit for each eighth of a slot, which turns most others away
    cdef int shift
    cdef Py_ssize_t size

    def __init__(self, const uint64_t[::1] keys, Py_ssize_t size):
        cdef int bits = int(2 * keys.shape[0] + 4096).bit_length()
        self.keys, self.size, self.shift = keys, size, 61 - bits
        self.slots, self.marks = np.zeros(1 << bits, np.int32), np.zeros(1 << bits, np.uint8)
        cdef uint64_t at
        cdef Py_ssize_t i
        for i in range(keys.shape[0]):
            at = keys[i] >> self.shift
            self.marks[at >> 3] |= 1 << (at & 7)
            at >>= 3
            while self.slots[at]:
                at = (at + 1) & (self.slots.shape[0] - 1)
            self.slots[at] = i + 1

    def find(self, const uint8_t[::1] text):
        """Return each word that is found, and where it starts."""
        cdef int32_t[::1] words = np.empty(text.shape[0], dtype=np.int32)  # mostly left untouched
        cdef int32_t[::1] starts = np.empty(text.shape[0], dtype=np.int32)
        cdef Py_ssize_t i, run = 0, n = 0, size = self.size
        cdef uint64_t key = 0, power = pow(<object>BASE, size, 2**64), at, code
        cdef const uint8_t *marks = &self.marks[0]
        cdef int shift = self.shift
        with nogil:
            for i in range(text.shape[0]):
                code = CODES[text[i]]
                if not code:
                    key = run = 0
                    continue
                run += 1
                if run > size:
                    code -= CODES[text[i - size]] * power
                key = (key + code) * BASE
                at = key >> shift
                if marks[at >> 3] >> (at & 7) & 1 and run >= size:
                    at >>= 3
                    while self.slots[at] and self.keys[self.slots[at] - 1] != key:
                        at = (at + 1) & (self.slots.shape[0] - 1)
                    words[n], starts[n] = self.slots[at] - 1, i + 1 - size
                    n += self.slots[at] != 0
        return np.asarray(words)[:n].copy(), np.asarray(starts)[:n].copy()
