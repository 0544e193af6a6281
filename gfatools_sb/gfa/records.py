"""A block of a graph's GFA lines, with what each says about the graph."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from gfatools_sb.errors import InputError, located
from gfatools_sb.gfa import _records
from gfatools_sb.gfa.kinds import DEPTH_TAGS, Kind
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, Ids
from gfatools_sb.graph.origin import GfaText, Ties
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.lines import Cells, LineBlock, count_lines

Result = TypeVar("Result")

PAIRS = b"LCJEG"
PATHS = b"PWO"
# What follows a position in GFA2, by whether it is the end of its segment.
END_MARKS = Texts.of(["", "$"])
# Any other record belongs to the segment that its first field names, if it names one: GFA2's
# fragments, hifiasm's A lines, miniasm's a and x lines.
NOTES = bytes(set(range(1, 256)) - set(b"#HSU" + PAIRS + PATHS))


class SegmentLines(NamedTuple):
    """The S lines of a block."""

    lines: Counts
    segments: Ids
    names: Cells
    sequences: Cells
    tags: Counts
    """Where the fields after the sequence start."""


class PairLines(NamedTuple):
    """Lines that join two oriented segments. Columns with two rows have one for each side."""

    lines: Counts
    kinds: Array
    """OTHER where a line cannot be read."""
    vertices: Ids
    """By side; NONE where the name is not the graph's."""
    first: Array
    """The side that a link leaves, or that contains the other."""
    name_starts: Counts
    name_stops: Counts
    reverse: Array
    covered: Counts
    """By side, the bases that are aligned."""
    positions: Counts
    """Four rows: an edge's two intervals; or in the first, a containment's place or a distance."""
    marked: Array
    """By position, whether it has a `$`."""
    alignment_starts: Counts
    alignment_stops: Counts
    forms: Array
    rests: Counts
    """Where the fields after the signs start, or those after an edge's positions."""
    tags: Counts

    def only(self, kept: Array) -> "PairLines":
        """Return some of the lines."""
        return PairLines._make(column[..., kept] for column in self)

    def in_order(self, by_side: Array) -> Array:
        """Return a column by side with the `first` side on top."""
        return np.where(self.first, by_side[::-1], by_side)


class GfaRecords(LineBlock):
    """Lines that belong to `graph`. The n-th S line of the whole text is segment n."""

    def __init__(
        self, graph: Topology, name: str, text: bytes, first_line: int, first_segment: int
    ) -> None:
        super().__init__(text)
        self.graph, self.first_line = graph, first_line
        self._name, self._first_segment = name, first_segment

    def error(self, line: int, message: str) -> InputError:
        """Return an error about a line of this block."""
        return InputError(located(self._name, self.first_line + line, message))

    def segments(self) -> SegmentLines:
        """Return the S lines."""
        lines, first = self.having(b"S"), self._first_segment
        table = _records.segments(self.text, self.offsets[lines])
        names, sequences = Cells(self.data, *table[:2]), Cells(self.data, *table[2:4])
        segments = np.arange(first, first + len(lines), dtype=np.int32)
        return SegmentLines(lines, segments, names, sequences, table[4])

    def depth_tags(self, segments: SegmentLines) -> Iterator[tuple[bytes, Floats, bool]]:
        """Yield each depth tag in use, its values or NaN, and whether any is not of type `i`."""
        table, real = _records.depth_tags(self.text, segments.tags)
        for tag, values, is_real in zip(DEPTH_TAGS, table, real.tolist(), strict=True):
            if not np.isnan(values).all():
                yield tag, values, is_real

    def pairs(self, letters: bytes = PAIRS) -> PairLines:
        """Return the lines of some of the record types in PAIRS."""
        lines = self.having(letters)
        table = _records.pairs(self.text, self.offsets[lines])
        kinds, first, forms, rests, tags, alignment_starts, alignment_stops = table[:7]
        starts, stops, reverse, covered, claims = table[7:17].reshape(5, 2, -1)
        segments = self.graph.names.find(Texts.cut(self.data, starts.ravel(), stops.ravel()))
        vertices = (2 * segments.reshape(2, -1) + reverse).clip(NONE).astype(np.int32)
        if claims.max(initial=NONE) != NONE:
            refuted = (claims != NONE) & (claims != self.graph.lengths_of(vertices))
            kinds[(kinds == Kind.LINK) & refuted.any(axis=0)] = Kind.INNER_EDGE
        return PairLines(
            *(lines, kinds, vertices, first, starts, stops, reverse, covered),
            *(table[17:21], table[21:], alignment_starts, alignment_stops, forms, rests, tags),
        )

    def notes(self, letters: bytes = NOTES) -> tuple[Counts, Ids]:
        """Return the lines that belong to one segment, and that segment or NONE."""
        lines = self.having(letters)
        return lines, self.graph.names.find(self.fields(lines, 2)[1].texts())

    def ids(self, letters: bytes) -> Texts:
        """Return the names that paths, edges, gaps or groups have."""
        ids = self.fields(self.having(letters), 2)[1]
        return ids.texts().take(~ids.are(b"*"))

    def ties(self) -> Ties:
        """Return the records that hold on to segments, and are no links."""
        pairs = self.pairs(b"CJEG")
        pairs = pairs.only((pairs.kinds > Kind.LINK) & (pairs.vertices != NONE).all(axis=0))
        aligned: Flags = pairs.kinds <= Kind.INNER_EDGE
        fragments = self.notes(b"F")[1]
        fragments = 2 * fragments[fragments != NONE]
        return Ties(
            np.append(pairs.vertices[0], fragments),
            np.append(pairs.vertices[1], fragments),
            np.pad(aligned, (0, len(fragments)), constant_values=True),
            np.pad(pairs.positions[0], (0, len(fragments))),
        )


def each_block(
    graph: Topology, text: GfaText, work: Callable[[GfaRecords], Result]
) -> Iterator[Result]:
    """Yield what `work` makes of each block of a graph's text, in order. It runs on threads."""
    return ordered_map(
        lambda job: work(GfaRecords(graph, text.name, *job)), _numbered(text.blocks())
    )


def _numbered(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, int, int]]:
    line, segment = 1, 0
    for block in blocks:
        yield block, line, segment
        n_lines, n_segments = count_lines(block)
        line, segment = line + n_lines, segment + n_segments
