"""How sequences differ from a reference to which they were aligned.

The reference is a graph with a segment for each of its sequences. Positions are in the pool of all
its bases, on the forward strand.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.graph.arrays import Array, Counts, Flags, offsets_of, spans
from gfatools_sb.graph.bases import AS_VCF, COMPLEMENT
from gfatools_sb.graph.texts import Texts
from gfatools_sb.variants.changes import Change, changes
from gfatools_sb.variants.shifting import slides
from gfatools_sb.walks.aligner import CODES
from gfatools_sb.walks.alignments import DELETION, INSERTION, MATCH, MISMATCH, Alignments

Tally: TypeAlias = Counter[Change]
"""How many sequences have each change."""

# An alignment says nothing sure outside its first and last run of this many matches. Adapters and
# tags align by chance there.
ANCHOR_BASES = 10
# END_BASES more are distrusted where it reaches the read's end, and else CLIPPED_BASES more.
END_BASES = 2
CLIPPED_BASES = 8
# Edits with fewer matches than this between them are aligned again together, if one is an indel.
CLUSTER_BASES = 10
LONGEST_DELETION = 100_000
# A candidate is aligned again only if that takes at most this many cells.
MOST_CELLS = 1 << 18


class Differences(NamedTuple):
    """How a batch of sequences differs from the reference."""

    snps: Counts
    """For each: four times its position, plus the number of its base."""
    others: Tally
    """Indels, moved left, and replacements."""
    wraps: Counter[tuple[int, int]]
    """Places where a sequence goes back on the reference further than it is long: from, and to."""


def margins(rows: Alignments) -> tuple[Counts, Counts]:
    """Return how many bases to distrust at the start of each alignment, and at its end."""
    operations, lengths, offsets = rows.cigars
    on_walk = offsets_of(lengths * (operations != INSERTION))
    anchors = np.flatnonzero((operations == MATCH) & (lengths >= ANCHOR_BASES))
    firsts = np.append(anchors, len(lengths))[np.searchsorted(anchors, offsets[:-1])]
    stops = np.append(0, anchors + 1)[np.searchsorted(anchors, offsets[1:])]
    is_clipped = rows.query_starts > 0, rows.query_ends < rows.query_lengths
    first, last = np.where(is_clipped, CLIPPED_BASES, END_BASES)
    first += on_walk[np.minimum(firsts, offsets[1:])] - on_walk[offsets[:-1]]
    last += on_walk[offsets[1:]] - on_walk[np.maximum(stops, offsets[:-1])]
    return first, last


def differences(reference: Texts, rows: Alignments, bases: Texts) -> Differences:
    """Return the changes that alignments show, away from their distrusted ends.

    `reference` has only the letters that VCF allows, and `bases` is the query of each row.
    """
    operations, lengths, offsets = rows.cigars
    owners = np.arange(rows.n_rows).repeat(np.diff(offsets))
    on_walk = offsets_of(lengths * (operations != INSERTION))
    on_query = offsets_of(lengths * (operations != DELETION))
    walk_shifts = rows.path_starts - on_walk[offsets[:-1]]
    query_shifts = bases.offsets[:-1] + rows.query_starts - on_query[offsets[:-1]]

    edits = np.flatnonzero(operations != MATCH)
    is_first = np.diff(owners[edits], prepend=-1) > 0
    is_first[1:] |= on_walk[edits[1:]] - on_walk[edits[:-1] + 1] >= CLUSTER_BASES
    clusters = np.cumsum(is_first) - 1
    has_indel = (np.bincount(clusters, operations[edits] != MISMATCH) > 0)[clusters]
    # A part is a run of mismatches, or a whole cluster with an indel.
    is_first |= ~has_indel
    firsts, stops = edits[is_first], edits[np.roll(is_first, -1)] + 1
    has_indel, own = has_indel[is_first], owners[firsts]
    starts, ends = (on_walk[at] + walk_shifts[own] for at in (firsts, stops))
    query_starts, query_ends = (on_query[at] + query_shifts[own] for at in (firsts, stops))
    before, after = margins(rows)
    is_sure = (starts >= (rows.path_starts + before)[own]) & (ends <= (rows.path_ends - after)[own])

    runs, vertices = is_sure & ~has_indel, rows.walks.firsts()[own]
    at, strands = spans(starts[runs], ends[runs]), vertices[runs].repeat((ends - starts)[runs])
    codes = CODES[bases.pool[spans(query_starts[runs], query_ends[runs])]]
    snps = 4 * forward(reference, strands, at, 1) + (codes ^ 3 * (strands & 1))

    parts = is_sure & has_indel
    texts = Texts.cut(bases.pool, query_starts[parts], query_ends[parts])
    replaced = list(_replacements(reference, vertices[parts], starts[parts], ends[parts], texts))
    jumps, wraps = _jumps(reference, rows, bases)
    others: Tally = Counter()
    for replacement, count in Counter(replaced + jumps).items():
        for change in _normalised(reference, *replacement):
            others[change] += count
    is_snp = [x for x in others if x[1] - x[0] == len(x[2]) == 1]
    more = [4 * x[0] + int(CODES[x[2][0]]) for x in is_snp for _ in range(others.pop(x))]
    return Differences(np.append(snps[codes < 4], np.array(more, dtype=np.int64)), others, wraps)


def forward(reference: Texts, vertices: Array, starts: Array, sizes: Array | int) -> Counts:
    """Return where stretches of walks start in the pool. A walk may go round a circle."""
    lengths = reference.sizes()[vertices >> 1]
    starts = np.where(vertices & 1, -(starts + sizes), starts) % lengths
    positions: Counts = reference.offsets[vertices >> 1] + starts
    return positions


def _replacements(
    reference: Texts, vertices: Array, starts: Array, stops: Array, texts: Texts
) -> Iterator[Change]:
    """Yield on the forward strand what stands in place of some stretches of walks."""
    firsts = forward(reference, vertices, starts, stops - starts)
    is_within: Flags = firsts + stops - starts <= reference.offsets[(vertices >> 1) + 1]
    columns = (x.tolist() for x in (firsts, firsts + stops - starts, vertices & 1, is_within))
    letters, complements = AS_VCF.tobytes(), AS_VCF[COMPLEMENT].tobytes()
    for start, stop, is_turned, is_whole, text in zip(*columns, texts.each_raw(), strict=True):
        if is_whole:
            yield (
                start,
                stop,
                text.translate(complements)[::-1] if is_turned else text.translate(letters),
            )


def _jumps(
    reference: Texts, rows: Alignments, bases: Texts
) -> tuple[list[Change], Counter[tuple[int, int]]]:
    """Return what lies between two pieces of a sequence that are on one strand of the reference."""
    vertices, sizes = rows.walks.firsts(), reference.sizes()
    lefts = np.flatnonzero((np.diff(rows.queries) == 0) & (np.diff(vertices) == 0))
    vertices, lengths = vertices[lefts], sizes[vertices[lefts] >> 1]
    starts, stops = (
        rows.path_ends[lefts] - CLIPPED_BASES,
        rows.path_starts[lefts + 1] + CLIPPED_BASES,
    )
    query_starts, query_stops = rows.on_query(lefts, starts), rows.on_query(lefts + 1, stops)
    # Bases that both pieces have are left to the second. So are those of the reference, as where a
    # tandem repeat has one copy more.
    starts, stops = starts % lengths, stops % lengths
    is_wrap = starts - stops > query_starts - rows.query_starts[lefts]
    shared = np.maximum(np.maximum(query_starts - query_stops, starts - stops), 0)
    query_starts, starts = query_starts - shared, starts - shared
    is_jump = ~is_wrap & (starts >= 0) & (query_starts >= 0) & (stops - starts <= LONGEST_DELETION)
    origins = bases.offsets[lefts]
    texts = Texts.cut(
        bases.pool, (origins + query_starts)[is_jump], (origins + query_stops)[is_jump]
    )
    jumps = _replacements(reference, vertices[is_jump], starts[is_jump], stops[is_jump], texts)

    # Over a circle's origin, that is a deletion. Its ends are where the pieces meet on the query.
    ends = starts + shared - (query_starts + shared - query_stops)
    is_wrap &= (ends > stops) & (ends < lengths)
    sides = np.sort([forward(reference, vertices, x, 0) for x in (stops, ends)], axis=0)[:, is_wrap]
    return list(jumps), Counter(zip(sides[1].tolist(), sides[0].tolist(), strict=True))


def _normalised(reference: Texts, start: int, stop: int, new: bytes) -> Iterator[Change]:
    """Yield the SNPs and indels of a replacement, each as far left as it goes."""
    if b"N" in new:
        return
    sequence = np.searchsorted(reference.offsets, start, side="right")
    origin, limit = reference.offsets[sequence - 1 : sequence + 1].tolist()
    pool = reference.pool.data
    for first, last, letters in changes(bytes(pool[start:stop]), new, MOST_CELLS):
        first, last = start + first, start + last
        left = slides(pool, letters, first, last, origin, limit)[0]
        moved = (bytes(pool[first - left : first]) + letters)[: len(letters)]
        yield first - left, last - left, moved
