"""Count the graph's motifs and bubbles, beside the figures of the superbubble paper."""

import argparse
import io
import json
import math
import sys
from typing import TYPE_CHECKING

from gfatools_sb.api.stats import stats
from gfatools_sb.bubbles.statistics import Figures, component_table
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.cli import detection
from gfatools_sb.cli.options import add_graph_arguments, add_output_option
from gfatools_sb.cli.reading import open_report, read_graph
from gfatools_sb.errors import printable
from gfatools_sb.writers.output import uncompressed_name
from gfatools_sb.writers.sections import Section, describe, sections_of

if TYPE_CHECKING:
    from rich.table import Table

PLAIN_WIDTH = 80
BAR_WIDTH = 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    parser.add_argument("--json", action="store_true", help="write JSON instead of tables")
    parser.add_argument(
        "--components",
        action="store_true",
        help="list the connected components instead, largest first, as TSV or JSON",
    )
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, count, and write the figures."""
    with open_report(args) as (out,):
        graph = read_graph(args, again=detection.reads_again(args))
        bubbles = detection.find_bubbles(graph, args)
        if args.components:
            out.write(_components(bubbles, args.json).encode())
        elif args.json:
            out.write(json.dumps(stats(bubbles), indent=2).encode() + b"\n")
        else:
            on_terminal = args.output == "-" and sys.stdout.isatty()
            out.write(_as_tables(bubbles, stats(bubbles), on_terminal))
    misnamed = not args.json and uncompressed_name(args.output).endswith(".json")
    rows = [("written as", "text, not JSON: add --json for that")] if misnamed else []
    detection.summarise(bubbles, args, *rows)


def _components(bubbles: Bubbles, as_json: bool) -> str:
    columns = {name: column.tolist() for name, column in component_table(bubbles).items()}
    unknown = None if as_json else "."
    columns["depth"] = [unknown if math.isnan(depth) else depth for depth in columns["depth"]]
    rows = zip(*columns.values(), strict=True)
    if as_json:
        lines = (json.dumps(dict(zip(columns, row, strict=True))) for row in rows)
        return "[\n" + ",\n".join(lines) + "\n]\n"
    return "#" + "".join("\t".join(map(str, row)) + "\n" for row in (columns, *rows))


def _as_tables(bubbles: Bubbles, figures: Figures, on_terminal: bool) -> bytes:
    from rich.console import Console
    from rich.padding import Padding

    encoding = sys.stdout.encoding if on_terminal else "utf-8"
    text = io.StringIO()
    console = Console(
        file=text,
        force_terminal=on_terminal,
        width=None if on_terminal else PLAIN_WIDTH,
        markup=False,
        highlight=False,
        emoji=False,
    )
    heading = f"{printable(bubbles.graph.origin.name)}: {describe(bubbles.options)}"
    console.print(heading, style="bold", soft_wrap=True)
    for section in sections_of(figures, bubbles.options).values():
        console.print(f"\n{section.title}", style="bold cyan")
        blocks = on_terminal and encoding.lower().startswith("utf")
        console.print(Padding(_table(section, blocks), (0, 0, 0, 2), expand=False))
        if section.note:
            console.print(Padding(section.note, (0, 0, 0, 2), expand=False), style="dim")
    lines = (line.rstrip() + "\n" for line in text.getvalue().splitlines())
    return "".join(lines).encode(encoding, errors="backslashreplace")


def _table(section: Section, blocks: bool) -> "Table":
    """Lay out a section. Its bars are of block characters, or else of ASCII."""
    from rich.bar import Bar
    from rich.table import Table

    rows = section.rows
    with_paper = any(row.paper for row in rows)
    table = Table(box=None, pad_edge=False, show_header=with_paper, header_style="dim")
    # Folded, because a figure that a narrow window cut short would read as another.
    table.add_column(overflow="fold")
    table.add_column("here", justify="right", style="bold", no_wrap=True)
    if with_paper:
        table.add_column("paper", justify="right", no_wrap=True)
    table.add_column(overflow="fold")
    longest = max(row.bar or 0 for row in rows)
    for row in rows:
        last: Bar | str = row.remark
        if row.bar:
            cells = BAR_WIDTH * row.bar / longest
            bar = Bar(BAR_WIDTH, 0, max(cells, 0.2), width=BAR_WIDTH, color="blue")
            last = bar if blocks else "#" * max(round(cells), 1)
        table.add_row(row.label, row.value, *([row.paper] if with_paper else []), last)
    return table
