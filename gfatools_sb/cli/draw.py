"""Draw the graph, or a part of it, as SVG or PNG, with its bubbles in colour."""

import argparse

from gfatools_sb.cli import detection, filters, selection
from gfatools_sb.cli.options import add_graph_arguments, add_output_option, add_sequences_option
from gfatools_sb.cli.reading import open_report, read_with_sequences
from gfatools_sb.writers.choose import format_among, write_format

FORMATS = ("svg", "png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    parser.add_argument("--format", choices=FORMATS, help="(default: by the suffix of -o, or svg)")
    add_sequences_option(parser)
    detection.add_colour_option(parser)
    selection.add_part_arguments(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose and draw."""
    format = args.format or format_among(args.output, FORMATS)
    is_part = selection.is_given(args) or args.ids or args.segment
    with open_report(args) as (out,):
        bubbles = detection.find_bubbles(read_with_sequences(args), args)
        marks = []
        if args.near:
            from gfatools_sb.api.align import align

            marks = [align(bubbles.graph, file) for file in args.near]
        choice = argparse.Namespace(**{**vars(args), "near": marks})
        segments = selection.chosen_part(bubbles, choice)[1] if is_part else None
        bubbles = filters.filter_of(args).apply(bubbles)
        write_format(bubbles, out, format, colour=args.colour, segments=segments, marks=marks)
    detection.summarise(bubbles, args, format=format)
