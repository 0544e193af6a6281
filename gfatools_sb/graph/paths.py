"""Paths: named walks, which load and pass through edits a batch at a time."""

from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from dataclasses import dataclass, replace
from enum import IntFlag
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Bytes, Counts, Flags, Ids, constant, offsets_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList

AS_LINKED = -(2**31)
"""In `Paths.stated`: the step overlaps the one before as their link says."""


class Change(IntFlag):
    """What edits have done to a path."""

    REWRITTEN = 1
    """The same sequence, through other segments."""
    REROUTED = 2
    LENGTHENED = 4
    CUT = 8
    """A stretch of the path that it comes from."""


class Path(NamedTuple):
    """One path with its coordinates: a P, W or O line, or a stable sequence of rGFA."""

    name: str
    steps: Ids
    positions: Counts
    """Where each step begins on the sequence that the path spells."""

    @classmethod
    def stable(cls, names: Texts, segments: Array, positions: Counts) -> Iterator["Path"]:
        """Yield rGFA's stable sequences, given the one that each of some segments lies on."""
        numbers, distinct = names.numbered()
        order, bounds = np.lexsort((positions, numbers)), offsets_of(np.bincount(numbers))
        for number, name in enumerate(distinct):
            on_it = order[bounds[number] : bounds[number + 1]]
            yield cls(name, 2 * segments[on_it].astype(np.int32), positions[on_it])


@dataclass(frozen=True, eq=False)
class Paths:
    """A batch of paths. Columns are by path, but for the last two."""

    names: list[str]
    walks: WalkList
    """A step is NONE where the graph lacks its segment."""
    starts: Counts
    """Where each begins on the sequence that it names."""
    ranged: Flags
    """Flags the paths that state that place, as W lines do."""
    sources: Ids
    """The path that each comes from, in the batch as it was read."""
    changes: Bytes
    skipped: Counts
    """For a path that was cut, how many steps of its source come before it."""
    stated: Ids
    """By step, its overlap with the one before where no link tells it; negative across a gap."""
    jumps: Flags
    """By step, whether a jump leads to it, even if there is a link too."""

    @classmethod
    def of(cls, names: list[str], walks: WalkList) -> "Paths":
        """Return paths that start at 0, and follow links."""
        count, n_steps = len(names), len(walks.steps)
        return cls(
            names,
            walks,
            starts=np.zeros(count, dtype=np.int64),
            ranged=np.zeros(count, dtype=bool),
            sources=np.arange(count, dtype=np.int32),
            changes=np.zeros(count, dtype=np.uint8),
            skipped=np.zeros(count, dtype=np.int64),
            stated=constant(AS_LINKED, n_steps),
            jumps=np.broadcast_to(False, n_steps),
        )

    def __len__(self) -> int:
        return len(self.names)

    def arcs(self, graph: Topology) -> Ids:
        """Return the arc that leads to each step; NONE at a start, a jump or a missing link."""
        arcs = self.walks.arcs(graph)
        arcs[self.jumps] = NONE
        return arcs

    def overlaps(self, graph: Topology) -> Counts:
        """Return how many bases of each step repeat the step before it."""
        overlaps = self.walks.overlaps(graph)
        own = np.flatnonzero((self.stated != AS_LINKED) & self.walks.continued())
        overlaps[own] = self.stated[own]
        return overlaps

    def positions(self, graph: Topology) -> Counts:
        """Return where each step begins on the sequence that its path names."""
        steps, offsets = self.walks
        advances = np.zeros(len(steps) + 1, dtype=np.int64)
        advances[1:] = graph.lengths_of(steps)
        advances[:-1] -= self.overlaps(graph)
        positions = np.cumsum(np.maximum(advances, 0, out=advances), out=advances)
        return positions[:-1] + (self.starts - positions[offsets[:-1]]).repeat(self.walks.sizes())

    def ends(self, graph: Topology) -> Counts:
        """Return where each path ends on the sequence that it names."""
        ends, filled = self.starts.copy(), self.walks.sizes() > 0
        lasts = self.walks.offsets[1:][filled] - 1
        ends[filled] = self.positions(graph)[lasts] + graph.lengths_of(self.walks.steps[lasts])
        return ends

    def each(self, graph: Topology) -> Iterator[Path]:
        """Yield the paths one by one, with their coordinates."""
        steps, positions = self.walks.steps, self.positions(graph)
        bounds = pairwise(self.walks.offsets.tolist())
        for name, (start, stop) in zip(self.names, bounds, strict=True):
            yield Path(name, steps[start:stop], positions[start:stop])

    def pick(self, rows: Array, steps: Array, sizes: Array) -> "Paths":
        """Return a path for each of `rows`, made of the next `size` of the steps at `steps`."""
        return Paths(
            [self.names[row] for row in rows.tolist()],
            WalkList(self.walks.steps[steps], offsets_of(sizes)),
            self.starts[rows],
            self.ranged[rows],
            self.sources[rows],
            self.changes[rows],
            self.skipped[rows],
            self.stated[steps],
            self.jumps[steps],
        )

    def only(self, kept: Flags) -> "Paths":
        """Return the flagged paths."""
        if kept.all():
            return self
        sizes = self.walks.sizes()
        return self.pick(np.flatnonzero(kept), kept.repeat(sizes), sizes[kept])

    def named(self, wanted: Callable[[str], bool]) -> "Paths":
        """Return the paths whose names are wanted."""
        return self.only(np.fromiter(map(wanted, self.names), bool, len(self)))

    def having(self, change: Change) -> Flags:
        """Flag the paths that have had one of these changes."""
        flags: Flags = self.changes & change.value > 0
        return flags

    def marked(self, changed: Flags, change: Change) -> "Paths":
        """Return the paths with a change noted on some."""
        return replace(self, changes=self.changes | changed * np.uint8(change))

    def writable(self) -> "Paths":
        """Drop the changed paths that name a segment which the graph lacks."""
        return self.only((self.changes == 0) | ~self.walks.any(self.walks.steps == NONE))

    def through(self, places: Ids) -> "Paths":
        """Return the paths with each step `v` as `places[v]`. The last place is for NONE."""
        return replace(self, walks=WalkList(places[self.walks.steps], self.walks.offsets))


class DistinctNames:
    """Hands out names, with `.2`, `.3`, ... after those that are taken."""

    def __init__(self, taken: set[str], separator: str = ".") -> None:
        self.taken, self._separator = taken, separator
        self._copies: dict[str, int] = {}

    def __call__(self, stem: str) -> str:
        name = stem
        while name in self.taken:
            self._copies[stem] = self._copies.get(stem, 1) + 1
            name = f"{stem}{self._separator}{self._copies[stem]}"
        self.taken.add(name)
        return name


class PathsByName(Mapping[str, Ids]):
    """Arrays of vertices by name. A look-up loads them all; iterating holds only a batch."""

    def __init__(self, graph: Topology, batches: Callable[[], Iterator[Paths]]) -> None:
        self._graph, self._batches = graph, batches

    def __getitem__(self, name: str) -> Ids:
        return self._loaded[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<Paths: {len(self):,}>"

    def items(self) -> ItemsView[str, Ids]:
        return _Items(self)

    def values(self) -> ValuesView[Ids]:
        return _Values(self)

    def in_turn(self) -> Iterator[tuple[str, Ids]]:
        """Yield names and steps. Later walks of one sequence have their range in their name."""
        distinct = DistinctNames(set())
        for paths in self._batches():
            steps, offsets = paths.walks
            steps.flags.writeable = False
            ends = paths.ends(self._graph) if paths.ranged.any() else paths.starts
            for row, name in enumerate(paths.names):
                if name in distinct.taken and paths.ranged[row]:
                    name = f"{name}:{paths.starts[row]}-{ends[row]}"
                yield distinct(name), steps[offsets[row] : offsets[row + 1]]

    @cached_property
    def _names(self) -> dict[str, None]:
        return dict.fromkeys(vars(self).get("_loaded") or (name for name, _ in self.in_turn()))

    @cached_property
    def _loaded(self) -> dict[str, Ids]:
        return dict(self.in_turn())


class _Items(ItemsView[str, Ids]):
    _mapping: PathsByName

    def __iter__(self) -> Iterator[tuple[str, Ids]]:
        return self._mapping.in_turn()


class _Values(ValuesView[Ids]):
    _mapping: PathsByName

    def __iter__(self) -> Iterator[Ids]:
        return (steps for _, steps in self._mapping.in_turn())
