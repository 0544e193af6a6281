"""Paths through a popped graph.

A stretch that leaves a kept route and rejoins it is replaced by the route. A stretch at a path's
end is cut off. A path that jumps into a removed branch, or has nothing else, is dropped.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.edit.collapse import Collapse
from gfatools_sb.edit.paths import NewPaths, Paths
from gfatools_sb.edit.runs import Runs
from gfatools_sb.graph.arrays import NONE, Counts, Flags, ids_of, offsets_of, spans
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.view import View, unbranched
from gfatools_sb.graph.walks import Walks


class Rerouted(NamedTuple):
    """Columns by path, before any merging."""

    walks: Walks
    changed: Flags
    dropped: Flags
    starts: Counts


def reroute(graph: Graph, paths: Paths, collapse: Collapse) -> Rerouted:
    """Take each path along what is left."""
    old, onward = paths.walks, collapse.onward
    arcs, owners = old.arcs(graph), old.owners()
    stays = ~np.append(collapse.removed, False)[old.steps >> 1]
    cut = ~np.append(collapse.alive, True)[arcs]
    changed = old.totals(cut | ~stays) > 0

    # A gap lies before a step that stays, and after another of the same path.
    at, kept = np.flatnonzero(stays), old.only(stays)
    gaps = np.flatnonzero(kept.continued() & (cut[at] | ~stays[at - 1]))
    left, right = at[gaps - 1], at[gaps]
    breaks = offsets_of(arcs == NONE)
    sources, targets = old.steps[left], old.steps[right]
    able = (breaks[right + 1] == breaks[left + 1]) & (onward[sources] != NONE)
    able &= onward[targets ^ 1] != NONE
    lasts = onward[targets[able] ^ 1] ^ 1
    bridges = Walks.along(onward, sources[able], lasts)
    failed = np.append(right[~able], right[able][bridges.lasts() != lasts])

    dropped = changed & ((kept.sizes() == 0) | (old.totals(old.steps == NONE) > 0))
    dropped[owners[failed]] = True
    bridges = bridges.only(bridges.continued())
    sizes = np.ones(len(at), dtype=np.int64)
    sizes[gaps[able]] += bridges.sizes()
    places = offsets_of(sizes)
    steps = kept.steps.repeat(sizes)
    steps[spans(places[gaps[able]], places[gaps[able] + 1] - 1)] = bridges.steps
    walks = Walks(steps, places[kept.offsets])
    walks = walks.only(~dropped.repeat(walks.sizes()))
    starts = np.append(paths.positions[at], 0)[kept.offsets[:-1]]
    return Rerouted(walks, changed & ~dropped, dropped, starts)


def pinned_by(graph: Graph, walks: Walks, has_coordinates: Flags) -> Flags:
    """Flag the vertices after which no merge may come, because a path stops there.

    Contigs stop at the very branches that are popped, so a path without coordinates holds up
    only a merge that popping had no part in.
    """
    unlinked = walks.arcs(graph) == NONE
    is_firm = has_coordinates.repeat(walks.sizes())
    was_unbranched = unbranched(View.of_segments(graph)) != NONE
    pinned = np.zeros(len(was_unbranched), dtype=bool)
    for stops, flip in ((unlinked, 1), (np.roll(unlinked, -1), 0)):
        at = np.flatnonzero(stops & (walks.steps != NONE))
        ends = walks.steps[at] ^ flip
        pinned[ends[is_firm[at] | was_unbranched[ends]]] = True
    return pinned


def on_runs(
    graph: Graph, paths: Rerouted, runs: Runs, alive: Flags
) -> tuple[NewPaths, Flags, Flags]:
    """Spell paths in merged segments. Also flag those that grow to fill one, and those dropped."""
    walks = paths.walks
    steps, continued = walks.steps, walks.continued()
    is_known, joined = steps != NONE, np.append(runs.joined, np.full(2, NONE, dtype=np.int32))
    inner = continued & is_known & (joined[np.roll(steps, 1)] == steps)
    short = ~inner & (joined[steps ^ 1] != NONE) | ~np.roll(inner, -1) & (joined[steps] != NONE)
    is_merged = (joined[steps] != NONE) | (joined[steps ^ 1] != NONE)
    touched = paths.changed | paths.dropped | (walks.totals(is_merged) > 0)
    # A circular P line also uses the link from its last step to its first.
    filled = ids_of(walks.sizes() > 0)
    ends = steps[walks.offsets[filled + 1] - 1], steps[walks.offsets[filled]]
    touched[filled] |= ~np.append(alive, True)[graph.find_arcs(*ends)]
    dropped = paths.dropped | touched & (walks.totals(~is_known) > 0)

    sources = ids_of(touched & ~dropped)
    listed = (touched & ~dropped).repeat(walks.sizes())
    old, inner = walks.take(sources), inner[listed]
    starts = paths.starts[sources]
    new = NewPaths(
        touched,
        sources,
        Walks(runs.places[old.steps], old.offsets).only(~inner),
        (old.arcs(graph) == NONE)[~inner],
        starts,
        starts + Pieces.of(graph, old, old.overlaps(graph)).lengths(),
    )
    return new, (walks.totals(short) > 0) & ~dropped, dropped
