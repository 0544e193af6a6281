"""What the page needs to draw each bubble: its own vertices and arcs.

A nested bubble is one arc from its entrance to its exit, which the page fills from that bubble's
own drawing. So the data is linear in the graph however deep the nesting. A bubble with too many
arcs is cut short in topological order, and all its loose ends lead to one box, the REST.
"""

from typing import Any

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import NONE, Array, Counts, Ids, offsets_of, sorted_set, spans
from gfatools_sb.graph.view import View
from gfatools_sb.writers.page.rows import legible, rounded
from gfatools_sb.writers.page.tangles import REST, flattened

MOST_ARCS_EACH = 2_000
MOST_ARCS_IN_ALL = 200_000


def drawings(forest: Forest, ids: Ids) -> list[dict[str, Any]]:
    """Return a drawing for each bubble.

    `nodes` run from entrance to exit: a segment is `[name, sign, length, depth]`, any other null.
    An arc is `[from, to]`; or `[from, to, id, mirrored]` for a nested bubble. `more` counts the
    bubble's own segments that are left out, and is null if the drawing is whole.

    A tangle also has `turns`, the links that do not run from left to right. Each is two sides:
    `2 * node` for its left, and `2 * node + 1` for its right.
    """
    counts, tangles = _how_many_members(forest, ids), forest.tangles[ids]
    plain = iter(_of_bubbles(forest, ids[~tangles], counts[~tangles]))
    return [
        _of_tangle(forest, site, count) if forest.tangles[site] else next(plain)
        for site, count in zip(ids.tolist(), counts.tolist(), strict=True)
    ]


def _of_tangle(forest: Forest, tangle: int, count: int) -> dict[str, Any]:
    vertices, arcs, turns = flattened(forest, tangle, count)
    more = int(forest.stops[tangle] - forest.starts[tangle]) - count
    nodes = _nodes(forest.view, np.array(vertices, dtype=np.int32))
    return {"nodes": nodes, "arcs": arcs, "turns": turns, "more": more or None}


def _of_bubbles(forest: Forest, ids: Ids, counts: Counts) -> list[dict[str, Any]]:
    starts, stops = forest.starts[ids], forest.stops[ids]
    cuts = starts + counts
    bounds = offsets_of(cuts - starts + 2)
    vertices = np.empty(bounds[-1], dtype=np.int32)
    vertices[bounds[:-1]], vertices[bounds[1:] - 1] = forest.entrances[ids], forest.exits[ids]
    vertices[spans(bounds[:-1] + 1, bounds[1:] - 1)] = forest.members[spans(starts, cuts)]

    nodes = _nodes(forest.view, vertices)
    found: list[dict[str, Any]] = []
    for row, (cut, stop) in enumerate(zip(cuts.tolist(), stops.tolist(), strict=True)):
        more = None
        if cut < stop:
            more = int(np.count_nonzero(forest.view.is_segment(forest.members[cut:stop])))
        found.append({"nodes": nodes[bounds[row] : bounds[row + 1]], "arcs": [], "more": more})
    for row, source, target, side in _arcs(forest, vertices, bounds).tolist():
        nested = [] if side == NONE or target == REST else [side >> 1, side & 1]
        found[row]["arcs"].append([source, target, *nested])
    return found


def _how_many_members(forest: Forest, ids: Ids) -> Counts:
    """Share the page's arcs out. The largest drawings are the first to be cut short."""
    view, starts = forest.view, forest.starts[ids]
    sizes = np.minimum(forest.stops[ids] - starts, MOST_ARCS_EACH)
    mirrors = view.mirror(forest.members[spans(starts, starts + sizes)])
    in_degrees = view.offsets[mirrors + 1] - view.offsets[mirrors]
    arcs_in = np.where(forest.bubble_side_at[mirrors] == NONE, in_degrees, 1)
    before = offsets_of(arcs_in)
    rows = np.repeat(np.arange(len(ids)), sizes)
    arcs_so_far = before[1:] - before[offsets_of(sizes)[rows]]
    most = MOST_ARCS_EACH
    while arcs_in.sum(where=arcs_so_far <= most) > MOST_ARCS_IN_ALL:
        most = most * 3 // 4
    return np.bincount(rows[arcs_so_far <= most], minlength=len(ids))


def _nodes(view: View, vertices: Ids) -> list[list[Any] | None]:
    graph = view.graph
    drawn = sorted_set(vertices[view.is_segment(vertices)])
    lengths, depths = graph.lengths[drawn >> 1].tolist(), graph.depths[drawn >> 1].tolist()
    node_of = {
        v: [legible(graph.names.raw(v >> 1)), "+-"[v & 1], length, rounded(depth)]
        for v, length, depth in zip(drawn.tolist(), lengths, depths, strict=True)
    }
    return list(map(node_of.get, vertices.tolist()))


def _arcs(forest: Forest, vertices: Ids, bounds: Counts) -> Array:
    """Return the distinct (row, source, target, side), with nodes numbered within their row."""
    view = forest.view
    rows = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    sides = forest.bubble_side_at[vertices]
    sides[bounds[:-1]] = sides[bounds[1:] - 1] = NONE
    walks = sides == NONE
    walks[bounds[1:] - 1] = False

    plain, leaps = np.flatnonzero(walks), np.flatnonzero(sides != NONE)
    firsts, lasts = view.offsets[vertices[plain]], view.offsets[vertices[plain] + 1]
    inner, mirrored = sides[leaps] >> 1, sides[leaps] & 1
    inner_exits = np.where(mirrored, view.mirror(forest.entrances[inner]), forest.exits[inner])
    sources = np.concatenate([np.repeat(plain, lasts - firsts), leaps])
    reached = np.concatenate([view.targets[spans(firsts, lasts)], inner_exits])

    keys, wanted = rows << 32 | vertices, rows[sources] << 32 | reached
    order = np.argsort(keys)
    targets = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    targets = np.where(keys[targets] == wanted, targets, REST)
    sources, targets = np.divmod(sorted_set(sources * (len(keys) + 1) + targets + 1), len(keys) + 1)
    first = bounds[rows[sources]]
    targets = np.where(targets, targets - 1 - first, REST)
    return np.column_stack([rows[sources], sources - first, targets, sides[sources]])
