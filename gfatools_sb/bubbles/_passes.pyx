"""Where paths pass through bubbles, by one walk along each with a stack of the bubbles it is in.

A **side** is a bubble read in one direction, as in `_nesting.pyx`.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

cdef enum:
    NONE = -1

# A walk's key is a polynomial in BASE over its steps, which two running sums give at once.
cdef uint64_t BASE = 0x9E3779B97F4A7C15ULL, INVERSE = 0xF1DE83E19937733DULL

cdef struct Entered:
    int64_t side, at
    uint64_t forward, backward, inverse_power  # as they were before that step


cdef inline uint64_t scrambled(uint64_t vertex) noexcept nogil:
    vertex = (vertex + 1) * 0xD6E8FEB86659FD93ULL
    return vertex ^ vertex >> 32


cdef inline bint is_linked(
    const int32_t *offsets, const int32_t *targets, int32_t v, int32_t w
) noexcept nogil:
    cdef int32_t low = offsets[v], high = offsets[v + 1], middle
    cdef bint found = False
    while high - low > 4:
        middle = (low + high) // 2
        if targets[middle] <= w:
            low = middle
        else:
            high = middle
    for middle in range(low, high):
        found |= targets[middle] == w
    return found


cdef inline bint is_open(
    const Entered *stack, Py_ssize_t n_open, const int32_t *places, int32_t side
) noexcept nogil:
    if side == NONE or places[side >> 1] >= n_open:
        return False
    return stack[places[side >> 1]].side >> 1 == side >> 1


cdef inline void note_pass(
    int64_t *column, Py_ssize_t stride, const Entered *first, int64_t last, uint64_t forward,
    uint64_t backward, uint64_t power,
) noexcept nogil:
    """The sums include the last step, and `power` is that step's."""
    column[0], column[stride], column[2 * stride] = first.side, first.at, last
    column[3 * stride] = (
        (backward - first.backward) * power if first.side & 1
        else (forward - first.forward) * first.inverse_power
    )


def crossings(
    const int32_t[::1] offsets, const int32_t[::1] targets, const int32_t[::1] entered,
    const uint8_t[::1] hairpins, const int32_t[::1] steps, const int64_t[::1] bounds,
    const uint8_t[:] jumps, bint across_gaps, const int32_t[::1] inside,
    const int32_t[::1] parents, const int32_t[::1] depths, Py_ssize_t most,
):
    """Return rows of side, first step, last step and key, one for each pass, as they end.

    `entered` has the side that follows each oriented segment. A walk has the key of its mirror.
    With `across_gaps`, a pass need not follow links between its two ends.

    Unless `inside` is empty, a walk that starts or ends in a bubble makes a pass too. It has the
    side that holds each oriented segment, `parents` the bubble around each bubble, and `depths` how
    many those are. There are at most `most` passes.
    """
    cdef int64_t[:, ::1] found = np.empty((4, most), dtype=np.int64)
    cdef int64_t[:, ::1] room = np.empty((hairpins.shape[0] + 2, 5), dtype=np.int64)
    cdef Entered *stack = <Entered *>&room[0, 0]
    cdef int32_t[::1] places = np.zeros(hairpins.shape[0] + 1, dtype=np.int32)  # in the stack
    cdef Entered *top
    cdef Py_ssize_t path, at, level, n_open, n = 0
    cdef int32_t v, last, side
    cdef uint64_t forward = 0, backward = 0, power = 1, inverse_power = 1, ahead, behind
    with nogil:
        for path in range(bounds.shape[0] - 1):
            last, n_open = NONE, 0
            for at in range(bounds[path], bounds[path + 1]):
                v = steps[at]
                if not 0 <= v < entered.shape[0]:
                    last = NONE
                    continue
                if last == NONE or jumps[at]:
                    n_open = 0
                elif not across_gaps and not is_linked(&offsets[0], &targets[0], last, v):
                    n_open = 0
                if last == NONE and inside.shape[0] and inside[v] != NONE:
                    side = inside[v]
                    n_open = depths[side >> 1] + 1
                    for level in range(n_open - 1, -1, -1):
                        stack[level] = Entered(side, at, forward, backward, inverse_power)
                        places[side >> 1], side = level, 2 * parents[side >> 1] + (side & 1)
                ahead = forward + scrambled(v) * power
                behind = backward + scrambled(v ^ 1) * inverse_power
                side = entered[v ^ 1]
                if is_open(stack, n_open, &places[0], side):
                    n_open = places[side >> 1]
                    top = &stack[n_open]
                    if side != top.side or hairpins[side >> 1]:  # else it came out where it went in
                        note_pass(&found[0, n], most, top, at, ahead, behind, power)
                        n += 1
                if entered[v] != NONE:
                    if is_open(stack, n_open, &places[0], entered[v]):  # and was left by a gap
                        n_open = places[entered[v] >> 1]
                    places[entered[v] >> 1] = n_open
                    stack[n_open] = Entered(entered[v], at, forward, backward, inverse_power)
                    n_open += 1
                forward, backward, last = ahead, behind, v
                power, inverse_power = power * BASE, inverse_power * INVERSE
            for level in range(n_open if inside.shape[0] else 0):
                top, at = &stack[level], bounds[path + 1] - 1
                if top.at < at or entered[last] != top.side:  # else it ends in the entrance
                    note_pass(&found[0, n], most, top, at, forward, backward, power * INVERSE)
                    n += 1
    return np.asarray(found)[:, :n].copy()


def enclosing(const int64_t[::1] ends, const int32_t[::1] levels):
    """Return the pass around each, or NONE, and how many there are. Outer passes come first."""
    cdef int32_t[:, ::1] found = np.empty((2, ends.shape[0]), dtype=np.int32)
    cdef Py_ssize_t i
    cdef int32_t around
    with nogil:
        for i in range(ends.shape[0]):
            around = i - 1
            while around != NONE and (levels[around] >= levels[i] or ends[around] < ends[i]):
                around = found[0, around]
            found[0, i], found[1, i] = around, 0 if around == NONE else found[1, around] + 1
    return np.asarray(found)


def note(int32_t[::1] taken, const int64_t[::1] bubbles, const int32_t[::1] ways, int32_t two_ways):
    """Set the way that a haplotype takes through each of some bubbles, unless it took another."""
    cdef Py_ssize_t i
    cdef int32_t before
    for i in range(min(bubbles.shape[0], ways.shape[0])):
        before = taken[bubbles[i]]
        taken[bubbles[i]] = ways[i] if before == NONE or before == ways[i] else two_ways
