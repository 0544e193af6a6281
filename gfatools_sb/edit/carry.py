"""The two ways to take paths off what an edit removes: lead them round it, or cut them."""

from dataclasses import replace

import numpy as np

from gfatools_sb.graph.arrays import NONE, Flags, Ids, offsets_of, spans
from gfatools_sb.graph.paths import AS_LINKED, Change, Paths
from gfatools_sb.graph.ranges import zero_based
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList


def reroute(
    graph: Topology,
    segments: Flags,
    arcs: Flags,
    onward: Ids,
    paths: Paths,
    most_steps: int | None = None,
) -> Paths:
    """Take each path along the flagged segments and arcs.

    A stretch that leaves them and comes back gives way to the route that `onward` spells, and one
    at a path's end is cut off. A path that has no such route, or nothing left, is dropped.
    """
    old, taken = paths.walks, paths.arcs(graph)
    stays, arcs = np.append(segments, True)[old.steps >> 1], np.append(arcs, True)
    broken = ~arcs[taken]
    changed = old.any(broken | ~stays)
    # A circular P line also uses the link from its last step to its first.
    filled, closed = old.sizes() > 0, np.zeros(len(paths), dtype=bool)
    lasts, firsts = old.steps[old.offsets[1:][filled] - 1], old.steps[old.offsets[:-1][filled]]
    closed[filled] = ~arcs[graph.find_arcs(lasts, firsts)]
    paths = paths.marked(closed, Change.REWRITTEN).marked(changed, Change.REROUTED)
    if not changed.any():
        return paths.writable()

    # A gap lies before a step that stays, and after another of the same path.
    at, kept = np.flatnonzero(stays), old.only(stays)
    gaps = np.flatnonzero(kept.continued() & (broken[at] | ~stays[at - 1]))
    left, right = at[gaps - 1], at[gaps]
    sources, targets, unlinked = old.steps[left], old.steps[right], np.flatnonzero(taken == NONE)
    able = np.searchsorted(unlinked, left + 1) == np.searchsorted(unlinked, right + 1)
    able &= (onward[sources] != NONE) & (onward[targets ^ 1] != NONE)
    lasts = onward[targets[able] ^ 1] ^ 1
    detours = WalkList.along(onward, sources[able], lasts, most_steps)
    failed = np.append(right[~able], right[able][detours.lasts() != lasts])
    dropped = changed & (kept.sizes() == 0)
    dropped[np.searchsorted(old.offsets, failed, side="right") - 1] = True

    if paths.ranged.any():
        starts = np.append(paths.positions(graph)[at], 0)[kept.offsets[:-1]]
        paths = replace(paths, starts=np.where(changed & paths.ranged, starts, paths.starts))
    detours, sizes = detours.only(detours.continued()), np.ones(len(at), dtype=np.int32)
    sizes[gaps[able]] += detours.sizes()
    places = offsets_of(sizes)
    paths = paths.pick(np.arange(len(paths)), at.repeat(sizes), np.diff(places[kept.offsets]))
    starts, stops = places[gaps[able]], places[gaps[able] + 1]
    paths.walks.steps[spans(starts, stops - 1)] = detours.steps
    paths.stated[spans(starts, stops)] = AS_LINKED
    return paths.only(~dropped).writable()


def cut(graph: Topology, segments: Flags, paths: Paths) -> Paths:
    """Cut each path that leaves the flagged segments into its stretches within them.

    A stretch of a W line has its own range. Any other is named `name:start-end`.
    """
    old = paths.walks
    inside = np.append(segments, False)[old.steps >> 1]
    goes_on = old.continued() & inside & np.roll(inside, 1)
    firsts = np.flatnonzero(inside & ~goes_on)
    lasts = np.flatnonzero(inside & ~np.roll(goes_on, -1))
    rows, sizes = np.searchsorted(old.offsets, firsts, side="right") - 1, lasts + 1 - firsts
    pieces, is_cut = paths.pick(rows, inside, sizes), sizes < old.sizes()[rows]
    if not is_cut.any():
        return pieces

    # Only the length of the whole path tells that a range in its name counts from 1.
    lengths = (paths.ends(graph) - paths.starts).tolist()
    stems, positions = list(map(zero_based, paths.names, lengths)), paths.positions(graph)
    names = pieces.names
    for row, source in np.stack([np.flatnonzero(is_cut), rows[is_cut]], axis=1).tolist():
        names[row] = stems[source]
    starts, ends = positions[firsts], positions[lasts] + graph.lengths_of(old.steps[lasts])
    named = np.flatnonzero(is_cut & ~pieces.ranged)
    for row, start, end in np.stack([named, starts[named], ends[named]], axis=1).tolist():
        names[row] += f":{start}-{end}" if names[row] != "*" else ""
    skipped = pieces.skipped + firsts - old.offsets[rows]
    pieces = replace(pieces, starts=starts * pieces.ranged, skipped=skipped)
    return pieces.marked(is_cut, Change.CUT)
