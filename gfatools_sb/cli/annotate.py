"""Write the graph as GFA with its bubbles tagged, and the report beside it."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import detection, frame
from gfatools_sb.cli.find import FORMAT_OPTIONS
from gfatools_sb.cli.options import (
    add_graph_arguments,
)
from gfatools_sb.errors import UsageError

FORMATS = tuple(dict.fromkeys(("gfa", *frame.OF_BUBBLES)))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, FORMATS)
    parser.add_argument("--bed", metavar="FILE", help="also write the report here")
    detection.add_colour_option(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect once, and write both outputs."""
    colour = {"colour": args.colour} if args.colour else {}
    if colour and frame.format_of(args, FORMATS).rstrip("12") not in FORMAT_OPTIONS["colour"]:
        raise UsageError(f"--colour does not go with {args.format}")
    with frame.opened(args, FORMATS, (args.bed, "other")) as (out, *reports):
        bubbles = detection.find_bubbles(frame.read(args), args)
        sb.write(bubbles, out, format=args.format, **colour)
        for report in reports:
            sb.write(bubbles, report, format="bed")
    detection.summarise(bubbles, args)
