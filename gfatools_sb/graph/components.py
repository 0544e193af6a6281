"""Connected components. Number 0 is `cc1`, which has the most bases."""

import numpy as np

from gfatools_sb.graph import _walks
from gfatools_sb.graph.arrays import Counts, Flags, Floats, Ids, ids_of, offsets_of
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


def dead_ends(graph: Topology) -> Counts:
    """Count each segment's ends that have no link. One that only links name has none."""
    is_dead = np.diff(graph.arcs.offsets) == 0
    is_dead[2 * graph.n_defined :] = False
    return np.asarray(is_dead[::2].astype(np.int64) + is_dead[1::2])


def circular(graph: Topology, components: Ids) -> Flags:
    """Flag the components in which one closed walk can pass through every segment.

    A link from a segment's end to that same end does not count. It only turns a walk back, as at
    the hairpin ends of a linear replicon.
    """
    onward = graph.arcs.targets != graph.arc_sources() ^ 1
    offsets = offsets_of(onward)[graph.arcs.offsets].astype(np.int32)
    targets = graph.arcs.targets[onward]
    starts = np.empty(components.max(initial=-1) + 1, dtype=np.int32)
    starts[components] = np.arange(0, 2 * len(components), 2, dtype=np.int32)

    def reached(vertices: Ids) -> Flags:
        flags = np.zeros(2 * len(components), dtype=np.uint8)
        flags[vertices] = 1
        return _walks.reachable(offsets, targets, flags).reshape(-1, 2)

    # A vertex leads to the start if the start's other strand leads to its own other strand.
    is_on_round = (reached(starts) & reached(starts ^ 1)[:, ::-1]).any(axis=1)
    is_on_round &= (np.diff(offsets) > 0).reshape(-1, 2).all(axis=1)
    flags: Flags = np.bincount(components[~is_on_round], minlength=len(starts)) == 0
    return flags


def bases_and_n50s(graph: Topology, components: Ids) -> tuple[Counts, Counts]:
    """Return the bases of each component, and its N50 as `Topology.n50` defines it."""
    lengths = graph.lengths[np.lexsort((-graph.lengths, components))]
    before, bounds = offsets_of(lengths), offsets_of(np.bincount(components))
    bases = np.diff(before[bounds])
    halfway = np.searchsorted(before[1:], before[bounds[:-1]] + (bases + 1) // 2)
    return bases, lengths[np.maximum(halfway, bounds[:-1])]


def mean_depths(graph: Topology, components: Ids) -> Floats:
    """Return each component's mean depth, over the bases that have one; NaN where none has."""
    known = np.isfinite(graph.depths)
    weights = np.maximum(graph.lengths, 1) * known
    totals = np.bincount(components, np.where(known, graph.depths, 0) * weights)
    bases = np.bincount(components, weights)
    return np.asarray(totals / np.where(bases > 0, bases, np.nan))
