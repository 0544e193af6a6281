"""Remove sequencing errors from a graph, and keep the real differences between its strains.

Tips, error bubbles, weak cross-links and weak islands go, and unbranched runs are merged, until
nothing changes. The thresholds come from the graph's own depths.
"""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
    at_least,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, frame.OF_GRAPHS, "--to")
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
    with frame.opened(args, frame.OF_GRAPHS, (args.removed, "other")) as (out, *removed):
        graph = frame.read(args)
        cleaned = sb.clean(
            graph,
            collapse=args.collapse,
            min_depth=args.min_depth,
            max_tip=args.max_tip,
            ref=args.ref,
        )
        sb.write(cleaned, out, format=args.format, removed=next(iter(removed), None))
    frame.summarise(args, graph, *next_step.after_writing(args))
