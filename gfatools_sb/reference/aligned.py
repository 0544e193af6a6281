"""An external genome as the reference: align it, and find where it traverses each bubble.

A related strain's allele may be too divergent to align. One local alignment (a piece) then ends
after the entrance, and the next starts before the exit, so a sequence's pieces are joined into one
walk.
"""

from dataclasses import replace

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.reference import Passes, Reference, crossings
from gfatools_sb.errors import located, warn
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Ids, offsets_of
from gfatools_sb.graph.paths import Path, Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.readers.queries import BATCH_BASES, SequenceBatch
from gfatools_sb.readers.sequences import Genome
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments

# A relative's allele may be this much longer than any of the graph's,
ALLELE_SLACK_BASES = 1_000
# and the alignment may stop this far short of it.
FLANK_SLACK_BASES = 30
# This many bases at the end of a piece may match by chance.
CHANCE_BASES = 10
IS_GAP = np.isin(np.arange(256), list(b"Nn"))
# Warn if the aligned bases are under this share of the genome or the graph, whichever is smaller.
WARNING_MAX_ALIGNED_SHARE = 0.05


def align_genome(forest: Forest, measures: Measures, genome: Genome) -> Reference:
    """Return the genome as a reference. It traverses a bubble in a repeat once for each copy."""
    graph, (file, names, bases) = forest.view.graph, genome
    batches = np.split(
        np.arange(len(names)), np.flatnonzero(np.diff(bases.offsets[1:] // BATCH_BASES)) + 1
    )
    aligner = Aligner(graph)
    with progress.task("Aligning the reference"):
        records = (SequenceBatch(names.take(rows), bases.take(rows)) for rows in batches)
        pieces = Alignments.joined(list(aligner.batches(records)))
    n_aligned = int((pieces.query_ends - pieces.query_starts).sum())
    if n_aligned < WARNING_MAX_ALIGNED_SHARE * min(len(bases.pool), graph.lengths.sum()):
        cause = f"only {n_aligned:,} of its bases align to the graph; is it of this genome?"
        warn(located(file, None, cause))

    # Flag the pieces that stop because the sequence does: at its ends, or at a gap of N.
    around = np.append(bases.pool, np.uint8(0))
    firsts = bases.offsets[pieces.queries]
    at_start = (pieces.query_starts == 0) | IS_GAP[around[firsts + pieces.query_starts - 1]]
    at_end = pieces.query_ends == pieces.query_lengths
    at_end |= IS_GAP[around[firsts + pieces.query_ends]]
    pieces = _with_ends(
        forest, _without_chance_ends(graph, pieces, at_start, at_end), at_start, at_end
    )
    owners, steps = pieces.walks.owners(), pieces.walks.steps
    begins = Paths.of([""] * pieces.n_rows, pieces.walks).positions(graph)
    passes = _passes(forest, measures, pieces, begins)
    positions = np.split(pieces.on_query(owners, begins), pieces.walks.offsets[1:-1])
    paths = list(map(Path, pieces.names, np.split(steps, pieces.walks.offsets[1:-1]), positions))
    origins = np.zeros(len(names), dtype=np.int64)
    reference = Reference(graph, list(names), origins, passes, paths, given=bases, file=file)
    is_passed = forest.hairpins.copy()
    is_passed[passes.sides >> 1] = True
    if is_passed.all():
        return reference
    return replace(reference, remarks=[("not placed", f"{np.count_nonzero(~is_passed):,}")])


def _without_chance_ends(
    graph: Graph, pieces: Alignments, at_start: Flags, at_end: Flags
) -> Alignments:
    """At a clipped end of a piece, drop steps that add under CHANCE_BASES aligned bases."""
    walks, owners = pieces.walks, pieces.walks.owners()
    begins = Paths.of([""] * pieces.n_rows, walks).positions(graph)
    ends = begins + graph.lengths[walks.steps >> 1]
    is_first = ~walks.continued()
    is_early = np.roll(begins, -1) < (pieces.path_starts + CHANCE_BASES)[owners]
    is_late = np.roll(ends, 1) > (pieces.path_ends - CHANCE_BASES)[owners]
    is_late &= ~at_end[owners] & ~is_first
    is_early &= ~at_start[owners] & ~np.roll(is_first | is_late, -1)
    kept = ~(is_early | is_late)
    walks = walks.only(kept)
    shifts = begins[kept][walks.offsets[:-1]]
    return pieces._replace(
        walks=walks,
        path_lengths=ends[kept][walks.offsets[1:] - 1] - shifts,
        path_starts=pieces.path_starts - shifts,
        path_ends=pieces.path_ends - shifts,
    )


def _with_ends(forest: Forest, pieces: Alignments, at_start: Flags, at_end: Flags) -> Alignments:
    """Extend the walk of a sequence that starts or ends inside a bubble.

    The entrance or exit is added if the alignment reaches into the overlap with it.
    """
    graph = forest.view.graph
    sources, targets, overlaps = graph.arc_sources(), graph.arcs.targets, graph.arcs.overlaps
    entering = np.flatnonzero((forest.entered[sources] != NONE) & (overlaps > 0))
    arc_into = np.full(2 * graph.n_segments, NONE)
    arc_into[targets[entering]] = entering

    def before(vertices: Ids, unaligned: Counts, wanted: Flags) -> tuple[Array, Ids, Counts]:
        rows = np.flatnonzero(wanted & (arc_into[vertices] != NONE))
        rows = rows[unaligned[rows] <= overlaps[arc_into[vertices[rows]]]]
        arcs, n_bases = arc_into[vertices[rows]], np.zeros(len(vertices), dtype=np.int64)
        n_bases[rows] = graph.lengths[sources[arcs] >> 1] - overlaps[arcs]
        return rows, sources[arcs], n_bases

    steps, offsets = pieces.walks
    opened, entrances, shifts = before(pieces.walks.firsts(), pieces.path_starts, at_start)
    closed, exits, more = before(
        pieces.walks.lasts() ^ 1, pieces.path_lengths - pieces.path_ends, at_end
    )
    at = np.append(offsets[closed + 1], offsets[opened])
    sizes = pieces.walks.sizes() + np.bincount(np.append(closed, opened), minlength=pieces.n_rows)
    return pieces._replace(
        walks=WalkList(np.insert(steps, at, np.append(exits ^ 1, entrances)), offsets_of(sizes)),
        path_lengths=pieces.path_lengths + shifts + more,
        path_starts=pieces.path_starts + shifts,
        path_ends=pieces.path_ends + shifts,
    )


def _passes(forest: Forest, measures: Measures, pieces: Alignments, begins: Counts) -> Passes:
    """Return each traversal of a bubble, with its coordinates on the genome.

    `begins` is the offset of each step on the walk of its piece.
    """
    steps, owners = pieces.walks.steps, pieces.walks.owners()
    is_first = np.diff(pieces.queries, prepend=NONE, append=NONE) != 0
    found = crossings(forest, WalkList(steps, pieces.walks.offsets[is_first]), across_gaps=True)
    sides, opens, closes, _ = (column[np.argsort(found.opens)] for column in found)
    first, last = owners[opens], owners[closes]
    lefts, rights = begins[opens] + forest.view.graph.lengths[steps[opens] >> 1], begins[closes]
    # An allele includes the overlap on each side, so lift over its outer ends.
    overlaps = measures.widest_overlaps[sides >> 1]
    starts = pieces.on_query(first, lefts - overlaps) + overlaps
    ends = pieces.on_query(last, rights + overlaps, after_insertion=True) - overlaps

    longest = np.maximum(measures.max_lens, measures.min_lens)[sides >> 1]
    is_near = (ends - starts <= longest + ALLELE_SLACK_BASES) | forest.tangles[sides >> 1]
    is_near &= ends + overlaps >= starts - overlaps
    is_near &= lefts - overlaps <= pieces.path_ends[first] + FLANK_SLACK_BASES
    is_near &= rights + overlaps >= pieces.path_starts[last] - FLANK_SLACK_BASES
    # If two overlapping pieces traverse the same bubble, keep only the first one's traversal.
    is_new = is_first[last] | (ends > np.roll(pieces.query_ends, 1)[last]) | (first != last)
    rows = np.flatnonzero(((first == last) | is_near) & is_new)
    no_keys = np.zeros(len(sides), dtype=np.int64)
    columns = sides, pieces.queries[first], starts, ends, steps[opens], steps[closes], no_keys
    return Passes(*columns).take(rows)
