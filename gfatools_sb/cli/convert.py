"""Write any readable graph as GFA1, GFA2 or FASTA, and say what a GFA version cannot hold."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
)
from gfatools_sb.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, frame.OF_GRAPHS, "--to")
    parser.add_argument("--paths", action="store_true", help="write each path's sequence, as FASTA")
    add_sequences_option(parser)


def run(args: argparse.Namespace) -> None:
    """Read, and write in the chosen format."""
    if args.paths and args.format not in (None, "fasta"):
        raise UsageError(f"--paths writes FASTA, not {args.format.upper()}")
    with frame.opened(args, ("fasta",) if args.paths else frame.OF_GRAPHS) as (out,):
        graph = frame.read(args)
        sb.write(graph, out, format=args.format, paths=args.paths)
    written = "GFA1" if args.format == "gfa" else args.format.upper()
    frame.summarise(args, graph, ("written as", written), *next_step.after_writing(args))
