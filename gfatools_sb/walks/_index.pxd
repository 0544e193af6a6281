from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

cdef enum:
    # Bases are 0 to 3. Any other letter has one code in the graph and another in a query.
    UNKNOWN_IN_GRAPH = 4
    UNKNOWN_IN_QUERY = 8
    # Bases are compared eight at a time, so each text of them has this many spare bytes.
    PADDING = 8

cdef struct Strands:
    const uint8_t *bases  # vertex v has those from starts[v] to starts[v + 1]
    const int64_t *starts
    const int32_t *offsets  # the arcs, as in Adjacency
    const int32_t *targets
    const int32_t *overlaps  # negative for an arc that cannot be taken

cdef struct Seed:
    uint32_t check  # more bits of the k-mer's hash
    int32_t vertex, end  # where the k-mer ends

cdef class Index:
    cdef Strands ahead, back
    cdef const Seed *seeds
    cdef const int64_t *buckets
    cdef readonly int k
    cdef int shift
    cdef uint64_t kmer_mask, sample_mask
    cdef object held


cdef inline int32_t length_of(const Strands *graph, int32_t v) noexcept nogil:
    return <int32_t>(graph.starts[v + 1] - graph.starts[v])


cdef inline uint64_t hashed(uint64_t x) noexcept nogil:
    """The top bits choose a bucket, and the lowest ones whether a k-mer is a seed."""
    x = (x + 1) * 0x9E3779B97F4A7C15ULL
    x = (x ^ x >> 29) * 0xBF58476D1CE4E5B9ULL
    return x ^ x >> 32
