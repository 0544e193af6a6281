"""The depth of segments, and the reads that cross links, from primary alignments.

    v     ═══════════════
    w             ═══════════════
    read     ─────────                 its walk is v alone, yet w has its last bases too

Such bases count for the next segment, and for those after it that still overlap them. At a fork
they are split in proportion to the reads that cross each link, so that a rare branch stays rare.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Counts, Floats, offsets_of, sorted_set, spans
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.topology import Topology
from gfatools_sb.walks.alignments import Alignments


class Coverage(NamedTuple):
    """Read depth of segments, and read support of links."""

    depths: Floats
    """Each segment's mean depth: aligned bases divided by its length."""
    crossings: Counts
    """By arc, the reads that cross its link in either direction."""


class _Ends(NamedTuple):
    """Where alignments end, as a vertex and how many of its bases are left.

    An alignment's end has the weight 1 and its start -1, so that the bases between them count.
    """

    vertices: Counts
    left: Counts
    weights: Floats

    @classmethod
    def summed(cls, parts: "list[_Ends]") -> "_Ends":
        """Sum the weights at equal positions, so that memory does not grow with the reads."""
        vertices, left, weights = map(np.concatenate, zip(*parts, strict=True))
        keys, inverse = np.unique(vertices.astype(np.int64) << 32 | left, return_inverse=True)
        sums = np.bincount(inverse, weights, len(keys)).astype(np.float64)
        return cls(keys >> 32, keys & 0xFFFFFFFF, sums)


def coverage_of(graph: Topology, batches: Iterable[Alignments]) -> Coverage:
    """Return the coverage from all batches. A query's rows must all be in one batch."""
    sources, targets = graph.arc_sources(), graph.arcs.targets
    links = np.minimum(np.arange(len(targets)), graph.find_arcs(targets ^ 1, sources ^ 1))
    reach = np.zeros(2 * graph.n_segments, dtype=np.int64)  # the longest overlap at each end
    np.maximum.at(reach, sources, graph.arcs.overlaps)
    bases, crossings = np.zeros(graph.n_segments), np.zeros(len(targets), dtype=np.int64)
    ends = [_Ends(reach[:0], reach[:0], bases[:0])]
    for batch in batches:
        rows = batch.take(~batch.is_secondary) if batch.is_secondary.any() else batch
        walks, owners = rows.walks, rows.walks.owners()
        _, overlaps, lengths = Pieces.of(graph, walks, walks.overlaps(graph))
        spelled = offsets_of(lengths - overlaps)
        origins = spelled[:-1] - spelled[walks.offsets[owners]] - overlaps
        starts, stops = rows.path_starts[owners] - origins, rows.path_ends[owners] - origins
        covered = stops.clip(0, lengths) - starts.clip(0, lengths)
        np.add.at(bases, walks.steps >> 1, covered.astype(np.float64))

        # To cross a link, a read needs bases on both sides of the overlap.
        arcs = walks.arcs(graph)
        crosses = (arcs != NONE) & (starts < 0) & (stops > overlaps)
        readers = np.cumsum(np.diff(rows.queries, prepend=NONE) != 0)[owners[crosses]]
        np.add.at(crossings, sorted_set(readers << 32 | links[arcs[crosses]]) & 0xFFFFFFFF, 1)

        ends += _ends_in_overlaps(rows, reach)
        if sum(len(part.left) for part in ends[1:]) >= len(ends[0].left):
            ends = [_Ends.summed(ends)]
    crossings = crossings[links]
    _add_overhangs(graph, _Ends.summed(ends), crossings, bases)
    return Coverage(bases / np.maximum(graph.lengths, 1), crossings)


def _ends_in_overlaps(rows: Alignments, reach: Counts) -> list[_Ends]:
    lasts, firsts = rows.walks.lasts(), rows.walks.firsts() ^ 1
    found = []
    for vertices, left, weight in (
        (lasts, rows.path_lengths - rows.path_ends, 1.0),
        (lasts, rows.path_lengths - rows.path_starts, -1.0),
        (firsts, rows.path_starts, 1.0),
        (firsts, rows.path_ends, -1.0),
    ):
        kept = left < reach[vertices]
        found.append(
            _Ends(vertices[kept].astype(np.int64), left[kept], np.full(kept.sum(), weight))
        )
    return found


def _add_overhangs(graph: Topology, ends: _Ends, crossings: Counts, bases: Floats) -> None:
    """Carry the ends along links, one link a round, for as long as they lie in overlaps."""
    offsets, sources = graph.arcs.offsets, graph.arc_sources()
    degrees, totals = np.diff(offsets), np.bincount(sources, crossings)[sources]
    shares = np.where(totals > 0, crossings / np.maximum(totals, 1), 1 / degrees[sources])
    while len(ends.left):
        arcs = spans(offsets[ends.vertices], offsets[ends.vertices + 1])
        _, left, weights = (column.repeat(degrees[ends.vertices]) for column in ends)
        targets, overlaps = graph.arcs.targets[arcs].astype(np.int64), graph.arcs.overlaps[arcs]
        lengths, weights = graph.lengths[targets >> 1], weights * shares[arcs]
        covered = (overlaps - left).clip(0, lengths)
        np.add.at(bases, targets >> 1, covered * weights)
        # A segment with no base beyond the overlap would lead round a cycle for ever.
        goes_on = (covered > 0) & (weights != 0) & (overlaps < lengths)
        goes_on &= lengths - covered < 2**31
        ends = _Ends.summed(
            [_Ends(targets[goes_on], (lengths - covered)[goes_on], weights[goes_on])]
        )
