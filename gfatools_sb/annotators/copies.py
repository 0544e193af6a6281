"""The likely number of copies of each tandem repeat. `depth/copies.py` counts them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gfatools_sb.bubbles.filters import is_among
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.copies import count_copies
from gfatools_sb.errors import UsageError

# A larger loop is no one repeat.
MOST_SEGMENTS = 2_000


def annotate(bubbles: Bubbles) -> Mapping[str, Any]:
    """Return `copies`, which only loops with depths have."""
    if not bubbles.options.tangles:
        raise UsageError(
            "the annotator copies counts the turns of loops, so it goes with --tangles"
        )
    loops = np.zeros(len(bubbles.forest), dtype=bool)
    loops[bubbles.ids] = is_among(bubbles, "type", ["loop"]) & (bubbles["size"] <= MOST_SEGMENTS)
    return {"copies": np.ma.masked_equal(count_copies(bubbles.forest, loops)[bubbles.ids], 0)}
