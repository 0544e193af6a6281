"""The passes of reads through bubbles. Reads that pass alike are counted together.

A read may start or end inside a bubble. Its route is then completed to the entrance and the exit,
and the read covers only a **stretch** of that:

    route      ══ entrance ══╪═ a ═╪═ b ═╪═ c ═╪══ exit ══
    stretch             [─────────────────)
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.reference import Crossings, crossings
from gfatools_sb.graph._texts import Interner
from gfatools_sb.graph.arrays import (
    NONE,
    Array,
    Counts,
    Flags,
    Floats,
    Ids,
    ids_of,
    offsets_of,
    spans,
)
from gfatools_sb.graph.bases import AS_VCF
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.sites import Loci
from gfatools_sb.walks.alignments import Alignments

# A read that reaches this many bases past a site counts as reaching FAR, and so as spanning any
# repeat on that side. Long reads then have few distinct stretches, which saves memory.
REACH_BASES = 1_000
FAR = 1 << 30


class Stretches(NamedTuple):
    """The routes of reads through some sites, and the stretches of those that reads cover."""

    sites: Counts
    """The site of each route, as an index into those that were asked for."""
    walks: WalkList
    sequences: Texts
    """Spelled as the sites' alleles are."""
    routes: Counts
    """The route of each stretch, ascending."""
    starts: Counts
    stops: Counts
    """On the route's sequence. They may lie beyond its ends."""
    counts: Floats
    """By stretch, then sample, then strand: the reference's, and the other."""


class ReadPasses:
    """Takes each sample's alignments once, and keeps their distinct passes."""

    def __init__(
        self,
        loci: Loci,
        samples: Sequence[Iterable[Alignments]],
        wanted: Flags,
        top_level: bool = False,
    ) -> None:
        """`wanted` flags bubbles. With `top_level`, those in another wanted one are left out."""
        self._loci, forest = loci, loci.bubbles.forest
        self._wanted = wanted & ~forest.tangles & (np.bincount(loci.ids, minlength=len(forest)) > 0)
        if top_level:
            self._wanted &= np.append(forest.nearest(self._wanted), NONE)[forest.parents] == NONE
        self._routes, self._stretches = Interner(), Interner()
        self._new = [(np.empty(0, dtype=np.int64), WalkList.of([]))]
        counts, self.lengths = [], np.zeros(len(samples))
        """The mean length of each sample's alignments."""
        for sample, batches in enumerate(samples):
            own, n_reads = np.zeros(0), 0
            for batch in batches:
                batch = batch.take(~batch.is_secondary) if batch.is_secondary.any() else batch
                found = self._numbered(batch)
                own = np.pad(own, (0, 2 * len(self._stretches) - len(own)))
                np.add.at(own, found, 1)
                self.lengths[sample] += (batch.path_ends - batch.path_starts).sum()
                n_reads += batch.n_rows
            self.lengths[sample] /= max(n_reads, 1)
            counts.append(own)
        self._counts = np.zeros((len(self._stretches), len(samples), 2))
        for sample, own in enumerate(counts):
            self._counts[: len(own) // 2, sample] = own.reshape(-1, 2)

        self._bubbles = np.concatenate([bubbles for bubbles, _ in self._new])
        self._walks = WalkList.joined([walks for _, walks in self._new])
        self._table = self._stretches.contents()[0].view(np.int32).reshape(-1, 3)
        self._by_bubble = _grouped(self._bubbles, len(forest))
        self._by_route = _grouped(self._table[:, 0], len(self._bubbles))
        self._onward = _deepest_ways_on(forest.view)

    def _numbered(self, batch: Alignments) -> Ids:
        """Return for each pass twice the number of its stretch, plus 1 if it runs backwards."""
        forest = self._loci.bubbles.forest
        graph, walks = forest.view.graph, batch.walks
        found = crossings(forest, walks, partial=True)
        is_usable = self._wanted[found.sides >> 1]
        if len(forest.view.tips):  # which are no part of any allele
            in_tips = offsets_of(np.isin(walks.steps >> 1, forest.view.tips))
            is_usable &= in_tips[found.closes + 1] == in_tips[found.opens]
        found = Crossings._make(column[is_usable] for column in found)
        sides, opens, closes, keys = found
        n_before = len(self._routes)
        routes = _numbers(self._routes, np.stack([sides >> 1, keys], axis=1))
        new = np.flatnonzero(routes >= n_before)
        # Routes are numbered as they come, so a new one first occurs where the maximum rises.
        new = new[np.diff(np.maximum.accumulate(routes[new]), prepend=NONE) > 0]
        turned = found.walks(walks.steps, new).oriented(2 * np.arange(len(new)) + (sides[new] & 1))
        self._new.append((sides[new] >> 1, turned))

        # How far the read reaches back from the end of its first step, and on from its last.
        rows, lengths = walks.owners()[opens], graph.lengths[walks.steps >> 1]
        ends = offsets_of(lengths - np.minimum(walks.overlaps(graph), lengths))
        origins = ends[walks.offsets[rows]]
        before = ends[opens + 1] - origins - batch.path_starts[rows]
        after = batch.path_ends[rows] - (ends[closes + 1] - origins - lengths[closes])
        most = self._loci.bubbles.measures.widest_overlaps[sides >> 1] + REACH_BASES
        has_entrance = forest.entered[walks.steps[opens]] == sides
        has_exit = forest.entered[walks.steps[closes] ^ 1] == sides ^ 1
        before[has_entrance & (before >= most)] = FAR
        after[has_exit & (after >= most)] = FAR
        reaches = np.where(sides & 1, [after, before], [before, after])
        stretches = _numbers(self._stretches, np.column_stack([routes, *reaches]).astype(np.int32))
        numbers: Ids = 2 * stretches + (sides & 1 ^ batch.is_reverse[rows])
        return numbers

    def through(self, rows: Array) -> Stretches:
        """Return the reads at some passes of the reference, read in its direction."""
        loci = self._loci
        graph, passes = loci.bubbles.graph, loci.passes.take(rows)
        sites, routes = _members(self._by_bubble, loci.ids[rows])
        backwards = passes.sides[sites] & 1
        own = self._walks.oriented(2 * routes + backwards)
        walks, firsts = self._completed(own, rows[sites])
        flanks = loci.overlaps[rows[sites]]
        spelled = graph.bases.spell(View.of_segments(graph).allele_pieces(walks, flanks))

        _, skipped, lengths = Pieces.of(graph, walks, walks.overlaps(graph))
        ends = np.cumsum(lengths - skipped)
        entrances = walks.offsets[:-1]
        origins = ends[entrances] - np.minimum(flanks, lengths[entrances])
        first, last = entrances + firsts, entrances + firsts + own.sizes() - 1
        of_route, stretches = _members(self._by_route, routes)
        turn, reaches = backwards[of_route] == 1, self._table[stretches, 1:].T
        before, after = np.where(turn, reaches[::-1], reaches)
        counts = self._counts[stretches]
        return Stretches(
            sites,
            walks,
            Texts(AS_VCF[spelled.pool], spelled.offsets),
            of_route,
            (ends[first] - origins)[of_route] - before,
            (ends[last] - lengths[last] - origins)[of_route] + after,
            np.where(turn[:, None, None], counts[..., ::-1], counts),
        )

    def _completed(self, own: WalkList, rows: Array) -> tuple[WalkList, Counts]:
        """Return routes from the entrance to the exit of their passes, and where each has the first
        of its own steps."""
        forest, passes = self._loci.bubbles.forest, self._loci.passes.take(rows)
        view, ids = forest.view, self._loci.ids[rows]

        def way_out(lasts: Ids, sides: Array, exits: Ids) -> WalkList:
            """Return the steps from each last one to the exit, both included."""
            goals = np.where(sides & 1, view.mirror(forest.entrances[ids]), forest.exits[ids])
            is_out = forest.entered[lasts ^ 1] == sides ^ 1
            walks = WalkList.along(self._onward, np.where(is_out, goals, lasts), goals)
            walks.steps[walks.offsets[1:] - 1] = exits
            return walks.only(view.is_segment(walks.steps))

        count = np.arange(len(rows), dtype=np.int32)
        heads = way_out(own.firsts() ^ 1, passes.sides ^ 1, passes.entrances ^ 1)
        tails = way_out(own.lasts(), passes.sides, passes.exits)
        is_inner = own.continued()
        is_inner[own.offsets[1:] - 1] = False
        # A route of one step has it in its head already.
        tails = tails.only(tails.continued() | (own.sizes() > 1)[tails.owners()])
        parts = WalkList.joined([heads.oriented(2 * count + 1), own.only(is_inner), tails])
        parts = parts.take((count[:, None] + len(rows) * np.arange(3)).ravel())
        return WalkList(parts.steps, parts.offsets[::3].copy()), heads.sizes() - 1


def _numbers(numbers: Interner, rows: Array) -> Ids:
    """Number the distinct rows of a table, as they come."""
    size = rows.shape[1] * rows.itemsize
    return numbers.add(rows.ravel().view(np.uint8), size * np.arange(len(rows) + 1))


def _grouped(groups: Array, n_groups: int) -> WalkList:
    """Return for each group the list of the rows that are in it."""
    order = np.argsort(groups, kind="stable").astype(np.int32)
    return WalkList(order, offsets_of(np.bincount(groups, minlength=n_groups)))


def _members(grouped: WalkList, groups: Array) -> tuple[Counts, Counts]:
    """Return each member of some groups: the group's place among those, and the member."""
    starts, stops = grouped.offsets[groups], grouped.offsets[groups + 1]
    members = grouped.steps[spans(starts, stops)].astype(np.int64)
    return np.arange(len(groups)).repeat(stops - starts), members


def _deepest_ways_on(view: View) -> Ids:
    """Return each vertex's deepest successor, or NONE."""
    depths = np.zeros(view.n_vertices)
    view.by_segment(depths)[:] = np.nan_to_num(view.graph.depths).repeat(2)
    degrees, onward = np.diff(view.offsets), np.full(view.n_vertices, NONE, dtype=np.int32)
    order = np.lexsort((-depths[view.targets], np.arange(view.n_vertices).repeat(degrees)))
    linked = ids_of(degrees)
    onward[linked] = view.targets[order[view.offsets[linked]]]
    return onward
