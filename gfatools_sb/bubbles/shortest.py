"""The shortest walks between two vertices, for tangles, which have no routes."""

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import TypeAlias

from gfatools_sb.graph.view import View

Trail: TypeAlias = "tuple[int, Trail] | None"


def shortest_walks(
    view: View, first: int, last: int, walls: tuple[int, ...], most: int = 1
) -> Iterator[list[int]]:
    """Yield up to `most` walks, shortest first, that pass no vertex of `walls`."""
    offsets, targets, overlaps = view.offsets, view.targets, view.overlaps
    lengths = view.graph.lengths
    order, visits = count(), Counter[int]()
    waiting: list[tuple[int, int, int, Trail]] = [(0, next(order), first, None)]
    while waiting and visits[last] < most:
        length, _, v, trail = heapq.heappop(waiting)
        if trail and (visits[v] == most or v in walls):
            continue
        visits[v] += trail is not None
        if trail and v == last:
            walk = [v]
            while trail:
                v, trail = trail
                walk.append(v)
            yield walk[::-1]
            continue
        for arc in range(offsets[v], offsets[v + 1]):
            step = int(lengths[v >> 1] - overlaps[arc])
            heapq.heappush(waiting, (length + step, next(order), int(targets[arc]), (v, trail)))
