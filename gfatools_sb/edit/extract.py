"""The subgraph of some bubbles, chains, components or segments."""

import re
from collections.abc import Sequence

import numpy as np

from gfatools_sb.bubbles.excerpt import Excerpt
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit.keep import piece
from gfatools_sb.errors import InputError, counted, located, quoted
from gfatools_sb.graph.arrays import NONE, Flags, spans
from gfatools_sb.graph.components import components_of
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import WalkList, neighbourhood

ID = re.compile(r"(sb|ch|cc)([1-9][0-9]{0,17})")


def extract(bubbles: Bubbles, context: int, also: Flags) -> Graph:
    """Return the bubbles' segments, those flagged `also`, and all within `context` links."""
    forest, graph, ids = bubbles.forest, bubbles.graph, bubbles.ids
    kept = (bubbles.holders() != NONE) | also
    for vertices, starts, stops in (forest.ways_in(), forest.ways_out()):
        kept[vertices[spans(starts[ids], stops[ids])] >> 1] = True
    kept = neighbourhood(graph, kept, np.arange(graph.n_segments) < graph.n_defined, context)
    return Excerpt.of(piece(graph, kept), bubbles.whole())


def named(bubbles: Bubbles, ids: Sequence[str]) -> tuple[Flags, Flags, Flags]:
    """Flag what names such as `sb12`, `ch3` and `cc1` mean: all their bubbles by id, the bubbles of
    the chains, and the segments of the components."""
    chains, components = bubbles.forest.chains, components_of(bubbles.graph)
    wanted = {
        "sb": np.zeros(len(chains), dtype=bool),
        "ch": np.zeros(chains.max(initial=-1) + 1, dtype=bool),
        "cc": np.zeros(components.max(initial=-1) + 1, dtype=bool),
    }
    for name in ids:
        match = ID.fullmatch(name)
        if not match or int(match[2]) > len(wanted[match[1]]):
            has = f"{counted(len(chains), 'bubble')} in {counted(len(wanted['ch']), 'chain')}"
            why = (
                f"with these options the graph has {has}. "
                "Give the detection options of the run that named it"
            )
            if name.startswith("cc"):
                why = f"the graph has {counted(len(wanted['cc']), 'component')}"
            cause = f"there is no {quoted(name)}: {why}"
            raise InputError(located(bubbles.graph.origin.name, None, cause))
        wanted[match[1]][int(match[2]) - 1] = True
    chained, segments = wanted["ch"][chains], wanted["cc"][components]
    return wanted["sb"] | chained | segments[bubbles.forest.first_ways_in() >> 1], chained, segments


def between(chained: Bubbles) -> Flags:
    """Flag the unbranched segments that lead from one of these bubbles to another."""
    forest, view, ids = chained.forest, chained.forest.view, chained.ids
    flags = np.zeros(chained.graph.n_segments, dtype=bool)
    if len(ids):
        is_chained = np.zeros(len(forest) + 1, dtype=bool)  # the spare one is for NONE
        is_chained[ids] = True
        ends = np.append(forest.exits[ids], view.mirror(forest.entrances[ids]))
        runs = WalkList.along(unbranched(view), ends)
        steps = runs.take(is_chained[forest.side_at[runs.lasts()] >> 1]).steps
        flags[steps[view.is_segment(steps)] >> 1] = True
    return flags


def segments_named(graph: Graph, names: Sequence[str]) -> Flags:
    """Flag the segments of these names."""
    flags = np.zeros(graph.n_segments, dtype=bool)
    for name, segment in zip(names, graph.names.find(Texts.of(names)).tolist(), strict=True):
        if not 0 <= segment < graph.n_defined:
            raise InputError(located(graph.origin.name, None, f"has no segment {quoted(name)}"))
        flags[segment] = True
    return flags
