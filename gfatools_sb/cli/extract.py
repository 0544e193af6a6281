"""Write the subgraph of some bubbles, chains, components, segments or regions, as GFA or FASTA."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import detection, filters, frame, selection
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
)
from gfatools_sb.errors import UsageError, located, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, frame.OF_GRAPHS, "--to")
    add_sequences_option(parser)
    detection.add_colour_option(parser)
    selection.add_part_arguments(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose, and write the chosen part."""
    if not (selection.is_given(args) or filters.filter_of(args).is_set()):
        raise UsageError(
            "name the bubbles or chains to extract, such as sb12 ch3, "
            "or give a filter, --segment, --region or --near"
        )
    if args.colour and frame.format_of(args, frame.OF_GRAPHS) == "fasta":
        raise UsageError("--colour goes with GFA, not with --to fasta")

    with frame.opened(args, frame.OF_GRAPHS) as (out,):
        bubbles = detection.find_bubbles(frame.read(args), args)
        piece = selection.chosen_part(bubbles, args, args.near)
        if not piece.n_segments and not args.near:
            cause = "no bubble passes the filters, so the subgraph is empty"
            warn(located(bubbles.graph.origin.name, None, cause))
        sb.write(piece, out, format=args.format, colour=args.colour)
    detection.summarise(bubbles, args, edited=piece)
