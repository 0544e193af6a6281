"""The report: BED6 and named columns, under one header line."""

from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import located, quoted, warn
from gfatools_sb.graph.arrays import sorted_set
from gfatools_sb.text.columns import Column, Lists, Words, comma_safe, escaped
from gfatools_sb.text.rows import Field, format_rows

IN_CELLS = str.maketrans({"\t": "%09", "\n": "%0A", "\r": "%0D"})


def write(bubbles: Bubbles, out: BinaryIO) -> None:
    """Write the report."""
    template: list[Field | bytes] = []
    for name, column in bubbles.table.items():
        template += [Field(_as_cells(name, column, bubbles)), b"\t"]
    template[-1] = b"\n"
    _warn_of_skipped_rows(bubbles)
    out.write(("#" + "\t".join(bubbles.table) + "\n").encode())
    with progress.task("Writing the report"):
        out.writelines(format_rows(template, bubbles.ids))


def _warn_of_skipped_rows(bubbles: Bubbles) -> None:
    chroms = bubbles.table["chrom"]
    assert isinstance(chroms, Words)
    used, texts = chroms.values[bubbles.ids], chroms.texts
    used = sorted_set(used[np.isin(texts.pool[texts.offsets[used]], list(b"tbTB"))])
    names = texts.take(used[texts.take(used).holding(b"rR")])
    if skipped := [name for name in names if name.lower().startswith(("track", "browser"))]:
        cause = "bedtools drops the rows of a chrom that starts with track or browser, such as"
        warn(located(bubbles.graph.origin.name, None, f"{cause} {quoted(skipped[0])}; rename it"))


def _as_cells(name: str, column: Column, bubbles: Bubbles) -> Column:
    if isinstance(column, Lists):
        return comma_safe(column)
    if name == "chrom":  # a row that starts with # would be taken for a comment
        return escaped(column, b"#", lambda text: "%23" + text[1:] if text[0] == "#" else text)
    if isinstance(column, Words) and column.texts is not bubbles.graph.names:
        return escaped(column, b"\t\n\r", lambda text: text.translate(IN_CELLS))
    return column
