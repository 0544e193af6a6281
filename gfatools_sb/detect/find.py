"""From a graph to the entrances and exits of its bubbles."""

import numpy as np

from gfatools_sb.bubbles.table import Options
from gfatools_sb.detect import _onodera, linear
from gfatools_sb.graph.arrays import NONE, Ids, ids_of
from gfatools_sb.graph.junctions import junction_view
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import without_tips
from gfatools_sb.graph.view import View

DETECTORS = {"linear": linear.detect, "onodera": _onodera.detect}
VIEWS = {"segment": View.of_segments, "junction": junction_view}


def make_view(graph: Graph, options: Options) -> View:
    """Return the directed graph that the options ask to search."""
    view = VIEWS[options.view](graph)
    return without_tips(view, options.ignore_tips) if options.ignore_tips else view


def detect(view: View, algorithm: str, weak: bool) -> tuple[Ids, Ids, int]:
    """Return the entrances and exits, one of each mirror pair, and the vertices visited."""
    exit_of = np.full(view.n_vertices, NONE, dtype=np.int32)
    visited = DETECTORS[algorithm](view, weak, exit_of)
    entrances = ids_of(exit_of != NONE)
    exits = exit_of[entrances]
    first_of_pair = entrances <= view.mirror(exits)
    return entrances[first_of_pair], exits[first_of_pair], visited
