"""Clean a graph: remove its weakest errors, merge, raise the threshold, and repeat.

The rounds work on a copy without sequences or paths. What they remove is then taken from the
graph itself in one edit.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.depth.branches import (
    LONG_IN_KMER_LENGTHS,
    Branches,
    Shape,
    best_ways_on,
    is_long,
    kmer_length,
)
from gfatools_sb.depth.errors import ErrorModel
from gfatools_sb.depth.shares import ERROR_MAX_SHARE
from gfatools_sb.detect.find import detect
from gfatools_sb.edit.carry import reroute
from gfatools_sb.edit.keep import keep
from gfatools_sb.edit.merge import merge
from gfatools_sb.edit.pop import collapse
from gfatools_sb.graph.arrays import NONE, Array, Flags, Ids, ids_of
from gfatools_sb.graph.derived import Lineage, Removals, removals_of, with_removals
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import tip_vertices
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import reachable

REASONS = ("island", "tip", "bubble", "cross-link", "variant")
ISLAND, TIP, BUBBLE, CROSS_LINK, VARIANT = range(len(REASONS))
# Each round takes the errors that are up to this many times as deep as those of the last.
THRESHOLD_GROWTH = 1.4
# In units of k: the longest tip that goes however deep it is, where depth cannot or need not tell.
ANY_TIP_MAX_LENGTH = 2
# How far a branch's competitor is followed to see whether the two meet again.
DETOUR_MAX_STEPS = 200
# A run that removes more than this share of the bases in long segments gets a warning.
WARNING_MIN_LONG_SHARE = 0.1


class Settings(NamedTuple):
    """The user's choices. None leaves a threshold to the graph."""

    collapse: bool = False
    min_depth: float | None = None
    max_tip: int | None = None
    min_share: float = ERROR_MAX_SHARE
    """A branch whose true share of the reads is under this is an error."""


def clean(graph: Graph, settings: Settings, references: list[Path]) -> Graph:
    """Return the graph without its errors. The references stay whole."""
    rounds = _Rounds(graph, settings, references)
    # Until a fresh look at the graph finds nothing, so that a second run has nothing to do.
    while rounds.remove_errors() or rounds.remove_short_tips() or rounds.pop_variants():
        pass

    kept, lineage = rounds.reasons == NONE, Lineage.of(rounds.graph)
    sources, targets = graph.arc_sources(), graph.arcs.targets
    inner = np.full(2 * graph.n_segments, NONE, dtype=np.int32)
    at = np.flatnonzero(lineage.parts.continued())
    inner[lineage.parts.steps[at - 1]] = lineage.parts.steps[at]
    inner[lineage.parts.steps[at] ^ 1] = lineage.parts.steps[at - 1] ^ 1
    arcs = (inner[sources] == targets) | (lineage.arcs(rounds.graph, sources, targets) != NONE)
    onward = best_ways_on(graph, arcs) if graph.origin.has_paths else inner
    carry = partial(reroute, graph, kept, arcs, onward, most_steps=DETOUR_MAX_STEPS)
    cleaned = merge(keep(graph, kept, carry, arcs), graph, {path.name for path in references})

    gone = ids_of(~kept)
    links = ids_of(~arcs & kept[sources >> 1] & kept[targets >> 1] & (sources <= targets ^ 1))
    bare = sources[links], targets[links], np.full(len(links), NONE, dtype=np.int32)
    no_bubbles = np.full(len(gone), NONE, dtype=np.int32)
    removals = Removals(graph, gone, REASONS, rounds.reasons[gone], no_bubbles, bare, {})
    return with_removals(cleaned, removals)


def long_share_removed(cleaned: Graph) -> float:
    """Return the bases in long segments that `clean` removed, as a share of those and the kept."""
    removals = removals_of(cleaned)
    gone = (removals.graph.lengths * is_long(removals.graph))[removals.segments].sum()
    return float(gone / max(gone + cleaned.lengths[is_long(cleaned)].sum(), 1))


class _Rounds:
    """The copy that is being cleaned, and why each segment of the original went."""

    def __init__(self, graph: Graph, settings: Settings, references: list[Path]) -> None:
        bare = replace(graph, origin=Origin())
        self.graph = merge(bare, bare)
        self.reasons = np.full(graph.n_segments, NONE, dtype=np.int8)
        self._settings, self._has_depths = settings, bool((graph.depths > 0).any())
        # The spare entries are for NONE.
        self._on_reference = np.zeros(graph.n_segments + 1, dtype=bool)
        self._reference_arcs = np.zeros(len(graph.arcs.targets) + 1, dtype=bool)
        for _, steps, _ in references:
            self._on_reference[steps >> 1] = True
            self._reference_arcs[graph.find_arcs(steps[:-1], steps[1:])] = True
            self._reference_arcs[graph.find_arcs(steps[1:] ^ 1, steps[:-1] ^ 1)] = True

    def remove_errors(self) -> bool:
        """Fit the model, and remove what it calls errors, weakest first. Tell if there were any."""
        if not self._has_depths:
            return False
        branches, threshold = Branches.of(self.graph), 0.0
        # A reference's alleles are no errors, however few reads have them.
        model = ErrorModel.fit(
            self.graph, branches, ~self._is_protected(), self._settings.min_share
        )
        while (errors := self._errors(model, branches)).any():
            depths = self.graph.depths[errors].astype(np.float64)
            threshold = THRESHOLD_GROWTH * np.clip(threshold, depths.min(), depths.max()) + 1e-9
            errors[errors] = depths <= threshold
            reasons = branches.shapes.copy()  # an island's or a tip's reason is its shape
            bridges = ids_of(errors & (branches.shapes == Shape.BRIDGE))
            reasons[bridges] = np.where(_has_detour(self.graph, bridges), BUBBLE, CROSS_LINK)
            self._remove(errors, reasons)
            branches = Branches.of(self.graph)
        return threshold > 0

    def remove_short_tips(self) -> bool:
        """Without depths, or for a consensus, remove short tips however deep they are."""
        if self._has_depths and not self._settings.collapse:
            return False
        tips = tip_vertices(View.of_segments(self.graph), self._max_tip(by_depth=False))[::2]
        if self._has_depths:
            tips |= _blind_alleys(self.graph)
        return self._remove(tips & ~self._is_protected(), np.array(TIP))

    def pop_variants(self) -> bool:
        """For a consensus, pop every bubble. A reference is its best-covered path."""
        if not self._settings.collapse:
            return False
        graph, protected, lineage = self.graph, self._is_protected(), Lineage.of(self.graph)
        view = View.of_segments(graph)
        forest = grow_forest(view, *detect(view, "linear", weak=True)[:2])
        depths = np.nan_to_num(graph.depths)
        depths[protected] += 4 * depths.max(initial=0) + 1
        kept, arcs = collapse(forest, np.ones(len(forest), dtype=bool), depths)[:2]
        ends = lineage.ends[graph.arc_sources()], lineage.ends[graph.arcs.targets ^ 1] ^ 1
        arcs |= self._reference_arcs[lineage.source.find_arcs(*ends)]
        return self._remove(~kept & ~protected, np.array(VARIANT), arcs)

    def _errors(self, model: ErrorModel, branches: Branches) -> Flags:
        graph, min_depth = self.graph, self._settings.min_depth
        if min_depth is None:
            errors, too_long = model.errors(graph, branches), is_long(graph)
        else:
            is_beaten = (branches.competing > graph.depths) | ~branches.is_best
            errors, too_long = (graph.depths < min_depth) & is_beaten, np.zeros_like(is_beaten)
        is_tip = branches.shapes == Shape.TIP
        errors &= ~np.where(is_tip, graph.lengths > self._max_tip(by_depth=True), too_long)
        return errors & ~self._is_protected()

    def _max_tip(self, by_depth: bool) -> int:
        if self._settings.max_tip is not None:
            return self._settings.max_tip
        return kmer_length(self.graph) * (LONG_IN_KMER_LENGTHS if by_depth else ANY_TIP_MAX_LENGTH)

    def _is_protected(self) -> Flags:
        parts = Lineage.of(self.graph).parts
        return parts.any(self._on_reference[parts.steps >> 1])

    def _remove(self, gone: Flags, reasons: Array, arcs: Flags | None = None) -> bool:
        """Remove some segments, and any links but `arcs`. Tell whether there were any."""
        if not gone.any() and (arcs is None or arcs.all()):
            return False
        parts = Lineage.of(self.graph).parts.take(gone)
        reasons = np.broadcast_to(reasons, len(gone))[gone]
        self.reasons[parts.steps >> 1] = reasons.repeat(parts.sizes())
        self.graph = merge(keep(self.graph, ~gone, lambda paths: paths, arcs), self.graph)
        return True


def _blind_alleys(graph: Graph) -> Flags:
    """Flag the short segments that branch off a path to a long one, and themselves lead to none.

    Adapters make them: they join the ends of many reads into one tangle that leads nowhere.
    """
    sources, targets = graph.arc_sources(), graph.arcs.targets
    is_fed = reachable(graph, is_long(graph).repeat(2))
    leads_on = is_fed[np.arange(len(is_fed)) ^ 1]
    has_a_way_on = np.zeros(len(is_fed), dtype=bool)
    has_a_way_on[sources[leads_on[targets]]] = True
    alleys = np.zeros(graph.n_segments, dtype=bool)
    alleys[targets[has_a_way_on[sources] & ~leads_on[targets]] >> 1] = True
    return alleys


def _has_detour(graph: Graph, segments: Ids) -> Flags:
    """Flag the segments whose two ends the best ways on also join, in a like number of bases."""
    onward, k = np.append(best_ways_on(graph), np.int32(NONE)), kmer_length(graph)
    at, goals = onward[2 * segments + 1] ^ 1, onward[2 * segments]
    bases_left = graph.lengths[segments] + 2 * k
    found, rows = np.zeros(len(segments), dtype=bool), np.arange(len(segments))
    for _ in range(DETOUR_MAX_STEPS):
        at = onward[at]
        found[rows[at == goals[rows]]] = True
        bases_left -= graph.n_kmers(at >> 1)
        going = (at != goals[rows]) & (at != NONE) & (bases_left > 0)
        at, rows, bases_left = at[going], rows[going], bases_left[going]
        if not len(rows):
            break
    return found
