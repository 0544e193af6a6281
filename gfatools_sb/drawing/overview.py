"""What a picture shows of a graph: all of it, or else its chains and its largest components."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.depth.branches import kmer_length
from gfatools_sb.detect.find import detect
from gfatools_sb.edit.keep import keep
from gfatools_sb.edit.merge import merge
from gfatools_sb.edit.pop import collapse
from gfatools_sb.errors import counted
from gfatools_sb.graph.arrays import Flags
from gfatools_sb.graph.components import components_of
from gfatools_sb.graph.derived import Lineage
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import tip_vertices
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList, neighbourhood

MOST_SEGMENTS = 20_000
MOST_COMPONENTS = 500
# Removing tips uncovers bubbles, and collapsing bubbles uncovers tips.
MOST_ROUNDS = 6
TIP_MAX_KMER_LENGTHS = 5


class Overview(NamedTuple):
    """A graph that is small enough to draw."""

    graph: Graph
    parts: WalkList
    """For each of its segments, the vertices of the whole graph that it is made of."""
    left_out: list[str]


def overview(whole: Graph, wanted: Flags | None = None) -> Overview:
    """Return the `wanted` segments, or all, simplified until they fit the picture's limits."""
    graph, left_out = replace(whole, origin=Origin()), []
    graph = graph if wanted is None else _kept(graph, wanted)
    components = components_of(graph)
    if (n_more := int(components.max(initial=0)) + 1 - MOST_COMPONENTS) > 0:
        bases = graph.lengths[components >= MOST_COMPONENTS].sum()
        left_out.append(f"the {counted(n_more, 'smallest component')} ({bases:,} bp)")
        graph = _kept(graph, components < MOST_COMPONENTS)

    n_parts = graph.n_segments
    for _ in range(MOST_ROUNDS):
        if graph.n_segments <= MOST_SEGMENTS:
            break
        tips = tip_vertices(View.of_segments(graph), TIP_MAX_KMER_LENGTHS * kmer_length(graph))
        view = View.of_segments(graph := _kept(graph, ~tips[::2]))
        forest = grow_forest(view, *detect(view, "linear", weak=True)[:2])
        kept, arcs = collapse(
            forest, np.ones(len(forest), dtype=bool), np.nan_to_num(graph.depths)
        )[:2]
        graph = merge(_kept(graph, kept, arcs), graph)
    if (n_more := n_parts - len(Lineage.of(graph).parts.steps)) > 0:
        left_out.append(f"{counted(n_more, 'segment')} in tips and bubbles, so a chain is one line")

    if graph.n_segments > MOST_SEGMENTS:
        kept = _largest(graph)
        left_out.append(
            f"{graph.lengths[~kept].sum():,} bp that lie furthest from the largest parts"
        )
        graph = _kept(graph, kept)
    return Overview(graph, Lineage.of(graph).parts, left_out)


def _kept(graph: Graph, segments: Flags, arcs: Flags | None = None) -> Graph:
    return keep(graph, segments, lambda paths: paths, arcs)


def _largest(graph: Graph) -> Flags:
    """Flag the largest components that fit; or else what lies around the longest segment."""
    components = components_of(graph)
    if n_fitting := np.searchsorted(np.cumsum(np.bincount(components)), MOST_SEGMENTS, "right"):
        is_kept: Flags = components < n_fitting
        return is_kept
    kept: Flags = np.arange(graph.n_segments) == (graph.lengths * (components == 0)).argmax()
    links = MOST_SEGMENTS
    while links:  # a binary search for the radius
        wider = neighbourhood(graph, kept, components == 0, links)
        kept, links = (wider, links) if wider.sum() <= MOST_SEGMENTS else (kept, links // 2)
    return kept
