"""Write any readable graph as GFA1 or GFA2, and say what that version cannot hold."""

import argparse

from gfatools_sb.cli import display
from gfatools_sb.cli.options import add_graph_arguments, add_output_option
from gfatools_sb.cli.reading import graph_rows, open_outputs, read_graph
from gfatools_sb.writers.graph import default_version, write_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    parser.add_argument(
        "--to",
        choices=("gfa1", "gfa2"),
        help="the version to write (default: gfa2 if -o ends in .gfa2, or else gfa1)",
    )


def run(args: argparse.Namespace) -> None:
    """Read, and write in the chosen version."""
    with open_outputs(args, is_graph=True) as (out,):
        graph = read_graph(args)
        to = args.to or default_version(graph, args.output)
        write_graph(graph, out, to)
    if not args.quiet:
        display.summary([*graph_rows(graph), ("written as", to.upper())])
