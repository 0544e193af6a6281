"""Align a batch of queries: look up seeds, extend them both ways, and keep the best alignments.

A **piece** is one local alignment of a query. A seed is skipped if the pieces found so far match
all its bases. A better alignment would have to differ from those at one of their edits, and the
seeds there lead to it. So a read with no error costs one look-up and one extension.
"""

from libc.math cimport log2
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, qsort
from libc.string cimport memcpy, memset

from gfatools_sb.walks._buffer cimport Buffer, added, reserve
from gfatools_sb.walks._index cimport (
    PADDING,
    UNKNOWN_IN_QUERY,
    Index,
    Seed,
    Strands,
    hashed,
    length_of,
)
from gfatools_sb.walks._wavefront cimport (
    DELETION,
    INSERTION,
    LINK,
    MATCH,
    MISMATCH,
    Move,
    Reach,
    Search,
    extend,
    n_equal,
    turn,
)

import numpy as np

cdef enum:
    # A seed with more hits than this is repetitive. Only a query's last such seed is extended, at
    # this many hits, and only if no piece matches its last base.
    MOST_PLACES = 64
    # A piece must score this much above a random query's expected best, or the query's length.
    ABOVE_CHANCE = 10
    # Once a query's extensions total about this many times its length, no more hits are tried for
    # the bases that are already matched.
    MOST_COVERS = 200
    # Once a query aligns end to end, other extensions may have at most this many more edits.
    RIVAL_EDITS = 2
    NO_LIMIT = 1 << 30

cdef struct Piece:
    # The fields up to `is_secondary` are columns of `Alignments`.
    int64_t query, query_length, start, end, path_length, path_start, path_end
    int64_t matches, block_length, quality, is_secondary
    int64_t first_step, n_steps, first_operation, n_operations
    int64_t score, rival  # `rival` is the second-best score, for the mapping quality
    int64_t lot  # breaks a tie, so that the copies of a repeat each get their share of the reads
    int64_t place  # a locus id, shared by pieces that align a query base to the same graph base

cdef struct Visit:
    uint64_t key
    int64_t place


cdef class Batch:
    """Aligns one batch of queries on one thread, with buffers of its own."""

    cdef Index index
    cdef Search *search
    cdef Buffer text, moves, later, steps, operations, pieces, rows, visits
    cdef uint8_t *forward
    cdef uint8_t *backward
    cdef uint8_t *matched  # by base of the query
    cdef int32_t size
    cdef int64_t query, n_tried
    cdef int64_t whole_edits  # the fewest edits of an end-to-end alignment so far
    cdef double min_identity, least_score
    cdef bint all_places, counts_ties

    def __init__(
        self, Index index, double min_identity, int penalty, bint all_places, bint counts_ties
    ):
        self.counts_ties = counts_ties
        self.index, self.min_identity, self.all_places = index, min_identity, all_places
        self.search = <Search *>calloc(1, sizeof(Search))
        if self.search == NULL:
            raise MemoryError()
        self.search.penalty = penalty

    def __dealloc__(self):
        if self.search:
            free(self.search.cells.data)
        free(self.search)
        for data in [
            <size_t>self.text.data, <size_t>self.moves.data, <size_t>self.later.data,
            <size_t>self.steps.data, <size_t>self.operations.data, <size_t>self.pieces.data,
            <size_t>self.rows.data, <size_t>self.visits.data,
        ]:
            free(<void *><size_t>data)

    def align(
        self, const uint8_t[::1] pool, const int64_t[::1] offsets, const uint8_t[::1] codes,
        int64_t n_bases,
    ):
        """Return the pieces as rows, their walks' steps, their CIGAR operations, and the number of
        queries that hit a search limit."""
        cdef int64_t i, longest = np.diff(offsets).max(initial=0), n_bounded = 0
        if longest >= 2**31 - PADDING or offsets[offsets.shape[0] - 1] > pool.shape[0]:
            raise ValueError("a query is too long")
        reserve(&self.text, 3 * (longest + PADDING), 1)
        self.forward = <uint8_t *>self.text.data
        self.backward = self.forward + longest + PADDING
        self.matched = self.backward + longest + PADDING
        memset(self.forward, 0, 3 * (longest + PADDING))
        self.visits.n = 1 << min(max(int(longest // 2).bit_length(), 12), 24)
        self.visits.data = <char *>calloc(self.visits.n, sizeof(Visit))
        if self.visits.data == NULL:
            raise MemoryError()
        with nogil:
            for i in range(offsets.shape[0] - 1):
                self.query, self.size = i, <int32_t>(offsets[i + 1] - offsets[i])
                if self.size >= self.index.k:
                    self.least_score = log2(2.0 * n_bases * self.size) / 2 + ABOVE_CHANCE
                    self.take(&pool[offsets[i]], &codes[0])
                    self.find_pieces()
                    self.choose()
                    n_bounded += self.search.is_bounded
        return (
            as_array(&self.rows, sizeof(Piece), np.int64).reshape(-1, sizeof(Piece) // 8),
            as_array(&self.steps, 4, np.int32),
            as_array(&self.operations, sizeof(Move), np.int32).reshape(-1, 2),
            n_bounded,
        )

    cdef void take(self, const uint8_t *letters, const uint8_t *codes) noexcept nogil:
        cdef int32_t at, size = self.size
        cdef uint8_t *forward = self.forward
        cdef uint8_t *backward = self.backward
        for at in range(size):
            forward[at] = codes[letters[at]]
            backward[size - 1 - at] = forward[at] ^ 3
        memset(self.matched, 0, size)
        self.pieces.n, self.n_tried, self.search.is_bounded = 0, 0, False
        self.whole_edits = NO_LIMIT

    cdef int find_pieces(self) except -1 nogil:
        cdef int32_t at, n_known = 0, n_matched = 0, k = self.index.k
        cdef int32_t common_at = 0
        cdef int64_t n
        cdef uint64_t[16] tried  # recent seeds that gave nothing, as those of a poly-A tail
        memset(tried, 0, sizeof(tried))
        cdef uint64_t key, common = 0, kmer = 0
        cdef const uint8_t *query = self.forward
        for at in range(self.size):
            kmer = (kmer << 2 | query[at] & 3) & self.index.kmer_mask
            n_known = n_known + 1 if query[at] < UNKNOWN_IN_QUERY else 0
            n_matched = n_matched + 1 if self.matched[at] else 0
            key = hashed(kmer)
            if n_known < k or key & self.index.sample_mask:
                continue
            if n_matched >= k and (not self.all_places or self.is_spent()):
                continue
            n = self.n_places(key)
            if n > MOST_PLACES:
                common, common_at = key, at + 1
            elif n and tried[key >> 60] != key:
                if n > 1 and self.whole_edits == NO_LIMIT:  # try near-exact hits first
                    self.try_seed(key, at + 1, True)
                self.try_seed(key, at + 1, False)
                if self.whole_edits == 0:
                    return 0
                n_matched = k if self.matched[at] else 0
                tried[key >> 60] = 0 if self.matched[at] else key
        if common_at and not self.matched[common_at - 1]:
            self.try_seed(common, common_at, False)
            self.search.is_bounded = True
            for at in range(self.pieces.n):
                if (<Piece *>self.pieces.data)[at].end >= common_at:
                    (<Piece *>self.pieces.data)[at].rival = 1 << 40
        return 0

    cdef inline bint is_spent(self) noexcept nogil:
        if self.n_tried > <int64_t>MOST_COVERS * min(self.size, 100_000) + 8 * <int64_t>self.size:
            self.search.is_bounded = True
            return True
        return False

    cdef inline int64_t n_places(self, uint64_t key) noexcept nogil:
        cdef const int64_t *bucket = self.index.buckets + (key >> self.index.shift)
        cdef int64_t i, n = 0
        for i in range(bucket[0], min(bucket[1], bucket[0] + 16 * MOST_PLACES)):
            n += self.index.seeds[i].check == <uint32_t>key
        return n

    cdef int try_seed(self, uint64_t key, int32_t end, bint is_quick) except -1 nogil:
        """Extend each hit of a seed that is not part of a piece already found.

        `is_quick` accepts only end-to-end alignments with at most one edit on each side of it.
        """
        cdef const int64_t *bucket = self.index.buckets + (key >> self.index.shift)
        cdef int64_t i, n = 0
        cdef Seed seed
        for i in range(bucket[0], bucket[1]):
            seed = self.index.seeds[i]
            if seed.check != <uint32_t>key:
                continue
            n += 1
            if n > MOST_PLACES or (self.matched[end - 1] and self.is_spent()):
                break
            if not self.matched[end - 1] or self.place_at(seed.vertex, seed.end - end, -1) < 0:
                self.search.most_edits = 1 if is_quick else self.whole_edits + RIVAL_EDITS
                self.extend_seed(seed, end, is_quick or self.whole_edits < NO_LIMIT)
        return 0

    cdef inline int64_t place_at(self, int32_t v, int32_t diagonal, int64_t place) noexcept nogil:
        """Return the locus id stored for this diagonal of `v`, or else store and return `place`.

        A negative `place` only looks up.
        """
        cdef uint64_t key = <uint64_t>v << 32 | <uint32_t>diagonal
        key = hashed(key + self.query * 0xD6E8FEB86659FD93ULL)
        cdef Visit *visit = <Visit *>self.visits.data + (key & (self.visits.n - 1))
        if visit.key == key:
            return visit.place
        if place >= 0:
            visit[0] = Visit(key, place)
        return place

    cdef int extend_seed(self, Seed seed, int32_t end, bint only_whole) except -1 nogil:
        cdef const Strands *graph = &self.index.ahead
        cdef int32_t size = self.size, k = self.index.k
        # The end bonus favours an edit near the query's end over clipping that end.
        cdef int bonus = min(4 + size // 50, 20)
        cdef Reach ahead = Reach(seed.vertex, seed.end, end, k)
        self.moves.n, self.later.n, self.search.is_tied = 0, 0, False
        extend(self.search, graph, self.forward, size, bonus, &ahead, &self.later)
        if only_whole and ahead.done < size:
            return 0
        cdef int32_t at = length_of(graph, seed.vertex) - seed.end
        cdef Reach back = Reach(seed.vertex ^ 1, at, size - end, max(ahead.score - k, 0))
        extend(self.search, &self.index.back, self.backward, size, bonus, &back, &self.moves)
        self.n_tried += ahead.done + back.done - size
        cdef int64_t score = back.score - bonus * ((ahead.done == size) + (back.done == size))
        if score < min(self.least_score, size) or (only_whole and back.done < size):
            return 0

        cdef Piece *piece = <Piece *>added(&self.pieces, sizeof(Piece))
        memset(piece, 0, sizeof(Piece))
        piece.query, piece.query_length, piece.score = self.query, size, back.score
        piece.start, piece.end = size - back.done, ahead.done
        piece.lot = hashed(self.query << 32 | self.pieces.n) >> 1
        piece.rival = back.score if self.search.is_tied and self.counts_ties else 0
        piece.path_start = length_of(graph, back.vertex) - back.at
        self.lay_out(piece, seed.vertex)
        self.compare(piece)
        if piece.matches < self.min_identity * piece.block_length:
            self.steps.n, self.operations.n = piece.first_step, piece.first_operation
            self.pieces.n -= 1
        elif piece.end - piece.start == size and not self.all_places:
            self.whole_edits = min(self.whole_edits, piece.block_length - piece.matches)
        return 0

    cdef int lay_out(self, Piece *piece, int32_t seed_vertex) except -1 nogil:
        """Put the moves of both extensions in the query's order, and list the piece's steps."""
        cdef const Strands *graph = &self.index.ahead
        cdef Move *moves = <Move *>self.moves.data
        cdef int64_t i, first, spanned = 0
        cdef int32_t v = seed_vertex, added_by_last = 0
        for i in range(self.moves.n):  # make the backward extension's links point forward
            if moves[i].step == LINK:
                moves[i].amount, v = v, moves[i].amount ^ 1
        turn(moves, self.moves.n)
        reserve(&self.moves, self.moves.n + self.later.n, sizeof(Move))
        moves = <Move *>self.moves.data
        memcpy(moves + self.moves.n, self.later.data, self.later.n * sizeof(Move))
        self.moves.n += self.later.n

        first = self.steps.n
        (<int32_t *>added(&self.steps, 4))[0] = v
        for i in range(self.moves.n):
            if moves[i].step == LINK:
                (<int32_t *>added(&self.steps, 4))[0] = moves[i].amount
            elif moves[i].step != INSERTION:
                spanned += moves[i].amount
        # Drop a first or last step if its aligned bases all lie in the overlap with its neighbour.
        cdef int32_t *steps = <int32_t *>self.steps.data
        while first + 1 < self.steps.n:
            i = length_of(graph, steps[first]) - overlap_of(graph, steps[first], steps[first + 1])
            if piece.path_start < i:
                break
            first, piece.path_start = first + 1, piece.path_start - i
        piece.path_end = piece.path_start + spanned
        piece.path_length = length_of(graph, steps[first])
        i = first + 1
        while i < self.steps.n and piece.path_length < piece.path_end:
            added_by_last = length_of(graph, steps[i]) - overlap_of(graph, steps[i - 1], steps[i])
            i, piece.path_length = i + 1, piece.path_length + added_by_last
        piece.first_step, piece.n_steps, self.steps.n = first, i - first, i
        return 0

    cdef int compare(self, Piece *piece) except -1 nogil:
        """Make the CIGAR, by comparing the query with the walk as it is spelled.

        Where an overlap is inexact, the backward extension saw other bases than those.
        """
        cdef const Strands *graph = &self.index.ahead
        cdef const int32_t *step = <int32_t *>self.steps.data + piece.first_step
        cdef const int32_t *last = step + piece.n_steps - 1
        cdef int32_t at = <int32_t>piece.path_start, done = <int32_t>piece.start, n, left
        cdef int64_t i, place = self.pieces.n - 1
        cdef Move move
        piece.first_operation, piece.place = self.operations.n, place
        for i in range(self.moves.n):
            move = (<Move *>self.moves.data)[i]
            left = 0 if move.step == LINK else move.amount
            while left:
                while at == length_of(graph, step[0]) and step < last:
                    at, step = overlap_of(graph, step[0], step[1]), step + 1
                n = 1
                if move.step <= MISMATCH:
                    n = min(left, length_of(graph, step[0]) - at)
                    n = n_equal(graph.bases + graph.starts[step[0]] + at, self.forward + done, n)
                    move.step, n = MATCH if n else MISMATCH, max(n, 1)
                if move.step == MATCH:
                    memset(self.matched + done, True, n)
                    piece.matches += n
                    piece.place = min(piece.place, self.place_at(step[0], at - done, place))
                self.add_operation(piece, move.step, n)
                at, left = at + n * (move.step != INSERTION), left - n
                done += n * (move.step != DELETION)
        return 0

    cdef inline int add_operation(self, Piece *piece, int32_t operation, int32_t n) except -1 nogil:
        cdef Move *last = <Move *>self.operations.data + self.operations.n - 1
        piece.block_length += n
        if piece.n_operations and last.step == operation:
            last.amount += n
        else:
            (<Move *>added(&self.operations, sizeof(Move)))[0] = Move(operation, n)
            piece.n_operations += 1
        return 0

    cdef int choose(self) except -1 nogil:
        """Choose the primary pieces, best first, and set their mapping qualities.

        A piece is secondary if a better one covers at least half of its query bases.
        """
        cdef Piece *pieces = <Piece *>self.pieces.data
        cdef Piece *piece
        cdef Piece *better
        cdef int64_t i, j, shared, first = self.rows.n
        cdef bint is_new
        qsort(pieces, self.pieces.n, sizeof(Piece), by_score)
        for i in range(self.pieces.n):
            piece, is_new = &pieces[i], True
            for j in range(first, self.rows.n):
                better = <Piece *>self.rows.data + j
                shared = min(piece.end, better.end) - max(piece.start, better.start)
                if 2 * shared < piece.end - piece.start:
                    continue
                piece.is_secondary = True
                if better.place != piece.place:
                    better.rival = max(better.rival, piece.score)
                else:
                    is_new = False
            if not piece.is_secondary or (self.all_places and is_new):
                (<Piece *>added(&self.rows, sizeof(Piece)))[0] = piece[0]
        for j in range(first, self.rows.n):
            piece = <Piece *>self.rows.data + j
            if not piece.is_secondary:
                piece.quality = max(min(5 * (piece.score - piece.rival), 60), 0)
        qsort(<Piece *>self.rows.data + first, self.rows.n - first, sizeof(Piece), by_start)
        return 0


cdef inline int32_t overlap_of(const Strands *graph, int32_t v, int32_t w) noexcept nogil:
    cdef int32_t middle, low = graph.offsets[v], high = graph.offsets[v + 1]
    while high - low > 1:
        middle = low + (high - low) // 2
        low, high = (middle, high) if graph.targets[middle] <= w else (low, middle)
    return graph.overlaps[low]


cdef inline int order(int64_t difference) noexcept nogil:
    return (difference > 0) - (difference < 0)


cdef int by_score(const void *one, const void *other) noexcept nogil:
    cdef const Piece *a = <const Piece *>one
    cdef const Piece *b = <const Piece *>other
    return order(b.score - a.score if a.score != b.score else a.lot - b.lot)


cdef int by_start(const void *one, const void *other) noexcept nogil:
    """Primary pieces come first, along the query."""
    cdef const Piece *a = <const Piece *>one
    cdef const Piece *b = <const Piece *>other
    if a.is_secondary != b.is_secondary:
        return order(a.is_secondary - b.is_secondary)
    return by_score(a, b) if a.is_secondary or a.start == b.start else order(a.start - b.start)


cdef as_array(Buffer *buffer, size_t item, dtype):
    cdef uint8_t[::1] copy = np.empty(buffer.n * item + 1, dtype=np.uint8)
    if buffer.n:
        memcpy(&copy[0], buffer.data, buffer.n * item)
    return np.asarray(copy)[:buffer.n * item].view(dtype)
