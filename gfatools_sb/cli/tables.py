"""The figures of `stats`, as tables for people to read."""

import io
import sys
from typing import TYPE_CHECKING, Any

import gfatools_sb as sb
from gfatools_sb.errors import printable
from gfatools_sb.writers.sections import Section, describe, sections_of

if TYPE_CHECKING:
    from rich.table import Table

PLAIN_WIDTH = 80
BAR_WIDTH = 24


def as_tables(bubbles: sb.Bubbles, figures: dict[str, Any], on_terminal: bool) -> bytes:
    """Return the text, with colour and block characters only for a terminal."""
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
