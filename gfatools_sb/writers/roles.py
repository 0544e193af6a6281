"""What each segment is to the bubbles: inside one, at the ends of some, or neither."""

from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE, Ids, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Labels, Lists, Words


class Roles(NamedTuple):
    """Columns by segment. Ids are NONE where the segment has no such role."""

    inside: Ids
    """The innermost bubble that holds the segment."""
    bounded: Lists
    """The bubbles that it is an entrance or an exit of, in order."""
    chains: Ids
    """The chain of the first bubble that it bounds, or else of the one that holds it."""


def roles_of(bubbles: Bubbles) -> Roles:
    """Work out the role of each segment."""
    forest, inside = bubbles.forest, bubbles.holders()
    # An oriented segment leads into at most one bubble, or into one mirror image.
    entered = np.full(2 * len(inside), NONE, dtype=np.int32)
    ids = bubbles.ids
    for (vertices, starts, stops), flip in ((forest.ways_in(), 0), (forest.ways_out(), 1)):
        if forest.view.ends_are_segments:
            entered[vertices[ids] ^ flip] = ids
        else:
            starts, stops = starts[ids], stops[ids]
            entered[vertices[spans(starts, stops)] ^ flip] = np.repeat(ids, stops - starts)

    # Unsigned, NONE sorts last.
    forward, reverse = entered[::2].view(np.uint32), entered[1::2].view(np.uint32)
    forward[:], reverse[:] = np.minimum(forward, reverse), np.maximum(forward, reverse)
    first, second = entered[::2], entered[1::2]
    starts = np.arange(0, len(entered), 2, dtype=np.int32)
    stops = starts + (first != NONE) + ((second != NONE) & (second != first))
    chains = np.append(forest.chains, np.int32(NONE))[np.where(first != NONE, first, inside)]
    return Roles(inside, Lists(Labels("sb", entered), starts, stops), chains)


def ignored_tips(bubbles: Bubbles) -> Words:
    """Return a column by segment: `1` on the tips that the search left out, and else missing."""
    is_tip = np.full(bubbles.graph.n_segments, NONE, dtype=np.int8)
    is_tip[bubbles.forest.view.tips] = 0
    return Words(Texts.of("1"), is_tip)
