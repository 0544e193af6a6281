"""Lay a tangle out from left to right, with as few links against that order as is easy."""

from collections.abc import Iterator

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import NONE

REST = -1


def flattened(
    forest: Forest, tangle: int, count: int
) -> tuple[list[int], list[list[int]], list[list[int]]]:
    """Return the nodes, `arcs` and `turns` of a drawing that has the first `count` members."""
    view, entrance, exit = forest.view, int(forest.entrances[tangle]), int(forest.exits[tangle])
    members: list[int] = forest.members[forest.starts[tangle] :][:count].tolist()

    def entered(v: int) -> int:
        return NONE if v in (entrance, exit ^ 1) else int(forest.side_at[v])

    def after(v: int) -> Iterator[int]:
        if (side := entered(v)) == NONE:
            return map(int, view.targets[view.offsets[v] : view.offsets[v + 1]])
        return iter([int(forest.entrances[side >> 1] ^ 1 if side & 1 else forest.exits[side >> 1])])

    # Depth-first, so that the reverse of the order of finishing is topological but for cycles.
    unseen, order = {v >> 1 for v in members}, list[int]()
    for start in (entrance, *members):
        if start != entrance and start >> 1 not in unseen:
            continue
        while (
            entered(start ^ 1) != NONE
            and start != entrance
            and next(after(start ^ 1)) >> 1 in unseen
        ):
            start = next(after(start ^ 1)) ^ 1  # a chain of nested sites stays in one piece
        unseen.discard(start >> 1)
        stack, finished = [(start, after(start))], []
        while stack:
            if (w := next((w for w in stack[-1][1] if w >> 1 in unseen), None)) is None:
                finished.append(stack.pop()[0])
            else:
                unseen.remove(w >> 1)
                stack.append((w, after(w)))
        order += reversed(finished)
    order.append(exit)

    # The side of its box at which a walk leaves each vertex.
    sides = {v ^ flip: 2 * at + 1 - flip for at, v in enumerate(order) for flip in (0, 1)}
    arcs, turns = set[tuple[int, ...]](), set[tuple[int, ...]]()
    for v in sides.keys() - {entrance ^ 1, exit}:
        for w in after(v):
            if w not in sides:
                arcs.add((sides[v] >> 1, REST))
            elif (one := sides[v]) <= (other := sides[w ^ 1]):
                nested = () if entered(v) == NONE else divmod(entered(v), 2)
                if one & 1 and not other & 1:
                    arcs.add((one >> 1, other >> 1, *nested))
                else:
                    turns.add((one, other))
    arcs.discard((len(order) - 1, REST))
    return order, [list(arc) for arc in sorted(arcs)], [list(turn) for turn in sorted(turns)]
