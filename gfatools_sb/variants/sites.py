"""Sites: passes of the reference through bubbles, with their alleles, a batch at a time.

An allele spans the interior and one overlap on each side, so that no allele has a negative length:

    reference   ═════ entrance ═════╪═══ interior ═══╪═════ exit ═════
    site                     ◀overlap                 overlap▶
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gfatools_sb.bubbles.alleles import Alleles
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, Ids, offsets_of, spans
from gfatools_sb.graph.bases import AS_VCF
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.text.columns import Numbers
from gfatools_sb.text.rows import Field, each, format_block
from gfatools_sb.variants import _normalise

BATCH_SITES = 1 << 12


class Loci:
    """The reference's passes through all bubbles but hairpins, by position, outer ones first."""

    def __init__(self, bubbles: Bubbles, reference: Reference, tangles: bool = True) -> None:
        self.bubbles, self.reference = bubbles, reference
        forest, passes = bubbles.forest, reference.passes
        self.chrom_of, self.chroms = Texts.of(reference.names).numbered()
        passes = passes.take(~(forest.hairpins | forest.tangles & (not tangles))[passes.sides >> 1])
        chroms = self.chrom_of[passes.sequences].astype(np.int64) << 40
        passes = passes.take(np.argsort(chroms + passes.starts, kind="stable"))
        overlaps = bubbles.measures.widest_overlaps[passes.sides >> 1].astype(np.int64)
        if reference.given is not None:  # whose sequences may end within an overlap
            room = np.minimum(passes.starts, reference.ends()[passes.sequences] - passes.ends)
            overlaps = np.minimum(overlaps, room)
            lengths = np.minimum(
                bubbles.measures.min_lens[passes.sides >> 1], passes.ends - passes.starts
            )
            fits = (room >= 0) & ((overlaps < room) | (lengths + 2 * overlaps >= 0))
            passes, overlaps = passes.take(fits), overlaps[fits]
        self.passes, self.overlaps = passes, overlaps
        self.ids: Ids = (passes.sides >> 1).astype(np.int32)
        self.bases = AS_VCF[reference.sequences.pool]

        lengths = bubbles.graph.lengths
        before = np.minimum(self.overlaps, lengths[passes.entrances >> 1])
        self.starts: Counts = passes.starts - before
        stops = passes.ends + np.minimum(self.overlaps, lengths[passes.exits >> 1])
        self.stops: Counts = np.maximum(stops, self.starts)
        # On one axis for all chromosomes.
        self._chroms = self.chrom_of[passes.sequences].astype(np.int64) << 40
        self.ends: Counts = self._chroms + passes.ends
        self._sorted_ends = np.append(0, np.sort(self.ends))
        starts = self._chroms + self.starts
        reach = np.maximum.accumulate(np.append(0, self.ends))[:-1]
        is_apart = reach <= np.minimum.accumulate(starts[::-1])[::-1]
        self._outer_floors = np.maximum.accumulate(np.where(is_apart, reach, 0))
        self._apart = np.flatnonzero(is_apart)

    def batches(self) -> Iterator[Ids]:
        """Yield runs of passes. All that overlap are in one run."""
        cuts = self._apart[np.diff(self._apart // BATCH_SITES, prepend=NONE) > 0].tolist()
        return (np.arange(*run, dtype=np.int32) for run in pairwise([*cuts, len(self.ids)]))

    def in_pool(self, rows: Array, positions: Array) -> Counts:
        """Return where positions lie in `bases`, on the sequences of some passes."""
        return self.reference.in_pool(self.passes.sequences[rows], positions)

    def reference_alleles(
        self, rows: Array, before: Array | int = 0, after: Array | int = 0
    ) -> Texts:
        """Return the reference's bases at some passes, and more on each side where it has them."""
        starts, stops = self.starts[rows] - before, self.stops[rows] + after
        return self.between(rows, starts, stops)

    def between(self, rows: Array, starts: Array, stops: Array) -> Texts:
        """Return bases of the sequences that some passes lie on, as far as those reach."""
        offsets, sequences = self.reference.sequences.offsets, self.passes.sequences[rows]
        bounds = offsets[sequences], offsets[sequences + 1]
        starts, stops = (self.in_pool(rows, at).clip(*bounds) for at in (starts, stops))
        return Texts.cut(self.bases, starts, stops)

    def floors(self, rows: Array, past_siblings: bool) -> Counts:
        """Return how far left each site may move: to the end of the one before, which keeps the
        records in order and apart. With `past_siblings`, only top-level ones count."""
        starts = self._chroms[rows] + self.starts[rows]
        floors = self._sorted_ends[np.searchsorted(self._sorted_ends, starts, side="right") - 1]
        floors = self._outer_floors[rows] if past_siblings else floors
        return np.asarray(floors - self._chroms[rows])


@dataclass(frozen=True, eq=False)
class Sites:
    """One VCF record each. Site `i` has the alleles `bounds[i]:bounds[i + 1]`, with REF first."""

    rows: Ids
    """The pass of each."""
    starts: Counts
    bounds: Counts
    sequences: Texts
    walks: WalkList
    """By allele; empty for a REF that the graph does not spell."""
    calls: Array | None = None
    """By site and haplotype: the number of its allele, or NONE."""
    depths: Floats | None = None
    """By allele and sample."""
    parents: Ids | None = None
    """The pass of the site around each, or NONE."""
    levels: Ids | None = None
    forward_depths: Floats | None = None
    """The part of `depths` that is from reads of the reference's strand."""

    @classmethod
    def of(cls, loci: Loci, rows: Ids, found: Alleles) -> "tuple[Sites, Counts]":
        """Return a site for each of a run of passes, and the allele that each found one is."""
        owners = np.append(rows, found.rows)
        order = np.argsort(owners, kind="stable")
        spelled = Texts(AS_VCF[found.sequences.pool], found.sequences.offsets)
        sequences = (loci.reference_alleles(rows) + spelled).take(order)
        alleles = np.empty(len(order), dtype=np.int64)
        alleles[order] = distinct(owners[order], sequences)
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(alleles[order]), prepend=NONE))

        alleles, walked = alleles[len(rows) :], np.full(len(firsts), len(found.rows))
        walked[alleles[::-1]] = np.arange(len(alleles))[::-1]
        walks = WalkList(found.walks.steps, np.append(found.walks.offsets, found.walks.offsets[-1]))
        bounds = np.append(np.searchsorted(owners[order][firsts], rows), len(firsts))
        sites = cls(rows, loci.starts[rows], bounds, sequences.take(firsts), walks.take(walked))
        return sites, alleles

    def __len__(self) -> int:
        return len(self.rows)

    def owners(self) -> Counts:
        """Return the site of each allele."""
        return np.arange(len(self)).repeat(np.diff(self.bounds))

    def take(self, sites: Array) -> "Sites":
        """Return some of the sites."""
        starts, stops = self.bounds[:-1][sites], self.bounds[1:][sites]
        alleles = spans(starts, stops)
        calls, parents, levels = (
            None if x is None else x[sites] for x in (self.calls, self.parents, self.levels)
        )
        depths, forward_depths = (
            None if x is None else x[alleles] for x in (self.depths, self.forward_depths)
        )
        return Sites(
            self.rows[sites],
            self.starts[sites],
            offsets_of(stops - starts),
            self.sequences.take(alleles),
            self.walks.take(alleles),
            calls,
            depths,
            parents,
            levels,
            forward_depths,
        )

    def normalised(self, loci: Loci, trimmed: Flags, floors: Counts) -> "Sites":
        """Return the sites with no empty allele. The flagged ones are trimmed and left-aligned."""
        origins = loci.reference.origins[loci.passes.sequences[self.rows]]
        floors = np.maximum(np.minimum(floors, self.starts - 1), origins)
        moves, pool, offsets = _normalise.normalise(
            loci.bases,
            loci.in_pool(self.rows, self.starts),
            loci.in_pool(self.rows, np.minimum(floors, self.starts)),
            trimmed.view(np.uint8),
            self.bounds,
            self.sequences.pool,
            self.sequences.offsets,
        )
        sequences, starts, owners = Texts(pool, offsets), self.starts + moves, self.owners()
        if not sequences.sizes().all():  # at the very start of a sequence, the base after serves
            stops = starts + sequences.sizes()[self.bounds[:-1]]
            lacking = np.bincount(owners, sequences.sizes() == 0) > 0
            after = loci.between(self.rows, stops, stops + lacking).take(owners)
            sequences = format_block([each(sequences), each(after)], np.arange(len(owners)))
        return replace(self, starts=starts, sequences=sequences)


def distinct(groups: Array, texts: Texts) -> Ids:
    """Number the distinct pairs of a whole number and a text, as they come."""
    keys = format_block([Field(Numbers(groups), after=b":"), each(texts)], np.arange(len(groups)))
    return keys.numbered()[0]
