# Extend an alignment from a seed along the links, by wavefronts (Zhang and others, 2022).
#
# A **cell** is a place in the graph and one in the query, after some edits and then as many
# matches as follow. Wave `n` has the cells of `n` edits. Of the cells on one diagonal of a vertex
# only the furthest counts. A match scores 1 and an edit costs `penalty`. The search ends when the
# score has fallen too far below its best, and it drops the cells that lag far behind their wave.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from gfatools_sb.walks._buffer cimport Buffer, added
from gfatools_sb.walks._index cimport Strands, hashed, length_of

cdef extern from *:
    int trailing_zeros "__builtin_ctzll"(uint64_t) noexcept nogil

cdef enum:
    MATCH, MISMATCH, INSERTION, DELETION  # as in alignments.py
    LINK, START

cdef enum:
    # X-drop: the score may fall below its best by LEAST_DROP plus the lesser of that best and a
    # sixth of the query's length, but never by more than MOST_DROP.
    LEAST_DROP = 16
    MOST_DROP = 240
    MOST_LAG = 120
    WIDEST_WAVE = 1000
    # With this many cells, the best so far is fixed, and the search starts afresh from there.
    MOST_CELLS = 1 << 18
    N_DIAGONALS = 1 << 13

cdef struct Cell:
    int32_t vertex, at, done  # `at` bases of the vertex and `done` of the query lie behind
    int32_t parent
    uint32_t walk  # a hash of the vertices so far
    uint8_t step  # what led here from the parent
    uint8_t is_tied  # another walk comes here with as few edits
    uint8_t is_passed  # a cell of the same wave is further on this diagonal

cdef struct Diagonal:
    uint64_t key
    int32_t cell

cdef struct Move:
    int32_t step, amount  # a number of bases, or for LINK the vertex that it leads to

cdef struct Search:
    Buffer cells
    uint64_t number  # of this search. It is part of each key, so the table is never cleared.
    int penalty
    int64_t most_edits  # in one extension
    bint is_bounded, is_tied
    Diagonal diagonals[N_DIAGONALS]  # a cache: a lost entry costs only time

cdef struct Reach:
    int32_t vertex, at, done
    int64_t score


cdef inline int32_t n_equal(const uint8_t *a, const uint8_t *b, int32_t most) noexcept nogil:
    cdef int32_t n = 0
    cdef uint64_t x = 0, y = 0
    while n < most:
        memcpy(&x, a + n, 8)
        memcpy(&y, b + n, 8)
        if x != y:
            return min(n + (trailing_zeros(x ^ y) >> 3), most)
        n += 8
    return most


cdef inline int32_t start_of(const Search *search, const Cell *cell) noexcept nogil:
    """Return the query position at which a cell's run of matches starts."""
    cdef const Cell *before = <Cell *>search.cells.data + max(cell.parent, 0)
    return before.done + (cell.step == MISMATCH or cell.step == INSERTION)


cdef inline int offer(
    Search *search, const Strands *graph, const uint8_t *query, int32_t size, Cell cell,
    int64_t wave,
) except -1 nogil:
    """Add a cell to the wave that starts at index `wave`, unless its diagonal has one as far."""
    cdef uint64_t key = <uint64_t>cell.vertex << 32 | <uint32_t>(cell.at - cell.done)
    key = hashed(key + search.number * 0xD6E8FEB86659FD93ULL)
    cdef Diagonal *diagonal = &search.diagonals[key & (N_DIAGONALS - 1)]
    cdef Cell *other = <Cell *>search.cells.data + diagonal.cell if diagonal.key == key else NULL
    if other and other.done >= cell.done:
        if diagonal.cell >= wave and other.walk != cell.walk:
            other.is_tied |= cell.done >= start_of(search, other)
        return 0
    if other and diagonal.cell >= wave:
        other.is_passed = True
    cdef int32_t most = min(length_of(graph, cell.vertex) - cell.at, size - cell.done)
    most = n_equal(graph.bases + graph.starts[cell.vertex] + cell.at, query + cell.done, most)
    cell.at, cell.done = cell.at + most, cell.done + most
    diagonal.key, diagonal.cell = key, <int32_t>search.cells.n
    (<Cell *>added(&search.cells, sizeof(Cell)))[0] = cell
    return 0


cdef inline int32_t lag_limit(
    Search *search, int64_t wave, int32_t furthest, int32_t lag
) noexcept nogil:
    """Return the query position that a cell of the wave must reach, or else be pruned."""
    cdef Cell *cells = <Cell *>search.cells.data
    cdef int64_t i, n = search.cells.n - wave
    while n > WIDEST_WAVE and lag:
        n = 0
        for i in range(wave, search.cells.n):
            n += cells[i].done >= furthest - lag
        if n > WIDEST_WAVE:
            lag, search.is_bounded = lag // 2, True
    return furthest - lag


cdef inline int64_t best_cell(
    Search *search, const Strands *graph, const uint8_t *query, int32_t size, int end_bonus,
    Reach *reach,
) except -1 nogil:
    """Search from a place, and return the cell with the best score. `reach` gets that score."""
    cdef int64_t i, stop, score, wave = 0, best = 0, n_edits = 0, base = reach.score - reach.done
    cdef int32_t arc, step, furthest, least, drop
    cdef bint is_tied = False
    cdef Cell cell
    search.number += 1
    search.cells.n, reach.score = 0, -1
    cell = Cell(reach.vertex, reach.at, reach.done, -1, 0, START, 0, 0)
    offer(search, graph, query, size, cell, 0)
    while True:
        i, furthest = wave, 0
        while i < search.cells.n:
            cell = (<Cell *>search.cells.data)[i]
            furthest, score = max(furthest, cell.done), base + cell.done
            score += end_bonus if cell.done == size else 0
            if score > reach.score:
                best, reach.score, is_tied = i, score, False
            elif score == reach.score and cell.done == size:
                is_tied |= cell.walk != (<Cell *>search.cells.data)[best].walk
            if cell.at == length_of(graph, cell.vertex) and cell.done < size:
                for arc in range(graph.offsets[cell.vertex], graph.offsets[cell.vertex + 1]):
                    if graph.overlaps[arc] >= 0 and search.cells.n < 2 * MOST_CELLS:
                        offer(search, graph, query, size, Cell(
                            graph.targets[arc], graph.overlaps[arc], cell.done, <int32_t>i,
                            <uint32_t>hashed(<uint64_t>cell.walk << 32 | graph.targets[arc]),
                            LINK, 0, 0,
                        ), wave)
            i += 1
        base, n_edits = base - search.penalty, n_edits + 1
        drop = <int32_t>min(LEAST_DROP + min(reach.score, size // 6), <int64_t>MOST_DROP)
        if (
            base + size + end_bonus <= reach.score or base + furthest + drop < reach.score
            or wave == search.cells.n or search.cells.n > MOST_CELLS or n_edits > search.most_edits
        ):
            search.is_tied |= is_tied
            return best
        least = lag_limit(search, wave, furthest, min(drop, <int32_t>MOST_LAG))
        stop = search.cells.n
        for step in range(MISMATCH, DELETION + 1):  # of equals, the first stands
            for i in range(wave, stop):
                cell = (<Cell *>search.cells.data)[i]
                if cell.done < least or cell.is_passed or cell.done == size:
                    continue
                cell.at, cell.done = cell.at + (step != INSERTION), cell.done + (step != DELETION)
                if cell.at <= length_of(graph, cell.vertex):
                    cell.parent, cell.step, cell.is_tied = <int32_t>i, step, False
                    offer(search, graph, query, size, cell, stop)
        wave = stop


cdef inline int extend(
    Search *search, const Strands *graph, const uint8_t *query, int32_t size, int end_bonus,
    Reach *reach, Buffer *moves,
) except -1 nogil:
    """Extend `reach` to the best-scoring end point, and append the traceback to `moves`."""
    cdef int64_t at, first, before
    cdef Cell *cells
    cdef Cell cell
    cdef int32_t matched
    while True:
        before = reach.done
        at, first = best_cell(search, graph, query, size, end_bonus, reach), moves.n
        cells = <Cell *>search.cells.data
        reach.vertex, reach.at, reach.done = cells[at].vertex, cells[at].at, cells[at].done
        while at >= 0:
            cell, at = cells[at], cells[at].parent
            search.is_tied |= cell.is_tied
            matched = cell.done - (start_of(search, &cell) if at >= 0 else before)
            if matched:
                (<Move *>added(moves, sizeof(Move)))[0] = Move(MATCH, matched)
            if cell.step != START:
                (<Move *>added(moves, sizeof(Move)))[0] = Move(
                    cell.step, cell.vertex if cell.step == LINK else 1
                )
        turn(<Move *>moves.data + first, moves.n - first)
        if search.cells.n <= MOST_CELLS or reach.done == size:
            return 0
        if reach.done == before:
            search.is_bounded = True
            return 0


cdef inline void turn(Move *moves, int64_t n) noexcept nogil:
    cdef int64_t i
    for i in range(n // 2):
        moves[i], moves[n - 1 - i] = moves[n - 1 - i], moves[i]
