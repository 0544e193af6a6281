"""Merge runs: segments that follow one another with no branch, and so can be one segment."""

from collections.abc import Set
from functools import partial

import numpy as np

from gfatools_sb.edit.keep import relinked
from gfatools_sb.graph.arrays import NONE, Flags, Ids, ids_of, offsets_of
from gfatools_sb.graph.derived import Derived, Lineage
from gfatools_sb.graph.paths import AS_LINKED, Change, Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import View, unbranched
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.text.columns import Labels
from gfatools_sb.text.lines import Cells
from gfatools_sb.text.rows import Field, format_block

STEM = "merged"


def merge(graph: Graph, before: Graph, references: Set[str] = frozenset()) -> Graph:
    """Return the graph with each run as one segment, which takes the place of its first part.

    `before` is the graph from which `keep` made this one, or this one itself. The paths named in
    `references` spell just what they did.
    """
    onward = mergeable(graph)
    if (onward != NONE).any():
        fixed = _fixed_ends(graph, before, references)
        onward[fixed[:-2] | fixed[onward ^ 1]] = NONE
    runs = runs_of(onward)
    # In the order of the source's lines, as they will be written.
    earlier = Lineage.of(graph)
    runs = runs.take(np.argsort(earlier.ends[runs.firsts() ^ 1] >> 1, kind="stable"))
    local, lineage = Lineage(graph, runs), earlier.along(runs)
    firsts, merged = runs.firsts() >> 1, ids_of(local.merged)

    lengths, depths = graph.lengths[firsts], graph.depths[firsts]
    lengths[merged] = lineage.pieces(merged).lengths()
    depths[merged] = lineage.means(lineage.source.depths, merged)
    firsts[merged] = graph.n_segments + np.arange(len(merged))
    return Graph(
        (graph.names + _new_names(graph, len(merged))).take(firsts),
        lengths,
        depths,
        relinked(graph, onward[graph.arc_sources()] == NONE, local.places, len(firsts)),
        graph.n_missing,
        ids_of((lengths == 0) & graph.has_length[runs.firsts() >> 1]),
        origin=Derived(graph, lineage, partial(_onto_runs, onward, local.places)),
    )


def mergeable(graph: Graph) -> Ids:
    """Return for each vertex the next one that it can be merged with, or NONE."""
    onward = unbranched(View.of_segments(graph))
    v = ids_of(onward != NONE)
    if not len(v):
        return onward
    w = onward[v]
    a, b = v >> 1, w >> 1

    # What is known of a segment would be lost in one of which less is known.
    lineage = Lineage.of(graph)
    bases, parts = lineage.source.bases, lineage.parts.firsts() >> 1
    known = graph.has_length.astype(np.int8) + bases.has_sequence[parts]
    reversible = (bases.is_dna | ~bases.has_sequence)[parts]
    overlaps, rows = graph.arcs.overlaps, graph.arcs.offsets
    able = (
        (a != b)
        & (np.maximum(a, b) < graph.n_defined)
        & (known[a] == known[b])
        & (reversible[a] == reversible[b])
        & (reversible[a] | (v & 1 == w & 1))
        & (overlaps[rows[v]] == overlaps[rows[w ^ 1]])
        & ((overlaps[rows[v]] <= np.minimum(graph.lengths[a], graph.lengths[b])) | (known[a] == 0))
    )
    onward[v[~able]] = NONE
    return onward


def runs_of(onward: Ids) -> WalkList:
    """Return every segment in a run, by the order of their first segments. Opens the rings."""
    walks = _from_heads(onward)
    in_ring = onward != NONE
    in_ring[walks.steps] = False
    if in_ring.any():
        _open_rings(onward, in_ring)
        walks = _from_heads(onward)
    # Of a run and its mirror image, the one with more of its segments forward.
    lead = walks.sizes() - 2 * walks.totals(walks.steps & 1)
    return walks.take(ids_of((lead > 0) | (lead == 0) & (walks.firsts() < walks.lasts() ^ 1)))


def _from_heads(onward: Ids) -> WalkList:
    return WalkList.along(onward, ids_of(onward.reshape(-1, 2)[:, ::-1].ravel() == NONE))


def _open_rings(onward: Ids, in_ring: Flags) -> None:
    """Leave each ring one link, into its first segment in the file."""
    for first in ids_of(in_ring).tolist():
        if in_ring[first]:
            last = onward[first ^ 1] ^ 1
            onward[last] = onward[first ^ 1] = NONE
            steps = WalkList.along(onward, np.array([first], dtype=np.int32)).steps
            in_ring[steps] = in_ring[steps ^ 1] = False


def _fixed_ends(graph: Graph, before: Graph, references: Set[str]) -> Flags:
    """Flag the vertices that must stay the end of a segment. The last two are for NONE.

    A W line must end where it did. A P line may grow over a merge that the edit made possible,
    because contigs stop at the very branches that are removed. A gap needs its two ends, and an
    alignment, which has positions, the whole of its segments.
    """
    fixed = np.zeros(2 * graph.n_segments + 2, dtype=bool)
    firsts, seconds, aligned, _ = graph.ties
    for ends in (firsts, seconds ^ 1, firsts[aligned] ^ 1, seconds[aligned]):
        fixed[ends] = True
    if graph.origin.has_paths:
        earlier = Lineage.of(before).places[Lineage.of(graph).ends]
        was_unbranched = unbranched(View.of_segments(before))[earlier] != NONE
        for ends in graph.each_batch(partial(_path_ends, graph, was_unbranched, references)):
            fixed[ends] = True
    return fixed


def _path_ends(graph: Graph, was_unbranched: Flags, references: Set[str], paths: Paths) -> Ids:
    steps, arcs = paths.walks.steps, paths.walks.arcs(graph)
    # A path that takes a link on its own terms needs that link as it is.
    own = np.flatnonzero((paths.stated != AS_LINKED) & (arcs != NONE))
    own = own[paths.jumps[own] | (paths.stated[own] != graph.arcs.overlaps[arcs[own]])]
    starts, stops = np.flatnonzero(arcs == NONE), np.flatnonzero(np.roll(arcs == NONE, -1))
    ends, at = np.append(steps[starts] ^ 1, steps[stops]), np.append(starts, stops)
    is_exact = paths.ranged | np.array([name in references for name in paths.names], dtype=bool)
    is_exact = is_exact[np.searchsorted(paths.walks.offsets, at, side="right") - 1]
    ends, is_exact = ends[ends >= 0], is_exact[ends >= 0]
    return np.append(ends[is_exact | was_unbranched[ends]], steps[own - 1])


def _onto_runs(onward: Ids, places: Ids, paths: Paths) -> Paths:
    """Spell paths in merged segments. One that ends within a run grows to fill it."""
    walks, steps = paths.walks, paths.walks.steps
    onward = np.append(onward, np.full(2, NONE, dtype=np.int32))
    ahead, behind = onward[steps], onward[steps ^ 1] != NONE
    inner = walks.continued() & behind & (np.roll(ahead, 1) == steps) & ~paths.jumps
    short = ~inner & behind | ~np.roll(inner, -1) & (ahead != NONE)
    paths = paths.marked(walks.any(behind | (ahead != NONE)), Change.REWRITTEN)
    paths = paths.marked(walks.any(short), Change.LENGTHENED)
    sizes = np.diff(offsets_of(~inner)[walks.offsets])
    paths = paths.pick(np.arange(len(paths)), ~inner, sizes).through(places)
    return paths.writable()


def _new_names(graph: Graph, count: int) -> Texts:
    """Numbers past the highest if all segments have numbers, which some tools need; or words."""
    if not count:
        return Texts.blank(0)
    names = Lineage.of(graph).source.names + graph.names
    stem, first = STEM, 0
    if names.sizes().max() < 17 and names.pool.tobytes().isdigit():
        stem, first = "", Cells(names.pool, names.offsets[:-1], names.offsets[1:]).integers().max()
    in_use = graph.origin.other_names(graph) + (names if stem else Texts.blank(0))
    wanted = count
    while True:
        offered = format_block([Field(Labels(stem, first + np.arange(wanted)))], np.arange(wanted))
        free = np.ones(wanted + 1, dtype=bool)  # the spare one is for NONE
        free[offered.find(in_use)] = False
        if np.count_nonzero(free[:-1]) >= count:
            return offered.take(np.flatnonzero(free)[:count])
        wanted *= 2
