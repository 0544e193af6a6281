"""The kinds of column of a table. Each holds arrays, and gives Python values on demand."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Ids
from gfatools_sb.graph.texts import Texts

NO_NUMBER = np.iinfo(np.int64).min
SIGNS = Texts.of("+-")
IN_LISTS = str.maketrans({",": "%2C", "%": "%25"})


@dataclass(frozen=True)
class Numbers:
    """Integers, or floats with NaN for a missing value."""

    values: Array
    optional: bool = False
    """Whether an integer that is NO_NUMBER is missing."""

    @classmethod
    def where(cls, known: Array, integers: Array) -> "Numbers":
        """Return integers of which only some are known."""
        return cls(np.where(known, np.asarray(integers, dtype=np.int64), NO_NUMBER), True)

    def take(self, rows: Array) -> Array:
        """Return some entries. Integers of which any is missing come as floats, with NaN."""
        values: Array = self.values[rows]
        if self.optional and (self.values == NO_NUMBER).any():
            return np.where(values == NO_NUMBER, np.nan, values)
        return values

    def value(self, row: int) -> int | float | None:
        """Return one entry."""
        number: int | float = self.values[row].item()
        is_missing = not math.isfinite(number) or (self.optional and number == NO_NUMBER)
        return None if is_missing else number


@dataclass(frozen=True)
class Labels:
    """Numbered names: id 0 with the stem `sb` is `sb1`. NONE is missing."""

    stem: str
    values: Array

    def value(self, row: int) -> str | None:
        """Return one entry."""
        return f"{self.stem}{self.values[row] + 1}" if self.values[row] >= 0 else None


@dataclass(frozen=True)
class Words:
    """Indices into `texts`; NONE is missing. If `oriented`, vertices, spelled as `12+`."""

    texts: Texts
    values: Array
    oriented: bool = False

    def value(self, row: int) -> str | None:
        """Return one entry."""
        index = int(self.values[row])
        if index < 0:
            return None
        return self.texts[index >> 1] + "+-"[index & 1] if self.oriented else self.texts[index]


@dataclass(frozen=True)
class Lists:
    """For each row, the entries `starts[row]:stops[row]` of another column."""

    items: Words | Labels
    starts: Ids
    stops: Ids

    def value(self, row: int) -> list[str | None]:
        """Return one entry."""
        return [self.items.value(i) for i in range(self.starts[row], self.stops[row])]


Column: TypeAlias = Numbers | Labels | Words | Lists


def column_of(values: Any, indices: Ids) -> Column:
    """Return `values[indices]` as a column. They are numbers or strings, and None is missing."""
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "iu":
        integers = np.ma.filled(values.astype(np.int64), NO_NUMBER)
        return Numbers(np.append(integers, NO_NUMBER)[indices], optional=True)
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biuf":
        values = values.tolist() if isinstance(values, np.ndarray) else list(values)
        if not all(v is None or isinstance(v, int | float | np.number | np.bool_) for v in values):
            words: dict[Any, int] = {None: NONE}
            numbers = [
                words.setdefault(None if v is None else str(v), len(words) - 1) for v in values
            ]
            return Words(
                Texts.of(list(words)[1:]), np.append(numbers, NONE).astype(np.int32)[indices]
            )
        values = np.array([np.nan if v is None else v for v in values])
        if values.dtype.kind == "O":  # integers past 64 bits
            values = values.astype(np.float64)
    if values.ndim != 1:
        raise ValueError("a column has one value for each row")
    values = values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
    return Numbers(np.append(values, values.dtype.type(0))[indices])


def escaped(column: Column, special: bytes, escape: Callable[[str], str]) -> Column:
    """Return the column with `escape` applied to the texts that hold a `special` byte."""
    match column:
        case Words(texts):
            return replace(column, texts=texts.escaped(special, escape))
        case Lists(Words(texts) as items):
            return replace(column, items=replace(items, texts=texts.escaped(special, escape)))
    return column


def comma_safe(lists: Lists) -> Column:
    """Percent-encode `,` and `%` in the items, so that commas can separate them."""
    return escaped(lists, b",%", lambda text: text.translate(IN_LISTS))
