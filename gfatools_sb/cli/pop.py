"""Collapse bubbles to their best-covered path, and merge the unbranched runs that are left.

With no option, only the bubbles whose cause is "error" are popped. Filters take the place of that
choice: "--type simple" pops all simple bubbles, and "--type simple --cause error" fewer.
"""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import detection, filters, frame
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
)
from gfatools_sb.errors import located, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, frame.OF_GRAPHS, "--to")
    parser.add_argument(
        "--all",
        action="store_true",
        help="pop every bubble but hairpins and tangles (default: only errors)",
    )
    parser.add_argument("--no-merge", action="store_true", help="leave unbranched runs unmerged")
    parser.add_argument("--removed", metavar="FILE", help="write a table of what was removed here")
    add_sequences_option(parser)
    filters.add_filter_options(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose, pop and write."""
    if not args.all and not filters.filter_of(args).is_set():
        args.cause = ["error"]
    wanted = filters.filter_of(args)

    with frame.opened(args, frame.OF_GRAPHS, (args.removed, "other")) as (out, *removed):
        bubbles = detection.find_bubbles(frame.read(args), args)
        if wanted.causes and len(bubbles) and not (bubbles["best_depth"] > 0).any():
            cause = "no bubble has depths to tell its cause by; choose with --all, --type or a size"
            warn(located(bubbles.graph.origin.name, None, cause))
        popped = sb.pop(wanted.apply(bubbles), not args.no_merge, check_reference=bool(args.ref))
        sb.write(popped, out, format=args.format, removed=next(iter(removed), None))
    rows = [("written as", "FASTA, which holds no links or paths")] * (args.format == "fasta")
    detection.summarise(bubbles, args, *rows, edited=popped)
