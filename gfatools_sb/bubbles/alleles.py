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
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, ids_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import MAX_LENGTH
from gfatools_sb.graph.walks import WalkList

SAMPLES = {"shortest": Aim.SHORTEST, "longest": Aim.LONGEST, "best_covered": Aim.BEST}
# One bubble's alleles are in memory together.
MOST_ALLELES = 1_000_000
# Bubbles are spelled in batches of about this many bytes.
BATCH_BYTES = 1 << 24
BYTES_A_STEP = 100


class Allele(NamedTuple):
    """One way through a bubble."""

    sequence: str
    path: list[str]
    """Oriented segments, such as `11+`."""


class Alleles(NamedTuple):
    """The alleles of some bubbles, bubble by bubble."""

    rows: Ids
    """Which of the bubbles asked for each allele belongs to."""
    paths: WalkList
    """Oriented segments."""
    sequences: Texts
    sampled_as: Array
    """One bit for each of SAMPLES that the path is; NONE if its bubble gives all its paths."""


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
    def _ends(self) -> tuple[Ids, Ids]:
        # A protein has one strand, so its bubbles are read along that one.
        forest, ways_in = self._forest, self._forest.first_ways_in()
        turn = ~forest.view.graph.bases.is_dna[ways_in >> 1] & (ways_in & 1 == 1)
        return (
            np.where(turn, forest.view.mirror(forest.exits), forest.entrances),
            np.where(turn, forest.view.mirror(forest.entrances), forest.exits),
        )

    def batches(self, ids: Ids, options: AlleleOptions) -> Iterator[Ids]:
        """Split bubbles into runs for `alleles`, which threads may then take side by side."""
        _ = self._ends  # made once, before the threads ask for it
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
        """Return the alleles of some bubbles."""
        view = self._forest.view
        paths, rows, sampled_as = self.paths(ids, options.max_alleles)
        pieces = view.allele_pieces(paths, self._flanks(ids[rows], options))
        sequences = view.graph.bases.spell(pieces)
        return Alleles(rows, paths.only(view.is_segment(paths.steps)), sequences, sampled_as)

    def _flanks(self, ids: Ids, options: AlleleOptions) -> Counts:
        if options.flank is None:
            return self._measures.widest_overlaps[ids].astype(np.int64)
        return np.full(len(ids), min(options.flank, MAX_LENGTH), dtype=np.int64)

    def paths(self, ids: Ids, max_alleles: int) -> tuple[WalkList, Ids, Array]:
        """Return the paths through the view, and their `rows` and `sampled_as`."""
        (entrances, exits), n_paths = self._ends, self._measures.n_paths[ids]
        is_few, tangles = n_paths <= max_alleles, self._forest.tangles[ids]
        listed, sampled = ids_of(is_few & ~tangles), ids_of(~is_few & ~tangles)
        few, many = ids[listed], ids[sampled]
        # A view may have one vertex that adds nothing to the size between any two that do.
        most_steps = 2 * int(self._measures.sizes[few].max(initial=1))
        view, rows = self._forest.view, listed.repeat(n_paths[listed])
        ends, nothing_fixed = (entrances[few], exits[few]), np.empty(0, dtype=np.int32)
        paths = WalkList(
            *_routes.all_paths(view.rows, *ends, most_steps, nothing_fixed, max_alleles)[:2]
        )
        if len(few) == len(ids):
            return paths, rows, np.full(len(rows), NONE)

        parts, owners, kinds = [paths], [rows], [np.full(len(rows), NONE)]
        for row in ids_of(tangles).tolist():
            first, last = int(entrances[ids[row]]), int(exits[ids[row]])
            is_whole = 0 <= n_paths[row] <= max_alleles
            walks = [
                *shortest_walks(view, first, last, (first ^ 1,), n_paths[row] if is_whole else 1)
            ]
            parts.append(WalkList.of(walks))
            owners.append(np.full(len(walks), row, dtype=np.int32))
            kinds.append(np.full(len(walks), NONE if is_whole else 1))
        routes = self._samples if len(many) else []
        samples = [WalkList.along(r.onward, entrances[many], exits[many]) for r in routes]
        bits = [np.full(len(many), 1 << number) for number in range(len(samples))]
        for this, that in combinations(range(len(samples)), 2):
            same = _same(samples[this], samples[that])
            bits[this][same] |= 1 << that
            bits[that][same] |= 1 << this
        for number, sample in enumerate(samples):
            new = ids_of(bits[number] % (1 << number) == 0)  # no earlier sample is this path
            parts.append(sample.take(new))
            owners.append(sampled[new])
            kinds.append(bits[number][new])
        rows = np.concatenate(owners)
        order = np.argsort(rows, kind="stable")
        return WalkList.joined(parts).take(order), rows[order], np.concatenate(kinds)[order]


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
