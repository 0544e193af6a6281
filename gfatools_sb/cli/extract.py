"""Write the subgraph of some bubbles, chains, components, segments or regions, as GFA or FASTA."""

import argparse

from gfatools_sb.cli import detection, filters, selection
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_output_option,
    add_sequences_option,
    add_to_option,
)
from gfatools_sb.cli.reading import open_outputs, read_with_sequences
from gfatools_sb.edit.extract import extract
from gfatools_sb.errors import UsageError, counted, located, warn
from gfatools_sb.writers.graph import default_version, write_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    add_to_option(parser)
    add_sequences_option(parser)
    detection.add_colour_option(parser)
    selection.add_part_arguments(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose, and write the chosen part."""
    wanted, ids = filters.filter_of(args), selection.ids_given(args)
    if not (selection.is_given(args) or ids or wanted.is_set() or args.segment):
        raise UsageError(
            "name the bubbles or chains to extract, such as sb12 ch3, "
            "or give a filter, --segment, --region or --near"
        )
    if args.colour and args.to == "fasta":
        raise UsageError("--colour goes with GFA, not with --to fasta")

    with open_outputs(args, is_graph=args.to != "fasta") as (out,):
        bubbles = detection.find_bubbles(read_with_sequences(args), args)
        chosen, segments = selection.chosen_part(bubbles, args)
        piece = extract(chosen, also=segments)
        if not piece.n_segments and not args.near:
            cause = "no bubble passes the filters, so the subgraph is empty"
            warn(located(bubbles.graph.origin.name, None, cause))
        write_graph(piece, out, args.to or default_version(piece, args.output), colour=args.colour)
    sizes = [counted(len(chosen), "bubble")] * bool(ids or wanted.is_set())
    sizes.append(counted(piece.n_segments, "segment"))
    detection.summarise(bubbles, args, ("extracted", ", ".join(sizes)), edited=piece)
