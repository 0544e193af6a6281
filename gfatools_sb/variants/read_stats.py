"""The length, depth and error rate of reads, and whether they are of the reference's genome.

A few thousand k-mers are drawn from the first reads and from the reference, and counted in all
the reads. One from a read that no other read has is most likely an error.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import Bytes, Counts
from gfatools_sb.graph.texts import Texts
from gfatools_sb.variants.depths import ReadBatches
from gfatools_sb.variants.words import IS_BASE, copies_of

DRAWN_KMERS = 20_000
# Less than this depth leaves gaps between the k-mers of an allele.
LOW_DEPTH = 6
# Reads of another species have less than this share of the reference's k-mers.
SPECIES_MIN_SHARE = 0.2
LONG_READ_BASES = 500
# Accurate reads have less than this share of their k-mers to themselves.
NOISY_SHARE = 0.4
# A shorter k leaves fewer gaps in shallow reads, and a longer one resolves more repeats.
SHALLOW_K = 23
USUAL_K = 31
DEEP_K = 45
SHALLOW_DEPTH = 20
DEEP_DEPTH = 100
K_MAX_SHARE_OF_READ = 0.6
SHORTEST_K = 17


class ReadStats(NamedTuple):
    """Estimates for one sample."""

    length: int
    """That of the read which a typical base is in."""
    k: int
    depth: float
    """Of a k-mer of the genome."""
    lone_share: float
    """The share of the reads' k-mers that occur once."""
    reference_share: float | None
    """The share of the reference's k-mers that the reads have."""

    @classmethod
    def of(cls, reads: ReadBatches, k: int | None, reference: Texts | None) -> "ReadStats":
        """Read a sample once, and measure at `k`, or at one that suits its first reads."""
        # Batches that overlap by more than k - 1 count very few k-mers twice.
        batches = iter(reads(USUAL_K))
        first = next(batches)
        sizes = np.sort([0, *map(len, re.split(rb"[\r\n]+", first))])
        length = int(sizes[np.searchsorted(2 * np.cumsum(sizes), sizes.sum())])
        k = min(k or _fitting(USUAL_K, length), USUAL_K)

        own = _drawn(np.frombuffer(first, dtype=np.uint8), k)
        drawn = own + _drawn(reference.pool, k) if reference else own
        of_reads, of_reference = np.split(copies_of(drawn, k, chain([first], batches)), [len(own)])
        lone_share = float(np.mean(of_reads <= 1)) if len(own) else 1.0
        if not len(of_reference):
            return cls(length, k, _depth(of_reads - 1), lone_share, None)
        share = float(np.mean(of_reference > 0))
        depth = _depth(of_reference if share >= SPECIES_MIN_SHARE else of_reads - 1)
        return cls(length, k, depth, lone_share, share)

    def best_k(self) -> int:
        """Return the k for a graph of these reads."""
        wanted = DEEP_K if self.depth >= DEEP_DEPTH else USUAL_K
        return _fitting(SHALLOW_K if self.depth < SHALLOW_DEPTH else wanted, self.length)

    def for_graph(self, k: int) -> "ReadStats":
        """Return the estimates at the k with which the alleles of such a graph are counted."""
        k = min(k, self.k)
        before, after = (max(self.length - size + 1, 1) for size in (self.k, k))
        return self._replace(k=k, depth=self.depth * after / before)

    def problems(self) -> Iterator[str]:
        """Yield what will make the calls few or poor."""
        if self.length > LONG_READ_BASES and self.lone_share > NOISY_SHARE:
            yield (
                f"has noisy long reads, or too few: {self.lone_share:.0%} of their {self.k}-mers "
                "occur once. Such reads need a mapper, and a caller made for them"
            )
        elif self.depth < LOW_DEPTH:
            yield (
                f"has too little depth: about {self.depth:.0f} reads for each {self.k}-mer, "
                f"and under {LOW_DEPTH} many variants are missed"
            )
        elif self.reference_share is not None and self.reference_share < SPECIES_MIN_SHARE:
            yield (
                f"has only {self.reference_share:.1%} of the reference's {self.k}-mers: "
                "is it of another species? With no close reference, use --consensus FILE"
            )


def _fitting(k: int, read_length: int) -> int:
    return int(np.clip(K_MAX_SHARE_OF_READ * read_length, SHORTEST_K, k)) | 1


def _drawn(text: Bytes, k: int) -> Texts:
    """Return k-mers from all over a text. The seed is fixed, so that calls are reproducible."""
    n_starts = max(len(text) - k + 1, 0)
    starts = np.random.default_rng(0).choice(n_starts, min(DRAWN_KMERS, n_starts), replace=False)
    starts = starts[IS_BASE[text[starts[:, None] + np.arange(k)]].all(axis=1)]
    return Texts.cut(text, starts, starts + k)


def _depth(counts: Counts) -> float:
    """Return the usual count of the k-mers that are there at all."""
    return float(np.median(counts[counts > 0])) if counts.any() else 0.0
