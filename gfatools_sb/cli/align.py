"""Put genes, genomes or reads on the graph, and write where they lie."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
    default_of,
    share,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    parser.add_argument(
        "queries", nargs="+", metavar="SEQUENCES", help="FASTA or FASTQ files, or GAF to convert"
    )
    frame.add_output_arguments(parser, frame.OF_WALKS)
    parser.add_argument(
        "--min-identity",
        type=share,
        default=default_of(sb.align, "min_identity"),
        metavar="SHARE",
        help="leave out pieces with a smaller share of matches (default: %(default)s)",
    )
    parser.add_argument(
        "--all", action="store_true", help="also a query's other places, as for a gene's copies"
    )
    add_sequences_option(parser)


def run(args: argparse.Namespace) -> None:
    """Align and write, a batch at a time."""
    with frame.opened(args, frame.OF_WALKS) as (out,):
        frame.protect(*args.queries)
        graph = frame.read(args)
        options = {"min_identity": args.min_identity, "all": args.all}
        sb.write(graph, out, format=args.format, align=args.queries, **options)
    frame.summarise(args, graph, *next_step.after_aligning(graph, args))
