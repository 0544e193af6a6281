"""What is measured of each bubble."""

from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles import _measures, _tangles
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import Bytes, Counts, Floats, Ids
from gfatools_sb.parallel import over_ranges
from gfatools_sb.text.columns import NO_NUMBER

BUBBLE_TYPES = ("simple", "indel", "super", "hairpin")
TANGLE_TYPES = ("loop", "inversion", "tangle")
TYPES = BUBBLE_TYPES + TANGLE_TYPES


class Measures(NamedTuple):
    """One entry for each bubble, nested bubbles included. A tangle may have NO_NUMBER."""

    types: Bytes
    """Indices into TYPES."""
    sizes: Ids
    n_paths: Counts
    min_lens: Counts
    max_lens: Counts
    widest_overlaps: Ids

    def len_ratios(self) -> Floats:
        """Return the longest path over the shortest; NaN where that has no finite value."""
        shortest = self.min_lens + self.widest_overlaps
        is_finite = (shortest > 0) & (self.max_lens != NO_NUMBER)
        ratios = np.full(len(shortest), np.nan)
        np.divide(self.max_lens + self.widest_overlaps, shortest, out=ratios, where=is_finite)
        return ratios


def measure(forest: Forest) -> Measures:
    """Measure all bubbles, in time linear in the graph."""
    kinds = (np.uint8, np.int32, np.int64, np.int64, np.int64, np.int32)
    measures = Measures._make(np.empty(len(forest), dtype=kind) for kind in kinds)
    inside_out = forest.bubbles_outside_in[::-1]
    outermost = forest.nearest(forest.levels == 0)[inside_out]
    _ = forest.bubble_side_at  # made once, before the threads ask for it

    def measure_those_inside(first: int, stop: int) -> None:
        _measures.measure(forest, inside_out[(outermost >= first) & (outermost < stop)], measures)

    over_ranges(measure_those_inside, len(forest))
    if forest.tangles.any():
        tangles = forest.outside_in[forest.tangles[forest.outside_in]]
        _tangles.Measurer(forest, measures).measure(tangles[::-1].copy())
    return measures


def weak_flags(forest: Forest) -> Bytes:
    """Return 1 for each bubble whose exit links back to its entrance, and else 0."""
    return _measures.linked_back(forest.view.rows, forest.entrances, forest.exits)
