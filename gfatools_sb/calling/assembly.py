"""A sample's own assembled sequence. It spans what no single read can: long insertions, and
stretches that are too unlike the reference for a read to align."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from gfatools_sb import progress
from gfatools_sb.depth.branches import best_ways_on
from gfatools_sb.edit import clean as cleaning
from gfatools_sb.graph.arrays import Counts, offsets_of
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.readers.queries import BATCH_BASES, SequenceBatch
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.builder import build_with_facts
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments

USUAL_K = 31
SHORTEST_K = 17
K_MAX_SHARE_OF_READ = 0.6
# Each segment is aligned with this many bases on each side, from at most this many neighbours.
CONTEXT_BASES = 100
CONTEXT_STEPS = 8
# A shorter piece of a consensus is mostly overlap with its neighbours, or an adapter.
CONSENSUS_MIN_BASES = 100
# The memory that cleaning takes at its peak.
BYTES_A_SEGMENT = 400
BYTES_A_BASE = 6


class Assembler(NamedTuple):
    """The options of `build`. With no `k`, the reads' length sets it."""

    k: int | None
    d: int
    memory: int | str | None
    tmp_dir: str | None

    def fitting(self, read_length: float) -> "Assembler":
        """Return the options with a k."""
        k = int(np.clip(K_MAX_SHARE_OF_READ * read_length, SHORTEST_K, USUAL_K)) | 1
        return self if self.k is not None else self._replace(k=k)

    def graph(self, reads: Callable[[int], Iterable[bytes]], collapse: bool = False) -> Graph:
        """Return the clean graph of some reads."""
        assert self.k is not None

        def padded(k: int) -> Iterable[bytes]:
            """Add one dummy solid k-mer, too short to matter: `build` refuses reads with none."""
            return chain(reads(k), [(b"A" * (k - 1) + b"C\n") * self.d])

        graph = build_with_facts(padded, self.k, self.d, False, self.memory, self.tmp_dir).graph
        peak = BYTES_A_SEGMENT * graph.n_segments + BYTES_A_BASE * len(graph.sequences.pool)
        Budget(self.memory).require(peak, f"the variants of {graph.n_segments:,} unipaths")
        with progress.task("Cleaning"):
            return cleaning.clean(graph, cleaning.Settings(collapse), [])


def contigs(graph: Graph, aligner: Aligner) -> Iterator[SequenceBatch]:
    """Yield each segment that the reference lacks, with flanks from its deepest neighbours."""
    onward, costs = best_ways_on(graph), offsets_of(graph.lengths + 2 * CONTEXT_BASES)
    cuts = np.flatnonzero(np.diff(costs[:-1] // BATCH_BASES)) + 1
    for segments in filter(len, np.split(np.arange(graph.n_segments, dtype=np.int32), cuts)):
        bare = SequenceBatch(Texts.blank(len(segments)), graph.sequences.take(segments))
        for exact in aligner.batches([bare], _exact):
            segments = np.delete(segments, exact)
        count = np.arange(len(segments), dtype=np.int32)
        back = WalkList.along(onward, 2 * segments + 1, most=CONTEXT_STEPS).oriented(2 * count + 1)
        ahead = WalkList.along(onward, 2 * segments, most=CONTEXT_STEPS)
        halves = WalkList.joined([back, ahead.only(ahead.continued())])
        halves = halves.take(np.stack([count, count + len(count)], axis=1).ravel())
        walks = WalkList(halves.steps, halves.offsets[::2].copy())
        ends = Pieces.of(graph, back, back.overlaps(graph)).lengths()
        whole = Pieces.of(graph, walks, walks.overlaps(graph))
        pieces = whole.window(ends - graph.lengths[segments] - CONTEXT_BASES, ends + CONTEXT_BASES)
        yield SequenceBatch(Texts.blank(len(segments)), graph.bases.spell(pieces))


def _exact(rows: Alignments, batch: SequenceBatch) -> Counts:
    is_exact = rows.matches == np.maximum(rows.query_lengths, rows.block_lengths)
    exact: Counts = rows.queries[is_exact] - batch.first
    return exact


def consensus(graph: Graph) -> tuple[Texts, Texts]:
    """Return names and sequences for the segments of a collapsed graph, longest first."""
    order = np.argsort(-graph.lengths, kind="stable")
    order = order[graph.lengths[order] >= CONSENSUS_MIN_BASES]
    return Texts.of(f"ch{n + 1}" for n in range(len(order))), graph.sequences.take(order)
