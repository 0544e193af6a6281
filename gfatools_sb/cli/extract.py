"""Write the subgraph of some bubbles, chains, segments or regions, as annotated GFA or FASTA."""

import argparse

from gfatools_sb.cli import detection, filters, selection
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_output_option,
    add_sequences_option,
    add_to_option,
)
from gfatools_sb.cli.reading import open_outputs, read_with_sequences
from gfatools_sb.edit.extract import ID, between, extract, named, segments_named
from gfatools_sb.errors import UsageError, counted, located, quoted, warn
from gfatools_sb.writers.graph import default_version, write_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    ids = parser.add_argument(
        "ids",
        nargs="+",
        default=[],
        metavar="ID",
        help="bubbles and chains, such as sb12 ch3 (default: all that pass the filters)",
    )
    ids.required = False  # with nargs="*", no option could stand between GRAPH and the first ID
    add_output_option(parser)
    add_to_option(parser)
    parser.add_argument(
        "--segment",
        action="append",
        default=[],
        metavar="NAME",
        help="also this segment (repeatable)",
    )
    selection.add_selection_options(parser)
    add_sequences_option(parser)
    detection.add_colour_option(parser)
    filters.add_filter_options(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose, and write the chosen part."""
    wanted = filters.filter_of(args)
    ids = [name for listed in args.ids for name in listed.replace(",", " ").split()]
    if not (selection.is_given(args) or ids or wanted.is_set() or args.segment):
        raise UsageError(
            "name the bubbles or chains to extract, such as sb12 ch3, "
            "or give a filter, --segment, --region or --near"
        )
    if args.colour and args.to == "fasta":
        raise UsageError("--colour goes with GFA, not with --to fasta")
    for name in ids:
        if not ID.fullmatch(name):
            raise UsageError(f"{quoted(name)} is no name of a bubble or a chain, as sb12 or ch3 is")

    with open_outputs(args, is_graph=args.to != "fasta") as (out,):
        bubbles = detection.find_bubbles(read_with_sequences(args), args)
        graph, (listed, chained) = bubbles.graph, named(bubbles, ids)
        chosen = wanted.apply(
            bubbles if wanted.is_set() and not ids else bubbles[listed[bubbles.ids]]
        )
        also = between(chosen[chained[chosen.ids]]) | segments_named(graph, args.segment)
        also |= selection.selection_of(bubbles, args).segments
        piece = extract(chosen, args.context, also)
        if not piece.n_segments and not args.near:
            cause = "no bubble passes the filters, so the subgraph is empty"
            warn(located(graph.origin.name, None, cause))
        write_graph(piece, out, args.to or default_version(piece, args.output), colour=args.colour)
    sizes = [counted(len(chosen), "bubble")] * bool(ids or wanted.is_set())
    sizes.append(counted(piece.n_segments, "segment"))
    detection.summarise(bubbles, args, ("extracted", ", ".join(sizes)), edited=piece)
