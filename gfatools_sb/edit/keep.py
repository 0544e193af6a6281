"""Keep some segments and links of a graph."""

from functools import partial

import numpy as np

from gfatools_sb.edit.carry import cut
from gfatools_sb.graph.adjacency import Adjacency, adjacency
from gfatools_sb.graph.arrays import NONE, Flags, Ids, ids_of, is_constant
from gfatools_sb.graph.derived import Carry, Derived, Lineage
from gfatools_sb.graph.paths import Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList


def keep(graph: Graph, segments: Flags, carry: Carry, arcs: Flags | None = None) -> Graph:
    """Return the flagged segments, and the links among them: all, or those of the flagged arcs.

    `carry` must take the paths off what goes.
    """
    sources, targets = graph.arc_sources(), graph.arcs.targets
    linked = segments[sources >> 1] & segments[targets >> 1] & (True if arcs is None else arcs)
    # A segment that only links name goes with the last of them.
    exists = np.arange(graph.n_segments) < graph.n_defined
    exists[sources[linked] >> 1] = True
    kept = ids_of(segments & exists)
    lineage = Lineage(graph, WalkList(2 * kept, np.arange(len(kept) + 1)))
    renumber = partial(Paths.through, places=lineage.places)
    return Graph(
        graph.names.take(kept),
        graph.lengths[kept],
        graph.depths[kept],
        relinked(graph, linked, lineage.places, len(kept)),
        int(np.count_nonzero(kept >= graph.n_defined)),
        ids_of(np.isin(kept, graph.empty)),
        origin=Derived(graph, Lineage.of(graph).along(lineage.parts), carry, renumber),
    )


def piece(graph: Graph, segments: Flags) -> Graph:
    """Return the flagged segments, with each path cut into its stretches within them."""
    kept = keep(graph, segments, partial(cut, graph, segments))
    assert isinstance(kept.origin, Derived)
    kept.origin.is_piece = True
    return kept


def relinked(graph: Topology, arcs: Flags, places: Ids, n_segments: int) -> Adjacency:
    """Return the flagged arcs with each vertex `v` as `places[v]`, which must not be NONE."""
    sources, targets, overlaps = graph.arc_sources(), graph.arcs.targets, graph.arcs.overlaps
    links = ids_of(arcs & (sources <= targets ^ 1))
    sources, targets = sources[links], targets[links]
    ends = places[np.stack([sources, targets], axis=1).ravel()]
    assert NONE not in ends
    if is_constant(overlaps) and len(overlaps):
        return adjacency(n_segments, ends, int(overlaps[0]))[0]
    both = np.stack([graph.find_arcs(targets ^ 1, sources ^ 1), links], axis=1).ravel()
    return adjacency(n_segments, ends, overlaps[both])[0]
