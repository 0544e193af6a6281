"""Cut reads into super-k-mers, and sort those into partitions.

The minimizer of a k-mer is the least hash among its m-mers. It is the same on both strands, so it
can choose the partition in which the k-mer is counted. Neighbours mostly share it, and a run of
them, a super-k-mer, is stored as one record: a byte for the number of k-mers, then four bases a
byte. That takes about one byte for each k-mer, and not eight.
"""

from libc.stdint cimport INT16_MIN, int16_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from gfatools_sb.unipath._words cimport load, store

import numpy as np

cdef enum:
    TILE = 4096  # k-mers whose minimizers are found together, in the fastest cache
    LONGEST_K = 64
    LONGEST_RUN = 255
    OTHER = 4  # the code of any byte but ACGT and U
    SLACK = 8  # bases are copied a word at a time, which may pass the end of a record

# The hash of an m-mer that holds another byte. It is the least, so its k-mers all inherit it.
cdef int16_t BROKEN = INT16_MIN

cdef uint8_t[256] CODES
CODES[:] = [OTHER] * 256
for code, letters in enumerate([b"Aa", b"Cc", b"Gg", b"TtUu"]):
    for letter in letters:
        CODES[letter] = code


cdef struct Run:
    uint32_t start
    uint16_t partition
    uint16_t n_kmers


cdef void hash_mmers(
    const uint8_t *text, Py_ssize_t count, int m, bint both_strands, int16_t *hashes
) noexcept nogil:
    """Set `hashes[i]` for the m-mer that ends at `text[i]`."""
    cdef uint32_t[TILE + LONGEST_K] mmers
    cdef uint32_t[OTHER + 1] complements
    cdef uint32_t code, forward = 0, reverse = 0
    cdef uint32_t mask = (1U << 2 * m) - 1, ignored = 0 if both_strands else mask
    cdef Py_ssize_t i, j, n_others = 0
    cdef uint16_t[TILE + LONGEST_K] others
    cdef int16_t mixed
    for code in range(OTHER + 1):
        complements[code] = (~code & 3) << (2 * m - 2)
    for i in range(count):
        code = CODES[text[i]]
        forward = (forward << 2 | code & 3) & mask
        reverse = reverse >> 2 | complements[code]
        mmers[i] = min(forward, reverse | ignored)
        others[n_others] = i
        n_others += code >> 2
    for i in range(count):
        mixed = <int16_t>(((mmers[i] ^ 0x2C9277B5U) * 0x9E3779B1U) >> 16)
        hashes[i] = mixed + (mixed == BROKEN)
    for i in range(n_others):
        for j in range(m):
            hashes[others[i] + j] = BROKEN


cdef void slide_minimum(int16_t *values, Py_ssize_t count, int width) noexcept nogil:
    """Replace each value by the least of `width` from there on, in passes that vectorise."""
    cdef int covered = 1, step
    cdef Py_ssize_t i
    while covered < width:
        step = min(covered, width - covered)
        covered += step
        for i in range(count - covered + 1):
            values[i] = min(values[i], values[i + step])


cdef Py_ssize_t find_runs(
    const uint8_t *text, Py_ssize_t size, int k, bint both_strands, int n_partitions, Run *runs
) noexcept nogil:
    cdef int16_t[TILE + 2 * LONGEST_K] hashes
    cdef uint16_t[TILE + 1] cuts
    cdef int m = min(11, max(3, k // 2))
    cdef int16_t *least = &hashes[m - 1]
    cdef Py_ssize_t i, at, count, n_cuts, tile = 0, n_runs = 0
    while tile + k <= size:
        count = min(<Py_ssize_t>TILE, size - k + 1 - tile)
        hash_mmers(text + tile, count + k - 1, m, both_strands, hashes)
        slide_minimum(least, count + k - m, k - m + 1)
        cuts[0], n_cuts = 0, 1
        for i in range(1, count):
            cuts[n_cuts] = i
            n_cuts += least[i] != least[i - 1]
        cuts[n_cuts] = count
        for i in range(n_cuts):
            at = cuts[i]
            while at < cuts[i + 1]:
                runs[n_runs].start = tile + at
                runs[n_runs].partition = least[at] & (n_partitions - 1)
                runs[n_runs].n_kmers = min(cuts[i + 1] - at, <Py_ssize_t>LONGEST_RUN)
                n_runs += least[at] != BROKEN
                at += LONGEST_RUN
        tile += count
    return n_runs


cdef void pack(const uint8_t *text, Py_ssize_t size, uint8_t *packed) noexcept nogil:
    """Put four bases in a byte. Bits 1 to 3 of a letter tell its code, in either case."""
    cdef Py_ssize_t i
    cdef uint64_t codes
    for i in range(size // 8):
        codes = load(text + 8 * i)
        codes = (codes >> 1 ^ codes >> 2) & 0x0303030303030303ULL
        codes |= codes >> 6
        codes |= codes >> 12
        packed[2 * i], packed[2 * i + 1] = <uint8_t>codes, <uint8_t>(codes >> 32)
    for i in range(size // 8 * 8, size):
        packed[i // 4] |= (CODES[text[i]] & 3) << 2 * (i % 4)


def split(const uint8_t[::1] text, int k, bint both_strands, int n_partitions):
    """Return the records, where each partition starts and stops in them, and the k-mers in all.

    Any byte but ACGT and U ends a sequence. `n_partitions` is a power of two.
    """
    cdef Py_ssize_t i, j, size = text.shape[0], n_runs, n_bytes, n_kmers = 0
    if not 3 <= k < LONGEST_K or size >= 2**32 or not 0 < n_partitions <= 2**16:
        raise ValueError("k, the size of the text or the number of partitions is out of range")
    cdef uint64_t[::1] run_room = np.empty(size + 1, dtype=np.uint64)
    cdef Run *runs = <Run *>&run_room[0]
    cdef uint8_t[::1] packed = np.zeros(size // 4 + 2 * SLACK, dtype=np.uint8)
    cdef int64_t[::1] room = np.full(n_partitions, SLACK, dtype=np.int64)
    with nogil:
        pack(&text[0], size, &packed[0])
        n_runs = find_runs(&text[0], size, k, both_strands, n_partitions, runs)
        for i in range(n_runs):
            room[runs[i].partition] += 1 + ((runs[i].n_kmers + k + 2) >> 2)
            n_kmers += runs[i].n_kmers

    starts = np.cumsum(room) - room
    cdef int64_t[::1] stops = starts.copy()
    cdef uint8_t[::1] records = np.empty(np.sum(room), dtype=np.uint8)
    cdef uint8_t *out
    cdef uint64_t bases
    cdef Run run
    with nogil:
        for i in range(n_runs):
            run = runs[i]
            n_bytes = (run.n_kmers + k + 2) >> 2
            out = &records[stops[run.partition]]
            stops[run.partition] += 1 + n_bytes
            out[0] = run.n_kmers
            for j in range(0, n_bytes, 7):
                bases = load(&packed[(run.start >> 2) + j]) >> 2 * (run.start & 3)
                store(out + 1 + j, bases)
    return np.asarray(records), starts, np.asarray(stops), n_kmers
