"""A graph from FASTA whose headers list links: all that FASTG and unitig files have in common.

A segment has a record for its forward strand, for its reverse strand, or for both. Segments are
numbered in the order of their forward records, and then come those that have none.
"""

from collections.abc import Iterator

import numpy as np

from gfatools_sb.errors import quoted
from gfatools_sb.graph.arrays import Array, Counts, Growing, Ids, offsets_of
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.readers._headers import Headers
from gfatools_sb.readers._symbols import SegmentIndex
from gfatools_sb.readers.collector import Collector, warn_of
from gfatools_sb.readers.fasta_records import FastaRecords, records_of
from gfatools_sb.readers.overlap import infer_overlap
from gfatools_sb.readers.source import Source

# Comments and blank lines, and then the start of the first header.
OPENING = rb"(?:(?:#[^\n]*+|[ \t]*+)\n)*+>"


def read_fasta_graph(source: Source, format: str, headers: type[Headers]) -> Graph:
    """Read the topology. Sequences stay in the file, but for a few that tell the overlap."""
    source.keep = source.keep or source.overlap is None
    reader = _Reader(source)
    for first_line, records in records_of(source, headers):
        reader.add(first_line, records)
    return reader.finish(format, headers)


class FastaOrigin(Origin):
    """A FASTG or unitig file."""

    def __init__(
        self, source: Source, format: str, headers: type[Headers], n_forward: int, lone: Counts
    ) -> None:
        """`lone` tells which of the reverse records have no forward one."""
        super().__init__(source.name, format)
        self._source, self._headers = source, headers
        self._n_forward, self._lone = n_forward, lone

    def sequences(self, graph: Topology) -> Texts:
        return self.sequences_of(np.arange(self._n_forward + len(self._lone), dtype=np.int32))

    def streamed_sequences(self, graph: Topology) -> Iterator[Texts]:
        for _, records in records_of(self._source, self._headers):
            yield records.sequences(~records.reverse, False)
        yield self.sequences_of(self._n_forward + np.arange(len(self._lone), dtype=np.int32))

    def sequences_of(self, segments: Ids) -> Texts:
        """Load the sequences of segments given in order, reading no further than they lie."""
        cut = np.searchsorted(segments, self._n_forward)
        wanted: list[Array] = [segments[:cut], self._lone[segments[cut:] - self._n_forward]]
        loaded, passed = (GrowingTexts(), GrowingTexts()), [0, 0]
        for _, records in records_of(self._source, self._headers) if len(segments) else ():
            for strand in (0, 1):
                own = np.flatnonzero(records.reverse == strand)
                near = wanted[strand][len(loaded[strand]) :][: len(own)] - passed[strand]
                loaded[strand].extend(records.sequences(own[near[near < len(own)]], strand == 1))
                passed[strand] += len(own)
            if sum(map(len, loaded)) == len(segments):
                break
        if sum(map(len, loaded)) < len(segments):
            raise self._source.error(None, "has changed since the graph was read from it")
        return loaded[0].take() + loaded[1].take() if len(loaded[1]) else loaded[0].take()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._collector = Collector(source)
        # For each record; all but the symbols serve messages alone.
        self._symbols, self._reverse = Growing(np.uint32), Growing(np.bool_)
        self._lines, self._n_links = Growing(np.int64), Growing(np.int32)
        # For each forward record.
        self._counted = Growing(np.bool_)
        # For each reverse record, until the end shows which have no forward one.
        self._names = GrowingTexts()
        self._lengths, self._depths = Growing(np.int64), Growing(np.float32)
        self._n_misstated = self._first_misstated = self._n_empty = 0
        self._last = (0, 0, 0)  # the last record's line, bases and stated length

    def add(self, first_line: int, records: FastaRecords) -> None:
        if not len(records.rows):
            return
        starts, stops, key_starts = records.names.T
        lines, bases, stated = first_line + records.rows[:, 2], records.rows[:, 3], records.stated
        lengths = np.where(bases > 0, bases, np.maximum(stated, 0))
        symbols = self._collector.symbols(records.cut(key_starts, stops))

        forward, reverse = ~records.reverse, records.reverse
        names = records.cut(starts[forward], stops[forward])
        depths = records.depths
        self._collector.add_segments(names, symbols[forward], lengths[forward], depths[forward])
        self._counted.extend(records.counted[forward])
        self._names.extend(records.cut(starts[reverse], stops[reverse]))
        self._lengths.extend(lengths[reverse])
        self._depths.extend(depths[reverse])

        owners, strands, starts, stops, target_strands = records.links.T
        ends = np.empty(2 * len(owners), dtype=np.uint32)
        ends[::2] = 2 * symbols[owners] + strands
        ends[1::2] = 2 * self._collector.symbols(records.cut(starts, stops)) + target_strands
        self._collector.add_links(ends, 0)

        self._symbols.extend(symbols)
        self._reverse.extend(reverse)
        self._lines.extend(lines)
        self._n_links.extend(np.bincount(owners, minlength=len(lines)))
        misstated = lines[(stated >= 0) & (stated != lengths)]
        if len(misstated) and not self._n_misstated:
            self._first_misstated = int(misstated[0])
        self._n_misstated += len(misstated)
        self._n_empty += int(np.count_nonzero(bases == 0))
        self._last = (int(lines[-1]), int(bases[-1]), int(stated[-1]))

    def finish(self, format: str, headers: type[Headers]) -> Graph:
        self._check_lengths()
        lines, reverse, n_links = self._lines.take(), self._reverse.take(), self._n_links.take()
        lone = self._add_lone_reverses(reverse, lines)
        counted = np.flatnonzero(self._counted.take())
        draft = self._collector.draft(
            lambda segment: int(lines[~reverse][segment]),
            lambda link: int(lines[np.searchsorted(offsets_of(n_links), link, side="right") - 1]),
        )
        origin = FastaOrigin(self._source, format, headers, len(draft.names) - len(lone), lone)
        overlap = self._source.overlap
        if overlap is None:
            overlap = infer_overlap(self._source.name, draft, origin.sequences_of)
        draft.overlaps = overlap
        draft.depths[counted] /= np.maximum(draft.lengths[counted] - overlap, 1)
        return draft.finish(origin)

    def _check_lengths(self) -> None:
        """Refuse a file whose last record alone falls short. Elsewhere the sequence stands."""
        line, bases, stated = self._last
        if (self._n_empty == 1 and not bases) or (self._n_misstated == 1 and 0 < bases < stated):
            found = f"{bases:,} of its {stated:,} bases" if stated > 0 else "no sequence"
            raise self._source.error(line, f"the last record has {found}; is the file cut short?")
        what = "with a stated length that differs from the sequence; the sequence stands"
        warn_of(self._source, self._n_misstated, "record", what, self._first_misstated)

    def _add_lone_reverses(self, reverse: Array, lines: Counts) -> Counts:
        """Add the segments that have only a reverse record. Return those records' numbers."""
        symbols, names = self._symbols.take(), self._names.take()
        if not len(names):
            return np.empty(0, dtype=np.int64)
        if repeat := SegmentIndex(symbols[reverse]).repeat:
            first, second = lines[reverse][list(repeat)].tolist()
            strand = f"the reverse strand of {quoted(names[repeat[0]])}"
            raise self._source.error(second, f"{strand} is defined twice (first on line {first})")
        forward = SegmentIndex(symbols[~reverse])
        # With a forward record given twice the index is partial, and the draft will refuse.
        lone = forward.resolve(2 * symbols[reverse]).astype(np.int64)
        lengths, depths = self._lengths.take()[lone], self._depths.take()[lone]
        self._collector.add_segments(names.take(lone), symbols[reverse][lone], lengths, depths)
        return lone
