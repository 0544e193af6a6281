"""What the public tables share: columns by name, rows by number, and tables of some rows."""

import copy
from collections.abc import Iterator
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np

from gfatools_sb.errors import counted, optional_library, printable
from gfatools_sb.graph.arrays import Array, Ids
from gfatools_sb.graph.store import Graph
from gfatools_sb.text.columns import Column, Lists, Numbers

# How much of a table a notebook shows.
SHOWN_ROWS = 10
SHOWN_CHARACTERS = 30

OwnRow = TypeVar("OwnRow")
OwnTable = TypeVar("OwnTable", bound="Table[Any]")


class Table(Generic[OwnRow]):
    """Rows about a graph. The tables that are cut from one share its columns."""

    graph: Graph
    table: dict[str, Column]
    """The columns, indexed by id."""
    ids: Ids
    """The id of each row."""

    def _row(self, row_id: int) -> OwnRow:
        raise NotImplementedError

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self.table)

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[OwnRow]:
        return (self._row(int(row_id)) for row_id in self.ids)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} of {self.graph!r}>"

    def _repr_html_(self) -> str:
        ids = self.ids[:SHOWN_ROWS].tolist()
        head = "".join(_cell("th", name) for name in self.table)
        rows = ("".join(_cell("td", _shown(x, i)) for x in self.table.values()) for i in ids)
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        count = f"The first {len(ids)} of " * (len(ids) < len(self)) + counted(len(self), "row")
        # The classes stop MathJax from reading a name with dollar signs as a formula.
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
            f'<table style="white-space:nowrap"><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div><p>{count}</p>"
        )

    @overload
    def __getitem__(self, key: int) -> OwnRow: ...
    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: slice | Array | list[int]) -> Self: ...

    def __getitem__(self, key: Any) -> OwnRow | Array | Self:
        if isinstance(key, int | np.integer):
            if not -len(self) <= int(key) < len(self):
                raise IndexError(f"no row {key} in a table of {len(self):,}")
            return self._row(int(self.ids[key]))
        if isinstance(key, str):
            column = self.table[key]
            if isinstance(column, Numbers):
                return column.take(self.ids)
            return np.fromiter(map(column.value, self.ids.tolist()), object, len(self))
        chosen = copy.copy(self)
        chosen.ids = self.ids[key]
        return chosen

    def to_pandas(self) -> Any:
        """Return the rows as a data frame."""
        return optional_library("pandas").DataFrame({name: self[name] for name in self.table})


class Row(Generic[OwnTable]):
    """One row. Each column is an attribute, and a missing value is None.

    Rows are equal if they have the same columns and values. A row is pickled with its table and
    graph, which its other members need.
    """

    __slots__ = ("_id", "_rows")

    def __init__(self, rows: OwnTable, row_id: int) -> None:
        self._rows = rows
        self._id = row_id

    def __getattr__(self, column: str) -> Any:
        if column.startswith("_") or column not in self._rows.table:
            raise AttributeError(f"the table has no column {column!r}")
        return self._rows.table[column].value(self._id)

    def __dir__(self) -> list[str]:
        return [*self._rows.table, *(name for name in dir(type(self)) if name[0] != "_")]

    def __eq__(self, other: object) -> bool:
        return self._values() == other._values() if isinstance(other, Row) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(x for x in self._values().values() if not isinstance(x, list)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._rows, self._id)

    def _values(self) -> dict[str, Any]:
        return {name: column.value(self._id) for name, column in self._rows.table.items()}


def _shown(column: Column, row: int) -> str:
    """Spell a value, or the start of a long one."""
    if isinstance(column, Lists):
        items = range(column.starts[row], column.stops[row])[:SHOWN_CHARACTERS]
        text = ", ".join(_shown(column.items, item) for item in items)
    else:
        value = column.value(row)
        text = "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
    return text if len(text) <= SHOWN_CHARACTERS else text[: SHOWN_CHARACTERS - 1] + "…"


def _cell(tag: str, text: str) -> str:
    from html import escape  # slow to import, and no command needs it here

    return f"<{tag}>{escape(printable(text))}</{tag}>"
