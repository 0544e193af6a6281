"""Alleles: the paths through a bubble, and the bases along them with their flanks.

A bubble with few paths gives them all. Any other gives three samples: its shortest, its longest
and its best-covered path, each once. A tangle with many gives only its shortest. After one pass
over the graph, a bubble costs time in proportion to the steps and bases of its alleles, whatever is
nested in it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.bubbles import _routes
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.routes import Aim, Route, Routes
from gfatools_sb.bubbles.shortest import shortest_walks
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, Ids, ids_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import MAX_LENGTH
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList

SAMPLES = {"shortest": Aim.SHORTEST, "longest": Aim.LONGEST, "best_covered": Aim.BEST}
# One bubble's alleles are in memory together.
MOST_ALLELES = 1_000_000
# Bubbles are spelled in batches of about this many bytes.
BATCH_BYTES = 1 << 24
BYTES_A_STEP = 100
NOTHING_FIXED = np.empty(0, dtype=np.int32)


class Allele(NamedTuple):
    """One way through a bubble."""

    sequence: str
    path: list[str]
    """Oriented segments, such as `11+`."""


class Alleles(NamedTuple):
    """Ways through some sites, which FASTA, VCF and the page all read. A row is one allele."""

    rows: Ids
    """The site of each: the number of a bubble, or of a pass through one."""
    walks: WalkList
    """From entrance to exit: vertices of a view, and once spelled only its segments."""
    sequences: Texts = Texts.of([])
    """Empty until `spelled`."""
    sampled_as: Array | None = None
    """One bit for each of SAMPLES that the route is; NONE if its bubble gives all its routes."""
    depths: Floats | None = None
    takers: Flags | None = None
    """By allele and haplotype."""

    @classmethod
    def joined(cls, parts: "list[Alleles]") -> "Alleles":
        """Return the routes of all the parts, in order."""
        rows = np.concatenate([part.rows for part in parts])
        return cls(rows, WalkList.joined([part.walks for part in parts]))

    @classmethod
    def of_site(cls, row: int, routes: list[list[int]]) -> "Alleles":
        """Return some routes through one site."""
        return cls(np.full(len(routes), row, dtype=np.int32), WalkList.of(routes))

    def spelled(self, view: View, flanks: Counts) -> "Alleles":
        """Return the alleles with their bases, and so many more of each end."""
        sequences = view.graph.bases.spell(view.allele_pieces(self.walks, flanks))
        walks = self.walks.only(view.is_segment(self.walks.steps))
        return self._replace(walks=walks, sequences=sequences)


@dataclass(frozen=True)
class AlleleOptions:
    """The most paths that a bubble gives, and the flank: by default its largest overlap."""

    max_alleles: int
    flank: int | None

    def __post_init__(self) -> None:
        if not 1 <= self.max_alleles <= MOST_ALLELES:
            cause = f"the most alleles is from 1 to {MOST_ALLELES:,}, not {self.max_alleles:,}"
            raise UsageError(cause)
        if self.flank is not None and self.flank < 0:
            raise UsageError(f"flank is a length, and cannot be {self.flank}")


class AlleleFinder:
    """Lists the alleles of a forest's bubbles. Work on the whole graph is done once, if needed."""

    def __init__(self, forest: Forest, measures: Measures) -> None:
        self._forest, self._measures = forest, measures

    def __reduce__(self) -> tuple[Any, ...]:
        return AlleleFinder, (self._forest, self._measures)

    @cached_property
    def _samples(self) -> list[Route]:
        routes = Routes(self._forest)
        return [routes.towards(aim) for aim in SAMPLES.values()]

    @cached_property
    def _turned(self) -> Flags:
        # A protein has one strand, so its bubbles are read along that one.
        ways_in = self._forest.first_ways_in()
        turned: Flags = ~self._forest.view.graph.bases.is_dna[ways_in >> 1] & (ways_in & 1 == 1)
        return turned

    def batches(self, ids: Ids, options: AlleleOptions) -> Iterator[Ids]:
        """Split bubbles into runs for `alleles`, which threads may then take side by side."""
        _ = self._turned  # made once, before the threads ask for it
        n_paths, steps = self._measures.n_paths[ids], self._measures.sizes[ids]
        sampled = (n_paths > options.max_alleles) & ~self._forest.tangles[ids]
        if sampled.any():  # a sample may pass by all that is nested, which the size includes
            steps[sampled] = 1 + np.max([r.n_arcs[ids[sampled]] for r in self._samples], axis=0)
        flanks = np.minimum(self._flanks(ids, options), self._forest.view.graph.lengths.max())
        bases = np.maximum(self._measures.max_lens[ids], self._measures.min_lens[ids]) + 2 * flanks
        return batches(
            ids, np.where(sampled, len(SAMPLES), n_paths.clip(1, options.max_alleles)), steps, bases
        )

    def alleles(self, ids: Ids, options: AlleleOptions) -> Alleles:
        """Return the spelled alleles of some bubbles. Their `rows` are indices of `ids`."""
        found = self.routes(ids, options.max_alleles)
        return found.spelled(self._forest.view, self._flanks(ids[found.rows], options))

    def _flanks(self, ids: Ids, options: AlleleOptions) -> Counts:
        if options.flank is None:
            return self._measures.widest_overlaps[ids].astype(np.int64)
        return np.full(len(ids), min(options.flank, MAX_LENGTH), dtype=np.int64)

    def ends(self, ids: Ids, backwards: Flags) -> tuple[Ids, Ids]:
        """Return where routes start and stop, if some bubbles are read backwards."""
        entrances, exits = self._forest.entrances[ids], self._forest.exits[ids]
        mirror = self._forest.view.mirror
        return (
            np.where(backwards, mirror(exits), entrances),
            np.where(backwards, mirror(entrances), exits),
        )

    def all_routes(
        self, rows: Ids, ids: Ids, backwards: Flags, most: int, fixed: Ids = NOTHING_FIXED
    ) -> Alleles:
        """Return every route of the sites `rows`, in the bubbles `ids`; none if over `most`.

        `fixed` has for each vertex the only way on from it, or NONE.
        """
        # A view may have one vertex that adds nothing to the size between any two that do.
        most_steps = 2 * int(self._measures.sizes[ids].max(initial=1))
        steps, offsets, counts = _routes.all_paths(
            self._forest.view.rows, *self.ends(ids, backwards), most_steps, fixed, most
        )
        return Alleles(rows.repeat(counts), WalkList(steps, offsets))

    def routes(self, ids: Ids, most: int) -> Alleles:
        """Return all routes of the bubbles that have few, and samples of the others'."""
        n_paths, tangles = self._measures.n_paths[ids], self._forest.tangles[ids]
        listed, sampled = ids_of((n_paths <= most) & ~tangles), ids_of((n_paths > most) & ~tangles)
        parts = [self.all_routes(listed, ids[listed], self._turned[ids[listed]], most)]
        kinds = [np.full(len(parts[0].rows), NONE)]
        if len(listed) == len(ids):
            return parts[0]._replace(sampled_as=kinds[0])

        view, (entrances, exits) = self._forest.view, self.ends(ids, self._turned[ids])
        for row in ids_of(tangles).tolist():
            first, last, is_whole = int(entrances[row]), int(exits[row]), 0 <= n_paths[row] <= most
            walks = shortest_walks(view, first, last, (first ^ 1,), n_paths[row] if is_whole else 1)
            parts.append(Alleles.of_site(row, list(walks)))
            kinds.append(np.full(len(parts[-1].rows), NONE if is_whole else 1))
        routes = self._samples if len(sampled) else []
        samples = [WalkList.along(r.onward, entrances[sampled], exits[sampled]) for r in routes]
        bits = [np.full(len(sampled), 1 << number) for number in range(len(samples))]
        for this, that in combinations(range(len(samples)), 2):
            same = _same(samples[this], samples[that])
            bits[this][same] |= 1 << that
            bits[that][same] |= 1 << this
        for number, sample in enumerate(samples):
            new = ids_of(bits[number] % (1 << number) == 0)  # no earlier sample is this path
            parts.append(Alleles(sampled[new], sample.take(new)))
            kinds.append(bits[number][new])
        found = Alleles.joined(parts)
        order = np.argsort(found.rows, kind="stable")
        sampled_as = np.concatenate(kinds)[order]
        return Alleles(found.rows[order], found.walks.take(order), sampled_as=sampled_as)


def batches(ids: Ids, n_alleles: Array | int, steps: Ids, bases: Array) -> Iterator[Ids]:
    """Split bubbles into runs that are spelled in bounded memory. Columns are as long as `ids`."""
    costs = np.cumsum((BYTES_A_STEP * steps.astype(np.float64) + np.maximum(bases, 0)) * n_alleles)
    cuts = np.flatnonzero(np.diff(costs // BATCH_BYTES, prepend=-1, append=-1))
    return (ids[start:stop] for start, stop in pairwise(cuts.tolist()))


def _same(these: WalkList, those: WalkList) -> Flags:
    same: Flags = these.sizes() == those.sizes()
    alike = these.take(same)
    same[ids_of(same)] = alike.totals(alike.steps != those.take(same).steps) == 0
    return same
