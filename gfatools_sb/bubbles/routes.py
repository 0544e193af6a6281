"""Routes: one chosen path through every bubble at once. A tangle has none.

The **best** route has the greatest bottleneck depth, and among those the greatest sum of depth
times length; with no depth it is the longest. The **weakest** passes the lowest depth. A route
takes each nested bubble by that bubble's own route, so one table of next vertices holds them all.

A link has no depth. Where it is neither the only way out nor the only way in, it gets what its
two segments have to spare, whichever is less:

    s (30) ─┬─▶ a (2) ─┬─▶ t (31)        the link s -> t has min(30 - 2, 31 - 2) = 28
            └──────────┘
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles import _routes
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import Depths, Flags, Ids
from gfatools_sb.graph.view import View

Aim = IntEnum("Aim", "SHORTEST LONGEST BEST WEAKEST", start=0)


class Route(NamedTuple):
    """One path through each bubble."""

    onward: Ids
    """For each vertex of the view that is on a route, on either strand, the next; else NONE."""
    bottlenecks: Depths
    """By bubble, the lowest depth between entrance and exit. An unknown depth counts as 0."""
    n_arcs: Ids
    """By bubble, the arcs from entrance to exit."""


class Alternatives(NamedTuple):
    """By bubble, the alternative branches to a route, nested bubbles included."""

    segments: Depths
    """The highest depth of a segment off the route, or -1."""
    links: Depths
    """The highest depth of a link that skips part of the route, or -1."""
    measured: Flags
    """Whether every segment in the bubble has a depth."""


class Routes:
    """Finds routes, each in time linear in the graph."""

    def __init__(self, forest: Forest, depths: Depths | None = None) -> None:
        depths = np.ascontiguousarray(forest.view.graph.depths if depths is None else depths)
        self._router = _routes.Router(forest, depths, spare_depths(forest.view, depths))

    def towards(self, aim: Aim) -> Route:
        """Return the route that ranks first by `aim`."""
        return Route(*self._router.route(aim))

    def alternatives(self, route: Route) -> Alternatives:
        """Return the depths of the branches that a route does not take."""
        return Alternatives(*self._router.alternatives(route.onward))


def levels_above(forest: Forest, marked: Flags) -> Ids:
    """Return how far below each bubble its deepest marked one lies: 0 for itself, NONE for none."""
    return _routes.levels_above(forest.outside_in, forest.parents, marked)


def spare_depths(view: View, depths: Depths) -> Depths:
    """Return each vertex's depth less that of the successors that only it leads to."""
    if not view.links_can_be_branches:  # each arc is then a segment's only way in or out
        return np.empty(0, dtype=np.float32)
    depths = depths.repeat(2)
    # By symmetry, a vertex with one way out is the mirror image of such a successor.
    single = np.flatnonzero(np.diff(view.offsets) == 1)
    taken = np.bincount(view.targets[view.offsets[single]] ^ 1, depths[single], len(depths))
    spare: Depths = np.maximum(depths - taken, 0).astype(np.float32)
    return spare
