"""The structure of the bubbles: what each holds, how they nest, and how they chain.

    ──<a>──<b ─<c>─ >──      a and b are one chain; c is nested in b, in a chain of its own

A bubble's **members** are its interior vertices that are not inside a nested bubble. The entrance
and exit of a nested bubble are members, and stand next to each other. A **family** is a chain with
all that is nested in it, and reads in one direction. A hairpin reads the same both ways, so each
chain inside it starts a family.

Tangles, if they are asked for, are bubbles here too. One lists each of its own segments once, in no
topological order, and each chain inside it starts a family. The only bubble that can hold a tangle
is a hairpin, which may even share its entrance, and whose members run through it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gfatools_sb.bubbles import _nesting
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, ids_of, offsets_of, spans
from gfatools_sb.graph.view import View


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
    tangles: Flags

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
        if not self.tangles.any():
            return self.bubble_side_at
        return self.with_sides(self.bubble_side_at.copy(), ids_of(self.tangles))

    @cached_property
    def bubble_side_at(self) -> Ids:
        """Like `side_at`, without the tangles."""
        if not self.tangles.any():
            return sides_of(self.view, self.entrances, self.exits)
        return self.with_sides(np.full(self.view.n_vertices, NONE, np.int32), ids_of(~self.tangles))

    def with_sides(self, side_at: Ids, ids: Ids) -> Ids:
        """Enter some bubbles in a table like `side_at`, and return it."""
        side_at[self.view.mirror(self.exits[ids])] = 2 * ids + 1
        side_at[self.entrances[ids]] = 2 * ids
        return side_at

    @property
    def bubbles_outside_in(self) -> Ids:
        """Like `outside_in`, without the tangles."""
        order = self.outside_in
        return order[~self.tangles[order]] if self.tangles.any() else order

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
        if self.tangles.any():
            in_tangles = self.members[spans(self.starts[self.tangles], self.stops[self.tangles])]
            listed[in_hairpins] &= ~np.isin(self.members[in_hairpins] >> 1, in_tangles >> 1)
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

    @cached_property
    def insides(self) -> tuple[Ids, Ids, Ids]:
        """For each oriented segment, the innermost side that holds it, or NONE. Then for each
        bubble the one around it in its family, and how many those are. Tangles and hairpins, which
        have no one direction, hold nothing."""
        inside = np.full(self.view.n_vertices, NONE, dtype=np.int32)
        ids = ids_of(~self.hairpins & ~self.tangles)
        members = self.members[spans(self.starts[ids], self.stops[ids])]
        inside[members] = sides = 2 * ids.repeat((self.stops - self.starts)[ids])
        inside[self.view.mirror(members)] = sides + 1
        depths = self.levels - self.levels[self.nearest(self.starts_family())]
        return self.view.by_segment(inside), self.parents, depths

    def nearest(self, marked: Flags) -> Ids:
        """Return for each bubble the innermost marked one among itself and those around it."""
        return _nesting.nearest(self.outside_in, self.parents, marked)

    def starts_family(self) -> Flags:
        """Flag the bubbles whose chain starts a family."""
        starts: Flags = (self.parents == NONE) | (self.hairpins | self.tangles)[self.parents]
        return starts

    def families(self) -> Ids:
        """Return the chain that starts each bubble's family."""
        return self.chains[self.nearest(self.starts_family())]

    def interior(self, bubble: int) -> Ids:
        """Return the segments inside one bubble, nested ones included, in sorted order."""
        (segments, starts, stops), (children, bounds) = self.own_segments, self._children
        inside = [bubble]
        for each in inside:
            inside += children[bounds[each + 1] : bounds[each + 2]].tolist()
        return np.sort(segments[spans(starts[inside], stops[inside])])

    @cached_property
    def _children(self) -> tuple[Array, Counts]:
        counts = np.bincount(self.parents + 1, minlength=len(self) + 1)
        return np.argsort(self.parents, kind="stable"), offsets_of(counts)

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
            self.tangles[order],
        )


def sides_of(view: View, entrances: Ids, exits: Ids) -> Ids:
    """Return `Forest.side_at` for some bubbles."""
    side_at = np.full(view.n_vertices, NONE, dtype=np.int32)
    side_at[view.mirror(exits)] = np.arange(1, 2 * len(exits), 2, dtype=np.int32)
    side_at[entrances] = np.arange(0, 2 * len(exits), 2, dtype=np.int32)
    return side_at
