"""The likely number of copies of a tandem repeat, from the depth of its loop beside its flanks'.

The depths inside tell how many k-mers the genome spends there. The shortest way through takes some,
and is the first copy. Each turn of the loop takes as many more as its cycle has.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gfatools_sb.bubbles.filters import is_among
from gfatools_sb.bubbles.shortest import shortest_walks
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError

# A larger loop is no one repeat, and its search would be slow.
MOST_SEGMENTS = 2_000
# The cycle is sought from this many segments, those with the most reads first.
MOST_TRIES = 8


def annotate(bubbles: Bubbles) -> Mapping[str, Any]:
    """Return `copies`, which only loops with depths have."""
    if not bubbles.options.tangles:
        raise UsageError(
            "the annotator copies counts the turns of loops, so it goes with --tangles"
        )
    copies = np.zeros(len(bubbles), dtype=np.int64)
    loops = is_among(bubbles, "type", ["loop"]) & (bubbles["size"] <= MOST_SEGMENTS)
    copies[loops] = [_copies(bubbles, loop) for loop in bubbles.ids[loops].tolist()]
    return {"copies": np.ma.masked_equal(copies, 0)}


def _copies(bubbles: Bubbles, loop: int) -> int:
    """Return 0 where there is no telling."""
    forest, graph = bubbles.forest, bubbles.graph
    entrance, exit = int(forest.entrances[loop]), int(forest.exits[loop])
    flanks, inside = np.array([entrance, exit]) >> 1, forest.interior(loop)
    flank_depth = np.average(graph.depths[flanks], weights=graph.n_kmers(flanks))
    reads = graph.depths[inside] * graph.n_kmers(inside)
    through = next(shortest_walks(forest.view, entrance, exit, (entrance ^ 1,)), None)
    if not through or not flank_depth > 0 or not np.isfinite(reads).all():
        return 0

    def n_kmers(vertices: list[int]) -> int:
        return int(graph.n_kmers(np.array(vertices, dtype=np.int64) >> 1).sum())

    for v in (2 * inside[np.argsort(-reads)[:MOST_TRIES]]).tolist():
        for cycle in shortest_walks(forest.view, v, v, (entrance ^ 1, exit)):
            turns = (reads.sum() / flank_depth - n_kmers(through[1:-1])) / n_kmers(cycle[1:])
            return 1 + max(round(float(turns)), 0)
    return 0
