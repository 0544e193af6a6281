"""Radix sort of keys, highest bits first, with a count beside each key."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from gfatools_sb.unipath._words cimport narrow, wide, word

import numpy as np

cdef enum:
    DIGIT_BITS = 8
    FEW = 24  # up to here insertion sort is faster


cdef void scatter(
    const word *keys,
    const uint32_t *counts,
    Py_ssize_t size,
    int shift,
    int bits,
    word *keys_out,
    uint32_t *counts_out,
    int64_t *stops,
) noexcept nogil:
    """Group by the `bits` bits above `shift`, and say where each group stops."""
    cdef Py_ssize_t i, at = 0, digit, mask = (1 << bits) - 1
    memset(stops, 0, sizeof(int64_t) << bits)
    for i in range(size):
        stops[<Py_ssize_t>(keys[i] >> shift) & mask] += 1
    for digit in range(mask + 1):
        at, stops[digit] = at + stops[digit], at
    for i in range(size):
        digit = <Py_ssize_t>(keys[i] >> shift) & mask
        at = stops[digit]
        stops[digit] = at + 1
        keys_out[at], counts_out[at] = keys[i], counts[i]


cdef void sort_roughly(
    word *keys, uint32_t *counts, Py_ssize_t size, int bits, word *spare, uint32_t *spare_counts
) noexcept nogil:
    """Sort by the low `bits` bits, until each key is within FEW places of its own.

    Each call takes DIGIT_BITS of a key's 128 bits at most, so calls nest at most 16 deep.
    """
    cdef int64_t[1 << DIGIT_BITS] stops
    cdef int digit, taken = min(bits, <int>DIGIT_BITS)
    cdef Py_ssize_t start = 0
    scatter(keys, counts, size, bits - taken, taken, spare, spare_counts, &stops[0])
    memcpy(keys, spare, size * sizeof(word))
    memcpy(counts, spare_counts, size * sizeof(uint32_t))
    for digit in range(1 << taken):
        size = stops[digit] - start
        if size > FEW and bits > taken:
            sort_roughly(keys + start, counts + start, size, bits - taken, spare, spare_counts)
        start += size


cdef void sort_words(
    word *keys, uint32_t *counts, Py_ssize_t size, int bits, word *spare, uint32_t *spare_counts
) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef word key
    cdef uint32_t count
    sort_roughly(keys, counts, size, bits, spare, spare_counts)
    for i in range(1, size):
        key, count, j = keys[i], counts[i], i
        while j and keys[j - 1] > key:
            keys[j], counts[j] = keys[j - 1], counts[j - 1]
            j -= 1
        keys[j], counts[j] = key, count


def sort(uint64_t[:, ::1] keys, uint32_t[::1] counts, int bits):
    """Sort, in place, keys that differ only in their low `bits` bits."""
    cdef Py_ssize_t size = keys.shape[0]
    if counts.shape[0] != size:
        raise ValueError("each key needs a count")
    cdef uint64_t[:, ::1] spare_keys = np.empty_like(keys)
    cdef uint32_t[::1] spare_counts = np.empty_like(counts)
    cdef void *first = &keys[0, 0]
    cdef void *spare = &spare_keys[0, 0]
    with nogil:
        if keys.shape[1] == 1:
            sort_words(<narrow *>first, &counts[0], size, bits, <narrow *>spare, &spare_counts[0])
        else:
            sort_words(<wide *>first, &counts[0], size, bits, <wide *>spare, &spare_counts[0])


def group(uint64_t[:, ::1] keys, const uint32_t[::1] counts, int shift, int bits):
    """Return keys and counts grouped by the `bits` bits above `shift`, and the groups' offsets."""
    cdef Py_ssize_t size = keys.shape[0]
    if counts.shape[0] != size:
        raise ValueError("each key needs a count")
    cdef uint64_t[:, ::1] keys_out = np.empty_like(keys)
    cdef uint32_t[::1] counts_out = np.empty_like(counts)
    cdef int64_t[::1] offsets = np.zeros((1 << bits) + 1, dtype=np.int64)
    cdef void *first = &keys[0, 0]
    cdef void *out = &keys_out[0, 0]
    cdef int64_t *stops = &offsets[1]
    with nogil:
        if keys.shape[1] == 1:
            scatter(
                <narrow *>first, &counts[0], size, shift, bits, <narrow *>out, &counts_out[0], stops
            )
        else:
            scatter(
                <wide *>first, &counts[0], size, shift, bits, <wide *>out, &counts_out[0], stops
            )
    return np.asarray(keys_out), np.asarray(counts_out), np.asarray(offsets)
