"""Choosing rows of the table by the words in a column."""

from collections.abc import Sequence

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import Flags
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words

CAUSES = ("error", "variant", "repeat", "unknown")


def is_among(bubbles: Bubbles, name: str, words: Sequence[str]) -> Flags:
    """Flag the rows in which a column of words has one of these."""
    column = bubbles.table[name]
    if not isinstance(column, Words):  # a column with no rows has no kind
        return np.zeros(len(bubbles), dtype=bool)
    return np.isin(column.values[bubbles.ids], column.texts.find(Texts.of(words)))
