"""Tips, and the view without them.

           ┌─▶ x
    s ─┬─▶ a ──┬─▶ t        x is a tip: a has a better way on.
       └─▶ b ──┘            t is none, however short: b has no other way on.

A tip is a dead end that may fork but never rejoins, whose longest path is short, and each of
whose parents has a better way on. Any way that is no short dead end is better; among those that
are, the one with more parents, and then the longer. So the end of a contig stays. A bubble's
paths rejoin, and one of them has no way on but the exit, so no part of a bubble is ever a tip.
"""

from dataclasses import replace

import numpy as np

from gfatools_sb.graph import _tips
from gfatools_sb.graph.arrays import Flags, constant, ids_of, is_constant
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.view import View


def tip_vertices(view: View, longest: int) -> Flags:
    """Flag the vertices, on both strands, of the tips of at most `longest` bases."""
    is_tip = _tips.find(view.rows, view.graph.has_length, min(longest, 2**62))
    is_tip[view.mirror(ids_of(is_tip))] = True
    return is_tip


def without_tips(view: View, longest: int) -> View:
    """Return the view without the arcs of the tips of at most `longest` bases."""
    is_tip = tip_vertices(view, longest)
    kept = ~(np.repeat(is_tip, np.diff(view.offsets)) | is_tip[view.targets])
    kept_before = np.zeros(len(kept) + 1, dtype=np.int32)
    np.cumsum(kept, out=kept_before[1:])
    targets, overlaps = view.targets[kept], view.overlaps
    shared = is_constant(overlaps) and len(overlaps) > 0
    return replace(
        view,
        offsets=kept_before[view.offsets],
        targets=targets,
        overlaps=constant(overlaps[0], len(targets)) if shared else overlaps[kept],
        tips=ids_of(view.by_segment(is_tip)[::2]),
    )


def error_tip_length(graph: Graph) -> int | None:
    """Return the longest tip that one wrong base makes; None unless all links overlap alike."""
    # One wrong base spoils k k-mers, which spell under 2k bases.
    overlap = graph.common_overlap()
    return 2 * (overlap + 1) if overlap else None


def error_tips(graph: Graph) -> tuple[int, float]:
    """Return `error_tip_length`, or 0, and the share of the segments that are in such tips."""
    longest = error_tip_length(graph)
    if longest is None:
        return 0, 0.0
    # Counting the dead ends is far quicker than following them, and usually settles it.
    offsets = graph.arcs.offsets
    if np.count_nonzero(offsets[1:] == offsets[:-1]) < graph.n_segments / 50:
        return longest, 0.0
    return longest, float(tip_vertices(View.of_segments(graph), longest).mean())
