"""Alleles from the routes through each bubble, where no paths tell which ones occur.

A nested bubble that the reference passes has its own site, and so is crossed as the reference
does. Inner bubbles therefore come first.
"""

import heapq
from dataclasses import replace
from itertools import count

import numpy as np

from gfatools_sb.bubbles.alleles import Alleles
from gfatools_sb.bubbles.routes import levels_above, spare_depths
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE, Array, Depths, Flags, Floats, Ids, ids_of, sorted_set
from gfatools_sb.graph.bases import AS_VCF, COMPLEMENT
from gfatools_sb.graph.texts import GrowingTexts
from gfatools_sb.graph.view import View
from gfatools_sb.variants.sites import Loci, Sites

SHARING_ROUNDS = 50


class RouteAlleles:
    """Lists routes, for one run of passes at a time."""

    def __init__(self, loci: Loci, max_alleles: int) -> None:
        self._loci, self._most = loci, max_alleles
        forest = loci.bubbles.forest
        self._view, self._graph = forest.view, forest.view.graph
        is_passed = np.zeros(len(forest), dtype=bool)
        is_passed[loci.ids] = True
        self._heights = levels_above(forest, is_passed)
        self._depths = np.zeros(self._view.n_vertices, dtype=np.float32)
        self._view.by_segment(self._depths)[:] = np.nan_to_num(self._graph.depths).repeat(2)
        self._spare = spare_depths(self._view, self._graph.depths)
        self._fixed = np.full(self._view.n_vertices, NONE, dtype=np.int32)
        """The next vertex on the reference's way through the bubbles that are done."""

    def sites(self, rows: Ids) -> Sites:
        """Return the sites of a run of passes, with the depth of each allele."""
        heights, sequences = self._heights[self._loci.ids[rows]], GrowingTexts()
        parts, depths, fixed = [], [], []
        for height in sorted_set(heights).tolist():
            routes = self._routes(rows[heights == height])
            # A fixed step lies in a nested bubble, which has only part of the route's depth.
            free = self._fixed[np.roll(routes.walks.steps, 1)] == NONE
            depths.append(route_depths(self._view, routes, free, self._spare))
            parts.append(routes.spelled(self._view, self._loci.overlaps[routes.rows]))
            fixed.append(self._fix(parts[-1]._replace(walks=routes.walks), depths[-1]))
            sequences.extend(parts[-1].sequences)
        self._fixed[np.concatenate(fixed)] = NONE
        found = Alleles.joined(parts)._replace(sequences=sequences.take())
        sites, alleles = Sites.of(self._loci, rows, found)
        totals = np.bincount(alleles, np.concatenate(depths), sites.bounds[-1])
        return replace(sites, depths=totals[:, None].astype(np.float64))

    def _routes(self, rows: Ids) -> Alleles:
        loci, finder = self._loci, self._loci.bubbles.allele_finder
        ids, backwards = loci.ids[rows], loci.passes.sides[rows] & 1 == 1
        parts = [finder.all_routes(rows, ids, backwards, self._most, self._fixed)]
        crowded = ids_of(~np.isin(rows, parts[0].rows))
        ends = (end.tolist() for end in finder.ends(ids[crowded], backwards[crowded]))
        alleles = loci.reference_alleles(rows[crowded]).each_raw()
        for site in zip(rows[crowded].tolist(), *ends, alleles, strict=True):
            parts.append(Alleles.of_site(site[0], self._some_routes(*site)))
        return Alleles.joined(parts)

    def _ways_on(self, v: int) -> list[int]:
        """Return the vertices that can follow, deepest first."""
        ways = self._view.targets[self._view.offsets[v] : self._view.offsets[v + 1]].tolist()
        if self._fixed[v] != NONE:
            return [int(self._fixed[v])]
        return sorted(ways, key=lambda w: -self._depths[w])

    def _some_routes(self, row: int, entrance: int, exit: int, allele: bytes) -> list[list[int]]:
        """Of too many routes: the reference's, the deepest, and then one for each other branch."""
        routes = [own] if (own := self._spelling(row, entrance, exit, allele)) else []
        order, seen = count(), set[int]()
        waiting = [(0.0, next(order), [entrance], 1, list[int]())]
        while waiting and len(routes) < self._most:
            *_, trunk, n_shared, branch = heapq.heappop(waiting)
            route = trunk[:n_shared] + branch
            while (v := route[-1]) != exit:
                best, *others = self._ways_on(v)
                for w in others if v not in seen else ():
                    heapq.heappush(waiting, (-self._depths[w], next(order), route, len(route), [w]))
                seen.add(v)
                route.append(best)
            routes += [route] * (route != own)
        return routes

    def _spelling(self, row: int, entrance: int, exit: int, allele: bytes) -> list[int] | None:
        """Return the route that spells the reference's allele, if one does."""
        loci, view = self._loci, self._view
        goal = int(loci.passes.ends[row] - loci.starts[row])
        start = (entrance, int(loci.passes.starts[row] - loci.starts[row]))
        came_from: dict[tuple[int, int], tuple[int, int] | None] = {start: None}
        waiting = [start]
        while waiting:
            v, done = state = waiting.pop()
            for arc in range(view.offsets[v], view.offsets[v + 1]):
                w, overlap = int(view.targets[arc]), int(view.overlaps[arc])
                if w == exit and done - overlap == goal:
                    route = [w, v]
                    while earlier := came_from[state]:
                        state = earlier
                        route.append(state[0])
                    return route[::-1]
                bases = self._bases_of(w)[overlap:]
                after = (w, done + len(bases))
                if (
                    w != exit
                    and after not in came_from
                    and allele.startswith(bases[: len(allele) - done], done)
                ):
                    came_from[after] = state
                    waiting.append(after)
        return None

    def _bases_of(self, v: int) -> bytes:
        if v >= self._view.first_junction:
            return b""
        pool, offsets = self._graph.sequences.pool, self._graph.sequences.offsets
        bases = pool[offsets[v >> 1] : offsets[(v >> 1) + 1]]
        return AS_VCF[COMPLEMENT[bases[::-1]] if v & 1 else bases].tobytes()

    def _fix(self, found: Alleles, depths: Floats) -> Ids:
        """Fix the reference's route, or else the deepest. Return the vertices on those routes."""
        rows = sorted_set(found.rows)
        sites, alleles = Sites.of(self._loci, rows, found)
        order = np.lexsort((-np.nan_to_num(depths), ~np.isin(alleles, sites.bounds), found.rows))
        walks = found.walks.take(order[np.searchsorted(found.rows[order], rows)][::-1])
        at = np.flatnonzero(walks.continued())
        v, w = walks.steps[at - 1], walks.steps[at]
        self._fixed[v], self._fixed[self._view.mirror(w)] = w, self._view.mirror(v)
        return np.append(v, self._view.mirror(w))


def routes_with_depths(bubbles: Bubbles, ids: Ids, most: int) -> Alleles:
    """Return the routes of some bubbles, as in FASTA. A sampled route's depth is an upper bound."""
    view, graph, found = bubbles.forest.view, bubbles.graph, bubbles.allele_finder.routes(ids, most)
    walks, routes = found.walks, found.walks.owners()
    is_sample = np.asarray(found.sampled_as != NONE)[routes]
    depths = route_depths(view, found, ~is_sample, spare_depths(view, graph.depths))
    # A few of many routes cannot share the depth out, but their weakest segments bound it.
    inner = is_sample & view.is_segment(walks.steps) & walks.continued()
    inner[walks.offsets[1:] - 1] = False
    np.fmin.at(depths, routes[inner], graph.depths[walks.steps[inner] >> 1])
    return found._replace(rows=ids[found.rows], depths=depths)


def route_depths(view: View, alleles: Alleles, free: Flags, spare: Depths) -> Floats:
    """Share the depth of each segment, and of each bare link, among a site's routes through it.

    Only the `free` steps count. `spare` is from `spare_depths`.
    """
    graph, sites, walks = view.graph, alleles.rows, alleles.walks
    steps, offsets = walks
    free = free & walks.continued()
    inner = free & view.is_segment(steps)
    inner[offsets[1:] - 1] = False
    at, routes = np.flatnonzero(inner), walks.owners()
    features: Array = steps[at].astype(np.int64)
    depths, weights = graph.depths[features >> 1], graph.n_kmers(features >> 1)
    if view.links_can_be_branches:
        after = np.flatnonzero(free)
        v, w, rows = steps[after - 1], steps[after], view.offsets
        bare = (rows[v + 1] - rows[v] > 1) & (rows[(w ^ 1) + 1] - rows[w ^ 1] > 1)
        v, w, at = v[bare], w[bare], np.append(at, after[bare])
        features = np.append(features, view.n_vertices + graph.find_arcs(v, w).astype(np.int64))
        depths = np.append(depths, np.minimum(spare[v], spare[w ^ 1]))
        weights = np.append(weights, np.ones(len(v)))
    features += sites[routes[at]].astype(np.int64) << 33
    return share_out(len(sites), routes[at], features, depths, weights)


def share_out(n_routes: int, routes: Array, features: Array, seen: Array, weights: Array) -> Floats:
    """Return the depths of routes whose sums best fit those of their features; NaN with none.

    The arguments have a row for each route and feature of it. Where no feature is shared, the
    result is the mean. Otherwise it is found by EM.
    """
    distinct, features = np.unique(features, return_inverse=True)
    totals = np.bincount(routes, weights, n_routes)
    totals, shares = np.where(totals > 0, totals, np.nan), np.ones(n_routes)
    for _ in range(SHARING_ROUNDS if len(distinct) < len(features) else 1):
        expected = np.maximum(np.bincount(features, shares[routes])[features], 1e-9)
        shares *= np.bincount(routes, weights * seen / expected, n_routes) / totals
    return shares
