"""The order of the bubbles along their chains."""

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import NONE, Ids
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import WalkList


def to_next_bubble(forest: Forest, ids: Ids) -> WalkList:
    """Return the unbranched run that starts at each exit. In a chain, it ends at an entrance."""
    return WalkList.along(unbranched(forest.view), forest.exits[ids])


def in_chain_order(forest: Forest, ids: Ids) -> WalkList:
    """Return some bubbles as one walk of ids for each chain. They must be whole chains."""
    follower = forest.side_at[to_next_bubble(forest, ids).lasts()] >> 1
    follower[~np.isin(follower, ids) | (forest.chains[follower] != forest.chains[ids])] = NONE
    # A chain starts at the bubble that follows no other; a ring, at its first.
    order = ids[np.lexsort((ids, np.isin(ids, follower), forest.chains[ids]))]
    firsts = order[np.diff(forest.chains[order], prepend=NONE) > 0]
    onward = np.full(len(forest), NONE, dtype=np.int32)
    onward[ids] = np.where(np.isin(follower, firsts), NONE, follower)
    return WalkList.along(onward, firsts)
