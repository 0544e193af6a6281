"""The whole build, from reads to a Graph."""

import os
from collections.abc import Callable, Iterable
from operator import index
from typing import NamedTuple

from gfatools_sb.errors import UsageError
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.count import Tally, count_kmers
from gfatools_sb.unipath.edges import Edges, Layout
from gfatools_sb.unipath.links import graph_of
from gfatools_sb.unipath.reads import Reads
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


def build(
    reads: Input | Iterable[Input],
    k: int = 27,
    d: int = 3,
    *,
    forward_only: bool = False,
    memory: int | str | None = None,
    tmp_dir: str | os.PathLike[str] | None = None,
    threads: int | None = None,
) -> Graph:
    """Return the unipath graph of the k-mers that the reads hold at least `d` times.

    `reads` is a FASTA or FASTQ file (a path or an open file, compressed or not), or several. Both
    strands count together, unless `forward_only`. `memory` caps what the build takes, in bytes or
    like `"4G"`; partitions that do not fit wait in `tmp_dir`.
    """
    with using_threads(threads), recording() as read:
        inputs = Reads(reads)
        graph = build_with_facts(inputs.batches, k, d, forward_only, memory, tmp_dir).graph
    graph.origin.inputs = tuple(read)
    return graph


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
