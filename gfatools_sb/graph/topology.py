"""The columns of a graph that are always in memory. `store.py` defines the words."""

import operator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.graph import _rows
from gfatools_sb.graph.adjacency import Adjacency
from gfatools_sb.graph.arrays import NONE, Array, Counts, Depths, Flags, Ids, ids_of, is_constant
from gfatools_sb.graph.texts import Texts

# Vertices and arcs are numbered in 32 bits.
MAX_SEGMENTS = 1_000_000_000
MAX_LINKS = 1_000_000_000
MAX_NAME_BYTES = 10_000
# A sum of lengths along any path then fits in 63 bits.
MAX_LENGTH = 9_000_000_000


class Links(NamedTuple):
    """Each link once, as one of its two arcs."""

    source: Ids
    target: Ids
    overlap: Ids

    def __getitem__(self, key: Any) -> Any:
        return getattr(self, key) if isinstance(key, str) else tuple.__getitem__(self, key)


@dataclass(frozen=True, eq=False, repr=False)
class Topology:
    """Segments and links, without sequences or paths."""

    names: Texts
    lengths: Counts
    """Bases in each segment; 0 where the file does not tell."""
    depths: Depths
    """Read or k-mer depth of each segment; NaN where the file does not tell."""
    arcs: Adjacency
    n_missing: int = 0
    """How many segments only links name. They come last."""
    empty: Ids = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    """The segments that are known to have no bases."""

    def __post_init__(self) -> None:
        for column in (self.names.pool, self.names.offsets, self.lengths, self.depths):
            column.flags.writeable = False
        for rows in self.arcs[:3]:
            rows.flags.writeable = False

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def n_segments(self) -> int:
        """The number of segments, those that only links name included."""
        return len(self.lengths)

    @property
    def n_defined(self) -> int:
        """The number of segments that the file defines."""
        return self.n_segments - self.n_missing

    @property
    def n_links(self) -> int:
        """The number of distinct links."""
        return self.arcs.n_links

    @property
    def has_length(self) -> Flags:
        """Flags the segments whose length is known."""
        known: Flags = self.lengths > 0
        known[self.empty] = True
        return known

    def index(self, name: str) -> int:
        """Return the number of the segment of that name, or raise KeyError."""
        segment = int(self.names.find(Texts.of([name]))[0])
        if segment == NONE:
            raise KeyError(name)
        return segment

    def successors(self, vertex: int) -> Ids:
        """Return the vertices that can follow `vertex`."""
        vertex = self._checked(vertex)
        return self.arcs.targets[self.arcs.offsets[vertex] : self.arcs.offsets[vertex + 1]]

    def predecessors(self, vertex: int) -> Ids:
        """Return the vertices that `vertex` can follow."""
        return np.sort(self.successors(self._checked(vertex) ^ 1) ^ 1)

    @property
    def links(self) -> Links:
        """Each link once: columns of source vertex, target vertex and overlap."""
        sources = self.arc_sources()
        arcs = ids_of(sources <= self.arcs.targets ^ 1)
        return Links(sources[arcs], self.arcs.targets[arcs], self.arcs.overlaps[arcs])

    def lengths_of(self, vertices: Array) -> Counts:
        """Return the length of each vertex, and 0 for NONE."""
        if not self.n_segments:
            return np.zeros(vertices.shape, dtype=np.int64)
        return np.where(vertices == NONE, 0, self.lengths[vertices >> 1])

    def arc_sources(self) -> Ids:
        """Return the vertex that each arc leaves."""
        vertices = np.arange(2 * self.n_segments, dtype=np.int32)
        return np.repeat(vertices, np.diff(self.arcs.offsets))

    def find_arcs(self, sources: Ids, targets: Ids) -> Ids:
        """Return the index of each arc `source -> target`, or NONE."""
        return _rows.find_arcs(self.arcs.offsets, self.arcs.targets, sources, targets)

    def common_overlap(self) -> int | None:
        """Return the overlap that all links share (0 with no links), or None if they differ."""
        return self._common_overlap

    def n_kmers(self, segments: Array) -> Counts:
        """Return the k-mers of some segments, at least 1 each; their bases if overlaps differ."""
        return np.maximum(self.lengths[segments] - (self.common_overlap() or 0), 1)

    def n50(self) -> int:
        """Return the length of the segment at which the longest ones hold half of the bases."""
        lengths = np.sort(np.append(self.lengths, 0))[::-1]
        return int(lengths[np.searchsorted(2 * np.cumsum(lengths), lengths.sum())])

    @cached_property
    def _common_overlap(self) -> int | None:
        overlaps = self.arcs.overlaps
        if not len(overlaps):
            return 0
        same = is_constant(overlaps) or overlaps.min() == overlaps.max()
        return int(overlaps[0]) if same else None

    def _checked(self, vertex: int) -> int:
        if not 0 <= operator.index(vertex) < 2 * self.n_segments:
            raise IndexError(f"vertex {vertex} is not among the graph's {2 * self.n_segments:,}")
        return int(vertex)
