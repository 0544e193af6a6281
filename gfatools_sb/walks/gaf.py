"""GAF, ours or another aligner's, as batches of alignments. A path takes one of three forms:

    >s2>s5<s6               segments
    >chr1:5-8>foo:8-16      intervals of rGFA's stable sequences
    chr1                    a whole stable sequence, or a whole segment, as in PAF

All become walks of segments, with lengths and offsets along those walks.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from gfatools_sb.errors import quoted
from gfatools_sb.gfa import _steps
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, offsets_of
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers.source import Source
from gfatools_sb.text.lines import Cells, LineBlock, count_lines
from gfatools_sb.walks.alignments import CIGAR_LETTERS, DELETION, INSERTION, Alignments, Cigars
from gfatools_sb.walks.stable import StableSequences

# vg's header, or the first five columns of the first line that is no header.
GAF_START = re.compile(
    rb"@HD\tVN:Z:|(?:[@#][^\n]*\n|[ \t]*\n)*?[^\t\n]*\t\d+(?:\t(?:-?\d+|\*)){2}\t[-+*]\t"
)
N_COLUMNS = 12
NAME, STRAND, PATH, QUALITY = 0, 4, 5, 11
NUMBER_COLUMNS = (1, 2, 3, 6, 7, 8, 9, 10, QUALITY)
UNKNOWN_QUALITY = 255
OPERATIONS = np.array([CIGAR_LETTERS.find(byte) for byte in range(256)], dtype=np.int8)
OTHER_GRAPH = "was it aligned to another graph?"


def holds_gaf(source: Source) -> bool:
    """Return whether the file's first bytes look like GAF."""
    return GAF_START.match(source.head) is not None


def read_gaf(graph: Graph, source: Source) -> Iterator[Alignments]:
    """Yield the aligned lines, with the queries numbered from 0. No query spans two batches."""
    stable = cache(partial(StableSequences, graph))
    batches = ordered_map(lambda job: _Block(graph, stable, source, *job).read(), _blocks(source))
    held, n_queries = None, 0
    for batch in batches:
        batch = batch if held is None else Alignments.joined([held, batch])
        if batch.n_rows:
            batch = batch._replace(queries=n_queries + np.cumsum(_starts_query(batch)) - 1)
            n_queries = int(batch.queries[-1])
            is_last = batch.queries == n_queries
            held = batch.take(is_last)
            if not is_last[0]:
                yield batch.take(~is_last)
    if held is not None:
        yield held


def _blocks(source: Source) -> Iterator[tuple[bytes, int]]:
    first_line = 1
    for text in source.blocks():
        yield text, first_line
        first_line += count_lines(text)[0]


def _starts_query(rows: Alignments) -> Flags:
    """Flag the rows that start a new query.

    Mates may share a name, so a new query also starts where the length changes, or where two
    primary alignments overlap by more than half of the read.
    """
    starts = np.diff(rows.names.numbered()[0], prepend=NONE) != 0
    starts[1:] |= np.diff(rows.query_lengths) != 0
    primary = np.flatnonzero(~rows.is_secondary)
    earlier, later = primary[:-1], primary[1:]
    shared = np.minimum(rows.query_ends[earlier], rows.query_ends[later])
    shared -= np.maximum(rows.query_starts[earlier], rows.query_starts[later])
    named = np.cumsum(starts)
    starts[later] |= (named[earlier] == named[later]) & (2 * shared > rows.query_lengths[later])
    is_first: Flags = starts
    return is_first


class _Block(LineBlock):
    """Whole lines of GAF. A row is a line with an alignment."""

    def __init__(
        self,
        graph: Graph,
        stable: Callable[[], StableSequences],
        source: Source,
        text: bytes,
        first_line: int,
    ) -> None:
        super().__init__(text)
        self._graph, self._stable = graph, stable
        self._source, self._first_line = source, first_line
        fields = self.fields(np.arange(len(self.kept)), N_COLUMNS)
        self._has_strand = fields[STRAND].are(b"+") | fields[STRAND].are(b"-")
        skipped = fields[PATH].are(b"*")
        for line in np.flatnonzero(~self._has_strand & ~skipped).tolist():
            skipped[line] = self.line(line).lstrip()[:1] in b"@#"
        self._lines = np.flatnonzero(~skipped)
        self._fields = [cells.take(self._lines) for cells in fields]

    def read(self) -> Alignments:
        """Return the rows, with their queries not yet numbered."""
        fields, tags = self._fields, self._fields[QUALITY].stops
        *of_query, lengths, starts, ends, matches, block_lengths, qualities = self._numbers()
        cigars = self._cigars(of_query[2] - of_query[1], ends - starts)
        walks, lengths, shifts = self._walks(lengths, starts, ends)
        return Alignments._make(
            [
                np.zeros(len(lengths), dtype=np.int64),
                *of_query,
                fields[STRAND].are(b"-"),
                *(lengths, starts + shifts, ends + shifts, matches, block_lengths, qualities),
                self.tags(self._lines, tags, b"tp:A:")[1].are(b"S"),
                *(walks, cigars, fields[NAME].texts()),
            ]
        )

    def _refuse(
        self, faulty: Array, cause: str | Callable[[int], str], rows: Array | None = None
    ) -> None:
        """Raise an error for the first flagged item. `rows` has each item's row."""
        for at in np.flatnonzero(faulty)[:1].tolist():
            line = self._first_line + int(self._lines[at if rows is None else rows[at]])
            raise self._source.error(line, cause if isinstance(cause, str) else cause(at))

    def _numbers(self) -> Counts:
        fields = self._fields
        too_few = f"has fewer than the {N_COLUMNS} columns of GAF; is the file cut short?"
        self._refuse(fields[QUALITY].sizes() == 0, too_few)
        self._refuse(~self._has_strand[self._lines], "the strand in column 5 is neither + nor -")
        numbers: Counts = np.stack([fields[column].whole_numbers() for column in NUMBER_COLUMNS])
        numbers[-1, fields[QUALITY].are(b"*")] = UNKNOWN_QUALITY
        self._refuse(
            numbers.min(axis=0) < 0,
            lambda row: f"column {NUMBER_COLUMNS[numbers[:, row].argmin()] + 1} is no whole number",
        )
        for what, (lengths, starts, ends) in {"query": numbers[:3], "path": numbers[3:6]}.items():
            cause = f"the start and the end on the {what} do not lie in order within its length"
            self._refuse((starts > ends) | (ends > lengths), cause)
        return numbers

    def _cigars(self, on_query: Counts, on_path: Counts) -> Cigars:
        cells = self.tags(self._lines, self._fields[QUALITY].stops, b"cg:Z:")[1]
        texts = cells._replace(stops=np.where(cells.are(b"*"), cells.starts, cells.stops)).texts()
        letters = np.flatnonzero(texts.pool > ord("9"))
        lengths = Cells(texts.pool, np.append(0, letters + 1)[:-1], letters).integers()
        operations = OPERATIONS[texts.pool[letters]]
        offsets = np.searchsorted(letters, texts.offsets)

        def totals(values: Array) -> Counts:
            return np.diff(offsets_of(values)[offsets])

        faulty = totals((operations == NONE) | (lengths < 0) | (lengths >= 2**31)) > 0
        faulty |= totals(lengths * (operations != DELETION)) != on_query
        faulty |= totals(lengths * (operations != INSERTION)) != on_path
        cause = "cg is no CIGAR of =, X, M, I and D that fits the line's starts and ends"
        self._refuse(faulty & (texts.sizes() > 0), cause)
        return Cigars(operations.view(np.uint8), lengths.astype(np.int32), offsets)

    def _walks(
        self, lengths: Counts, starts: Counts, ends: Counts
    ) -> tuple[WalkList, Counts, Counts]:
        """Return the walks, their lengths, and how far along each its path begins."""
        graph, paths = self._graph, self._fields[PATH]
        is_bare = ~np.isin(self.data[paths.starts], list(b"<>"))
        letters, stops = np.full(len(lengths), ord("W"), np.uint8), paths.stops.copy()
        stops[is_bare] = paths.starts[is_bare]
        steps, offsets, _, named, _ = _steps.read(
            self.text, letters, paths.starts, stops, graph.names.by_number
        )
        names = Texts.cut(self.text, named[:, 1], named[:, 2])
        segments = graph.names.find(names)
        steps[named[:, 0]] += 2 * segments
        walks, before, after = WalkList(steps, offsets), 0 * lengths, 0 * lengths
        if is_bare.any() or NONE in segments:
            names = names.take(segments == NONE)
            walks, before, after = self._from_stable(walks, names, is_bare, starts, ends)

        arcs = walks.arcs(graph)
        self._refuse(
            walks.continued() & (arcs == NONE),
            lambda at: (
                f"no link joins {self._step(walks.steps[at - 1])} to "
                f"{self._step(walks.steps[at])}; {OTHER_GRAPH}"
            ),
            walks.owners(),
        )
        spelled = Pieces.of(graph, walks, walks.overlaps(graph)).lengths()
        expected = spelled - before - after
        self._refuse(
            lengths != expected,
            lambda row: (
                f"the path's length is {lengths[row]:,}, and in the graph it is "
                f"{expected[row]:,}; {OTHER_GRAPH}"
            ),
        )
        return walks, spelled, before

    def _from_stable(
        self, listed: WalkList, unknown: Texts, is_bare: Flags, starts: Counts, ends: Counts
    ) -> tuple[WalkList, Counts, Counts]:
        """Put segments in the place of bare names, and of the `unknown` steps, which are negative.

        Also return the bases that each walk has before its path and after it. These are negative
        for a whole stable sequence, of which the walk has only the aligned segments.
        """
        stable, bare = self._stable(), np.flatnonzero(is_bare)
        bare_names = self._fields[PATH].take(bare).texts()
        whole, segments = stable.names.find(bare_names), self._graph.names.find(bare_names)
        bare_steps = 2 * np.where(whole == NONE, segments, NONE)
        items = WalkList(
            np.insert(listed.steps, listed.offsets[bare], bare_steps),
            offsets_of(listed.sizes() + is_bare),
        )
        rows = items.owners()
        wanted = np.concatenate(
            [
                np.flatnonzero((items.steps < 0) & ~is_bare[rows]),
                items.offsets[bare[bare_steps < 0]],
            ]
        )
        names = unknown + bare_names.take(bare_steps < 0)
        bare, whole = bare[bare_steps < 0], whole[bare_steps < 0]
        sequences, firsts, stops = _intervals(stable, unknown)
        found, *margins = stable.walks(
            np.append(sequences, whole),
            np.append(firsts, starts[bare]),
            np.append(stops, ends[bare]),
        )
        self._refuse(
            found.sizes() == 0,
            lambda at: (
                f"the graph has no segment or stable interval {quoted(names[at])}; " + OTHER_GRAPH
            ),
            rows[wanted],
        )
        margins[0][len(unknown) :] -= starts[bare]
        margins[1][len(unknown) :] -= stable.lengths[whole] - ends[bare]

        n_items, strands = len(items.steps), items.steps[wanted] & 1
        chosen = 2 * np.arange(n_items, dtype=np.int32)
        chosen[wanted] = 2 * (n_items + np.arange(len(wanted))) + strands
        parts = WalkList.joined([WalkList(items.steps, np.arange(n_items + 1)), found])
        parts = parts.oriented(chosen)
        spare = np.zeros((2, n_items), dtype=np.int64)
        spare[strands, wanted], spare[strands ^ 1, wanted] = margins
        walks = WalkList(parts.steps, parts.offsets[items.offsets])
        return walks, spare[0, items.offsets[:-1]], spare[1, items.offsets[1:] - 1]

    def _step(self, vertex: int) -> str:
        return quoted("><"[vertex & 1] + self._graph.names[vertex >> 1])


def _intervals(stable: StableSequences, steps: Texts) -> tuple[Ids, Counts, Counts]:
    """Read `name:start-end`, where the name may hold colons and dashes of its own."""
    firsts, stops = steps.offsets[:-1], steps.offsets[1:]

    def last(mark: str) -> Counts:
        places = np.append(0, np.flatnonzero(steps.pool == ord(mark)))
        found: Counts = places[np.searchsorted(places, stops) - 1].clip(firsts, stops)
        return found

    colons, dashes = last(":"), last("-")
    return (
        stable.names.find(Texts.cut(steps.pool, firsts, colons)),
        Cells(steps.pool, colons + 1, dashes).integers(),
        Cells(steps.pool, dashes + 1, stops).integers(),
    )
