"""A view: the directed graph on which bubbles are found.

The **segment view** is the Graph itself. The **junction view** adds a vertex for each junction,
the point at which linked segment ends meet, and every arc then goes to or from a junction:

    a ─▶ c, a ─▶ d         a ─┐       ┌─▶ c      J is as long as the overlap, and each of
                      ⇒       ├─▶ J ──┤          its arcs overlaps it whole, so that paths
    b ─▶ c, b ─▶ d         b ─┘       └─▶ d      spell the same bases

This is the paper's unipath graph with a vertex in the middle of each edge. It has the same
bubbles, and no parallel arcs, so one detector and one set of measures serve both views.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import NONE, Array, Flags, Ids, ids_of
from gfatools_sb.graph.store import Graph


def _no_ids() -> Ids:
    return np.empty(0, dtype=np.int32)


@dataclass(frozen=True, eq=False, repr=False)
class View:
    """Rows as in `Adjacency`. The graph's own vertices keep their numbers, and junctions follow."""

    graph: Graph
    offsets: Ids
    targets: Ids
    overlaps: Ids
    has_junctions: bool = False
    junction_length: int = 0
    n_palindromes: int = 0
    """How many junctions are their own mirror image. They come last; the others pair as `v ^ 1`."""
    incomplete: Ids = field(default_factory=_no_ids)
    """The junctions at which the graph lacks some of the links."""
    tips: Ids = field(default_factory=_no_ids)
    """The segments whose arcs were left out."""

    @classmethod
    def of_segments(cls, graph: Graph) -> "View":
        """Return the segment view."""
        return cls(graph, graph.arcs.offsets, graph.arcs.targets, graph.arcs.overlaps)

    @property
    def n_vertices(self) -> int:
        """The number of oriented segments and junctions."""
        return len(self.offsets) - 1

    @property
    def first_junction(self) -> int:
        """The vertices below this are oriented segments."""
        return 2 * self.graph.n_segments

    @cached_property
    def rows(self) -> Rows:
        """The view as kernels take it."""
        return Rows(self)

    def mirror(self, vertices: Ids) -> Ids:
        """Return each vertex on the other strand."""
        if not self.n_palindromes:
            return vertices ^ 1
        return vertices ^ (vertices < self.n_vertices - self.n_palindromes)

    def sources(self) -> Ids:
        """Return the vertex that each arc leaves."""
        return np.repeat(np.arange(self.n_vertices, dtype=np.int32), np.diff(self.offsets))

    def leaving(self, vertices: Ids) -> Ids:
        """Return where a walk is as it leaves each oriented segment; NONE at a dead end."""
        if not self.has_junctions:
            return vertices
        junctions = np.full(len(vertices), NONE, dtype=np.int32)
        linked = ids_of(self.offsets[vertices] < self.offsets[vertices + 1])
        junctions[linked] = self.targets[self.offsets[vertices[linked]]]
        return junctions

    def is_segment(self, vertices: Ids) -> Flags:
        """Flag the vertices that are oriented segments."""
        return vertices < self.first_junction

    def by_segment(self, values: Array) -> Array:
        """Return the part of a column by vertex that belongs to the oriented segments."""
        return values[: self.first_junction]

    @property
    def links_can_be_branches(self) -> bool:
        """Whether a bare link can be one way through a bubble."""
        return not self.has_junctions


def unbranched(view: View) -> Ids:
    """Return each vertex's successor if the arc is the only way out and in, and else NONE."""
    degrees = np.diff(view.offsets)
    sources = ids_of(degrees == 1)
    targets = view.targets[view.offsets[sources]]
    onward = np.full(view.n_vertices, NONE, dtype=np.int32)
    onward[sources] = np.where(degrees[view.mirror(targets)] == 1, targets, NONE)
    return onward
