"""The figures of Onodera, Sadakane and Shibuya (2013), for any graph.

The keys are those of `stats --json`, and `docs/statistics.md` defines each. A figure that the
graph cannot give is None.
"""

from typing import Any, TypeAlias

import numpy as np

from gfatools_sb.bubbles import _motifs
from gfatools_sb.bubbles.filters import is_among
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE, Array, Counts, ids_of
from gfatools_sb.graph.components import (
    bases_and_n50s,
    circular,
    components_of,
    dead_ends,
    mean_depths,
)
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import error_tip_length, tip_vertices
from gfatools_sb.graph.view import View

Figures: TypeAlias = dict[str, Any]

# Where each bin begins. The first holds the ordinary bubbles, which Table 1 leaves out.
SIZE_BINS = (2, 3, 10, 20, 30, 40, 50, 60)
RATIO_BINS = (1.0, 1.01, 1.05, 1.1, 1.25, 1.5, 2.0)
LARGE_SIZE = 5
SIMILAR_RATIO = 1.05
# The routes that a cross link joins are at least this many times as deep as it is.
CROSS_LINK_CONTRAST = 5

# The paper's own figures, for a human genome, and the view that they are in.
PAPER_VIEW = "junction"
PAPER: Figures = {
    "vertices": 107_154_751,
    "edges": 210_207_840,
    "sizes": [None, 71_663, 4_295, 347, 69, 21, 8, 3],
    "large": 23_078,
    "similar": 19_926,
    "r": 0.77,
    "visited": 126_537_254,
}


def statistics(bubbles: Bubbles) -> Figures:
    """Return all the figures, for the view and the rows of `bubbles`."""
    graph = _graph(bubbles.graph)
    inside = bubbles.holders() != NONE
    return {
        "graph": graph,
        "motifs": {
            **_tips(bubbles),
            "ordinary_bubbles": _ordinary_bubbles(bubbles),
            "cross_links": _cross_links(bubbles.graph, inside),
        },
        "bubbles": _bubbles(bubbles, int(bubbles.graph.lengths.sum(where=inside)), graph["bases"]),
        "sizes": _sizes(bubbles),
        "len_ratio": _len_ratios(bubbles),
        "search": _search(bubbles.forest.view, bubbles.visited),
    }


def share(part: float, whole: float) -> float | None:
    """Return `part / whole`, or None where there is no whole."""
    return part / whole if whole else None


def component_table(bubbles: Bubbles) -> dict[str, Array]:
    """Return the columns of `stats --components`, largest first."""
    graph = bubbles.graph
    components = components_of(graph)
    bases, n50s = bases_and_n50s(graph, components)
    entrances = bubbles.forest.first_ways_in()[bubbles.ids] >> 1
    return {
        "name": np.char.add("cc", np.arange(1, len(bases) + 1).astype(str)),
        "segments": np.bincount(components[: graph.n_defined], minlength=len(bases)),
        "bases": bases,
        "n50": n50s,
        "depth": mean_depths(graph, components).round(2),
        "dead_ends": np.bincount(components, dead_ends(graph)).astype(np.int64),
        "circular": np.where(circular(graph, components), "yes", "no"),
        "bubbles": np.bincount(components[entrances], minlength=len(bases)),
    }


def _graph(graph: Graph) -> Figures:
    is_circular = circular(graph, components_of(graph))
    return {
        "segments": graph.n_defined,
        "links": graph.n_links,
        "bases": int(graph.lengths.sum()),
        "components": len(is_circular),
        "dead_ends": int(dead_ends(graph).sum()),
        "n50": graph.n50(),
        "circular_components": _count(is_circular),
    }


def _tips(bubbles: Bubbles) -> Figures:
    graph, view = bubbles.graph, bubbles.forest.view
    longest: int | None = bubbles.options.ignore_tips
    segments = view.tips
    if not longest:
        longest = error_tip_length(graph)
        segments = ids_of(view.by_segment(tip_vertices(view, longest or 2**62))[::2])
    degrees = np.diff(graph.arcs.offsets).reshape(-1, 2)
    return {"tips": _count(degrees[segments] == 0), "tip_max_length": longest}


def _ordinary_bubbles(bubbles: Bubbles) -> int:
    simple_or_indel = is_among(bubbles, "type", ("simple", "indel"))
    return _count(bubbles.forest.view.is_ordinary(bubbles["size"], simple_or_indel))


def _cross_links(graph: Graph, inside: Array) -> int | None:
    if not (graph.depths > 0).any():
        return None
    depths = np.ascontiguousarray(graph.depths)
    flags = _motifs.cross_links(View.of_segments(graph).rows, depths, CROSS_LINK_CONTRAST)
    return _count(flags & ~inside)


def _bubbles(bubbles: Bubbles, bases_inside: int, bases: int) -> Figures:
    chain_sizes = np.bincount(bubbles.forest.chains[bubbles.ids])
    return {
        "count": len(bubbles),
        "by_type": _by_type(bubbles),
        "by_depth": np.bincount(bubbles["depth"]).tolist(),
        "chains": _count(chain_sizes),
        "longest_chain": int(chain_sizes.max(initial=0)),
        "bases_inside": bases_inside,
        "share_of_bases": share(bases_inside, bases),
    }


def _by_type(bubbles: Bubbles) -> dict[str, int]:
    types = bubbles.options.types
    counts = np.bincount(bubbles.measures.types[bubbles.ids], minlength=len(types))
    return dict(zip(types, counts.tolist(), strict=True))


def _sizes(bubbles: Bubbles) -> list[Figures]:
    counts = _histogram(bubbles["size"], SIZE_BINS).tolist()
    lasts = [start - 1 for start in SIZE_BINS[1:]]
    return [
        {"min": first, "max": last, "count": count}
        for first, last, count in zip(SIZE_BINS, [*lasts, None], counts, strict=True)
    ]


def _len_ratios(bubbles: Bubbles) -> Figures:
    ratios, large = bubbles["len_ratio"], bubbles["size"] >= LARGE_SIZE
    n_large, n_similar = _count(large), _count(ratios[large] < SIMILAR_RATIO)
    known = ~np.isnan(ratios)
    counts = _histogram(ratios[known], RATIO_BINS).tolist()
    return {
        "large": n_large,
        "similar": n_similar,
        "share": share(n_similar, n_large),
        "bins": [
            {"min": first, "below": below, "count": count}
            for first, below, count in zip(RATIO_BINS, [*RATIO_BINS[1:], None], counts, strict=True)
        ],
        "undefined": _count(~known),
    }


def _search(view: View, visited: int | None) -> Figures:
    """Model the search as a branching process: r is p times the mean out-degree."""
    vertices, edges, with_one_parent, searches = view.search_counts()
    r = share(with_one_parent * edges, vertices**2)
    return {
        "vertices": vertices,
        "edges": edges,
        "p": share(with_one_parent, vertices),
        "r": r,
        "predicted_per_search": None if r is None or r >= 1 else 1 / (1 - r),
        "visited": visited,
        "visited_per_search": None if visited is None else share(visited, searches),
    }


def _histogram(values: Array, starts: tuple[float, ...]) -> Counts:
    return np.bincount(np.searchsorted(starts[1:], values, side="right"), minlength=len(starts))


def _count(flags: Array) -> int:
    return int(np.count_nonzero(flags))
