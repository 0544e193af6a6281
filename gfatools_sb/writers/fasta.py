"""The alleles of each bubble, as FASTA.

>sb1_2 path=s+,b-,t+ n_paths=2
>sb2_1 path=t+,c+,e+,g+,u+ n_paths=4096 only=shortest,best_covered
"""

from typing import BinaryIO
from urllib.parse import quote

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.alleles import all_paths, allele_pieces, batches
from gfatools_sb.bubbles.measures import measure
from gfatools_sb.bubbles.routes import Aim, Routes
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.arrays import NONE, Array, Flags, Ids, ids_of
from gfatools_sb.graph.spelling import Sequences
from gfatools_sb.graph.store import MAX_LENGTH
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import Walks
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words
from gfatools_sb.text.rows import Field, Template, format_block

SAMPLES = {"shortest": Aim.SHORTEST, "longest": Aim.LONGEST, "best_covered": Aim.BEST}
# What a path is a sample of, with one bit for each of SAMPLES.
ROLES = Texts.of(
    ",".join(word for bit, word in enumerate(SAMPLES) if bits >> bit & 1) for bits in range(8)
)
IN_PATHS = ",% \v\f"
# One bubble's alleles are in memory together.
MOST_ALLELES = 1_000_000


def write(
    bubbles: Bubbles, out: BinaryIO, *, max_alleles: int = 100, flank: int | None = None
) -> None:
    """Write every path of a bubble that has at most `max_alleles`, and three of any other.

    `flank` is by default each bubble's largest overlap.
    """
    if not 1 <= max_alleles <= MOST_ALLELES:
        raise UsageError(f"the most alleles is from 1 to {MOST_ALLELES:,}, not {max_alleles:,}")
    if flank is not None and flank < 0:
        raise UsageError(f"flank is a length, and cannot be {flank}")
    if not len(bubbles):
        return
    alleles = _Alleles(bubbles, max_alleles, flank)
    with progress.task("Writing alleles"):
        out.writelines(ordered_map(alleles.records, alleles.batches))


class _Alleles:
    def __init__(self, bubbles: Bubbles, most: int, flank: int | None) -> None:
        self._forest = forest = bubbles.forest
        self._measures = measures = measure(forest)
        self._sequences = Sequences(bubbles.graph)
        self._names = bubbles.graph.names.escaped(
            IN_PATHS.encode(), lambda name: "".join(quote(c) if c in IN_PATHS else c for c in name)
        )
        self._sampled = measures.n_paths > most
        self._flanks = measures.widest_overlaps.astype(np.int64)
        if flank is not None:
            self._flanks[:] = min(flank, MAX_LENGTH)

        ids = bubbles.ids
        routes = Routes(forest) if self._sampled[ids].any() else None
        self._onwards = [routes.towards(aim).onward for aim in SAMPLES.values()] if routes else []
        # A protein has one strand, so its bubbles are read along that one.
        ways_in = forest.first_ways_in()
        turn = ~self._sequences.is_dna[ways_in >> 1] & (ways_in & 1 == 1)
        self._entrances = np.where(turn, forest.view.mirror(forest.exits), forest.entrances)
        self._exits = np.where(turn, forest.view.mirror(forest.entrances), forest.exits)

        flanks = np.minimum(self._flanks, bubbles.graph.lengths.max())
        counts = np.where(self._sampled, len(SAMPLES), measures.n_paths)
        bases = measures.max_lens + 2 * flanks
        self.batches = batches(ids, counts[ids], measures.sizes[ids], bases[ids])

    def records(self, ids: Ids) -> memoryview:
        """Return the FASTA of some bubbles."""
        paths, rows, roles = self._paths(ids)
        bubbles = ids[rows]
        bases = self._sequences.spell(allele_pieces(self._forest, paths, self._flanks[bubbles]))
        steps, offsets = paths.only(paths.steps < self._forest.view.first_junction)
        bounds, alleles = offsets.astype(np.int32), np.arange(len(rows))
        template: Template = [
            Field(Labels("sb", bubbles), before=b">"),
            Field(Numbers(alleles - np.searchsorted(rows, rows) + 1), before=b"_"),
            Field(Lists(Words(self._names, steps, True), bounds[:-1], bounds[1:]), b" path="),
            Field(Numbers(self._measures.n_paths[bubbles]), before=b" n_paths="),
            Field(Words(ROLES, roles), before=b" only=", missing=b""),
            Field(Words(bases, alleles), before=b"\n", after=b"\n"),
        ]
        return format_block(template, alleles).pool.data

    def _paths(self, ids: Ids) -> tuple[Walks, Ids, Array]:
        """Return the paths to write, the index in `ids` of each one's bubble, and its role."""
        rows, sampled = ids_of(~self._sampled[ids]), ids_of(self._sampled[ids])
        few, many = ids[rows], ids[sampled]
        sizes, counts = self._measures.sizes[few], self._measures.n_paths[few]
        parts = [all_paths(self._forest.view, self._entrances[few], self._exits[few], sizes)]
        owners, roles = [rows.repeat(counts)], [np.full(counts.sum(), NONE)]

        samples = [Walks.along(o, self._entrances[many], self._exits[many]) for o in self._onwards]
        for number, sample in enumerate(samples):
            bits = np.sum([_same(sample, other) << bit for bit, other in enumerate(samples)], 0)
            new = ids_of(bits % (1 << number) == 0)
            parts.append(sample.take(new))
            owners.append(sampled[new])
            roles.append(bits[new])
        rows = np.concatenate(owners)
        order = np.argsort(rows, kind="stable")
        return Walks.joined(parts).take(order), rows[order], np.concatenate(roles)[order]


def _same(these: Walks, those: Walks) -> Flags:
    same: Flags = these.sizes() == those.sizes()
    alike = these.take(same)
    same[ids_of(same)] = alike.totals(alike.steps != those.take(same).steps) == 0
    return same
