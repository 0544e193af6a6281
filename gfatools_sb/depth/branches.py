"""Each segment beside the branches that compete with it.

──▶ s ─┬─▶ a ─┬─▶ t ──▶        a and b compete at both their ends. x competes with t at one,
       └─▶ b ─┘   └─▶ x        and its other end is dead: it is a tip.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Depths, Flags, Floats, Ids
from gfatools_sb.graph.topology import Topology

Shape = IntEnum("Shape", "ISLAND TIP BRIDGE", start=0)
"""By how many of a segment's two ends have links."""

# What stands for k where links do not overlap.
BLUNT_K = 31
# A segment of over this many times k bases is real: errors make no more than a short read's worth.
LONG_IN_KMER_LENGTHS = 10
# A competitor counts for at most MOST_COPIES times the depth of a long segment this few links away.
NEARBY_LINKS = 6
MOST_COPIES = 3


class Branches(NamedTuple):
    """Columns by segment."""

    shapes: Array
    depths: Floats
    """Weighed by length. One misread base spoils k k-mers, so a segment of many more that is as
    deep stands for more reads."""
    competing: Depths
    """The depth of the deepest other branch at either end; 0 if there is none."""
    is_best: Flags
    """Whether, at one of its ends, it is the best way on from a neighbour."""

    @classmethod
    def of(cls, graph: Topology) -> "Branches":
        """Compare each segment with those that share a neighbour's end with it."""
        sources, targets = graph.arc_sources(), graph.arcs.targets
        k = kmer_length(graph)
        weights = np.sqrt(np.maximum((graph.lengths - k + 1) / (2 * k), 1))
        depths = np.where(graph.has_length, graph.depths * weights, np.nan)
        best = best_ways_on(graph)[sources]
        beaten = np.flatnonzero(best != targets)
        competing = np.zeros(graph.n_segments, dtype=np.float32)
        np.fmax.at(competing, targets[beaten] >> 1, graph.depths[best[beaten] >> 1])
        is_best = np.zeros(graph.n_segments, dtype=bool)
        is_best[best >> 1] = True
        return cls(_linked_ends(graph), depths, competing, is_best)


def is_long(graph: Topology) -> Flags:
    """Flag the segments that are too long to be made of sequencing errors."""
    return graph.lengths > LONG_IN_KMER_LENGTHS * kmer_length(graph)


def most_competing(graph: Topology) -> Depths:
    """Return the most depth that a competitor of each segment counts for; infinite if unknown.

    One copy of a repeat must not pass for an error beside all the others. The shallowest long
    segment nearby has the depth of one copy.
    """
    depths = np.where(is_long(graph) & (graph.depths > 0), graph.depths, np.float32(np.inf))
    # The arcs of a segment's two vertices lie side by side.
    neighbours, starts = graph.arcs.targets >> 1, graph.arcs.offsets[::2]
    linked = np.flatnonzero(np.diff(starts))
    for _ in range(NEARBY_LINKS):
        around = np.minimum.reduceat(depths[neighbours], starts[linked])
        depths[linked] = np.minimum(depths[linked], around)
    return MOST_COPIES * depths


def kmer_length(graph: Topology) -> int:
    """Return one more than the usual overlap."""
    overlap = graph.common_overlap()
    overlap = int(np.median(graph.arcs.overlaps)) if overlap is None else overlap
    return overlap + 1 if overlap else BLUNT_K


def best_ways_on(graph: Topology, arcs: Flags | None = None) -> Ids:
    """Return each vertex's deepest successor, or NONE. Of equals: no tip, and then the longest.

    With `arcs`, only the flagged ones count.
    """
    order = np.lexsort((graph.lengths, _linked_ends(graph), np.nan_to_num(graph.depths)))
    ranks = np.empty(graph.n_segments, dtype=np.int64)
    ranks[order] = np.arange(graph.n_segments)
    targets, offsets = graph.arcs.targets, graph.arcs.offsets
    keys = ranks[targets >> 1] << 32 | targets
    if arcs is not None:
        keys[~arcs] = NONE
    best = np.full(2 * graph.n_segments, NONE, dtype=np.int32)
    linked = np.flatnonzero(np.diff(offsets))
    best[linked] = np.maximum.reduceat(keys, offsets[linked]).astype(np.int32)
    return best


def _linked_ends(graph: Topology) -> Array:
    linked = (np.diff(graph.arcs.offsets) > 0).view(np.int8)
    counts: Array = linked[::2] + linked[1::2]
    return counts
