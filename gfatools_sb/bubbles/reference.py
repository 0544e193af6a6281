"""A reference, and its passes through the bubbles.

reference   ═══ entrance ═══╪══ interior ══╪═══ exit ═══
                          start           end        where the two overlap, end comes first
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles import _passes
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, offsets_of, spans
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList


class Crossings(NamedTuple):
    """Stretches of walks that go along links from one end of a bubble to the other."""

    sides: Counts
    """`2 * bubble`, plus 1 if it runs from exit to entrance."""
    opens: Counts
    closes: Counts
    """The first and the last step."""
    keys: Counts
    """Equal for two that take the same way through a bubble, in either direction."""

    def walks(self, steps: Ids, rows: Array) -> WalkList:
        """Return some of the stretches."""
        starts, stops = self.opens[rows], self.closes[rows] + 1
        return WalkList(steps[spans(starts, stops)], offsets_of(stops - starts))


def crossings(
    forest: Forest,
    walks: WalkList,
    jumps: Flags | None = None,
    across_gaps: bool = False,
    partial: bool = False,
) -> Crossings:
    """Return the crossings of some walks, in the order in which they end.

    With `across_gaps`, a walk need not follow links inside a bubble. With `partial`, one that
    starts or ends inside a bubble crosses it too, as far as it goes. Such walks must follow links.
    """
    arcs, hairpins = forest.view.graph.arcs, forest.hairpins.view(np.uint8)
    jumps = np.broadcast_to(False, len(walks.steps)) if jumps is None else jumps
    inside, parents, depths = forest.insides if partial else (np.empty(0, dtype=np.int32),) * 3
    most = len(walks.steps) * (1 + partial)
    if partial:  # each bubble that is open at a walk's start or end
        most += int(np.append(depths + 1, 0)[inside[walks.firsts()] >> 1].sum())
    options = jumps.view(np.uint8), across_gaps, inside, parents, depths, most
    rows = arcs.offsets, arcs.targets, forest.entered, hairpins, walks.steps, walks.offsets
    table = _passes.crossings(*(rows + options))
    return Crossings(*table)


class Passes(NamedTuple):
    """Columns by pass of the reference through a bubble."""

    sides: Counts
    sequences: Array
    """Which of the reference's sequences."""
    starts: Counts
    ends: Counts
    entrances: Ids
    exits: Ids
    """Oriented segments, as the reference reads them."""
    keys: Counts
    """As in `Crossings`; 0 where the reference is no path."""

    def take(self, rows: Array) -> "Passes":
        """Return some of the passes."""
        return Passes._make(column[rows] for column in self)


@dataclass(frozen=True, eq=False)
class Reference:
    """Sequences, from paths or from a file. Several may be stretches of one chromosome."""

    graph: Graph
    names: list[str]
    origins: Counts
    """Where each sequence starts on the chromosome that it names."""
    passes: Passes
    paths: Sequence[Path] = ()
    path_names: frozenset[str] = frozenset()
    """The graph's own names for those of its paths that are the reference."""
    given: Texts | None = None
    """The sequences, if they come from a file,"""
    file: str | None = None
    """and its name."""
    remarks: list[tuple[str, str]] = field(default_factory=list)
    """Rows for a summary: what could not be placed, and what may serve better."""

    @classmethod
    def of_paths(cls, forest: Forest, paths: Sequence[Path]) -> "Reference":
        """Return a reference of paths. Passes are in the order of the paths and their steps."""
        graph, walks = forest.view.graph, walks_of(paths)
        positions = np.concatenate([np.empty(0, np.int64), *(path.positions for path in paths)])
        found = crossings(forest, walks)
        sides, opens, closes, keys = (column[np.argsort(found.opens)] for column in found)
        entrances, exits = walks.steps[opens], walks.steps[closes]
        sequences = np.searchsorted(walks.offsets, opens, side="right") - 1
        starts = positions[opens] + graph.lengths[entrances >> 1]
        passes = Passes(sides, sequences, starts, positions[closes], entrances, exits, keys)
        origins = np.array([path.positions[:1].sum() for path in paths], dtype=np.int64)
        return cls(graph, [path.name for path in paths], origins, passes, paths)

    def turned(self, turn: Flags) -> "Reference":
        """Return the reference as it is once some bubbles are read from their other side."""
        sides = self.passes.sides
        return replace(self, passes=self.passes._replace(sides=sides ^ turn[sides >> 1]))

    def ends(self) -> Counts:
        """Return where each sequence ends on its chromosome."""
        if self.given is not None:
            return self.origins + self.given.sizes()
        lengths_of = self.graph.lengths_of
        ends = [(path.positions[-1:] + lengths_of(path.steps[-1:])).sum() for path in self.paths]
        return np.array(ends, dtype=np.int64)

    @cached_property
    def sequences(self) -> Texts:
        """The bases. A path has N across its gaps, and for segments without a sequence."""
        if self.given is not None:
            return self.given
        return Texts.of(_spelled(self.graph, path) for path in self.paths)

    def in_pool(self, sequences: Array, positions: Array) -> Counts:
        """Return where positions on some sequences lie in the pool of all their bases."""
        at: Counts = self.sequences.offsets[sequences] + positions - self.origins[sequences]
        return at


def walks_of(paths: Sequence[Path]) -> WalkList:
    """Return the steps of some paths."""
    steps = np.concatenate([np.empty(0, np.int32), *(path.steps for path in paths)])
    return WalkList(
        steps, offsets_of(np.array([len(path.steps) for path in paths], dtype=np.int64))
    )


def _spelled(graph: Graph, path: Path) -> bytes:
    steps, positions = path.steps, path.positions - path.positions[:1]
    ends = np.maximum.accumulate(np.append(0, positions + graph.lengths_of(steps)))
    bases = np.full(ends[-1], ord("N"), dtype=np.uint8)
    known = np.flatnonzero((steps != NONE) & graph.bases.has_sequence[steps >> 1])
    walk = WalkList(steps[known], np.array([0, len(known)]))
    pieces = Pieces.of(graph, walk, np.maximum(ends[known] - positions[known], 0))
    # One run of bases between each two gaps.
    spelled, at = graph.bases.spell(pieces).pool, positions[known] + pieces.starts
    before = offsets_of(pieces.stops - pieces.starts)
    runs = np.flatnonzero(np.diff(at - before[:-1], prepend=-1, append=-1))
    for first, stop in zip(runs[:-1].tolist(), runs[1:].tolist(), strict=True):
        bases[at[first] :][: before[stop] - before[first]] = spelled[before[first] : before[stop]]
    return bases.tobytes()
