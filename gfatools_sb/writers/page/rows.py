"""The page's table: which bubbles it holds, and their cells as JSON values."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import printable
from gfatools_sb.graph.arrays import Ids
from gfatools_sb.text.columns import Column, Lists, Numbers, Words
from gfatools_sb.variants.wording import described

MOST_ROWS = 10_000
MOST_ITEMS = 12
MOST_NAME_BYTES = 200
# JavaScript's numbers hold whole numbers exactly up to here. Larger ones travel as text.
MOST_EXACT = 2**53 - 1
FIRST = ("name", "change")
# Wide columns come last, so that the measures and the annotators' columns show without scrolling.
LAST = ("entrance", "exit", "chrom", "start", "end", "strand", "own_segments")


def listed(bubbles: Bubbles) -> Ids:
    """Return the ids of the largest bubbles, in the order of the report."""
    return bubbles.ids[np.sort(np.argsort(-bubbles["size"], kind="stable")[:MOST_ROWS])]


def table_of(bubbles: Bubbles, ids: Ids) -> dict[str, Any]:
    """Return the name, the kind and the values of each column. `change` is always the second."""
    if "change" not in bubbles.table:
        bubbles = bubbles[np.isin(bubbles.ids, ids)]
        bubbles = bubbles.with_columns({"change": described(bubbles)})
    names = [*FIRST, *(x for x in bubbles.table if x not in ("score", *FIRST, *LAST)), *LAST]
    columns = [
        {
            "name": name,
            "kind": _kind(bubbles.table[name]),
            "values": _cells(bubbles.table[name], ids),
        }
        for name in names
    ]
    return {"columns": columns}


def legible(name: bytes, limit: int = MOST_NAME_BYTES) -> str:
    """Return a name with what is not UTF-8 or not visible spelled out, and a huge one cut short."""
    text = name[:limit].decode(errors="backslashreplace")
    return (text if text.isprintable() else printable(text)) + ("…" if len(name) > limit else "")


def in_short(firsts: Iterable[str], count: int) -> str:
    """Spell a list of `count` items, given its first MOST_ITEMS."""
    return ", ".join(firsts) + (f" and {count - MOST_ITEMS:,} more" if count > MOST_ITEMS else "")


def rounded(depth: float) -> float | None:
    """Return a depth as JSON can hold it."""
    return round(depth, 2) if abs(depth) < float("inf") else None


def _kind(column: Column) -> str:
    if not isinstance(column, Numbers):
        return "text"
    return "float" if column.values.dtype.kind == "f" else "integer"


def _cells(column: Column, rows: Ids) -> list[Any]:
    return [_cell(column, row) for row in rows.tolist()]


def _cell(column: Column, row: int) -> str | float | None:
    if isinstance(column, Lists):
        items = range(column.starts[row], column.stops[row])
        return in_short((str(_cell(column.items, x)) for x in items[:MOST_ITEMS]), len(items))
    if isinstance(column, Words) and (index := int(column.values[row])) >= 0:
        if column.oriented:
            return legible(column.texts.raw(index >> 1)) + "+-"[index & 1]
        return legible(column.texts.raw(index))
    value = column.value(row)
    return str(value) if isinstance(value, int) and abs(value) > MOST_EXACT else value
