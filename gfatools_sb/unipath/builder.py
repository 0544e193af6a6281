"""The whole build, from reads to a Graph."""

import os
from collections.abc import Callable, Iterable
from operator import index
from typing import NamedTuple

from gfatools_sb.errors import UsageError
from gfatools_sb.graph.store import Graph
from gfatools_sb.parallel import using_threads
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.count import Tally, count_kmers
from gfatools_sb.unipath.edges import Edges, Layout
from gfatools_sb.unipath.links import graph_of
from gfatools_sb.unipath.spill import Scratch
from gfatools_sb.unipath.succinct import succinct_graph
from gfatools_sb.unipath.walk import walk_unipaths

SMALLEST_K = 3
LARGEST_K = 63


class Size(NamedTuple):
    """The size of a succinct graph."""

    n_edges: int
    n_dummies: int
    n_bits: int
    """With the dummies, rank and select; without B and the counts."""


class Built(NamedTuple):
    """A unipath graph, and the facts of its making."""

    graph: Graph
    tally: Tally
    size: Size
    spilled_bytes: int
    threads: int
    """How many threads the memory has room for."""


def build_with_facts(
    batches: Callable[[int], Iterable[bytes]],
    k: int,
    d: int,
    forward_only: bool,
    memory: int | str | None,
    tmp_dir: str | os.PathLike[str] | None,
) -> Built:
    """Do the work of `build`, and keep what the command reports."""
    k, d = checked_k(k), index(d)
    if not 1 <= d < 2**63:
        raise UsageError(f"d must be a count of at least 1, not {d}")
    layout, budget, scratch = Layout(k, not forward_only), Budget(memory), Scratch(tmp_dir)
    with using_threads(budget.threads):
        with Edges(layout, budget.holding // 4, scratch) as edges:
            tally = count_kmers(batches(k), d, edges, budget, scratch)
            succinct = succinct_graph(edges, budget, scratch)
        size = Size(
            succinct.n_edges, succinct.graph.n_rows - succinct.n_edges, succinct.graph.n_bits
        )
        walks = walk_unipaths(succinct, layout, budget)
        del succinct
        graph = graph_of(walks, layout, budget)
    return Built(graph, tally, size, scratch.n_bytes, budget.threads)


def checked_k(k: int) -> int:
    """Return a k-mer length that the builder can take."""
    if not SMALLEST_K <= index(k) <= LARGEST_K:
        raise UsageError(f"k must be from {SMALLEST_K} to {LARGEST_K}, not {k}")
    return index(k)
