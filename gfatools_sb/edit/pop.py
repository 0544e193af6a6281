"""Pop bubbles: keep the best route of each, and merge the runs that are left."""

from functools import partial

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.routes import Aim, Routes, levels_above
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit.carry import reroute
from gfatools_sb.edit.keep import keep
from gfatools_sb.edit.merge import merge
from gfatools_sb.errors import counted, located, warn
from gfatools_sb.graph.arrays import NONE, Depths, Flags, Ids, ids_of, offsets_of
from gfatools_sb.graph.derived import Removals, with_removals
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList, neighbourhood
from gfatools_sb.reference.named import reference_paths

# A tip outlives the removed segments that it hangs on if it is over this many times as deep.
KEPT_TIP_MIN_DEPTH_RATIO = 3


def pop(chosen: Bubbles, merging: bool = True) -> Graph:
    """Return the graph without the rest of each chosen bubble."""
    graph, wanted = chosen.graph, np.zeros(len(chosen.forest), dtype=bool)
    wanted[chosen.ids] = True
    kept, arcs, onward, removals = collapse(chosen.forest, wanted, _depths(chosen))
    popped = keep(graph, kept, partial(reroute, graph, kept, arcs, onward), arcs)
    return with_removals(merge(popped, graph) if merging else popped, removals)


def collapse(forest: Forest, wanted: Flags, depths: Depths) -> tuple[Flags, Flags, Ids, Removals]:
    """Flag the segments and the arcs that stay. Also return the next vertex along each route."""
    view, graph = forest.view, forest.view.graph
    hairpins, wanted = wanted & forest.hairpins, wanted & ~forest.tangles
    incomplete = wanted & ~hairpins & _at_incomplete_junctions(forest)
    if incomplete.any():
        left = counted(int(np.count_nonzero(incomplete)), "bubble")
        warn(located(graph.origin.name, None, f"{left} at a junction that lacks links; not popped"))
    wanted &= ~hairpins & ~incomplete
    outermost = wanted & ~np.append(forest.nearest(wanted) != NONE, False)[forest.parents]
    around = forest.nearest(outermost)

    best = Routes(forest, depths).towards(Aim.BEST).onward
    routes = WalkList.along(best, forest.entrances[outermost], forest.exits[outermost])
    holders = np.append(around, np.int32(NONE))[forest.innermost]
    removed = holders != NONE
    removed[routes.steps[view.is_segment(routes.steps)] >> 1] = False
    is_tip = np.zeros(graph.n_segments, dtype=bool)
    is_tip[view.tips] = True
    sources, targets = graph.arc_sources(), graph.arcs.targets
    if len(view.tips):
        removed |= _stranded(graph, sources >> 1, is_tip, removed)

    onward = _onward(view, routes)
    alive = ~(removed[sources >> 1] | removed[targets >> 1])
    skips = np.empty(0, dtype=np.int32)
    if view.links_can_be_branches:
        skips = ids_of(alive & (onward[sources] != NONE) & (onward[sources] != targets))
        skips = skips[~is_tip[targets[skips] >> 1]]
        alive[skips] = False
    skips = skips[sources[skips] <= targets[skips] ^ 1]
    entered = forest.side_at[sources[skips]]
    skipped = np.where(entered == NONE, holders[sources[skips] >> 1], around[entered >> 1])
    gone = ids_of(removed)
    removals = Removals(
        graph,
        gone,
        ("segment", "tip"),
        holders[gone] == NONE,
        holders[gone],
        (sources[skips], targets[skips], skipped),
        {"popped": int(np.sum(around != NONE)), "hairpins": int(hairpins.sum())},
    )
    return ~removed, alive, onward, removals


def _depths(bubbles: Bubbles) -> Depths:
    """Where bubbles have no depths, as in a pangenome, the first reference is best covered."""
    graph, inside = bubbles.graph, bubbles.forest.innermost != NONE
    if bubbles.n_on_reference is None or not np.isnan(graph.depths[inside]).all():
        return graph.depths
    depths = np.zeros(graph.n_segments, dtype=np.float32)
    for rank, path in reversed(list(enumerate(reference_paths(graph, bubbles.options.ref)))):
        # Steep enough that a bare link of one reference outweighs the branches of later ones.
        depths[path.steps[path.steps != NONE] >> 1] = 0.25 ** min(rank, 60)
    return depths


def _at_incomplete_junctions(forest: Forest) -> Flags:
    """Flag the bubbles in which a route might step between segments that no link joins."""
    incomplete = np.zeros(forest.view.n_vertices, dtype=bool)
    incomplete[forest.view.incomplete] = True
    before = offsets_of(incomplete[forest.members])
    own = before[forest.stops] > before[forest.starts]
    return levels_above(forest, own | incomplete[forest.entrances] | incomplete[forest.exits]) >= 0


def _stranded(graph: Graph, sources: Ids, is_tip: Flags, removed: Flags) -> Flags:
    """Flag the tips that hang on removed segments alone, and are not much deeper than those.

    `sources` has the segment that each arc leaves.
    """
    loosened = neighbourhood(graph, removed, is_tip, graph.n_segments)
    # A deep dead end on a weak branch is real sequence that an error happens to touch.
    targets = graph.arcs.targets >> 1
    hanging = is_tip[targets] & removed[sources]
    support = np.full(graph.n_segments, np.nan, dtype=np.float32)
    np.fmax.at(support, targets[hanging], graph.depths[sources[hanging]])
    deep = graph.depths > KEPT_TIP_MIN_DEPTH_RATIO * support
    held = deep | neighbourhood(graph, ~removed & ~is_tip | deep, is_tip, graph.n_segments)
    return loosened & ~held


def _onward(view: View, routes: WalkList) -> Ids:
    at = np.flatnonzero(routes.continued())
    sources, targets = routes.steps[at - 1], routes.steps[at]
    onward = np.full(view.n_vertices + 1, NONE, dtype=np.int32)  # the spare one maps NONE to NONE
    onward[sources], onward[view.mirror(targets)] = targets, view.mirror(sources)
    return onward[view.leaving(np.arange(2 * view.graph.n_segments, dtype=np.int32))]
