"""Write any readable graph as GFA1, GFA2 or FASTA, and say what a GFA version cannot hold."""

import argparse

from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.options import add_graph_arguments, add_output_option, add_sequences_option
from gfatools_sb.cli.reading import graph_rows, open_outputs, read_with_sequences
from gfatools_sb.errors import UsageError
from gfatools_sb.writers.graph import default_version, write_graph, write_paths


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    parser.add_argument(
        "--format",
        "--to",
        dest="to",
        choices=("gfa1", "gfa2", "fasta"),
        help="the format to write; fasta has only the segments "
        "(default: gfa2 if -o ends in .gfa2, or else gfa1)",
    )
    parser.add_argument("--paths", action="store_true", help="write each path's sequence, as FASTA")
    add_sequences_option(parser)


def run(args: argparse.Namespace) -> None:
    """Read, and write in the chosen format."""
    if args.paths and args.to not in (None, "fasta"):
        raise UsageError(f"--paths writes FASTA, not {args.to.upper()}")
    to = "fasta" if args.paths else args.to
    with open_outputs(args, is_graph=to != "fasta") as (out,):
        graph = read_with_sequences(args)
        to = to or default_version(graph, args.output)
        if args.paths:
            write_paths(graph, out)
        else:
            write_graph(graph, out, to)
    if not args.quiet:
        rows = [*graph_rows(graph), ("written as", to.upper())]
        display.summary(rows if to == "fasta" else rows + next_step.after_writing(args.output))
