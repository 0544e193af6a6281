"""From entrances and exits to a Forest: nest, chain, direct and number the bubbles."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from gfatools_sb.bubbles import _nesting
from gfatools_sb.bubbles.forest import Forest, sides_of
from gfatools_sb.graph.arrays import NONE, Flags, Ids, ids_of, spans
from gfatools_sb.graph.view import View
from gfatools_sb.parallel import over_ranges


def grow_forest(
    view: View,
    entrances: Ids,
    exits: Ids,
    find_tangles: Callable[[Forest], tuple[Ids, Ids]] | None = None,
) -> Forest:
    """Return the forest of the bubbles that a detector found, and of any tangles."""
    side_at = sides_of(view, entrances, exits)
    members, offsets, parents, against = _members(view, entrances, exits, side_at)
    order, levels = _nesting.outside_in(parents)
    unchained, no_tangles = np.empty(0, dtype=np.int32), np.zeros(len(exits), dtype=bool)
    held = members, offsets[:-1], offsets[1:]
    forest = Forest(view, entrances, exits, parents, levels, unchained, order, *held, no_tangles)
    if find_tangles:
        forest = _with_tangles(forest, side_at, *find_tangles(forest))
        against = np.pad(against, (0, len(forest) - len(against)))
    chains, turn = _nesting.chains(_next_sides(forest, side_at))
    del side_at
    _nesting.align(forest.outside_in, forest.parents, forest.starts_family(), against, turn)
    forest = replace(forest, chains=chains).turned(turn)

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


def _with_tangles(bubbles: Forest, side_at: Ids, entrances: Ids, exits: Ids) -> Forest:
    """Nest tangles among the bubbles. They join `side_at` too, where no hairpin starts."""
    n_bubbles, view, hairpins = len(bubbles), bubbles.view, ids_of(bubbles.hairpins)
    tangles = np.arange(n_bubbles + len(exits)) >= n_bubbles
    entrances, exits = np.append(bubbles.entrances, entrances), np.append(bubbles.exits, exits)
    forest, ids = replace(bubbles, entrances=entrances, exits=exits), ids_of(tangles)
    forest.with_sides(side_at, ids)
    members, stops = _nesting.tangle_members(view.rows, entrances, exits, side_at, n_bubbles)
    forest.with_sides(side_at, hairpins)
    sizes = np.diff(stops, prepend=np.int32(0))

    holders = np.full(view.graph.n_segments, NONE, dtype=np.int32)
    in_hairpins = spans(bubbles.starts[hairpins], bubbles.stops[hairpins])
    holders[bubbles.members[in_hairpins] >> 1] = hairpins.repeat(
        bubbles.stops[hairpins] - bubbles.starts[hairpins]
    )
    one, other = holders[entrances[ids] >> 1], holders[exits[ids] >> 1]
    levels = np.append(bubbles.levels, NONE)
    parents = np.append(bubbles.parents, np.where(levels[one] > levels[other], one, other))
    holders[members >> 1] = ids.repeat(sizes)
    around = holders[entrances >> 1]
    parents = np.where(around >= n_bubbles, around, parents)

    order, levels = _nesting.outside_in(parents)
    stops += len(bubbles.members)
    return replace(
        forest,
        parents=parents,
        levels=levels,
        outside_in=order,
        members=np.append(bubbles.members, members),
        starts=np.append(bubbles.starts, stops - sizes),
        stops=np.append(bubbles.stops, stops),
        tangles=tangles,
    )


def _next_sides(forest: Forest, side_at: Ids) -> Ids:
    view = forest.view
    ends = np.stack([forest.exits, view.mirror(forest.entrances)], axis=1).ravel()
    sides = np.concatenate(
        over_ranges(lambda a, b: _nesting.sides_after(view.rows, ends[a:b], side_at), len(ends))
    )
    if forest.tangles.any():  # one that shares a hairpin's entrance chains with nothing outside
        sides[forest.parents[sides >> 1] != forest.parents.repeat(2)] = NONE
    return sides


def _numbered_as_they_come(labels: Ids) -> Ids:
    positions = np.arange(len(labels), dtype=np.int32)
    first_at = np.full(len(labels), len(labels), dtype=np.int32)
    np.minimum.at(first_at, labels, positions)
    firsts = ids_of(first_at[labels] == positions)
    first_at[labels[firsts]] = positions[: len(firsts)]
    return first_at[labels]
