"""Where a sample could not be called. Elsewhere, no record means the reference's base."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gfatools_sb.calling.candidates import VariationGraph
from gfatools_sb.calling.differences import CLIPPED_BASES, margins
from gfatools_sb.calling.judge import FILTERS
from gfatools_sb.calling.pileup import Cover
from gfatools_sb.graph.arrays import Array, Counts, Flags, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.variants.table import Batch
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.coverage import coverage_of

REASONS = ("gap", "repeat", "low_depth", "clipped", "filtered")
LEAST_DEPTH = 6


class Masked(NamedTuple):
    """One interval of the mask, as in BED."""

    chrom: str
    start: int
    end: int
    sample: str
    reason: str


class Covered:
    """Where one sample's reads lie on the reference, once they are aligned with its variants."""

    def __init__(self, reference: Texts, variation: VariationGraph, by_segment: bool) -> None:
        self._reference, self._variation = reference, variation
        self._reads, self._clips = Cover(reference), Cover(reference)
        self.n_edits = self.n_columns = 0
        self._by_segment = by_segment
        self.segment_depths = np.zeros(variation.graph.n_segments)
        """Counted only with `by_segment`."""

    def trimmed(self, batches: Iterable[Alignments]) -> Iterator[Alignments]:
        """Yield and count the alignments that fit one place best, less their unsure ends."""
        for rows in batches:
            if self._by_segment:
                self.segment_depths += coverage_of(self._variation.graph, [rows]).depths
            before, after = margins(rows)
            kept = (rows.mapping_qualities > 0) & (
                before + after < rows.path_ends - rows.path_starts
            )
            rows, before, after = rows.take(kept), before[kept], after[kept]
            ends = self._place(rows, rows.path_starts), self._place(rows, rows.path_ends, last=True)
            clips = np.append(
                ends[0][rows.query_starts > 0], ends[1][rows.query_ends < rows.query_lengths]
            )
            self._add(self._clips, clips - CLIPPED_BASES, clips + CLIPPED_BASES, clips)
            is_turned = rows.walks.firsts() & 1 == 1
            starts, stops = np.where(is_turned, ends[::-1], ends)
            heads, tails = np.where(is_turned, (after, before), (before, after))
            self._add(self._reads, starts + heads, stops - tails, starts, wraps=stops < starts)
            self.n_columns += int(rows.block_lengths.sum())
            self.n_edits += int((rows.block_lengths - rows.matches).sum())
            yield rows._replace(
                path_starts=rows.path_starts + before, path_ends=rows.path_ends - after
            )

    def _add(
        self, cover: Cover, starts: Array, stops: Array, inside: Array, wraps: Array | bool = False
    ) -> None:
        offsets = self._reference.offsets
        sequences = np.searchsorted(offsets, inside, side="right").clip(1, len(offsets) - 1)
        origins, limits = offsets[sequences - 1], offsets[sequences]
        starts = starts.clip(origins, limits - 1)
        cover.add(starts, np.minimum(stops, limits) + wraps * (limits - origins) - starts)

    def _place(self, rows: Alignments, positions: Counts, last: bool = False) -> Counts:
        """Return where positions in the first or the last step of walks lie on the reference."""
        graph, starts, stops = self._variation.graph, self._variation.starts, self._variation.stops
        steps = rows.walks.lasts() if last else rows.walks.firsts()
        own = starts[steps >> 1], stops[steps >> 1]
        within = positions - (rows.path_lengths - graph.lengths[steps >> 1] if last else 0)
        places: Counts = np.where(steps & 1, own[1] - within, own[0] + within).clip(*own)
        return places

    def depths(self) -> Array:
        """Return the reads at each base. Those that span a deletion count for its bases."""
        return self._reads.depths()

    def reasons(self, in_gap: Flags, in_repeat: Flags, is_filtered: Flags) -> Array:
        """Return for each base 0, or 1 more than an index into REASONS."""
        depths, clips = self.depths(), self._clips.depths()
        doubts = [in_gap, in_repeat, depths < LEAST_DEPTH, clips > depths, is_filtered]
        return np.select(doubts, list(np.arange(1, len(REASONS) + 1, dtype=np.int8)), np.int8(0))


def filtered(reference: Texts, records: Batch, sample: int) -> Flags:
    """Flag the bases of the records that fail a filter, though most reads have an ALT of theirs.

    Where the reads are of several copies, any read with an ALT may be of the reference's own.
    """
    assert records.depths is not None
    firsts, counts = records.bounds[:-1], records.depths[:, sample].copy()
    totals = np.add.reduceat(counts, firsts)
    counts[firsts] = counts[records.sequences.holding(b"*")] = 0
    counts = np.add.reduceat(counts, firsts)
    in_copy = records.fails >> list(FILTERS).index("HighDepth") & 1
    doubted = (records.fails > 0) & (2 * counts > totals * (1 - in_copy))
    starts = (reference.offsets[records.chroms] + records.starts)[doubted]
    flags = np.zeros(len(reference.pool), dtype=bool)
    flags[spans(starts, starts + records.sequences.sizes()[firsts[doubted]])] = True
    return flags


def intervals(names: Texts, reference: Texts, sample: str, reasons: Array) -> list[Masked]:
    """Return the runs of one reason."""
    cuts = np.union1d(np.flatnonzero(reasons[1:] != reasons[:-1]) + 1, reference.offsets)
    is_masked = reasons[cuts[:-1]] > 0
    starts, stops = cuts[:-1][is_masked], cuts[1:][is_masked]
    sequences = np.searchsorted(reference.offsets, starts, side="right") - 1
    origins = reference.offsets[sequences]
    columns = (x.tolist() for x in (sequences, starts - origins, stops - origins, reasons[starts]))
    rows = zip(*columns, strict=True)
    return [Masked(names[n], start, end, sample, REASONS[why - 1]) for n, start, end, why in rows]
