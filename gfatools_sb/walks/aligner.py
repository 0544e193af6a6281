"""Align sequences to a graph: index it once, and then seed and extend on threads.

`_index.pyx` finds the seeds, `_wavefront.pxd` extends them, and `_align.pyx` chooses the pieces.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from gfatools_sb import progress
from gfatools_sb.errors import InputError, UsageError, located, quoted
from gfatools_sb.graph.arrays import Ids, offsets_of, sorted_set, spans
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers.queries import SequenceBatch
from gfatools_sb.walks._align import Batch
from gfatools_sb.walks._index import Index
from gfatools_sb.walks.alignments import Alignments, Cigars

MIN_IDENTITY = 0.8
# A, C, G and T are 0 to 3. The kernels take the rest for unknown.
CODES = np.full(256, 8, dtype=np.uint8)
CODES[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2
# k is log4 of the graph's bases plus this, so a random k-mer has about one chance in 4 **
# SPARE_BASES, or less, of being in the graph.
SPARE_BASES = 4
# Of the k-mers of a graph with more bases than DENSE_MAX_BASES, one in SAMPLING is a seed.
DENSE_MAX_BASES = 250_000
SAMPLING = 4
MAX_BASES = 2**31 - 16


class Aligner:
    """Aligns to one graph, and counts the queries."""

    def __init__(
        self,
        graph: Graph,
        min_identity: float = MIN_IDENTITY,
        all_places: bool = False,
        counts_ties: bool = True,
    ) -> None:
        """`all_places` also reports secondary alignments. With `counts_ties`, an equally good walk
        through the same locus lowers the mapping quality, as a hit elsewhere always does."""
        if not 0 <= min_identity <= 1:
            raise UsageError(f"the least identity is a share from 0 to 1, not {min_identity}")
        sequences, name = graph.sequences, graph.origin.name
        self._n_bases = len(sequences.pool)
        if not self._n_bases:
            cause = "has no sequences to align to; give them with --sequences FASTA"
            raise InputError(located(name, None, cause))
        graph.bases.require_dna()
        for segment in np.flatnonzero(graph.lengths > MAX_BASES)[:1]:
            cause = f"segment {quoted(graph.names[segment])} is too long to align to"
            raise InputError(located(name, None, cause))
        k = ((2 * self._n_bases).bit_length() + 1) // 2 + SPARE_BASES
        sampling = SAMPLING if self._n_bases > DENSE_MAX_BASES else 1
        with progress.task("Indexing the graph"):
            rows = (
                np.ascontiguousarray(graph.arcs.offsets),
                np.ascontiguousarray(graph.arcs.targets),
            )
            self._index = Index(
                CODES[sequences.pool], sequences.offsets, *rows, _overlaps(graph), k, sampling
            )
        # A match scores 1, so with an edit penalty of 4 the score falls below 75% identity.
        penalty = 4 if min_identity >= MIN_IDENTITY else 3
        self._settings = min_identity, penalty, all_places, counts_ties
        self.n_queries = self.n_aligned = 0
        self.n_bounded = 0
        """How many queries hit a search limit, and so may have a better alignment."""

    def batches(
        self,
        records: Iterable[SequenceBatch],
        then: Callable[[Alignments, SequenceBatch], Any] = lambda alignments, _: alignments,
    ) -> Iterator[Any]:
        """Yield `then(alignments, batch)` for each batch. `then` runs on the worker threads."""

        def numbered() -> Iterator[tuple[int, SequenceBatch]]:
            for batch in records:
                first, self.n_queries = self.n_queries, self.n_queries + len(batch.names)
                yield first, batch

        def work(job: tuple[int, SequenceBatch]) -> tuple[Any, int, int]:
            alignments, n_bounded = self._align(*job)
            return (
                then(alignments, job[1]._replace(first=job[0])),
                len(sorted_set(alignments.queries)),
                n_bounded,
            )

        for result, n_aligned, n_bounded in ordered_map(work, numbered()):
            self.n_aligned += n_aligned
            self.n_bounded += n_bounded
            yield result

    def _align(self, first: int, batch: SequenceBatch) -> tuple[Alignments, int]:
        pieces, steps, operations, n_bounded = Batch(self._index, *self._settings).align(
            batch.bases.pool, batch.bases.offsets, CODES, self._n_bases
        )
        queries, *columns = np.ascontiguousarray(pieces.T)
        is_secondary, first_steps, n_steps, first_operations, n_operations = columns[9:14]
        kinds, lengths = operations[spans(first_operations, first_operations + n_operations)].T
        alignments = Alignments._make(
            [
                first + queries,
                *columns[:3],
                np.zeros(len(queries), dtype=bool),
                *columns[3:9],
                is_secondary > 0,
                WalkList(steps[spans(first_steps, first_steps + n_steps)], offsets_of(n_steps)),
                Cigars(kinds.astype(np.uint8), lengths.copy(), offsets_of(n_operations)),
                batch.names.take(queries),
            ]
        )
        return alignments, n_bounded


def _overlaps(graph: Graph) -> Ids:
    """Return each arc's overlap (row 0), and that of its reverse complement arc (row 1).

    Both are -1 for an arc that no alignment can take: one of its segments has no sequence, or is
    shorter than the overlap.
    """
    sources, targets, overlaps = graph.arc_sources(), graph.arcs.targets, graph.arcs.overlaps
    both = np.stack([overlaps, overlaps[graph.find_arcs(targets ^ 1, sources ^ 1)]])
    room = np.where(graph.bases.has_sequence, graph.sequences.sizes(), -1)
    both[:, both.max(axis=0) > np.minimum(room[sources >> 1], room[targets >> 1])] = -1
    return both
