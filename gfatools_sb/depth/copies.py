"""The likely number of copies of a tandem repeat, from the depth of its loop beside its flanks'.

The depths inside tell how many k-mers the genome spends there. The shortest way through takes some,
and is the first copy. Each turn of the loop takes as many more as its cycle has.

Inner sites are measured first, and a search crosses each in one step, so the time is near linear.
"""

import heapq
from math import inf

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import NONE, Counts, Flags

# The cycle is sought from this many segments, those with the most reads first.
MOST_TRIES = 8


def count_copies(forest: Forest, loops: Flags) -> Counts:
    """Return the copies of the flagged loops, by id. Other sites have 0, as has a loop in doubt."""
    graph, copies = forest.view.graph, np.zeros(len(forest), dtype=np.int64)
    n_kmers = graph.n_kmers(np.arange(graph.n_segments))
    reads, search = graph.depths * n_kmers, _Search(forest, n_kmers)
    rank = reads.copy()  # the entrance of a nested site stands for the segments inside it
    segments, starts, stops = forest.own_segments
    # By site, nested ones included: its reads, and of its segments on a cycle the one with most
    # reads, as those reads and the cycle's k-mers. The spare entry is for NONE.
    inside, cycles = [0.0] * (len(forest) + 1), [(-inf, inf)] * (len(forest) + 1)

    inside_out = forest.outside_in[::-1]
    for site in inside_out[forest.nearest(loops)[inside_out] != NONE].tolist():
        entrance, exit = int(forest.entrances[site]), int(forest.exits[site])
        own, parent = segments[starts[site] : stops[site]], forest.parents[site]
        inside[site] += float(reads[own].sum())
        through = search.measure(site)
        if forest.tangles[site]:
            for segment in own[np.argsort(-rank[own])[:MOST_TRIES]].tolist():
                cycle = search.between(site, 2 * segment, 2 * segment) + int(n_kmers[segment])
                if cycle < inf:
                    cycles[site] = max(cycles[site], (float(rank[segment]), cycle))
                    break
        rank[entrance >> 1] = rank[own].max(initial=rank[entrance >> 1])
        inside[parent] += inside[site]
        cycles[parent] = max(cycles[parent], cycles[site])

        flanks, cycle = [entrance >> 1, exit >> 1], cycles[site][1]
        flank_depth = float(reads[flanks].sum() / n_kmers[flanks].sum())
        if loops[site] and flank_depth > 0 and cycle < inf:
            turns = (inside[site] / flank_depth - through) / cycle
            if abs(turns) < 2**62:  # not so if a depth is missing, or there is no way through
                copies[site] = 1 + max(round(turns), 0)
    return copies


class _Search:
    """Dijkstra's search among the members of one site."""

    def __init__(self, forest: Forest, n_kmers: Counts) -> None:
        self.forest, self.n_kmers = forest, n_kmers
        self.steps: dict[int, list[tuple[int, float]]] = {}
        """By side of a measured site: where a walk can come out, and after how many k-mers."""

    def measure(self, site: int) -> float:
        """Return the fewest k-mers through a site, and let later searches cross it in one step."""
        entrance, exit = int(self.forest.entrances[site]), int(self.forest.exits[site])
        through = self.between(site, entrance, exit)
        for side, (first, last) in enumerate([(entrance, exit), (exit ^ 1, entrance ^ 1)]):
            # Only a tangle can turn a walk back.
            back = self.between(site, first, first ^ 1) if self.forest.tangles[site] else inf
            self.steps[2 * site + side] = [(last, through), (first ^ 1, back)]
        return through

    def between(self, site: int, first: int, last: int) -> float:
        """Return the fewest k-mers that a walk passes between two vertices, or infinity."""
        forest, view = self.forest, self.forest.view
        seen = {int(forest.entrances[site]) ^ 1, int(forest.exits[site]), first}
        waiting = [(0.0, first)]
        fewest = inf
        while waiting and waiting[0][0] < fewest:
            passed, v = heapq.heappop(waiting)
            if passed:
                if v in seen:
                    continue
                seen.add(v)
            side = int(forest.side_at[v])
            if side in self.steps and side >> 1 != site:
                steps = self.steps[side]
            else:
                onward = view.targets[view.offsets[v] : view.offsets[v + 1]]
                steps = [(w, 0) for w in onward.tolist()]
            for w, within in steps:
                if w == last:
                    fewest = min(fewest, passed + within)
                heapq.heappush(waiting, (passed + within + int(self.n_kmers[w >> 1]), w))
        return fewest
