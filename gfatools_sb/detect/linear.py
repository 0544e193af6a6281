"""The default detector. `_linear.pyx` has the idea."""

import numpy as np

from gfatools_sb.detect._linear import Sweeper, sampled_offsets
from gfatools_sb.graph.arrays import Ids
from gfatools_sb.graph.view import View
from gfatools_sb.parallel import ordered_map, ranges

# Between rounds, Python gets to act on signals.
ROUND_STEPS = 1 << 23


def detect(view: View, weak: bool, exit_of: Ids) -> int:
    """Set `exit_of[s]` for each bubble's lower entrance. Return the number of vertices walked."""
    shared = (
        view.rows,
        sampled_offsets(view.offsets),
        weak,
        np.zeros(len(exit_of), np.uint8),
        exit_of,
    )
    busy = sweepers = [Sweeper(*shared, *part) for part in ranges(len(exit_of))]
    while busy:
        unfinished = list(ordered_map(lambda sweeper: sweeper.advance(ROUND_STEPS), busy))
        busy = [sweeper for sweeper, more in zip(busy, unfinished, strict=True) if more]
    return sum(sweeper.walked for sweeper in sweepers)
