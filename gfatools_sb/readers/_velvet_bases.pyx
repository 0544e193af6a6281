"""Whole sequences from Velvet's nodes, which hold only the last base of each k-mer.

With k = 5, a node of 6 k-mers spells 10 bases. Its twin, reversed and complemented, has the first
base of each k-mer. A node of under k - 1 k-mers leaves a hole, which its neighbours overlap:

    node     ....ACGTTG        ....AC
    twin     GGATAC....        GG....
    whole    GGATACGTTG        GGNNAC
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from gfatools_sb.readers._bases cimport complement

import numpy as np

cdef enum:
    SHORTEST_GAP = 10  # that Velvet puts in a scaffold


def spell(bytes block, const int64_t[:, ::1] nodes, Py_ssize_t k):
    """Return the sequences of the nodes of a `Scan` in one pool, with N in holes and gaps."""
    counts, starts = np.asarray(nodes)[:, 1:2], np.asarray(nodes)[:, 5:7]
    outside = (counts > 0) & ((starts < 0) | (starts > len(block) - counts))
    if k < 1 or (counts < 0).any() or outside.any():
        raise ValueError("the nodes are not those of this block")
    sizes = counts[:, 0] + (k - 1)
    cdef uint8_t[::1] pool = np.empty(sizes.sum() + 1, dtype=np.uint8)
    cdef const uint8_t *text = block
    cdef const uint8_t *lasts
    cdef const uint8_t *twin
    cdef uint8_t *bases = &pool[0]
    cdef Py_ssize_t node, count, i
    with nogil:
        for node in range(nodes.shape[0]):
            count, lasts, twin = nodes[node, 1], text + nodes[node, 5], text + nodes[node, 6]
            memset(bases, c"N", k - 1)
            memcpy(bases + k - 1, lasts, count)
            # The strands can differ after error correction. contigs.fa takes k from the twin.
            for i in range(min(count, k)):
                bases[i] = complement(twin[count - 1 - i])
            mark_gaps(bases, lasts, twin, count, k)
            bases += count + k - 1
    return np.asarray(pool)[:pool.shape[0] - 1], sizes


cdef void mark_gaps(
    uint8_t *bases, const uint8_t *lasts, const uint8_t *twin, Py_ssize_t count, Py_ssize_t k
) noexcept nogil:
    """Write N for the gaps of a scaffold, as contigs.fa does.

    The file has a gap as a run of k-mers that all start and end with A, or all with T. Unlike a
    true run of one base, it contradicts what the k-mers on either side say of the same places.
    """
    cdef Py_ssize_t start = 0, stop, i
    cdef uint8_t filler, other
    while start < count:
        filler, stop = lasts[start], start
        other = c"T" if filler == c"A" else c"A"
        while stop < count and lasts[stop] == filler and twin[count - 1 - stop] == other:
            stop += 1
        if stop - start >= SHORTEST_GAP and filler in b"AT":
            for i in range(start, stop):
                if (
                    i >= k - 1 and lasts[i - k + 1] != filler
                    or i + k - 1 < count and twin[count - i - k] != other
                ):
                    memset(bases + start + k - 1, c"N", stop - start)
                    break
        start = max(stop, start + 1)


def fill_holes(
    uint8_t[::1] pool,
    const int64_t[::1] offsets,
    const int32_t[::1] rows,
    const int32_t[::1] targets,
    Py_ssize_t overlap,
):
    """Copy into each hole what the neighbours know, until no more can be learnt.

    `rows` and `targets` are the graph's arcs, which may also name segments that `offsets` lacks.
    """
    if (np.diff(offsets) < overlap).any() or offsets[offsets.shape[0] - 1] > pool.shape[0]:
        raise ValueError("each segment must lie in the pool, and be as long as the overlap")
    cdef Py_ssize_t count = min(offsets.shape[0] - 1, (rows.shape[0] - 1) // 2)
    cdef int32_t[::1] queue = np.empty(count + 1, dtype=np.int32)
    cdef uint8_t[::1] idle = np.zeros(count + 1, dtype=np.uint8)  # has a hole, and is not queued
    cdef Py_ssize_t first = 0, last = 0, segment, other, arc, v, i, size, n_open, n_filled
    cdef uint8_t *hole
    with nogil:
        for segment in range(count):
            if offsets[segment + 1] - offsets[segment] < 2 * overlap:
                queue[last] = segment
                last += 1
        while first != last:
            segment, first = queue[first], (first + 1) % (count + 1)
            size = offsets[segment + 1] - offsets[segment]
            n_open = n_filled = 0
            # A hole lies within the overlap at both ends of its segment.
            for i in range(size - overlap, overlap):
                hole = &pool[offsets[segment] + i]
                if hole[0] != c"N":
                    continue
                for v in range(2 * segment, 2 * segment + 2):
                    for arc in range(rows[v], rows[v + 1]):
                        if hole[0] == c"N" and targets[arc] < 2 * count:
                            hole[0] = base_of(
                                pool, offsets, targets[arc],
                                overlap - 1 - i if v & 1 else i - (size - overlap), v & 1,
                            )
                n_open += hole[0] == c"N"
                n_filled += hole[0] != c"N"
            idle[segment] = n_open > 0
            for arc in range(rows[2 * segment], rows[2 * segment + (2 if n_filled else 0)]):
                other = targets[arc] >> 1
                if other < count and idle[other]:
                    idle[other], queue[last] = False, other
                    last = (last + 1) % (count + 1)


cdef inline uint8_t base_of(
    uint8_t[::1] pool, const int64_t[::1] offsets, int32_t vertex, Py_ssize_t i, int flip
) noexcept nogil:
    """Return a base of a vertex, complemented if `flip` is 1."""
    cdef Py_ssize_t segment = vertex >> 1
    cdef uint8_t base = pool[offsets[segment + 1] - 1 - i if vertex & 1 else offsets[segment] + i]
    return complement(base) if (vertex & 1) != flip else base
