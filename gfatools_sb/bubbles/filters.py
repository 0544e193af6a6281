"""Filters: which rows of the table to keep. No bubble is renamed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import Flags
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words

CAUSES = ("error", "variant", "repeat", "unknown")


class Filter(NamedTuple):
    """Conditions that must all hold. A bubble's length is that of its longest path."""

    types: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    min_size: int | None = None
    max_size: int | None = None
    min_len: int | None = None
    max_len: int | None = None
    top_level: bool = False

    def is_set(self) -> bool:
        """Tell whether there is any condition."""
        return self != Filter()

    def apply(self, bubbles: Bubbles) -> Bubbles:
        """Return the rows that pass."""
        if not self.is_set():
            return bubbles
        passing = np.ones(len(bubbles), dtype=bool)
        for column, words in (("type", self.types), ("cause", self.causes)):
            if words:
                passing &= is_among(bubbles, column, words)
        for column, least, most in (
            ("size", self.min_size, self.max_size),
            ("max_len", self.min_len, self.max_len),
        ):
            if least is not None:
                passing &= ~(bubbles[column] < least)  # so a loop, which has NaN, passes
            if most is not None:
                passing &= bubbles[column] <= most
        if self.top_level:
            passing &= bubbles["depth"] == 0
        return bubbles[passing]


def is_among(bubbles: Bubbles, name: str, words: Sequence[str]) -> Flags:
    """Flag the rows in which a column of words has one of these."""
    column = bubbles.table[name]
    if not isinstance(column, Words):  # a column with no rows has no kind
        return np.zeros(len(bubbles), dtype=bool)
    return np.isin(column.values[bubbles.ids], column.texts.find(Texts.of(words)))
