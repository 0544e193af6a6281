"""The subgraph of some bubbles, chains, segments or regions."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from gfatools_sb.bubbles.excerpt import Excerpt
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit.carry import cut
from gfatools_sb.edit.keep import keep
from gfatools_sb.errors import InputError, UsageError, counted, located, quoted
from gfatools_sb.graph.arrays import NONE, Flags, spans
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.references import on_their_sequences, reference_paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import WalkList, neighbourhood

ID = re.compile(r"(sb|ch)([1-9][0-9]{0,17})")
REGION = re.compile(r"(.+):([0-9][0-9,]{0,19})-([0-9][0-9,]{0,19})", re.DOTALL)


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


def parse_region(region: str) -> tuple[str, int, int]:
    """Read `PATH:START-END`, 1-based and inclusive. Return the path, and a half-open interval."""
    match = REGION.fullmatch(region)
    first, last = (int(match[n].replace(",", "")) for n in (2, 3)) if match else (0, 0)
    if not match or not 1 <= first <= last < 2**63:
        raise UsageError(f"{quoted(region)} is no region. Give PATH:START-END, counted from 1")
    return match[1], first - 1, last


def segments_on(graph: Graph, name: str, start: int, stop: int, absolute: bool) -> Flags:
    """Flag the segments that hold some of the bases `start:stop` of a path."""
    flags = np.zeros(graph.n_segments, dtype=bool)
    paths = [path for path in reference_paths(graph, [name]) if len(path.steps)]
    paths = on_their_sequences(graph, paths) if absolute else paths
    ends = [path.positions + graph.lengths_of(path.steps) for path in paths]
    for path, own_ends in zip(paths, ends, strict=True):
        is_under = (path.positions < stop) & (own_ends > start) & (path.steps >= 0)
        flags[path.steps[is_under] >> 1] = True
    if not flags.any():
        span = f"; it runs from {paths[0].positions[0] + 1:,} to {ends[0][-1]:,}" if paths else ""
        if paths and split_range(paths[0].name)[1]:
            span += ". With --absolute, positions count from the start of its sequence"
        cause = f"path {quoted(name)} has no segment at {start + 1:,}-{stop:,}{span}"
        raise InputError(located(graph.origin.name, None, cause))
    return flags
