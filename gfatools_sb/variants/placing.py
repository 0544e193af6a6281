"""Place bubbles on sequences from a file, where their two flanks lie in order.

A flank is read outwards, and reaches past the overlap, since every branch has those bases too:

        ◀── flank ──┤            ├── flank ──▶
    ═══════ entrance╪══ interior ╪exit ═══════
                  start         end
"""

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.reference import Passes, Reference
from gfatools_sb.errors import InputError, located
from gfatools_sb.graph.arrays import (
    Array,
    Counts,
    Flags,
    Ids,
    ids_of,
    offsets_of,
    sorted_set,
    spans,
)
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.columns import NO_NUMBER
from gfatools_sb.variants._words import Words
from gfatools_sb.variants.words import word_set

FLANK_BASES = 31
# From this overlap on, a flank is the overlap and one base more.
FLANK_MIN_OVERLAP = 18
# Of a longer flank, only the outer end is sought.
WORD_MAX_BASES = 128
# A flank stops short where it would fork into more walks than this.
FLANK_MAX_WALKS = 32
# A flank that is found more often tells no one place.
FLANK_MAX_PLACES = 256
# A related strain's allele may be this much longer than any of the graph's.
ALLELE_SLACK_BASES = 1_000
SCAN_BYTES = 1 << 20


def place_on(
    forest: Forest, measures: Measures, source: str, names: Texts, bases: Texts
) -> Reference:
    """Return the sequences as a reference, which passes each bubble that fits in just one place."""
    graph, view, ids = forest.view.graph, forest.view, ids_of(~forest.hairpins)
    if len(ids) and not len(graph.sequences.pool):
        cause = "has no sequences to place on a reference; give them with --sequences FASTA"
        raise InputError(located(graph.origin.name, None, cause))
    graph.bases.require_dna()
    # End `2 * i` of bubble `ids[i]` is its entrance, read backwards, and end `2 * i + 1` its exit.
    ends = np.stack([view.mirror(forest.entrances[ids]), forest.exits[ids]], axis=1).ravel()
    ends, overlaps = view.first_ways_out(ends), measures.widest_overlaps[ids].astype(np.int64)
    wanted = np.where(overlaps < FLANK_MIN_OVERLAP, FLANK_BASES, overlaps + 1).repeat(2)
    with progress.task("Placing bubbles"):
        owners, flanks = _flanks(graph, ends, wanted)
        found, leftwards, places, is_common = _boundaries(flanks, owners, len(ends), bases)

    # A pass starts at the end whose flank runs left, and ends at the other.
    stride = 2 * len(bases.pool) + 2
    lefts = sorted_set(found[leftwards] * stride + places[leftwards])
    rights = sorted_set((found[~leftwards] ^ 1) * stride + places[~leftwards])
    sides, starts = np.divmod(lefts, stride)
    rows, sequences = sides >> 1, np.searchsorted(bases.offsets, starts) - 1
    own = bases.offsets[sequences] - starts, bases.offsets[sequences + 1] - 1 - starts

    def exits_within(least: Array, most: Array) -> tuple[Counts, Counts, Counts]:
        low = np.searchsorted(rights, lefts + np.maximum(least, own[0]))
        counts = np.searchsorted(rights, lefts + np.minimum(most, own[1]), side="right") - low
        return low, counts.clip(0), np.bincount(rows, counts.clip(0), len(ids)).astype(np.int64)

    shortest, longest = measures.min_lens[ids][rows], measures.max_lens[ids][rows]
    # A loop may be passed any number of times, and a file may join what no walk does.
    longest[longest == NO_NUMBER], shortest[shortest == NO_NUMBER] = len(bases.pool), 0
    # An exit at a distance that the graph has comes before one that only a relative's allele has.
    near_low, near_counts, n_near = exits_within(shortest, longest)
    loosest = np.minimum(shortest, -overlaps[rows]), longest + ALLELE_SLACK_BASES
    far_low, far_counts, n_far = exits_within(*loosest)
    low = np.where(n_near[rows] > 0, near_low, far_low)
    counts = np.where(n_near[rows] > 0, near_counts, far_counts)
    n_places = np.where(n_near > 0, n_near, n_far)
    several = (n_places > 1) | is_common.reshape(-1, 2).any(axis=1)
    at = np.flatnonzero((counts == 1) & ~several[rows])
    sides, sequences, origins = sides[at], sequences[at], bases.offsets[sequences[at]]
    passes = Passes(
        2 * ids[sides >> 1].astype(np.int64) + (sides & 1),
        sequences,
        starts[at] - origins,
        rights[low[at]] % stride - origins,
        ends[sides] ^ 1,
        ends[sides ^ 1],
        np.zeros(len(at), dtype=np.int64),
    )
    n_lost, n_several = len(ids) - len(at), int(several.sum())
    lost = f"{n_lost - n_several:,} not found, {n_several:,} in several places"
    remarks = [("not placed", lost)] if n_lost else []
    origins = np.zeros(len(names), dtype=np.int64)
    return Reference(graph, list(names), origins, passes, given=bases, file=source, remarks=remarks)


def _flanks(graph: Graph, ends: Ids, wanted: Counts) -> tuple[Ids, Texts]:
    """Return the walks of `wanted` bases from each end on, or as many as it has, and their ends."""
    offsets, targets, overlaps = graph.arcs[:3]
    owners, steps = np.arange(len(ends), dtype=np.int32), ends[:, None]
    lacking = wanted - graph.lengths[ends >> 1]
    done: list[tuple[Ids, WalkList]] = []
    while True:
        firsts, stops = offsets[steps[:, -1]], offsets[steps[:, -1] + 1]
        forks = np.where(lacking > 0, stops - firsts, 0) * (steps.shape[1] < 2 * FLANK_BASES)
        forks[np.bincount(owners, forks, len(ends))[owners] > FLANK_MAX_WALKS] = 0
        ended = steps[forks == 0]
        bounds = np.arange(len(ended) + 1) * steps.shape[1]
        done.append((owners[forks == 0], WalkList(ended.ravel(), bounds)))
        if not forks.any():
            break
        arcs = spans(firsts, firsts + forks)
        owners = owners.repeat(forks)
        steps = np.column_stack([steps.repeat(forks, 0), targets[arcs]])
        gained = (graph.lengths[targets[arcs] >> 1] - overlaps[arcs]).clip(0)
        lacking = lacking.repeat(forks) - gained

    owners, walks = np.concatenate([own for own, _ in done]), WalkList.joined([w for _, w in done])
    whole = Pieces.of(graph, walks, walks.overlaps(graph))
    flanks = whole.window(np.zeros(len(owners), dtype=np.int64), wanted[owners])
    able = graph.bases.can_spell(flanks) & (flanks.lengths() > 0)
    return owners[able], graph.bases.spell(flanks.take(able))


def _boundaries(
    flanks: Texts, owners: Ids, n_ends: int, bases: Texts
) -> tuple[Counts, Flags, Counts, Flags]:
    """Return each end that is found, whether its flank runs left, and where in the pool it starts.

    Also flag the ends that are found too often.
    """
    lengths, is_common = flanks.sizes(), np.zeros(n_ends, dtype=bool)
    sizes, parts = np.minimum(lengths, WORD_MAX_BASES), [np.empty((3, 0), dtype=np.int64)]
    for size in sorted_set(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        keys, indices = word_set(flanks.pool, flanks.offsets[rows + 1] - size, size)
        words, n_words = Words(keys, size), len(keys)
        counts, hits = np.zeros(n_words, dtype=np.int64), [np.empty((2, 0), dtype=np.int64)]
        firsts = range(0, len(bases.pool), SCAN_BYTES)
        chunks = (bases.pool[first : first + SCAN_BYTES + size - 1] for first in firsts)
        for first, (found, starts) in zip(firsts, ordered_map(words.find, chunks), strict=True):
            starts = starts + np.int64(first)
            # A word may not run from one sequence into the next.
            limits = bases.offsets[np.searchsorted(bases.offsets, starts, side="right")]
            whole = starts + size <= limits
            np.add.at(counts, found[whole], 1)
            hits.append(np.stack([found, starts])[:, whole & (counts[found] <= FLANK_MAX_PLACES)])
        found, starts = np.concatenate(hits, axis=1)
        starts = starts[np.argsort(found)]
        bounds = offsets_of(np.bincount(found, minlength=n_words))
        for leftwards, own in enumerate(indices):
            is_common[owners[rows[counts[own] > FLANK_MAX_PLACES]]] = True
            at, which = spans(bounds[own], bounds[own + 1]), rows.repeat(np.diff(bounds)[own])
            places = starts[at] + (lengths[which] if leftwards else size - lengths[which])
            parts.append(np.stack([owners[which], np.full(len(at), leftwards), places]))
            # The inner part of a long flank must lie on that sequence too.
            sequences = np.searchsorted(bases.offsets, starts[at], side="right")
            inside = (bases.offsets[sequences - 1] <= places) & (places <= bases.offsets[sequences])
            parts[-1] = parts[-1][:, inside]
    found, leftwards, places = np.concatenate(parts, axis=1)
    return found, leftwards == 1, places, is_common
