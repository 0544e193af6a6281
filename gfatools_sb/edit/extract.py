"""The subgraph of some bubbles or chains, in the input's own lines."""

import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit import records
from gfatools_sb.edit.groups import with_groups_trimmed
from gfatools_sb.edit.paths import NewPaths, PathRewriter, Paths
from gfatools_sb.errors import InputError, counted, located, quoted
from gfatools_sb.graph.arrays import NONE, Flags, Ids, ids_of, offsets_of, spans
from gfatools_sb.graph.origin import Lines
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import Walks, neighbourhood
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.lines import LineBlock
from gfatools_sb.writers.gfa import write_tagged
from gfatools_sb.writers.plain_gfa import gfa_text

ID = re.compile(r"(sb|ch)([1-9][0-9]{0,17})")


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


def segments_of(chosen: Bubbles, chained: Flags, context: int) -> Flags:
    """Flag the segments of the bubbles, and those within `context` links of them.

    Two bubbles that are `chained` and follow one another bring the segments between them.
    """
    forest, graph, ids = chosen.forest, chosen.graph, chosen.ids
    kept = chosen.holders() != NONE
    for vertices, starts, stops in (forest.ways_in(), forest.ways_out()):
        kept[vertices[spans(starts[ids], stops[ids])] >> 1] = True

    linking = ids[chained[ids]]
    if len(linking):
        is_linking = np.zeros(len(forest) + 1, dtype=bool)  # the spare one is for NONE
        is_linking[linking] = True
        ends = np.append(forest.exits[linking], forest.view.mirror(forest.entrances[linking]))
        runs = Walks.along(unbranched(forest.view), ends)
        between = runs.take(is_linking[forest.side_at[runs.lasts()] >> 1]).steps
        kept[between[between < forest.view.first_junction] >> 1] = True

    defined = np.arange(graph.n_segments) < graph.n_defined
    return neighbourhood(graph, kept, defined, context)


def write_subgraph(bubbles: Bubbles, kept: Flags, out: BinaryIO, colour: str | None = None) -> None:
    """Write the flagged segments and all that joins them, tagged as in the whole graph."""
    graph, segments = bubbles.graph, ids_of(kept)
    blocks = _blocks(graph, kept, segments)
    if gfa_text(graph).version == 2:
        blocks = with_groups_trimmed(blocks)
    with progress.task("Writing the subgraph"):
        write_tagged(bubbles, out, map(Lines, filter(None, blocks)), segments, colour)


def _blocks(graph: Graph, kept: Flags, segments: Ids) -> Iterator[bytes]:
    names = graph.names.take(segments)  # an index of these alone stays in the processor's cache
    has_notes = np.append(kept, True)  # the spare one is for a record that names no segment

    def sifted(text: bytes) -> LineBlock:
        block = LineBlock(text)
        lines, found = records.named_first(block, b"S", names)
        block.kept[lines] = found != NONE
        for letters in (records.GFA1_PAIRS, records.GFA2_PAIRS):
            lines, firsts, seconds = records.pairs_of(block, letters, names)
            block.kept[lines] = (firsts >= 0) & (seconds >= 0)
        lines, found = records.named_first(block, records.NOTES, graph.names)
        block.kept[lines] = has_notes[found]
        return block

    rewriter = None
    for block in ordered_map(sifted, gfa_text(graph).blocks()):
        if len(block.having(records.PATHS)):
            rewriter = rewriter or PathRewriter(_cut_paths(graph, kept, names), graph.names)
            rewriter.rewrite(block)
        yield block.result()


def _cut_paths(graph: Graph, kept: Flags, segment_names: Texts) -> NewPaths:
    """Cut each path that leaves the subgraph into its stretches inside, as `name:start-end`."""
    paths = Paths.of(graph)
    old = paths.walks
    inside = np.append(kept, False)[old.steps >> 1]
    touched = (old.totals(~inside) > 0) | (old.sizes() == 0)
    inside &= touched.repeat(old.sizes())
    goes_on = old.continued() & inside & np.roll(inside, 1)
    firsts, lasts = (
        np.flatnonzero(inside & ~goes_on),
        np.flatnonzero(inside & ~np.roll(goes_on, -1)),
    )

    walks = Walks(old.steps[inside], offsets_of(lasts + 1 - firsts))
    sources = (np.searchsorted(old.offsets, firsts, side="right") - 1).astype(np.int32)
    starts = paths.positions[firsts]
    ends = paths.positions[lasts] + graph.lengths[walks.lasts() >> 1]

    # Segments and paths share one name space.
    alike = segment_names.take(segment_names.holding(b":"))
    taken, copies, names = {*paths.names, *alike}, dict[str, int](), []
    for source, start, end in zip(sources.tolist(), starts.tolist(), ends.tolist(), strict=True):
        name = stem = f"{paths.names[source]}:{start}-{end}"
        while name in taken:
            copies[stem] = copies.get(stem, 1) + 1
            name = f"{stem}.{copies[stem]}"
        taken.add(name)
        names.append(encode(name))
    unlinked, places = walks.arcs(graph) == NONE, firsts - old.offsets[sources]
    return NewPaths(touched, sources, walks, unlinked, starts, ends, names, places)
