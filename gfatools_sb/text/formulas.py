"""Keep a spreadsheet from evaluating a name from the user's file."""

import numpy as np

from gfatools_sb.graph.arrays import NONE, ids_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words
from gfatools_sb.text.rows import Field, format_block

FORMULA_STARTS = b"=+-@ \t\r\n"
TEXT_GUARD = "'"


def guarded(texts: Texts, guard: str = TEXT_GUARD, starts: bytes = FORMULA_STARTS) -> Texts:
    """Put `guard` before each text whose first byte is one of `starts`."""
    filled = ids_of(texts.sizes())
    risky = filled[np.isin(texts.pool[texts.offsets[filled]], np.frombuffer(starts, np.uint8))]
    if not len(risky):
        return texts
    guards, rows = np.full(len(texts), NONE, dtype=np.int8), np.arange(len(texts))
    guards[risky] = 0
    prefix = Field(Words(Texts.of([guard]), guards), missing=b"")
    return format_block([prefix, Field(Words(texts, rows), missing=b"")], rows)
