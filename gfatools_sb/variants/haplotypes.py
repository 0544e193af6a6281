"""Alleles and genotypes from the graph's own paths."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles import _passes
from gfatools_sb.bubbles.alleles import Alleles
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.reference import Crossings, crossings, walks_of
from gfatools_sb.graph._texts import Interner
from gfatools_sb.graph.arrays import NONE, Array, Ids, offsets_of, spans
from gfatools_sb.graph.paths import Paths
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.reference.named import SPADES_CONTIG, haplotype_of
from gfatools_sb.variants.sites import Loci, Sites

# In place of a way's number, for a haplotype that passes one bubble in different ways.
TWO_WAYS = -2
NO_SAMPLE = "*"
Haplotype = tuple[str, int]


def samples_of(loci: Loci) -> "Haplotypes | None":
    """Follow the graph's paths, if they are samples."""
    graph = loci.bubbles.graph
    if not graph.origin.has_paths:
        return None
    if not loci.reference.path_names and all(map(SPADES_CONTIG.match, graph.path_names())):
        return None
    haplotypes = Haplotypes(loci)
    return haplotypes if haplotypes.are_samples() else None


class Haplotypes:
    """The distinct ways that paths take through each bubble, and which each haplotype takes.

    Paths pass by a batch at a time. What stays is four bytes for a bubble and a haplotype.
    """

    def __init__(self, loci: Loci, given: Paths | None = None) -> None:
        """Follow the graph's paths, or those `given`. Of these, NO_SAMPLE adds only alleles."""
        self._loci, reference, forest = loci, loci.reference, loci.bubbles.forest
        self._numbers = Interner()
        self._new: list[tuple[Array, WalkList]] = []
        self._taken: dict[Haplotype, Ids | None] = {}
        own = walks_of(reference.paths)
        self._number(own.steps, crossings(forest, own))
        self._only_in_reference = np.ones(len(self._numbers) + 1, dtype=bool)
        """For each way that the reference takes, whether no sample does. The last entry is False,
        and stands for the ways that are numbered later."""
        self._only_in_reference[-1] = False
        theirs = set(map(self._haplotype_of, reference.path_names))
        forks = _ForksOutside(forest, own)
        self.forks_outside: set[int] = set()
        """The vertices in no bubble after which some sample leaves the reference."""

        def cross(paths: Paths) -> tuple[Paths, Crossings, Ids]:
            return paths, crossings(forest, paths.walks, paths.jumps), forks.left_by(paths.walks)

        def is_sample(name: str) -> bool:
            return self._haplotype_of(name) not in theirs

        _ = forest.entered  # made once, before the threads ask for it
        with progress.task("Following the paths"):
            graph = loci.bubbles.graph
            batches = graph.each_batch(cross, is_sample) if given is None else [cross(given)]
            for paths, found, left in batches:
                self._note(paths, found)
                self.forks_outside.update(left.tolist())

        if given is not None:
            self._taken.pop((NO_SAMPLE, 0), None)
        bubbles = np.concatenate([bubbles for bubbles, _ in self._new])
        self._walks = WalkList.joined([walks for _, walks in self._new])
        self._by_bubble = np.argsort(bubbles, kind="stable")
        self._bounds = offsets_of(np.bincount(bubbles, minlength=len(forest)))
        # From here on, a way is known by its rank among its bubble's. Two spare entries at the end
        # turn NONE and TWO_WAYS, which are negative, into NONE.
        ranks = np.full(len(bubbles) + 2, NONE, dtype=np.int32)
        ranks[self._by_bubble] = np.arange(len(bubbles)) - self._bounds[bubbles[self._by_bubble]]
        for taken in self._taken.values():
            if taken is not None:
                taken[:] = ranks[taken]
        self.haplotypes = sorted(self._taken)

    def are_samples(self) -> bool:
        """Tell whether paths cross bubbles, and are more than an assembler's contigs.

        Contigs take only one branch of most bubbles, so as samples they would hide the other.
        """
        if all(taken is None for taken in self._taken.values()):
            return bool(self._taken) and not len(self._loci.ids)
        if self._loci.reference.path_names:
            return True
        n_ways, has_depths = np.diff(self._bounds), (self._loci.bubbles.graph.depths > 0).any()
        return not has_depths or 2 * int(np.count_nonzero(n_ways > 1)) >= len(n_ways)

    def ways(self, ids: Ids) -> Alleles:
        """Return the ways through those of some bubbles that have several, and who takes each."""
        ids = ids[np.diff(self._bounds)[ids] > 1]
        starts, stops = self._bounds[ids], self._bounds[ids + 1]
        at, owners = spans(starts, stops), ids.repeat(stops - starts)
        flags = np.zeros((len(self.haplotypes), len(at)), dtype=bool)
        for row, haplotype in zip(flags, self.haplotypes, strict=True):
            if (taken := self._taken[haplotype]) is not None:
                row[:] = taken[owners] == at - self._bounds[owners]
        return Alleles(owners, self._walks.take(self._by_bubble[at]), takers=flags.T)

    def sites(self, rows: Ids) -> Sites:
        """Return the sites of a run of passes, with a call for each haplotype."""
        loci, graph = self._loci, self._loci.bubbles.graph
        ids = loci.ids[rows]
        counts = self._bounds[ids + 1] - self._bounds[ids]
        ways = self._by_bubble[spans(self._bounds[ids], self._bounds[ids + 1])]
        owners = rows.repeat(counts)
        # What the reference does on another pass is no allele of this one, unless the loop that
        # leads there is reported too: then the copies of a repeat are compared, as in vg.
        keys = loci.passes.keys[rows]
        own = self._numbers.find(keys.view(np.uint8), 8 * np.arange(len(keys) + 1)).repeat(counts)
        is_own = ways == own
        used = is_own | ~self._only_in_reference.take(ways, mode="clip")
        used |= loci.bubbles.options.tangles
        walks = self._walks.oriented((2 * ways + (loci.passes.sides[owners] & 1))[used])
        pieces = View.of_segments(graph).allele_pieces(walks, loci.overlaps[owners[used]])
        # Where overlaps are inexact, the reference's own way need not spell quite its bases.
        spelled = graph.bases.spell(pieces) + loci.reference_alleles(owners[is_own])
        chosen = np.arange(len(walks.offsets) - 1)
        chosen[is_own[used]] = np.arange(len(chosen), len(spelled))
        sites, alleles = Sites.of(loci, rows, Alleles(owners[used], walks, spelled.take(chosen)))

        numbers = np.full(len(ways) + 1, NONE, dtype=np.int32)
        numbers[:-1][used] = alleles - sites.bounds[:-1].repeat(counts)[used]
        firsts = offsets_of(counts)[:-1].astype(np.int32)
        calls = np.full((len(self.haplotypes), len(rows)), NONE, dtype=np.int32)
        for called, haplotype in zip(calls, self.haplotypes, strict=True):
            if (taken := self._taken[haplotype]) is not None:
                ranks = taken[ids]
                called[:] = numbers[np.where(ranks < 0, NONE, firsts + ranks)]
        return replace(sites, calls=calls.T)

    def _haplotype_of(self, name: str) -> Haplotype:
        """Where ranges in names are read as coordinates, the pieces of a sequence are one."""
        return haplotype_of(split_range(name)[0] if self._loci.bubbles.options.absolute else name)

    def _number(self, steps: Ids, found: Crossings) -> Ids:
        """Return the number of each crossing's way, and keep those that are new."""
        n_before = len(self._numbers)
        ways = self._numbers.add(found.keys.view(np.uint8), 8 * np.arange(len(found.keys) + 1))
        new = np.flatnonzero(ways >= n_before)
        new = new[np.diff(np.maximum.accumulate(ways[new]), prepend=NONE) > 0]
        walks = found.walks(steps, new).oriented(2 * np.arange(len(new)) + (found.sides[new] & 1))
        self._new.append((found.sides[new] >> 1, walks))
        return ways

    def _note(self, paths: Paths, found: Crossings) -> None:
        ways, bubbles = self._number(paths.walks.steps, found), found.sides >> 1
        self._only_in_reference.put(ways, False, mode="clip")
        bounds = np.searchsorted(found.closes, paths.walks.offsets).tolist()
        haplotypes = map(self._haplotype_of, paths.names)
        n_bubbles = len(self._loci.bubbles.forest)
        for haplotype, (start, stop) in zip(haplotypes, pairwise(bounds), strict=True):
            taken = self._taken.setdefault(haplotype, None)
            if start == stop:
                continue
            if taken is None:
                taken = self._taken[haplotype] = np.full(n_bubbles, NONE, np.int32)
            _passes.note(taken, bubbles[start:stop], ways[start:stop], TWO_WAYS)


class _ForksOutside:
    """The reference's vertices that have several ways on, and neither open nor lie in a bubble."""

    def __init__(self, forest: Forest, reference: WalkList) -> None:
        self._graph = graph = forest.view.graph
        is_fork = (np.diff(graph.arcs.offsets) > 1) & (forest.entered == NONE)
        is_fork.reshape(-1, 2)[forest.own_segments[0]] = False
        steps, at = reference.steps, np.flatnonzero(reference.continued())
        at = at[np.append(is_fork, False)[steps[at - 1]] & (steps[at] != NONE)]
        self._own_arcs = graph.find_arcs(steps[at - 1], steps[at])
        self._strands = np.zeros(len(is_fork) + 1, dtype=np.uint8)
        """By vertex: bit 0 if it is such a fork, and bit 1 if its other strand is."""
        self._strands[steps[at - 1]] |= 1
        self._strands[steps[at - 1] ^ 1] |= 2

    def left_by(self, walks: WalkList) -> Ids:
        """Return the forks at which some walks, on either strand, do not follow the reference."""
        steps = walks.steps if len(self._own_arcs) else walks.steps[:0]
        at = np.flatnonzero(self._strands.take(steps).astype(bool))
        strands = self._strands[steps[at]]
        ahead = at[(strands & 1 > 0) & ~np.isin(at + 1, walks.offsets)]
        back = at[(strands & 2 > 0) & ~np.isin(at, walks.offsets)]
        forks = np.append(steps[ahead], steps[back] ^ 1)
        onward = np.append(steps[ahead + 1], steps[back - 1] ^ 1)
        forks, onward = forks[onward >= 0], onward[onward >= 0]
        arcs = self._graph.find_arcs(forks, onward)
        return np.unique(forks[(arcs != NONE) & ~np.isin(arcs, self._own_arcs)])
