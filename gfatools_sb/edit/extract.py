"""The subgraph of some bubbles, chains or segments."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from gfatools_sb.bubbles.excerpt import Excerpt
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit.carry import cut
from gfatools_sb.edit.keep import keep
from gfatools_sb.errors import InputError, counted, located, quoted
from gfatools_sb.graph.arrays import NONE, Flags, spans
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import WalkList, neighbourhood

ID = re.compile(r"(sb|ch)([1-9][0-9]{0,17})")


def extract(bubbles: Bubbles, context: int = 0, also: Flags | None = None) -> Graph:
    """Return the bubbles, any flagged segments, and those within `context` links of them."""
    forest, graph, ids = bubbles.forest, bubbles.graph, bubbles.ids
    kept = (bubbles.holders() != NONE) | (False if also is None else also)
    for vertices, starts, stops in (forest.ways_in(), forest.ways_out()):
        kept[vertices[spans(starts[ids], stops[ids])] >> 1] = True
    kept = neighbourhood(graph, kept, np.arange(graph.n_segments) < graph.n_defined, context)
    return Excerpt.of(keep(graph, kept, partial(cut, graph, kept)), bubbles.whole())


def named(bubbles: Bubbles, ids: Sequence[str]) -> tuple[Flags, Flags]:
    """Flag by id the bubbles that names such as `sb12` and `ch3` mean, and those of the chains."""
    chains = bubbles.forest.chains
    wanted = {
        "sb": np.zeros(len(chains), dtype=bool),
        "ch": np.zeros(chains.max(initial=-1) + 1, dtype=bool),
    }
    for name in ids:
        match = ID.fullmatch(name)
        if not match or int(match[2]) > len(wanted[match[1]]):
            has = f"{counted(len(chains), 'bubble')} in {counted(len(wanted['ch']), 'chain')}"
            cause = (
                f"there is no {quoted(name)}: with these options the graph has {has}. "
                "Give the detection options of the run that named it"
            )
            raise InputError(located(bubbles.graph.origin.name, None, cause))
        wanted[match[1]][int(match[2]) - 1] = True
    return wanted["sb"] | wanted["ch"][chains], wanted["ch"][chains]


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
