"""Write the graph as GFA with its bubbles tagged, and the report beside it."""

import argparse

from gfatools_sb.cli import detection
from gfatools_sb.cli.options import add_graph_arguments, add_output_option
from gfatools_sb.cli.reading import open_outputs, read_graph
from gfatools_sb.writers.choose import write_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    parser.add_argument("--bed", metavar="FILE", help="also write the report here")
    detection.add_colour_option(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect once, and write both outputs."""
    reports = [] if args.bed is None else [args.bed]
    with open_outputs(args, *reports, is_graph=True) as (out, *report_outs):
        bubbles = detection.find_bubbles(read_graph(args), args)
        write_format(bubbles, out, "gfa", colour=args.colour)
        for report_out in report_outs:
            write_format(bubbles, report_out, "bed")
    detection.summarise(bubbles, args, format="gfa")
