"""Walk the unipaths of the succinct graph.

They come out in the order of their first rows, and then the isolated cycles, so neither threads nor
memory have a say in the result.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gfatools_sb.errors import InputError
from gfatools_sb.graph.arrays import Array, Bytes, offsets_of
from gfatools_sb.graph.topology import MAX_SEGMENTS
from gfatools_sb.parallel import thread_count
from gfatools_sb.unipath._succinct import SuccinctGraph
from gfatools_sb.unipath._walk import Walker
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.edges import Layout
from gfatools_sb.unipath.succinct import BYTES_A_ROW, Succinct
from gfatools_sb.unipath.workers import run_all

COUNTING_ROWS = 1 << 14
JOB_WALKS = 1 << 12
STEPS = 1 << 18
# Measured: the columns of a Graph, with what it takes to make them and to write them as GFA.
WALK_BYTES = 32
SEGMENT_BYTES = 100
LINK_BYTES = 64


class Unipaths(NamedTuple):
    """The unipaths, in pieces."""

    kept: list[Array]
    """Arrays of `_walk.WALK`, one record for each segment."""
    bases: list[Bytes]
    mirrors: list[Array]
    """Arrays of `_walk.MIRROR`: where strands merge, the other strand of each but the cycles."""
    n_cycles: int
    """How many of the last segments are isolated cycles."""


def walk_unipaths(succinct: Succinct, layout: Layout, budget: Budget) -> Unipaths:
    """Walk every edge once. This clears the counts of `succinct`."""
    graph, counts, n_edges = succinct
    bounds, n_walks = _jobs(graph)
    _require(succinct, n_walks, layout, budget)
    pieces: dict[int, tuple[Array, Bytes, Array]] = {}
    walked = []

    def walk(job: tuple[int, int, bool]) -> Iterator[int]:
        start, stop, cycles = job
        walker, more = Walker(graph, counts, start, stop, layout.both_strands, cycles), True
        while more:
            before, more = walker.n_walked, walker.advance(STEPS)
            yield walker.n_walked - before
        pieces[graph.n_rows if cycles else start] = walker.take()
        walked.append(walker.n_walked)

    jobs = [(start, stop, False) for start, stop in pairwise(bounds)]
    run_all(walk, jobs, thread_count(), "Walking unipaths", n_edges)
    n_cycles = 0
    if left := n_edges - sum(walked):
        # One thread, since two could set out on the same cycle.
        run_all(walk, [(0, graph.n_rows, True)], 1, "Walking cycles", left)
        n_cycles = len(pieces[graph.n_rows][0])
    kept, bases, mirrors = zip(*(pieces[at] for at in sorted(pieces)), strict=True)
    return Unipaths(list(kept), list(bases), list(mirrors), n_cycles)


def _jobs(graph: SuccinctGraph) -> tuple[list[int], int]:
    """Cut the rows into jobs with enough walks to fill their lanes. Also count the walks."""
    starts = range(0, graph.n_rows, COUNTING_ROWS)
    before = offsets_of(np.array([graph.n_unipaths(at, at + COUNTING_ROWS) for at in starts]))
    n_walks = int(before[-1])
    job_walks = min(JOB_WALKS, n_walks // (4 * thread_count()) + 1)
    firsts = np.unique(before[:-1] // job_walks, return_index=True)[1]
    return [*(firsts * COUNTING_ROWS).tolist(), graph.n_rows], n_walks


def _require(succinct: Succinct, n_walks: int, layout: Layout, budget: Budget) -> None:
    strands = 1 + layout.both_strands
    n_segments = n_walks // strands
    if n_segments > MAX_SEGMENTS:
        raise InputError(f"{n_segments:,} unipaths are more than a graph can hold. Raise -d")
    bases = succinct.n_edges // strands + n_segments * (layout.k - 1)
    # Walks under way hold four bases a byte: at worst both strands of everything, and a copy.
    walking = succinct.graph.n_rows * BYTES_A_ROW + n_walks * WALK_BYTES
    walking += bases + succinct.n_edges // strands
    needed = max(walking, graph_bytes(n_segments, n_segments, bases))
    budget.require(needed, f"{n_segments:,} unipaths of {bases:,} bases")


def graph_bytes(n_segments: int, n_links: int, n_bases: int) -> int:
    """Return what it takes to link the walks and write them, once the succinct graph is gone."""
    return SEGMENT_BYTES * n_segments + LINK_BYTES * n_links + n_bases
