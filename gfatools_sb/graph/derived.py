"""The origin of an edited graph: for each segment, the source segments that it is made of.

    source    a+ ─▶ b- ─▶ c+ ─▶ d+        parts of m: a+ b- c+        parts of d: d+
    edited    └───── m ─────┘ ─▶ d+

The source is always the graph as it was read, however many edits lie between.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, Ids, ids_of, offsets_of
from gfatools_sb.graph.origin import Origin, Then, Ties, Wanted
from gfatools_sb.graph.paths import Change, DistinctNames, Path, Paths
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.ledger import InputFile

Carry: TypeAlias = Callable[[Paths], Paths]
"""Takes a batch of paths through one step of an edit. It keeps no state, and can be pickled."""


@dataclass(frozen=True, eq=False)
class Lineage:
    """The parts of each segment, as a walk through the source."""

    source: Graph
    parts: WalkList

    @classmethod
    def of(cls, graph: Graph) -> "Lineage":
        """Return a graph's lineage. One that was never edited is its own source."""
        if isinstance(graph.origin, Derived):
            return graph.origin.lineage
        count = graph.n_segments
        return cls(
            graph, WalkList(np.arange(0, 2 * count, 2, dtype=np.int32), np.arange(count + 1))
        )

    def along(self, walks: WalkList) -> "Lineage":
        """Return the lineage of new segments, each a walk through the present ones."""
        parts = self.parts.oriented(walks.steps)
        return Lineage(self.source, WalkList(parts.steps, parts.offsets[walks.offsets]))

    @cached_property
    def places(self) -> Ids:
        """For each vertex of the source, the one that holds it, or NONE. The last is for NONE."""
        places = np.full(2 * self.source.n_segments + 2, NONE, dtype=np.int32)
        places[self.parts.steps] = holders = 2 * self.parts.owners()
        places[self.parts.steps ^ 1] = holders + 1
        return places

    @cached_property
    def ends(self) -> Ids:
        """For each vertex, the vertex of the source with which it ends."""
        return np.stack([self.parts.lasts(), self.parts.firsts() ^ 1], axis=1).ravel()

    @cached_property
    def merged(self) -> Flags:
        """Flags the segments that have several parts."""
        merged: Flags = self.parts.sizes() > 1
        return merged

    @cached_property
    def shifts(self) -> Counts:
        """For each segment of the source, how many bases of its holder come before it."""
        walks, starts, stops = self.pieces(ids_of(self.merged))
        before = offsets_of(stops - starts)
        shifts = np.zeros(self.source.n_segments, dtype=np.int64)
        shifts[walks.steps >> 1] = before[:-1] - before[walks.offsets[walks.owners()]] - starts
        return shifts

    def arcs(self, graph: Topology, sources: Ids, targets: Ids) -> Ids:
        """Return the arc of the edited graph that each arc of the source has become, or NONE."""
        if not graph.n_segments:
            return np.full(len(sources), NONE, dtype=np.int32)
        v, w = self.places[sources], self.places[targets]
        at_ends = (self.ends[v] == sources) & (self.ends[w ^ 1] == targets ^ 1)
        return np.where(at_ends, graph.find_arcs(v, w), NONE)

    def pieces(self, segments: Array) -> Pieces:
        """Return the bases of the source that spell some segments."""
        walks = self.parts.take(segments)
        return Pieces.of(self.source, walks, walks.overlaps(self.source))

    def spell(self, segments: Array) -> Texts:
        """Return the sequences of some segments; empty where the source has none."""
        spelled = self.source.bases.has_sequence[self.ends[2 * segments] >> 1]
        sequences = self.source.bases.spell(self.pieces(segments[spelled]))
        return Texts(sequences.pool, sequences.offsets[offsets_of(spelled)])

    def moved(self, segments: Ids, starts: Counts, stops: Counts) -> tuple[Counts, Counts]:
        """Return intervals of source segments as intervals of the segments that hold them."""
        turned, shifts = self.places[2 * segments] & 1 == 1, self.shifts[segments]
        ends = shifts + self.source.lengths[segments]
        return (
            np.where(turned, ends - stops, shifts + starts),
            np.where(turned, ends - starts, shifts + stops),
        )

    def means(self, values: Array, segments: Array) -> Floats:
        """Average a column of the source over the k-mers of some segments."""
        walks = self.parts.take(segments)
        weights = self.source.n_kmers(walks.steps >> 1)
        sums = np.bincount(walks.owners(), values[walks.steps >> 1] * weights, len(segments))
        means: Floats = sums / walks.totals(weights)
        return means


class Removals(NamedTuple):
    """What an edit took from the graph that it was given."""

    graph: Graph
    segments: Ids
    kinds: tuple[str, ...]
    kind_of: Array
    """By removed segment, an index into `kinds`."""
    bubbles: Ids
    """By removed segment, the outermost popped bubble that held it, or NONE."""
    links: tuple[Ids, Ids, Ids]
    """Those that went though both their segments stay: sources, targets and bubbles."""
    figures: Mapping[str, float]
    """What else the edit has to tell."""


def with_inputs(graph: Graph, files: Iterable[InputFile]) -> Graph:
    """Return the graph with more files among its inputs. The one given stays as it is."""
    inputs = tuple(dict.fromkeys((*graph.origin.inputs, *files)))
    if inputs == graph.origin.inputs:
        return graph
    twin = replace(graph, origin=copy(graph.origin))
    twin.origin.inputs = inputs
    vars(twin).update(vars(graph) | vars(twin))  # what is loaded already need not be read again
    return twin


class Derived(Origin):
    """Gets sequences, paths and the rest from the source, through the lineage."""

    removals: Removals | None = None
    """Those of the last edit."""

    def __init__(self, parent: Graph, lineage: Lineage, *carries: Carry) -> None:
        super().__init__(parent.origin.name, parent.origin.format)
        self.lineage, self.has_paths = lineage, parent.origin.has_paths
        self.inputs = parent.origin.inputs
        earlier = parent.origin if isinstance(parent.origin, Derived) else None
        # A carry holds on to a graph, so none is kept where there is nothing to carry.
        self._carries: tuple[Carry, ...] = ()
        if self.has_paths:
            self._carries = (*(earlier._carries if earlier else ()), *carries)
        self.is_piece: bool = earlier is not None and earlier.is_piece
        """Whether it was cut out, so that a record of an unknown segment lies outside it."""

    def sequences(self, graph: Topology) -> Texts:
        return self.lineage.spell(np.arange(graph.n_segments))

    def paths(self, graph: Topology, wanted: Wanted | None, then: Then) -> Iterator[Any]:
        batches = map(self.piece_namer(graph), self.lineage.source.each_batch(self.carry))
        return (then(paths if wanted is None else paths.named(wanted)) for paths in batches)

    def carry(self, paths: Paths) -> Paths:
        """Take a batch of the source's paths through all the edits."""
        for carry in self._carries:
            paths = carry(paths)
        return paths

    def piece_namer(self, graph: Topology) -> Callable[[Paths], Paths]:
        """Return what makes the names of cut paths distinct. Give it the batches in order."""
        whole = self.lineage.source.path_names() if self.is_piece else []
        # Segments and paths share one name space.
        taken = {name for name in whole if ":" in name}
        taken.update(graph.names.take(graph.names.holding(b":")))
        has_namesakes = len(set(whole)) < len(whole)
        distinct = DistinctNames(taken)

        def name_pieces(paths: Paths) -> Paths:
            names = paths.names.copy()
            rows = ids_of(paths.having(Change.CUT) & ~paths.ranged).tolist()
            for row in rows:
                names[row] = names[row] if names[row] == "*" else distinct(names[row])
            if not has_namesakes:  # no later piece can then want one of these names
                taken.difference_update(names[row] for row in rows)
            return replace(paths, names=names)

        return name_pieces

    def stable_paths(self) -> Iterator[Path]:
        """A merged segment keeps its place if it is one stretch of a stable sequence."""
        source, parts = self.lineage.source, self.lineage.parts
        paths = list(source.origin.stable_paths())
        if not paths:
            return
        on_path, starts = np.full(2 * source.n_segments, NONE), np.zeros_like(source.lengths)
        for number, path in enumerate(paths):
            on_path[path.steps], starts[path.steps >> 1] = number, path.positions
        starts -= self.lineage.shifts

        firsts = parts.firsts()
        first = firsts[parts.owners()]
        astray = on_path[parts.steps] != on_path[first]
        astray |= starts[parts.steps >> 1] != starts[first >> 1]
        stable = ids_of((parts.totals(astray) == 0) & (on_path[firsts] != NONE))
        names = Texts.of(path.name for path in paths).take(on_path[firsts[stable]])
        yield from Path.stable(names, stable, starts[firsts[stable] >> 1])

    def ties(self, graph: Topology) -> Ties:
        firsts, seconds, aligned, distances = self.lineage.source.ties
        firsts, seconds = self.lineage.places[firsts], self.lineage.places[seconds]
        kept = (firsts != NONE) & (seconds != NONE)
        return Ties(firsts[kept], seconds[kept], aligned[kept], distances[kept])

    def other_names(self, graph: Topology) -> Texts:
        source = self.lineage.source
        return source.origin.other_names(source)


def with_removals(graph: Graph, removals: Removals) -> Graph:
    """Note on a graph that an edit has just made what that edit removed."""
    assert isinstance(graph.origin, Derived)
    graph.origin.removals = removals
    return graph


def removals_of(graph: Graph) -> Removals:
    """Return what `with_removals` noted."""
    assert isinstance(graph.origin, Derived) and graph.origin.removals
    return graph.origin.removals
