"""Alignments of sequences to walks of the graph, a batch at a time. The columns are GAF's.

query        ──────[query_start        query_end)──────
walk      ═══a═══════[path_start══b══path_end)═══c════      spelled with each overlap once
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import Array, Counts, Flags, Ids, offsets_of, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList

CIGAR_LETTERS = b"=XIDM"
MATCH, MISMATCH, INSERTION, DELETION, ALIGNED = range(len(CIGAR_LETTERS))
"""An insertion has bases of the query alone. ALIGNED is another aligner's `M`."""


class Cigars(NamedTuple):
    """CIGAR `i` is the operations `offsets[i]:offsets[i + 1]`. It is empty if it is not known."""

    operations: Array
    """Indices into CIGAR_LETTERS."""
    lengths: Ids
    offsets: Counts

    def take(self, rows: Array) -> "Cigars":
        """Return the CIGARs at `rows`."""
        starts, stops = self.offsets[:-1][rows], self.offsets[1:][rows]
        at = spans(starts, stops)
        return Cigars(self.operations[at], self.lengths[at], offsets_of(stops - starts))


class Alignments(NamedTuple):
    """A row for each piece (local alignment) of a query. A query's rows are consecutive."""

    queries: Counts
    """The number of each row's query, counted over all the batches."""
    query_lengths: Counts
    query_starts: Counts
    query_ends: Counts
    is_reverse: Flags
    """GAF's strand is `-`. Our aligner never sets this: it reverses the walk instead."""
    path_lengths: Counts
    path_starts: Counts
    path_ends: Counts
    matches: Counts
    block_lengths: Counts
    mapping_qualities: Counts
    is_secondary: Flags
    """Flags a secondary alignment: the same query bases align as well or better elsewhere."""
    walks: WalkList
    cigars: Cigars
    names: Texts
    """The name of each row's query."""

    @property
    def n_rows(self) -> int:
        """The number of rows."""
        return len(self.queries)

    def take(self, rows: Array) -> "Alignments":
        """Return the rows at these indices, or the flagged ones."""
        return Alignments._make(
            x[rows] if isinstance(x, np.ndarray) else x.take(rows) for x in self
        )

    def on_query(self, rows: Array, positions: Array, after_insertion: bool = False) -> Counts:
        """Lift positions on the walks of `rows` over to their queries, through the CIGARs.

        The rows must have CIGARs. Beyond an alignment's ends, no indels are assumed.
        """
        operations, lengths, offsets = self.cigars
        on_walk = offsets_of(lengths * (operations != INSERTION))
        on_query = offsets_of(lengths * (operations != DELETION))
        firsts, stops = offsets[rows], offsets[rows + 1]
        wanted = positions - self.path_starts[rows] + on_walk[firsts]
        inside = wanted.clip(on_walk[firsts], on_walk[stops])
        at = np.searchsorted(on_walk, inside, side="right" if after_insertion else "left") - 1
        at = at.clip(firsts, stops - 1)
        within = np.minimum(inside - on_walk[at], on_query[at + 1] - on_query[at])
        found: Counts = on_query[at] - on_query[firsts] + within + wanted - inside
        return self.query_starts[rows] + found

    @classmethod
    def joined(cls, batches: Sequence["Alignments"]) -> "Alignments":
        """Return the rows of at least one batch, in order."""
        *columns, walks, cigars, names = zip(*batches, strict=True)
        operations, lengths, offsets = zip(*cigars, strict=True)
        sizes = np.concatenate([np.diff(own) for own in offsets])
        pools = np.concatenate([own.pool for own in names])
        return cls._make(
            [
                *map(np.concatenate, columns),
                WalkList.joined(list(walks)),
                Cigars(np.concatenate(operations), np.concatenate(lengths), offsets_of(sizes)),
                Texts(pools, offsets_of(np.concatenate([own.sizes() for own in names]))),
            ]
        )
