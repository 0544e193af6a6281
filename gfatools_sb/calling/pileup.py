"""A first look at one sample: its reads aligned to the reference alone."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from gfatools_sb.calling.differences import Differences, Tally, differences, forward, margins
from gfatools_sb.graph.arrays import Array, Counts
from gfatools_sb.graph.texts import Texts
from gfatools_sb.readers.queries import SequenceBatch
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments

# This many SNPs of single reads wait in a list before equal ones are added up.
WAITING_SNPS = 1 << 20


class Cover:
    """Counts how many intervals cover each base of the reference."""

    def __init__(self, reference: Texts) -> None:
        self._offsets = reference.offsets
        self._steps = np.zeros(len(reference.pool) + 1, dtype=np.int32)

    def add(self, starts: Array, sizes: Array) -> None:
        """Add intervals. One that runs past the end of its sequence goes on from the start."""
        starts, sizes = starts[sizes > 0], sizes[sizes > 0]
        sequences = np.searchsorted(self._offsets, starts, side="right")
        origins, limits = self._offsets[sequences - 1], self._offsets[sequences]
        beyond = (starts + sizes - limits).clip(0, limits - origins)
        wraps = beyond > 0
        np.add.at(self._steps, np.append(starts, origins[wraps]), np.int32(1))
        stops = np.append(np.minimum(starts + sizes, limits), (origins + beyond)[wraps])
        np.add.at(self._steps, stops, np.int32(-1))

    def depths(self) -> Array:
        """Return the count at each base."""
        return np.cumsum(self._steps[:-1], dtype=np.int32)


class Pileup:
    """The depths and changes of the uniquely aligned reads, and where the ambiguous reads lie."""

    def __init__(self, reference: Texts, aligner: Aligner, reads: Iterable[SequenceBatch]) -> None:
        self.reference = reference
        self.others: Tally = Counter()
        self.wraps: Counter[tuple[int, int]] = Counter()
        self.snps, self.snp_counts = np.empty((2, 0), dtype=np.int64)
        """As in `Differences`, distinct and sorted."""
        self.n_bases = 0
        unique, ambiguous, waiting = Cover(reference), Cover(reference), list[Counts]()
        n_reads, n_aligned = aligner.n_queries, aligner.n_aligned
        for found, starts, sizes, is_unique, n_bases in aligner.batches(reads, self._look):
            unique.add(starts[is_unique], sizes[is_unique])
            ambiguous.add(starts[~is_unique], sizes[~is_unique])
            self.others.update(found.others)
            self.wraps.update(found.wraps)
            self.n_bases += n_bases
            waiting.append(found.snps)
            if sum(map(len, waiting)) > WAITING_SNPS:
                self._add_up(waiting)
        self._add_up(waiting)
        self.n_reads, self.n_aligned = aligner.n_queries - n_reads, aligner.n_aligned - n_aligned
        self.depths = unique.depths()
        self.in_repeat = ambiguous.depths() > self.depths
        """Flags the bases where most reads fit another place as well."""

    def _look(
        self, rows: Alignments, batch: SequenceBatch
    ) -> tuple[Differences, Counts, Counts, Array, int]:
        before, after = margins(rows)
        sizes = rows.path_ends - rows.path_starts - before - after
        starts = forward(self.reference, rows.walks.firsts(), rows.path_starts + before, sizes)
        is_unique = rows.mapping_qualities > 0
        found = differences_of(self.reference, rows, batch)
        return found, starts, sizes, is_unique, len(batch.bases.pool)

    def _add_up(self, waiting: list[Counts]) -> None:
        self.snps, which = np.unique(np.concatenate([self.snps, *waiting]), return_inverse=True)
        counts = np.append(self.snp_counts, np.ones(len(which) - len(self.snp_counts)))
        self.snp_counts = np.bincount(which, counts, len(self.snps)).astype(np.int64)
        waiting.clear()


def differences_of(reference: Texts, rows: Alignments, batch: SequenceBatch) -> Differences:
    """Return the differences of the pieces that fit one place best."""
    differs = rows.matches < np.maximum(rows.query_lengths, rows.block_lengths)
    rows = rows.take((rows.mapping_qualities > 0) & differs)
    return differences(reference, rows, batch.bases.take(rows.queries - batch.first))
