"""Remove sequencing errors from a graph, and keep the real differences between its strains.

Tips, error bubbles, weak cross-links and weak islands go, and unbranched runs are merged, until
nothing changes. The thresholds come from the graph's own depths.
"""

import argparse

import numpy as np

from gfatools_sb.api.edits import clean
from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_output_option,
    add_sequences_option,
    add_to_option,
    at_least,
)
from gfatools_sb.cli.pop import path_rows
from gfatools_sb.cli.reading import graph_rows, open_outputs, read_with_sequences
from gfatools_sb.errors import counted
from gfatools_sb.graph.derived import Removals, removals_of
from gfatools_sb.graph.store import Graph
from gfatools_sb.writers.choose import format_of
from gfatools_sb.writers.graph import write_graph
from gfatools_sb.writers.removed import write_removed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    add_to_option(parser, default="fasta if -o ends in .fa or .fasta, or else as the input")
    parser.add_argument(
        "--collapse", action="store_true", help="also pop real variants, for a consensus"
    )
    parser.add_argument(
        "--min-depth",
        type=float,
        metavar="D",
        help="remove branches, tips and islands of depth under D (default: from the graph)",
    )
    parser.add_argument(
        "--max-tip",
        type=at_least(0),
        metavar="BP",
        help="the longest tip to remove (default: 10 k bases, or 2 k for a graph with no depths)",
    )
    parser.add_argument(
        "--ref",
        action="append",
        default=[],
        metavar="NAME",
        help="these paths stay whole: a name, a prefix or a pattern (repeatable)",
    )
    parser.add_argument("--removed", metavar="FILE", help="write a table of what went, and why")
    add_sequences_option(parser)


def run(args: argparse.Namespace) -> None:
    """Clean and write."""
    to = args.to or ("fasta" if format_of(args.output) == "fasta" else "gfa")
    tables = [] if args.removed is None else [args.removed]
    with open_outputs(args, *tables, is_graph=to != "fasta") as (out, *table_outs):
        graph = read_with_sequences(args)
        cleaned = clean(
            graph,
            collapse=args.collapse,
            min_depth=args.min_depth,
            max_tip=args.max_tip,
            ref=args.ref,
        )
        losses, removals = write_graph(cleaned, out, to), removals_of(cleaned)
        for table_out in table_outs:
            write_removed(removals, losses.dropped, table_out)
    if not args.quiet:
        rows = [*graph_rows(graph), ("before", _size(graph))]
        rows += [*_reasons(removals), ("after", _size(cleaned)), *path_rows(losses)]
        display.summary(rows if to == "fasta" else rows + next_step.after_writing(args.output))


def _size(graph: Graph) -> str:
    bases = int(graph.lengths.sum())
    return f"{counted(graph.n_defined, 'segment')}, {bases:,} bp, N50 {graph.n50():,} bp"


def _reasons(removals: Removals) -> list[Row]:
    rows, lengths = [], removals.graph.lengths[removals.segments]
    for number, kind in enumerate(removals.kinds):
        if len(own := lengths[removals.kind_of == number]):
            rows.append((f"{kind}s", f"{counted(len(own), 'segment')} removed, {np.sum(own):,} bp"))
    if n_links := len(removals.links[0]):
        rows.append(("bare links", f"{n_links:,} removed"))
    return rows or [("removed", "nothing")]
