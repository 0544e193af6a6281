"""Runs: segments that follow one another with no branch, and so can be one segment.

a+ ─▶ b- ─▶ c+        becomes a new segment m, on which a and c lie forward and b in reverse
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Counts, Flags, Ids, ids_of, offsets_of
from gfatools_sb.graph.spelling import Pieces, Sequences
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import View, unbranched
from gfatools_sb.graph.walks import Walks
from gfatools_sb.text.columns import Labels
from gfatools_sb.text.lines import Cells
from gfatools_sb.text.rows import Field, format_block

STEM = "merged"


class Runs(NamedTuple):
    """The runs, and where each old segment lies. Run `r` is the new segment `n_segments + r`."""

    pieces: Pieces
    """The runs of two segments or more, in the order of the file."""
    joined: Ids
    """For each vertex, the next in its run, or NONE."""
    places: Ids
    """For each vertex, itself or the new vertex that holds it."""
    shifts: Counts
    """For each segment, how many bases of the new segment come before it."""
    names: Texts
    lengths: Counts
    """Of the old segments and then the new."""

    def moved(self, segments: Ids, starts: Counts, stops: Counts) -> tuple[Counts, Counts]:
        """Return intervals of old segments as intervals of the segments that hold them."""
        turned, shifts = self.places[2 * segments] & 1 == 1, self.shifts[segments]
        ends = shifts + self.lengths[segments]
        return (
            np.where(turned, ends - stops, shifts + starts),
            np.where(turned, ends - starts, shifts + stops),
        )


def joins(graph: Graph, sequences: Sequences, alive: Flags, pinned: Flags) -> Ids:
    """Return for each vertex the next one that it can be merged with, or NONE."""
    arcs = graph.arcs
    offsets = offsets_of(alive)[arcs.offsets].astype(np.int32)
    joined = unbranched(View(graph, offsets, arcs.targets[alive], arcs.overlaps[alive]))
    v = ids_of(joined != NONE)
    w = joined[v]
    a, b = v >> 1, w >> 1

    # What is known of a segment would be lost in one of which less is known.
    known = (graph.lengths > 0).astype(np.int8) + sequences.has_sequence
    reversible = sequences.is_dna | ~sequences.has_sequence
    overlaps = arcs.overlaps[graph.find_arcs(v, w)]
    able = (
        (a != b)
        & (np.maximum(a, b) < graph.n_defined)
        & ~pinned[v]
        & ~pinned[w ^ 1]
        & (known[a] == known[b])
        & (reversible[a] == reversible[b])
        & (reversible[a] | (v & 1 == w & 1))
        & (overlaps == arcs.overlaps[graph.find_arcs(w ^ 1, v ^ 1)])
        & ((overlaps <= np.minimum(graph.lengths[a], graph.lengths[b])) | (known[a] == 0))
    )
    joined[v[~able]] = NONE
    return joined


def runs_of(graph: Graph, joined: Ids, other_ids: Texts) -> Runs:
    """Lay out the runs that `joined` makes, under names that the file does not use."""
    joined = joined.copy()
    _open_rings(joined)
    walks = _from_heads(joined)
    # Of a run and its mirror image, the one with more of its segments forward.
    lead = walks.sizes() - 2 * walks.totals(walks.steps & 1)
    chosen = ids_of((lead > 0) | (lead == 0) & (walks.firsts() < walks.lasts() ^ 1))
    walks = walks.take(chosen)
    walks = walks.take(np.argsort(walks.firsts()))

    pieces = Pieces.of(graph, walks, walks.overlaps(graph))
    owners, before = walks.owners(), offsets_of(pieces.stops - pieces.starts)
    places = np.arange(2 * graph.n_segments, dtype=np.int32)
    places[walks.steps] = 2 * (graph.n_segments + owners)
    places[walks.steps ^ 1] = places[walks.steps] ^ 1
    shifts = np.zeros(graph.n_segments, dtype=np.int64)
    shifts[walks.steps >> 1] = before[:-1] - before[walks.offsets[owners]] - pieces.starts
    names = graph.names + _new_names(graph.names, other_ids, len(chosen))
    return Runs(pieces, joined, places, shifts, names, np.append(graph.lengths, pieces.lengths()))


def _from_heads(joined: Ids) -> Walks:
    has_next = joined != NONE
    return Walks.along(joined, ids_of(has_next & ~has_next.reshape(-1, 2)[:, ::-1].ravel()))


def _open_rings(joined: Ids) -> None:
    """Leave each ring one link, into its first segment in the file."""
    in_ring = joined != NONE
    in_ring[_from_heads(joined).steps] = False
    for first in ids_of(in_ring).tolist():
        if in_ring[first]:
            last = joined[first ^ 1] ^ 1
            joined[last] = joined[first ^ 1] = NONE
            steps = Walks.along(joined, np.array([first], dtype=np.int32)).steps
            in_ring[steps] = in_ring[steps ^ 1] = False


def _new_names(names: Texts, other_ids: Texts, count: int) -> Texts:
    """Numbers past the highest if all segments have numbers, which some tools need; or words."""
    if not count:
        return Texts.blank(0)
    stem, first = STEM, 0
    if names.sizes().max() < 17 and names.pool.tobytes().isdigit():
        stem, first = (
            "",
            int(Cells(names.pool, names.offsets[:-1], names.offsets[1:]).integers().max()),
        )
    wanted = count
    while True:
        offered = format_block([Field(Labels(stem, first + np.arange(wanted)))], np.arange(wanted))
        taken = offered.find(other_ids + names)
        free = np.setdiff1d(np.arange(wanted), taken[taken != NONE])
        if len(free) >= count:
            return offered.take(free[:count])
        wanted *= 2
