"""The reference as part of the reads' graph, so that what all reads share is a bubble too.

                 ┌─▶ reads, depth 40 ────┐
    ──▶ both ────┴─▶ reference, depth 0 ─┴─▶ both ──▶

Its k-mers are counted `d` times, which makes them solid, and that depth is then taken off again.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gfatools_sb.graph.arrays import ids_of
from gfatools_sb.graph.bases import AS_VCF
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.variants.words import copies_of

BATCH_BYTES = 1 << 20
# So few unknown bases are filled in, and the reads then tell what they are. More are a gap.
UNKNOWN_BASES = re.compile(rb"(?<=[ACGT])N{1,3}(?=[ACGT])")


def reference_batches(genome: Texts, k: int) -> Iterator[bytes]:
    """Yield texts that hold the k-mers which the reference adds to the graph."""
    waiting = bytearray()
    for piece in _pieces(genome, k):
        waiting += piece + b"\n"
        if len(waiting) >= BATCH_BYTES:
            yield bytes(waiting)
            waiting.clear()
    yield bytes(waiting)


def _pieces(genome: Texts, k: int) -> Iterator[bytes]:
    for raw in genome.each_raw():
        bases = raw.translate(AS_VCF.tobytes())
        filled = UNKNOWN_BASES.sub(lambda run: b"A" * len(run[0]), bases)
        for start in range(0, len(filled), BATCH_BYTES):
            yield filled[start : start + BATCH_BYTES + k - 1]
        # A second guess makes a bubble even where the first is right.
        for start, stop in (run.span() for run in UNKNOWN_BASES.finditer(bases)):
            yield filled[max(start - k + 1, 0) : start] + b"C" + filled[start + 1 : stop + k - 1]
        # A fork at the end cuts a circular genome, whose only bubble would else have one segment
        # for both its entrance and its exit.
        yield from (filled[1 - k :] + base for base in (b"A", b"C"))


def without_reference_depth(graph: Graph, genome: Texts, k: int, d: int) -> tuple[Graph, Path]:
    """Return the graph with the reads' depths alone, and the segments that the reference has."""
    pool, offsets = graph.sequences.pool, graph.sequences.offsets
    ends = Texts.cut(pool, *(np.append(offsets[:-1], offsets[1:] - k) + at for at in (0, k)))
    # Reads may carry a segment on past the reference's start, so both its ends are sought.
    copies = copies_of(ends, k, reference_batches(genome, k)).reshape(2, -1).max(axis=0)
    depths = np.maximum(graph.depths - d * copies, 0).astype(np.float32)
    n_kmers = graph.lengths - k + 1
    graph.origin.kmer_counts = np.rint(depths.astype(np.float64) * n_kmers).astype(np.int64)
    steps = 2 * ids_of(copies > 0)
    return replace(graph, depths=depths), Path("", steps, np.zeros(len(steps), dtype=np.int64))
