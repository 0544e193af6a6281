"""Connected components. Number 0 is `cc1`, which has the most bases."""

import numpy as np

from gfatools_sb.graph import _walks
from gfatools_sb.graph.arrays import Ids, ids_of
from gfatools_sb.graph.topology import Topology


def components_of(graph: Topology) -> Ids:
    """Return each segment's component. Of two as large, the one with more segments comes first,
    and then the one that the file starts first."""
    firsts = _walks.components(graph.arcs.offsets, graph.arcs.targets)
    heads = ids_of(firsts == np.arange(len(firsts)))
    sizes, bases = (np.bincount(firsts, x, len(firsts))[heads] for x in (None, graph.lengths))
    numbers = np.empty(len(firsts), dtype=np.int32)
    numbers[heads[np.lexsort((-sizes, -bases))]] = np.arange(len(heads))
    return numbers[firsts]
