"""Draw the graph, or a part of it, as SVG or PNG, with its bubbles in colour."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import detection, filters, frame, selection
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_sequences_option,
)

FORMATS = ("svg", "png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, FORMATS)
    add_sequences_option(parser)
    detection.add_colour_option(parser, "strain")
    selection.add_part_arguments(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose and draw."""
    with frame.opened(args, FORMATS) as (out,):
        graph, remarks = frame.read(args), []
        if args.colour == "strain" and not any(x.startswith("strain1#") for x in graph.paths):
            strains = sb.strains(graph)
            graph, remarks = strains.graph, strains.remarks[1:]
        bubbles = detection.find_bubbles(graph, args)
        marks = [sb.align(bubbles.graph, file) for file in args.near]
        part = selection.chosen_part(bubbles, args, marks) if selection.is_given(args) else None
        bubbles = filters.filter_of(args).apply(bubbles)
        sb.write(bubbles, out, format=args.format, colour=args.colour, part=part, marks=marks)
    detection.summarise(bubbles, args, *remarks)
