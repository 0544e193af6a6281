"""The arcs of a graph as compressed sparse rows."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.graph import _rows
from gfatools_sb.graph.arrays import Ids, constant, sorted_set


class Adjacency(NamedTuple):
    """Compressed sparse rows: the arcs of `v` are `offsets[v]:offsets[v + 1]`, by target."""

    offsets: Ids
    targets: Ids
    overlaps: Ids
    """One for each arc. Where all are equal, a `constant` column that takes no memory."""
    n_links: int


def adjacency(
    n_segments: int,
    ends: Ids,
    overlaps: Ids | int,
    parts: Sequence[tuple[int, int]] = (),
    each: Callable[[Any, Any], Iterable[Any]] = map,
) -> tuple[Adjacency, Ids]:
    """Sort links into rows. Also return the links that an earlier one's overlap overrules.

    `ends` holds the two vertices of each link in turn. `overlaps` is one number for all, or the
    bases that the link covers on each of its ends, in the same order. `parts` splits the vertices
    into ranges, which `each` may work on side by side.
    """
    per_end = np.empty(0, dtype=np.int32) if isinstance(overlaps, int) else overlaps
    offsets = np.zeros(2 * n_segments + 1, dtype=np.int32)
    row_ends, parts = offsets[1:], parts or [(0, 2 * n_segments)]

    def count(part: tuple[int, int]) -> int:
        _rows.count(ends, row_ends, *part)
        return int(row_ends[slice(*part)].sum(dtype=np.int32))

    *bases, n_arcs = np.cumsum([0, *each(count, parts)]).tolist()
    if n_arcs != len(ends) or len(ends) % 2 or len(per_end) not in (0, len(ends)):
        raise ValueError("each link needs two vertices of the graph, and each end an overlap")
    targets, per_arc = np.empty_like(ends), np.empty_like(per_end)

    def fill(part: int) -> tuple[int, Ids]:
        return _rows.fill(ends, per_end, row_ends, targets, per_arc, *parts[part], bases[part])

    own_mirrors, overruled = zip(*each(fill, range(len(parts))), strict=True)
    # Repeated links leave a gap behind each thread's rows.
    for (first, stop), base in zip(parts, bases, strict=True):
        start, end = int(offsets[first]), int(offsets[stop])
        if start < base:
            for column in (targets, per_arc):
                column[start : start + end - base] = column[base:end]
            row_ends[first:stop] -= base - start

    n_arcs = int(offsets[-1])
    per_arc = constant(overlaps, n_arcs) if isinstance(overlaps, int) else per_arc[:n_arcs]
    arcs = Adjacency(offsets, targets[:n_arcs], per_arc, (n_arcs + sum(own_mirrors)) // 2)
    return arcs, sorted_set(np.concatenate(overruled))
