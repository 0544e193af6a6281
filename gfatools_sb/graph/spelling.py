"""The bases along walks.

Each step adds its segment, on its strand, less the overlap of the arc that leads to it. So where
an overlap is inexact the earlier segment's bases stand, and a segment that is shorter than its
overlap adds nothing.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.errors import InputError, located, quoted
from gfatools_sb.graph import _walks
from gfatools_sb.graph.arrays import Array, Counts, Flags, offsets_of, spans
from gfatools_sb.graph.bases import CODES, COMPLEMENT
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList

FOREIGN = bytes(byte for byte in range(256) if byte not in CODES)
SAMPLE_BYTES = 1 << 16


class Pieces(NamedTuple):
    """Walks, and the bases `start:stop` that each step gives, counted along its own strand."""

    walks: WalkList
    starts: Counts
    stops: Counts

    @classmethod
    def of(cls, graph: Topology, walks: WalkList, overlaps: Counts) -> "Pieces":
        """Return whole walks, given how far each step overlaps the one before."""
        lengths = graph.lengths[walks.steps >> 1]
        return cls(walks, np.minimum(overlaps, lengths), lengths)

    def lengths(self) -> Counts:
        """Return the number of bases in each walk."""
        return self.walks.totals(self.stops - self.starts)

    def window(self, starts: Counts, stops: Counts) -> "Pieces":
        """Return the bases `start:stop` of each walk, as far as it has them."""
        owners, before = self.walks.owners(), offsets_of(self.stops - self.starts)
        origins = before[:-1] - before[self.walks.offsets[owners]] - self.starts
        first = np.clip(starts[owners] - origins, self.starts, self.stops)
        return Pieces(self.walks, first, np.clip(stops[owners] - origins, first, self.stops))

    def take(self, indices: Array) -> "Pieces":
        """Return the walks at `indices`."""
        steps = spans(self.walks.offsets[:-1][indices], self.walks.offsets[1:][indices])
        return Pieces(self.walks.take(indices), self.starts[steps], self.stops[steps])


class Sequences:
    """A graph's sequences, and what can be done with each."""

    def __init__(self, graph: Topology, sequences: Texts, source: str) -> None:
        self._graph, self._sequences, self._source = graph, sequences, source
        self.has_sequence: Flags = self._sequences.sizes() > 0
        all_are_empty = len(graph.empty) == len(sequences)
        self.has_sequence[graph.empty] = len(sequences.pool) > 0 or all_are_empty
        self.is_dna: Flags = np.ones(graph.n_segments, dtype=bool)
        """Flags the segments that have a reverse strand. RNA counts."""
        self.is_dna[self._sequences.holding(FOREIGN)] = False
        pool = self._sequences.pool
        sample = pool[:: len(pool) // SAMPLE_BYTES + 1].tobytes().upper()
        # Most amino acids are IUPAC codes too, so a short protein is known by its company.
        if not self.is_dna.all() and 2 * sum(map(sample.count, b"ACGTUN")) < len(sample):
            self.is_dna[:] = False
        self._complement = COMPLEMENT.copy()
        if b"U" in sample and b"T" not in sample:
            self._complement[list(b"Aa")] = list(b"Uu")

    def require_dna(self) -> None:
        """Refuse a graph that has any other sequence."""
        for segment in np.flatnonzero(~self.is_dna & self.has_sequence)[:1]:
            cause = f"segment {quoted(self._graph.names[segment])} is not DNA, as variants must be"
            raise InputError(located(self._source, None, cause))

    def can_spell(self, pieces: Pieces) -> Flags:
        """Flag the walks for which `spell` has what it needs."""
        able: Flags = pieces.walks.totals(self._faults(pieces)) == 0
        return able

    def spell(self, pieces: Pieces) -> Texts:
        """Return the sequence of each walk."""
        steps, faults = pieces.walks.steps, self._faults(pieces)
        if faults.any():
            raise self._complaint(int(steps[faults.argmax()]) >> 1)
        pool, offsets = self._sequences.pool, self._sequences.offsets
        bases = _walks.spell(pool, offsets, steps, pieces.starts, pieces.stops, self._complement)
        return Texts(bases, offsets_of(pieces.lengths()))

    def _faults(self, pieces: Pieces) -> Flags:
        steps = pieces.walks.steps
        segments = steps >> 1
        # A segment of unknown length may hold any number of bases.
        needed = (pieces.starts < pieces.stops) | (self._graph.lengths[segments] == 0)
        usable = self.has_sequence[segments] & (self.is_dna[segments] | (steps & 1 == 0))
        faults: Flags = needed & ~usable
        return faults

    def _complaint(self, segment: int) -> InputError:
        graph, name = self._graph, quoted(self._graph.names[segment])
        if self.has_sequence[segment]:
            cause = f"segment {name} is not DNA, and an allele needs its reverse complement"
        elif segment >= graph.n_defined:
            cause = f"an allele needs the sequence of segment {name}, which the file lacks"
        else:
            cause = f"segment {name} has no sequence; give the sequences with --sequences FASTA"
        return InputError(located(self._source, None, cause))
