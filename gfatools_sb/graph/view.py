"""A view: the directed graph on which bubbles are found.

The **segment view** is the Graph itself. The **junction view**, in `junctions.py`, adds vertices
that are no segments. What differs between the two is a method here, which that one overrides, or
an accessor in `_view.pxd`.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, ids_of
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.walks import WalkList


class SearchCounts(NamedTuple):
    """A view as the paper's model of its search counts it, on both strands."""

    vertices: int
    edges: int
    with_one_parent: int
    searches: int


def _no_ids() -> Ids:
    return np.empty(0, dtype=np.int32)


@dataclass(frozen=True, eq=False, repr=False)
class View:
    """Rows as in `Adjacency`. The graph's own vertices keep their numbers, and junctions follow."""

    has_junctions: ClassVar[bool] = False
    links_can_be_branches: ClassVar[bool] = True
    """Whether a bare link can be one way through a bubble."""
    ends_are_segments: ClassVar[bool] = True
    """Whether a bubble's entrance and exit are each one oriented segment."""

    graph: Graph
    offsets: Ids
    targets: Ids
    overlaps: Ids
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

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "rows"}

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

    def is_segment(self, vertices: Ids) -> Flags:
        """Flag the vertices that are oriented segments."""
        return vertices < self.first_junction

    def by_segment(self, values: Array) -> Array:
        """Return the part of a column by vertex that belongs to the oriented segments."""
        return values[: self.first_junction]

    def leaving(self, vertices: Ids) -> Ids:
        """Return where a walk is as it leaves each oriented segment, or NONE if nowhere."""
        return vertices

    def ways_out(self, exits: Ids) -> tuple[Ids, Ids, Ids]:
        """Return the oriented segments by which walks leave each exit, with starts and stops."""
        starts = np.arange(len(exits), dtype=np.int32)
        return exits, starts, starts + 1

    def first_ways_out(self, exits: Ids) -> Ids:
        """Return the first of each exit's `ways_out`."""
        return exits

    def allele_pieces(self, paths: WalkList, flanks: Counts) -> Pieces:
        """Return the bases of each path from entrance to exit. A flank stops at its segment's end.

        entrance  ══════════
        interior        ───────────
        exit                   ══════════
        allele         ◀flank▶ ◀flank▶       from the end of the entrance, and the start of the exit
        """
        graph = self.graph
        whole = Pieces.of(graph, paths, paths.overlaps(graph))
        opens = graph.lengths[paths.firsts() >> 1]
        closes = whole.lengths() - graph.lengths[paths.lasts() >> 1]
        pieces = whole.window(opens - flanks, closes + flanks)
        # An end that gives no flank need not have a sequence, or even a length.
        idle = np.zeros(len(paths.steps), dtype=bool)
        idle[paths.offsets[:-1]] = idle[paths.offsets[1:] - 1] = flanks == 0
        kept = ~idle | (pieces.starts < pieces.stops)
        return Pieces(paths.only(kept), pieces.starts[kept], pieces.stops[kept])

    def is_ordinary(self, sizes: Ids, simple_or_indel: Flags) -> Flags:
        """Flag what the paper calls ordinary bubbles: parallel branches and nothing else."""
        return simple_or_indel

    def search_counts(self) -> SearchCounts:
        """Count what the paper's model of its search needs. Ignored tips do not count."""
        # Both strands are counted, so as many vertices have one parent as have one child.
        with_one_parent = int(np.count_nonzero(np.diff(self.offsets) == 1))
        vertices = self.n_vertices - 2 * len(self.tips)
        return SearchCounts(vertices, len(self.targets), with_one_parent, self.n_vertices)


def unbranched(view: View) -> Ids:
    """Return each vertex's successor if the arc is the only way out and in, and else NONE."""
    degrees = np.diff(view.offsets)
    sources = ids_of(degrees == 1)
    targets = view.targets[view.offsets[sources]]
    onward = np.full(view.n_vertices, NONE, dtype=np.int32)
    onward[sources] = np.where(degrees[view.mirror(targets)] == 1, targets, NONE)
    return onward
