"""Many walks through a graph in two arrays, and the ways to make them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph import _walks
from gfatools_sb.graph.arrays import (
    NONE,
    Array,
    Counts,
    Flags,
    Ids,
    ids_of,
    offsets_of,
    sorted_set,
    spans,
)
from gfatools_sb.graph.topology import Topology


class WalkList(NamedTuple):
    """Walk `i` is the vertices `steps[offsets[i]:offsets[i + 1]]`."""

    steps: Ids
    offsets: Counts

    @classmethod
    def of(cls, walks: Sequence[Sequence[int]]) -> "WalkList":
        """Pool lists of vertices."""
        steps = np.array([v for walk in walks for v in walk], dtype=np.int32)
        return cls(steps, offsets_of(np.array([*map(len, walks)], dtype=np.int64)))

    @classmethod
    def along(
        cls, onward: Ids, firsts: Ids, lasts: Ids | None = None, most: int | None = None
    ) -> "WalkList":
        """Follow `onward` from each first vertex to its last, or to NONE, or for `most` steps."""
        lasts = np.full(len(firsts), NONE, dtype=np.int32) if lasts is None else lasts
        return cls(*_walks.follow(onward, firsts, lasts, most or len(onward) + 1))

    @classmethod
    def joined(cls, parts: "list[WalkList]") -> "WalkList":
        """Return the walks of all the parts, in order."""
        sizes = np.concatenate([part.sizes() for part in parts])
        return cls(np.concatenate([part.steps for part in parts]), offsets_of(sizes))

    def sizes(self) -> Counts:
        """Return the number of steps in each walk."""
        return np.diff(self.offsets)

    def firsts(self) -> Ids:
        """Return the vertex at which each walk starts. None may be empty."""
        return self.steps[self.offsets[:-1]]

    def lasts(self) -> Ids:
        """Return the vertex at which each walk ends. None may be empty."""
        return self.steps[self.offsets[1:] - 1]

    def owners(self) -> Ids:
        """Return the walk that each step belongs to."""
        return np.repeat(np.arange(len(self.offsets) - 1, dtype=np.int32), self.sizes())

    def continued(self) -> Flags:
        """Flag the steps that follow another of their walk."""
        continued = np.ones(len(self.steps) + 1, dtype=bool)
        continued[self.offsets] = False
        return continued[:-1]

    def totals(self, values: Array) -> Counts:
        """Sum whole numbers, given for each step, over each walk."""
        return np.diff(offsets_of(values)[self.offsets])

    def any(self, flags: Flags) -> Flags:
        """Flag the walks that have a flagged step."""
        filled = self.sizes() > 0
        filled[filled] = np.logical_or.reduceat(flags, self.offsets[:-1][filled])
        return filled

    def take(self, indices: Array) -> "WalkList":
        """Return the walks at `indices`."""
        starts, stops = self.offsets[:-1][indices], self.offsets[1:][indices]
        return WalkList(self.steps[spans(starts, stops)], offsets_of(stops - starts))

    def oriented(self, vertices: Ids) -> "WalkList":
        """Return walk `v >> 1` for each `v`, read on the other strand where `v` is odd."""
        walks = self.take(vertices >> 1)
        turned = np.flatnonzero(vertices & 1)
        starts, stops = walks.offsets[turned], walks.offsets[turned + 1]
        at = spans(starts, stops)
        walks.steps[at] = walks.steps[(starts + stops - 1).repeat(stops - starts) - at] ^ 1
        return walks

    def only(self, kept: Flags) -> "WalkList":
        """Return the same walks with only the flagged steps."""
        return WalkList(self.steps[kept], offsets_of(kept)[self.offsets])

    def arcs(self, graph: Topology) -> Ids:
        """Return the arc that leads to each step; NONE at the start of a walk, or with no link."""
        arcs = np.full(len(self.steps) + 1, NONE, dtype=np.int32)
        arcs[1:-1] = graph.find_arcs(self.steps[:-1], self.steps[1:])
        arcs[self.offsets] = NONE
        return arcs[:-1]

    def overlaps(self, graph: Topology) -> Counts:
        """Return how many bases of each step repeat the step before it."""
        if graph.common_overlap() == 0:
            return np.zeros(len(self.steps), dtype=np.int64)
        arcs = self.arcs(graph)
        return np.where(arcs == NONE, np.int64(0), graph.arcs.overlaps[arcs])


def neighbourhood(graph: Topology, seeds: Flags, allowed: Flags, links: int) -> Flags:
    """Flag the seeds, and the allowed segments that so many links through others lead to."""
    reached, frontier, offsets = seeds.copy(), ids_of(seeds), graph.arcs.offsets
    while links and len(frontier):
        # The arcs of a segment's two vertices lie side by side.
        linked = graph.arcs.targets[spans(offsets[2 * frontier], offsets[2 * frontier + 2])] >> 1
        frontier = sorted_set(linked[allowed[linked] & ~reached[linked]])
        reached[frontier] = True
        links -= 1
    return reached


def reachable(graph: Topology, starts: Flags) -> Flags:
    """Flag the vertices that some walk from a flagged one comes to, and those themselves."""
    return _walks.reachable(graph.arcs.offsets, graph.arcs.targets, starts.view(np.uint8))
