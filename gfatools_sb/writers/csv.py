"""Bandage's label CSV: a row for each segment, with its colour and its innermost bubble."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE
from gfatools_sb.text.columns import Column, Labels, Words, escaped
from gfatools_sb.text.formulas import TEXT_GUARD, guarded
from gfatools_sb.text.rows import Field, format_block, format_rows
from gfatools_sb.writers.colours import colours_of
from gfatools_sb.writers.roles import ignored_tips, roles_of

# The report's columns that say nothing of a segment, or that the CSV has in another form.
LEFT_OUT = ("name", "score", "strand", "entrance", "exit", "chain", "own_segments")
PLACE = ("chrom", "start", "end")
# Quoted, because Bandage 0.9 loses count of the columns at a bare empty cell.
EMPTY = b'""'
# Bandage drops this prefix from a name that it does not know, so the row still finds its segment.
NAME_GUARD = "NODE_"
IN_CELLS = str.maketrans({'"': '""', "\n": " ", "\r": " "})


def write(bubbles: Bubbles, out: BinaryIO, *, colour: str | None = None) -> None:
    """Write the table, coloured by `colour`, or by type."""
    graph, roles = bubbles.graph, roles_of(bubbles)
    segments = np.arange(graph.n_defined, dtype=np.int32)
    # The bubble comes second, which makes it the first choice in Bandage's menu of labels.
    own: dict[str, Column] = {
        "Name": _inert(Words(graph.names, segments), NAME_GUARD),
        "bubble": Labels("sb", roles.inside),
        "Colour": colours_of(bubbles, roles, colour or "type"),
        "bounds": roles.bounded,
        "chain": Labels("ch", roles.chains),
    }
    if bubbles.options.ignore_tips:
        own["tip"] = ignored_tips(bubbles)
    left_out = LEFT_OUT + (PLACE if bubbles.n_on_reference is None else ())
    held = {k: _inert(v, TEXT_GUARD) for k, v in bubbles.table.items() if k not in left_out}

    with progress.task("Writing the table"):
        cells = format_block(list(_cells(held)), np.arange(len(bubbles.forest)))
        of_bubble = Field(Words(cells, roles.inside), missing=(b"," + EMPTY) * len(held))
        headings = [*own, *(f"bubble_{name}" if name in own else name for name in held)]
        out.write(",".join(headings).encode() + b"\n")
        out.writelines(format_rows([*list(_cells(own))[1:], of_bubble, b"\n"], segments))


def _cells(columns: dict[str, Column]) -> Iterator[Field | bytes]:
    for column in columns.values():
        yield b","
        yield Field(column, missing=EMPTY, between=b" ")


def _inert(column: Column, guard: str) -> Column:
    """Keep each text one cell, and put `guard` before those that a spreadsheet would evaluate."""
    if not isinstance(column, Words):
        return column
    texts = column.texts
    column = replace(column, texts=guarded(texts, guard))
    if not texts.sizes().all():
        blank = np.append(texts.sizes() == 0, True)
        column = replace(column, values=np.where(blank[column.values], NONE, column.values))
    return escaped(column, b'",;\t\n\r', lambda text: f'"{text.translate(IN_CELLS)}"')
