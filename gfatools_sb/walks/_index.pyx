"""The k-mer index: both strands of a graph's bases, and the end positions of sampled k-mers.

A k-mer is a **seed** if the low bits of its hash are zero, so the graph and a query sample the same
k-mers. A k-mer that ends within an overlap is indexed on the segment before it. So extending a seed
forward along the links reaches every sequence that can follow it.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

cdef enum:
    # To index the k-mers that run past a vertex's end, at most this many links are followed.
    MOST_VISITS = 200

cdef struct Filling:
    const Strands *graph
    int64_t *buckets
    Seed *seeds  # NULL while they are counted
    int k, shift, visits
    uint64_t kmer_mask, sample_mask


cdef class Index:
    """`overlaps` has each arc's overlap (row 0), and that of its reverse complement arc (row 1)."""

    def __init__(
        self, const uint8_t[::1] codes, const int64_t[::1] bounds, const int32_t[::1] offsets,
        const int32_t[::1] targets, const int32_t[:, ::1] overlaps, int k, int sampling,
    ):
        cdef Py_ssize_t i, v, size, n = 2 * (bounds.shape[0] - 1)
        if offsets.shape[0] != n + 1 or bounds[n // 2] > codes.shape[0] or not 0 < k < 32:
            raise ValueError("each segment needs a sequence")
        cdef uint8_t[::1] bases = np.zeros(2 * codes.shape[0] + PADDING, dtype=np.uint8)
        cdef int64_t[::1] starts = np.zeros(n + 1, dtype=np.int64)
        cdef uint8_t code
        with nogil:
            for v in range(0, n, 2):
                size = bounds[v // 2 + 1] - bounds[v // 2]
                starts[v + 1], starts[v + 2] = starts[v] + size, starts[v] + 2 * size
                for i in range(size):
                    code = min(codes[bounds[v // 2] + i], <uint8_t>UNKNOWN_IN_GRAPH)
                    bases[starts[v] + i] = code
                    bases[starts[v + 2] - 1 - i] = code ^ 3 if code < 4 else code
        self.ahead = Strands(&bases[0], &starts[0], &offsets[0], &targets[0], &overlaps[0, 0])
        self.back = Strands(&bases[0], &starts[0], &offsets[0], &targets[0], &overlaps[1, 0])
        self.k, self.kmer_mask, self.sample_mask = k, (1ULL << 2 * k) - 1, sampling - 1
        self.shift = 64 - max(int(bases.shape[0] // sampling // 2).bit_length(), 1)

        cdef int64_t[::1] buckets = np.zeros((1ULL << 64 - self.shift) + 2, dtype=np.int64)
        cdef Filling filling = Filling(
            &self.ahead, &buckets[2], NULL, k, self.shift, 0, self.kmer_mask, self.sample_mask
        )
        with nogil:
            for v in range(n):
                enter_vertex(&filling, v)
            for i in range(1, buckets.shape[0]):
                buckets[i] += buckets[i - 1]
        cdef int32_t[:, ::1] seeds = np.empty((buckets[buckets.shape[0] - 1] + 1, 3), np.int32)
        # Each bucket's start moves on to its end as it is filled, and that is the next one's start.
        filling.buckets, filling.seeds = &buckets[1], <Seed *>&seeds[0, 0]
        with nogil:
            for v in range(n):
                enter_vertex(&filling, v)
        self.seeds, self.buckets = filling.seeds, &buckets[0]
        self.held = bases, starts, offsets, targets, overlaps, buckets, seeds


cdef void enter_vertex(Filling *filling, int32_t v) noexcept nogil:
    """Enter the seeds that start in a vertex."""
    cdef const Strands *graph = filling.graph
    cdef int32_t arc, size = length_of(graph, v), shared = 0
    for arc in range(graph.offsets[v ^ 1], graph.offsets[(v ^ 1) + 1]):
        if arc == graph.offsets[v ^ 1] or graph.overlaps[arc] < shared:
            shared = graph.overlaps[arc]
    filling.visits = 0
    scan(filling, v, min(max(shared - filling.k + 1, 0), size), size, 0, 0, filling.k - 1, True)


cdef void scan(
    Filling *filling, int32_t v, int32_t start, int32_t stop, uint64_t kmer, int n_known, int left,
    bint is_first,
) noexcept nogil:
    """Index the seeds that end in `start:stop` of `v`, or up to `left` bases past its end."""
    cdef const Strands *graph = filling.graph
    cdef const uint8_t *bases = graph.bases + graph.starts[v]
    cdef int32_t at, arc, w, overlap, n
    cdef uint64_t key
    cdef int64_t *bucket
    for at in range(start, stop):
        kmer = (kmer << 2 | bases[at] & 3) & filling.kmer_mask
        n_known = n_known + 1 if bases[at] < 4 else 0
        key = hashed(kmer)
        if n_known >= filling.k and not key & filling.sample_mask:
            bucket = filling.buckets + (key >> filling.shift)
            if filling.seeds:
                filling.seeds[bucket[0]] = Seed(<uint32_t>key, v, at + 1)
            bucket[0] += 1
    for arc in range(graph.offsets[v], graph.offsets[v + 1] if left else 0):
        w, overlap = graph.targets[arc], graph.overlaps[arc]
        # After a long overlap, the next vertex holds those k-mers whole.
        if 0 <= overlap < (filling.k - 1 if is_first else 1 << 30) and filling.visits < MOST_VISITS:
            filling.visits += 1
            n = min(length_of(graph, w) - overlap, left)
            scan(filling, w, overlap, overlap + n, kmer, n_known, left - n, False)
