"""What every command gets around its calls of the public API: the input, `-o`, `--format`, the
guards on its outputs, and the summary."""

import argparse
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import BinaryIO

import gfatools_sb as sb
from gfatools_sb.api import summaries
from gfatools_sb.api.summaries import sign_of_errors as sign_of_errors
from gfatools_sb.api.write import formats_of as formats_of
from gfatools_sb.cli import display
from gfatools_sb.cli.options import listed_files
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.progress import Row
from gfatools_sb.readers.folder import graph_file
from gfatools_sb.writers import choose
from gfatools_sb.writers.guards import Kind, kind_of
from gfatools_sb.writers.output import Planned, outputs

OF_BUBBLES, OF_GRAPHS = choose.OF_BUBBLES, choose.OF_GRAPHS
OF_WALKS, OF_VARIANTS = choose.OF_WALKS, choose.OF_VARIANTS


def add_output_arguments(
    parser: argparse.ArgumentParser, formats: Sequence[str], *aliases: str, default: str = ""
) -> None:
    """Add `-o` and `--format`. `default` words the default, if it is not the first of `formats`."""
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="FILE",
        help="where the data goes (default: standard output); a .gz name compresses",
    )
    takes_plugins = set(formats) >= set(OF_BUBBLES)
    parser.add_argument(
        "--format",
        *aliases,
        metavar="NAME",
        choices=None if takes_plugins else formats,
        help=", ".join(formats)
        + " or a plugin's" * takes_plugins
        + f" (default: by the suffix of -o, or else {default or formats[0]})",
    )


def format_of(args: argparse.Namespace, formats: Sequence[str]) -> str:
    """Return the format of `-o`, and keep it as `args.format`."""
    if "graph" in args:
        # Noted before it is opened, as the one file that GFA may replace whatever it holds.
        note(InputFile(graph_file(args.graph), "graph"))
    args.format = format = choose.format_among(args.output, formats, args.format)
    return format


def opened(
    args: argparse.Namespace,
    formats: Sequence[str],
    *more: tuple[str | None, Kind],
    kind: Kind | None = None,
) -> AbstractContextManager[list[BinaryIO]]:
    """Open `-o`, and those of `more` that have a path. They appear together or not at all."""
    own = kind_of(format_of(args, formats), formats is OF_WALKS)
    others = (Planned(path, holds) for path, holds in more if path is not None)
    return outputs(Planned(args.output, kind or own), *others)


def protect(*paths: str) -> None:
    """Keep the outputs off some inputs that are not open yet. One that is missing fails now."""
    from gfatools_sb.readers.queries import announced

    if named := [path for path in paths if path != "-"]:  # standard input is noted only once
        announced(named)


def graph_path(args: argparse.Namespace) -> str:
    """Return GRAPH. Of a folder, return its graph file and say which that is."""
    path = graph_file(args.graph)
    if path != args.graph and not args.quiet:
        display.problem("note", f"{args.graph} is a folder; reading {path}")
    return path


def read(args: argparse.Namespace, topology_only: bool = False) -> sb.Graph:
    """Read GRAPH, with its `--sequences` and `--depths`."""
    return sb.read(
        graph_path(args),
        overlap=args.overlap,
        sequences=getattr(args, "sequences", None),
        depths=None if args.depths is None else listed_files(args.depths),
        topology_only=topology_only,
    )


def summarise(args: argparse.Namespace, about: sb.Graph | sb.Bubbles | None, *more: Row) -> None:
    """Show what was read or found, what the library has told, and `more`."""
    if args.quiet:
        return
    rows = []
    if about is not None:
        rows = (
            summaries.graph_rows(about)
            if isinstance(about, sb.Graph)
            else summaries.bubble_rows(about)
        )
    display.summary([*rows, *args.told, *more])
