"""Write any readable graph as GFA1, GFA2 or FASTA, and say what a GFA version cannot hold."""

import argparse

from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.options import add_graph_arguments, add_output_option, add_to_option
from gfatools_sb.cli.reading import graph_rows, open_outputs, read_graph
from gfatools_sb.writers.graph import default_version, write_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    add_to_option(parser, "gfa2 if -o ends in .gfa2, or else gfa1")


def run(args: argparse.Namespace) -> None:
    """Read, and write in the chosen format."""
    with open_outputs(args, is_graph=args.to != "fasta") as (out,):
        graph = read_graph(args)
        to = args.to or default_version(graph, args.output)
        write_graph(graph, out, to)
    if not args.quiet:
        rows = [*graph_rows(graph), ("written as", to.upper())]
        display.summary(rows if to == "fasta" else rows + next_step.after_writing(args.output))
