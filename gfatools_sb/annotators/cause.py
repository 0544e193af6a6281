"""The likely cause of each bubble, and the depths and the divergence of its alleles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gfatools_sb.bubbles.filters import CAUSES
from gfatools_sb.bubbles.routes import Aim, Route, Routes
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.cause import causes
from gfatools_sb.depth.divergence import edit_distances
from gfatools_sb.graph.arrays import Floats


def annotate(bubbles: Bubbles) -> Mapping[str, Any]:
    """Return `best_depth`, `weakest_depth`, `divergence` and `cause`."""
    forest, ids = bubbles.forest, bubbles.ids
    routes = Routes(forest)
    best, weakest = routes.towards(Aim.BEST), routes.towards(Aim.WEAKEST)
    measured, every = routes.alternatives(best).measured, np.ones(len(forest), dtype=bool)
    edits, lengths = edit_distances(forest, bubbles.measures, every, best, weakest)

    def shown(route: Route) -> Floats:
        return np.where(measured, route.bottlenecks.astype(np.float64).round(4), np.nan)[ids]

    return {
        "best_depth": shown(best),
        "weakest_depth": shown(weakest),
        "divergence": (edits / np.maximum(lengths, 1))[ids],
        "cause": np.array(CAUSES, dtype=object)[causes(forest, bubbles.measures)[ids]],
    }
