"""The table of walks: one column for each field of GAF."""

import numpy as np

from gfatools_sb.gfa.paths import walk_lists
from gfatools_sb.graph.arrays import NONE, Ids
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.text.columns import SIGNS, Numbers, Words
from gfatools_sb.text.rows import Field, format_block
from gfatools_sb.text.table import Row, Table
from gfatools_sb.walks.alignments import CIGAR_LETTERS, Alignments, Cigars

OPERATIONS = Texts.of(CIGAR_LETTERS.decode())
PRIMARY_OR_SECONDARY = Texts.of("PS")


class Walks(Table["Walk"]):
    """Where sequences lie in a graph: a row for each piece of a query, in the queries' order.

    `walks["NM"]` is a column, `walks[0]` a record, and a slice, a mask or a list of row numbers
    gives a table of those rows.
    """

    def __init__(self, graph: Graph, found: Alignments) -> None:
        self.graph, self.alignments = graph, found
        self.ids = np.arange(found.n_rows, dtype=np.int32)
        has_cigar = np.diff(found.cigars.offsets) > 0
        self.table = {
            "query": Words(found.names, self.ids),
            "query_length": Numbers(found.query_lengths),
            "query_start": Numbers(found.query_starts),
            "query_end": Numbers(found.query_ends),
            "strand": Words(SIGNS, found.is_reverse),
            "path": Words(walk_lists(graph.names, found.walks), self.ids),
            "path_length": Numbers(found.path_lengths),
            "path_start": Numbers(found.path_starts),
            "path_end": Numbers(found.path_ends),
            "matches": Numbers(found.matches),
            "block_length": Numbers(found.block_lengths),
            "mapq": Numbers(found.mapping_qualities),
            "NM": Numbers.where(has_cigar, found.block_lengths - found.matches),
            "cg": Words(_spelled(found.cigars), np.where(has_cigar, self.ids, NONE)),
            "tp": Words(PRIMARY_OR_SECONDARY, found.is_secondary),
        }

    def _row(self, row_id: int) -> "Walk":
        return Walk(self, row_id)

    @property
    def vertices(self) -> WalkList:
        """The steps of all rows end to end, and where each row's start, with their total last."""
        return self.alignments.walks.take(self.ids)


class Walk(Row[Walks]):
    """One piece of a query, and the walk that it lies on."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<Walk of {self.query}:{self.query_start}-{self.query_end}>"

    @property
    def vertices(self) -> Ids:
        """The steps of `path`."""
        return self._rows.alignments.walks.take(np.array([self._id])).steps

    @property
    def sequence(self) -> str:
        """The graph's own bases for the piece, on the query's strand."""
        return bases_of(self._rows.graph, self._rows.alignments.take(np.array([self._id])))[0]


def no_alignments() -> Alignments:
    """Return a batch without rows."""
    counts, flags, nothing = np.zeros(0, np.int64), np.zeros(0, bool), WalkList.of([])
    lists = nothing, Cigars(np.zeros(0, np.uint8), *nothing), Texts.blank(0)
    return Alignments._make([*[counts] * 4, flags, *[counts] * 6, flags, *lists])


def along_queries(found: Alignments) -> WalkList:
    """Return the walks, each read in the direction of its query."""
    return found.walks.oriented((2 * np.arange(found.n_rows) + found.is_reverse).astype(np.int32))


def bases_of(graph: Graph, found: Alignments) -> Texts:
    """Return the graph's own bases for each piece, on the query's strand."""
    walks = along_queries(found)
    pieces = Pieces.of(graph, walks, walks.overlaps(graph))
    starts = np.where(found.is_reverse, pieces.lengths() - found.path_ends, found.path_starts)
    return graph.bases.spell(pieces.window(starts, starts + found.path_ends - found.path_starts))


def _spelled(cigars: Cigars) -> Texts:
    template = [Field(Numbers(cigars.lengths)), Field(Words(OPERATIONS, cigars.operations))]
    operations = format_block(template, np.arange(len(cigars.lengths)))
    return Texts(operations.pool, operations.offsets[cigars.offsets])
