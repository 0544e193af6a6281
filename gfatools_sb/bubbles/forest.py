"""The structure of the bubbles: what each holds, how they nest, and how they chain.

    ──<a>──<b ─<c>─ >──      a and b are one chain; c is nested in b, in a chain of its own

A bubble's **members** are its interior vertices that are not inside a nested bubble. The entrance
and exit of a nested bubble are members, and stand next to each other. A **family** is a chain with
all that is nested in it, and reads in one direction. A hairpin reads the same both ways, so each
chain inside it starts a family.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from gfatools_sb.bubbles import _nesting
from gfatools_sb.graph.arrays import NONE, Flags, Ids, ids_of, spans
from gfatools_sb.graph.view import View
from gfatools_sb.parallel import over_ranges


@dataclass(frozen=True, eq=False, repr=False)
class Forest:
    """Columns by bubble id. Id 0 is `sb1`, and chain 0 is `ch1`."""

    view: View
    entrances: Ids
    exits: Ids
    parents: Ids
    levels: Ids
    """How many bubbles lie around each."""
    chains: Ids
    outside_in: Ids
    """The ids in an order that has each bubble after its parent."""
    members: Ids
    """Bubble by bubble: those of `b` are `members[starts[b]:stops[b]]`, in topological order."""
    starts: Ids
    stops: Ids

    def __len__(self) -> int:
        return len(self.entrances)

    @cached_property
    def hairpins(self) -> Flags:
        """Flags the bubbles that are their own mirror image."""
        hairpins: Flags = self.entrances == self.view.mirror(self.exits)
        return hairpins

    @cached_property
    def side_at(self) -> Ids:
        """For each vertex: `2 * b` if it enters bubble b, `2 * b + 1` if its mirror, or NONE."""
        return _sides(self.view, self.entrances, self.exits)

    @cached_property
    def entered(self) -> Ids:
        """For each oriented segment, the side that a walk enters as it leaves it, or NONE."""
        leaving = self.view.leaving(np.arange(2 * self.view.graph.n_segments, dtype=np.int32))
        return np.append(self.side_at, np.int32(NONE))[leaving]

    @cached_property
    def own_segments(self) -> tuple[Ids, Ids, Ids]:
        """The members as segments, each once, with their own starts and stops."""
        listed = self.view.is_segment(self.members)
        if listed.all() and not self.hairpins.any():
            return self.members >> 1, self.starts, self.stops
        in_hairpins = spans(self.starts[self.hairpins], self.stops[self.hairpins])
        listed[in_hairpins] &= self.members[in_hairpins] & 1 == 0
        before = np.zeros(len(listed) + 1, dtype=np.int32)
        np.cumsum(listed, out=before[1:])
        return self.members[listed] >> 1, before[self.starts], before[self.stops]

    @cached_property
    def innermost(self) -> Ids:
        """For each segment, the innermost bubble with it in its interior, or NONE."""
        segments, starts, stops = self.own_segments
        innermost = np.full(self.view.graph.n_segments, NONE, dtype=np.int32)
        innermost[segments] = np.repeat(np.arange(len(self), dtype=np.int32), stops - starts)
        return innermost

    def nearest(self, marked: Flags) -> Ids:
        """Return for each bubble the innermost marked one among itself and those around it."""
        return _nesting.nearest(self.outside_in, self.parents, marked)

    def families(self) -> Ids:
        """Return the chain that starts each bubble's family."""
        return self.chains[self.nearest(_starts_family(self.parents, self.hairpins))]

    def interior(self, bubble: int) -> Ids:
        """Return the view's vertices inside one bubble, nested ones included, in sorted order."""
        parts, sides = [], [2 * bubble]
        while sides:
            side = sides.pop()
            own = self.members[self.starts[side >> 1] : self.stops[side >> 1]]
            parts.append(self.view.mirror(own) if side & 1 else own)
            entered = self.side_at[parts[-1]]
            sides += entered[entered != NONE].tolist()
        return np.sort(np.concatenate(parts))

    def ways_in(self) -> tuple[Ids, Ids, Ids]:
        """Return the oriented segments that lead into each bubble, with starts and stops."""
        vertices, starts, stops = self.view.ways_out(self.view.mirror(self.entrances))
        return vertices ^ 1, starts, stops

    def ways_out(self) -> tuple[Ids, Ids, Ids]:
        """Return the oriented segments that lead out of each bubble, with starts and stops."""
        return self.view.ways_out(self.exits)

    def first_ways_in(self) -> Ids:
        """Return one oriented segment that leads into each bubble."""
        return self.view.first_ways_out(self.view.mirror(self.entrances)) ^ 1

    def turned(self, turn: Flags) -> "Forest":
        """Return the forest with some bubbles read from the other side."""
        turn = turn & ~self.hairpins
        if not turn.any():
            return self
        members = self.members.copy()
        _nesting.turn_members(self.view.rows, members, self.starts[turn], self.stops[turn])
        return replace(
            self,
            entrances=np.where(turn, self.view.mirror(self.exits), self.entrances),
            exits=np.where(turn, self.view.mirror(self.entrances), self.exits),
            members=members,
        )

    def renumbered(self, order: Ids) -> "Forest":
        """Return the forest in which bubble `order[i]` has the id `i`."""
        new_id = np.full(len(self) + 1, NONE, dtype=np.int32)  # the spare one maps NONE to NONE
        new_id[order] = np.arange(len(self), dtype=np.int32)
        sizes = (self.stops - self.starts)[order]
        stops = np.cumsum(sizes, dtype=np.int32)
        parents = new_id[self.parents[order]]
        return Forest(
            self.view,
            self.entrances[order],
            self.exits[order],
            parents,
            self.levels[order],
            self.chains[order],
            _nesting.outside_in(parents)[0],
            self.members[spans(self.starts[order], self.stops[order])],
            stops - sizes,
            stops,
        )


def grow_forest(view: View, entrances: Ids, exits: Ids) -> Forest:
    """Nest, chain, direct and number the bubbles that a detector found."""
    side_at = _sides(view, entrances, exits)
    members, offsets, parents, against = _members(view, entrances, exits, side_at)
    chains, turn = _nesting.chains(_next_sides(view, entrances, exits, side_at))
    del side_at
    order, levels = _nesting.outside_in(parents)
    forest = Forest(
        view, entrances, exits, parents, levels, chains, order, members, offsets[:-1], offsets[1:]
    )
    _nesting.align(order, parents, _starts_family(parents, forest.hairpins), against, turn)
    forest = forest.turned(turn)

    # Ids follow the rows of a report with no reference: by entrance segment, its start first.
    places = forest.first_ways_in() ^ 1
    if (places[1:] < places[:-1]).any():
        # Sorting values is several times faster than argsort.
        keys = np.sort(places.astype(np.int64) << 32 | np.arange(len(places)))
        forest = forest.renumbered(keys.astype(np.int32))
    return replace(forest, chains=_numbered_as_they_come(forest.chains))


def _members(view: View, entrances: Ids, exits: Ids, side_at: Ids) -> tuple[Ids, Ids, Ids, Flags]:
    offsets = np.zeros(len(exits) + 1, dtype=np.int32)
    parents, against = np.full(len(exits), NONE, dtype=np.int32), np.zeros(len(exits), dtype=bool)
    scratch = np.zeros(view.n_vertices, dtype=np.int32)
    walk = partial(
        _nesting.members,
        view.rows,
        entrances,
        exits,
        side_at,
        scratch,
        offsets[1:],
        parents,
        against,
    )
    members = np.concatenate(over_ranges(walk, len(exits)))
    return members, np.cumsum(offsets, dtype=np.int32), parents, against


def _next_sides(view: View, entrances: Ids, exits: Ids, side_at: Ids) -> Ids:
    ends = np.stack([exits, view.mirror(entrances)], axis=1).ravel()
    return np.concatenate(
        over_ranges(lambda a, b: _nesting.sides_after(view.rows, ends[a:b], side_at), len(ends))
    )


def _sides(view: View, entrances: Ids, exits: Ids) -> Ids:
    side_at = np.full(view.n_vertices, NONE, dtype=np.int32)
    side_at[view.mirror(exits)] = np.arange(1, 2 * len(exits), 2, dtype=np.int32)
    side_at[entrances] = np.arange(0, 2 * len(exits), 2, dtype=np.int32)
    return side_at


def _starts_family(parents: Ids, hairpins: Flags) -> Flags:
    starts: Flags = (parents == NONE) | hairpins[parents]
    return starts


def _numbered_as_they_come(labels: Ids) -> Ids:
    positions = np.arange(len(labels), dtype=np.int32)
    first_at = np.full(len(labels), len(labels), dtype=np.int32)
    np.minimum.at(first_at, labels, positions)
    firsts = ids_of(first_at[labels] == positions)
    first_at[labels[firsts]] = positions[: len(firsts)]
    return first_at[labels]
