"""Count the graph's motifs and bubbles, beside the figures of the superbubble paper."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from typing import Any

import gfatools_sb as sb
from gfatools_sb.cli import detection, frame
from gfatools_sb.cli.options import (
    add_graph_arguments,
)
from gfatools_sb.cli.tables import as_tables

FORMATS = ("text", "json", "tsv", "multiqc", "html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, FORMATS)
    parser.add_argument(
        "--json",
        action="store_const",
        const="json",
        dest="format",
        help="the same as --format json",
    )
    parser.add_argument(
        "--components",
        action="store_true",
        help="list the connected components instead, largest first, as TSV or JSON",
    )
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, count, and write the figures."""
    with frame.opened(args, ("tsv", "json") if args.components else FORMATS) as (out,):
        bubbles = detection.find_bubbles(frame.read(args, not detection.reads_again(args)), args)
        if args.components:
            out.write(_components(bubbles, args.format == "json").encode())
        elif args.format == "json":
            out.write(json.dumps(sb.stats(bubbles), indent=2).encode() + b"\n")
        elif args.format == "tsv":
            out.write("".join(["#figure\tvalue\n", *_flat(sb.stats(bubbles))]).encode())
        elif args.format == "text":
            on_terminal = args.output == "-" and sys.stdout.isatty()
            out.write(as_tables(bubbles, sb.stats(bubbles), on_terminal))
        else:
            sb.write(bubbles, out, format=args.format)
    detection.summarise(bubbles, args)


def _flat(figures: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """Yield a line for each figure, named by its keys in JSON, such as `graph.n50`."""
    for key, value in figures.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}\t{'.' if value is None else json.dumps(value)}\n"


def _components(bubbles: sb.Bubbles, as_json: bool) -> str:
    columns = {name: column.tolist() for name, column in sb.stats(bubbles, components=True).items()}
    unknown = None if as_json else "."
    columns["depth"] = [unknown if math.isnan(depth) else depth for depth in columns["depth"]]
    rows = zip(*columns.values(), strict=True)
    if as_json:
        lines = (json.dumps(dict(zip(columns, row, strict=True))) for row in rows)
        return "[\n" + ",\n".join(lines) + "\n]\n"
    return "#" + "".join("\t".join(map(str, row)) + "\n" for row in (columns, *rows))
