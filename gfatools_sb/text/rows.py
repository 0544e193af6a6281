"""Lines from a template, in which bytes stand for themselves and each Field for a value.

[b"S\\t", Field(names), Field(depths, before=b"\\tDP:f:", missing=b""), b"\\n"]
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.graph.arrays import Array
from gfatools_sb.graph.texts import Texts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text import _format
from gfatools_sb.text.columns import Column, Labels, Lists, Numbers, Words

BLOCK_ROWS = 1 << 13


class Field(NamedTuple):
    """A column, and the text around its values."""

    column: Column
    before: bytes = b""
    after: bytes = b""
    missing: bytes = b"."
    """Stands for a missing value or an empty list, and for `before` and `after` with it."""
    between: bytes = b","
    """Separates the items of a list."""


Template: TypeAlias = Sequence[Field | bytes]


def format_block(template: Template, rows: Array) -> Texts:
    """Return the text of each of the rows."""
    formatter = _format.Formatter(len(rows))
    # Rows mostly come in order, and a slice of a column is far cheaper than a gather.
    in_order = len(rows) > 0 and bool((np.diff(rows) == 1).all())
    taken = slice(rows[0], rows[-1] + 1) if in_order else rows.astype(np.intp, copy=False)
    lead = b""
    for part in template:
        if isinstance(part, bytes):
            lead += part
        else:
            formatter.add(lead + part.before, part.after, lead + part.missing, part.between)
            _set_values(formatter, part.column, taken)
            lead = b""
    return Texts(*formatter.format(lead))


def each(texts: Texts, before: bytes = b"", after: bytes = b"", missing: bytes = b"") -> Field:
    """Return a field with one of `texts` for each row. An empty one is missing."""
    rows = np.where(texts.sizes() > 0, np.arange(len(texts)), -1)
    return Field(Words(texts, rows), before, after, missing)


def format_rows(template: Template, rows: Array) -> Iterator[memoryview]:
    """Yield the text of all the rows, a block at a time, formatted on threads."""
    blocks = (rows[at : at + BLOCK_ROWS] for at in range(0, len(rows), BLOCK_ROWS))
    return ordered_map(lambda block: format_block(template, block).pool.data, blocks)


def _set_values(formatter: _format.Formatter, column: Column, rows: Array | slice) -> None:
    if isinstance(column, Lists):
        starts, stops = column.starts[rows].astype(np.int64), column.stops[rows].astype(np.int64)
        formatter.set_lists(column.items.values, starts, stops)
        column = column.items
    elif column.values.dtype.kind == "f":
        formatter.set_floats(np.ascontiguousarray(column.values[rows], np.float64))
    else:
        formatter.set_integers(np.ascontiguousarray(column.values[rows], np.int64))
    match column:
        case Labels(stem):
            formatter.as_labels(stem.encode())
        case Words(texts, _, oriented):
            formatter.as_words(texts.pool, texts.offsets, oriented)
        case Numbers(optional=True):
            formatter.as_optional()
