"""Which bubbles lie in a collapsed repeat, judged from their neighbourhood alone.

    ───┐              ┌───          ══┬───┬══<bubble>══┬───┬══
       ├══<bubble>════┤               └───┘            └───┘
    ───┘              └───
         a repeat                         two strains

A repeat is as deep as the segments that feed it, summed. So is a segment that two strains share,
but their alleles soon join again, while the copies of a repeat part for good. So follow a genome
out of the bubble, both ways: a random walk that takes each branch in proportion to its depth, and
stops after a random distance.

That gives two estimates of a bubble's copies: its depth over the depth where the walks stop, and
the number of places where they do. Their geometric mean decides. Both are solved for, not sampled,
and only ratios of depths enter them.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.depth import _sweeps
from gfatools_sb.graph.arrays import Flags, Floats, Ids, spans
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.view import View

# The mean length of a walk: several times that of a ribosomal operon or a transposon.
WALK_BASES = 30_000
# A shallow stretch much shorter than this, between deep ones, is one strain's allele. It counts as
# being as deep as they are. A dead end much shorter than this is a tip.
ALLELE_BASES = 1_000
# Halfway between one copy and two, on a scale of ratios.
MIN_COPIES = 2**0.5
# Depth also drifts without any fork, as along amplicons. So the walks must part to some degree.
MIN_PLACES = 1.1


class _Onward(NamedTuple):
    """By vertex, of the walks that start there. Those that meet a dead end count for nothing."""

    stopped: Floats
    """The chance that a walk stops."""
    log_depths: Floats
    """The mean logarithm of the depth where it does, times that chance."""
    places: Floats
    """The number of places where they stop, likewise. Forks add places, and joins merge them."""


def in_repeats(forest: Forest) -> Flags:
    """Flag the bubbles, by id, that lie in a collapsed repeat. Without depths, none does."""
    view = forest.view
    given = view.graph.depths.astype(np.float64)
    depths = np.where(np.isfinite(given) & (given > 0), given, 0).repeat(2)
    if not len(forest) or not depths.any():
        return np.zeros(len(forest), dtype=bool)

    ends = np.concatenate([view.mirror(forest.entrances), forest.exits])
    vertices, starts, stops = view.ways_out(ends)
    ways, end_of = vertices[spans(starts, stops)], np.arange(len(ends)).repeat(stops - starts)

    def over_ways_out(values: Floats) -> Floats:
        """Return sums by bubble: a row for the entrances, read backwards, and one for the exits."""
        return np.bincount(end_of, values, len(ends)).reshape(2, -1).astype(float)

    onward = _walks(view.graph, depths)
    flanks = over_ways_out(depths[ways])
    stopped = over_ways_out((depths * onward.stopped)[ways])
    with np.errstate(divide="ignore", invalid="ignore"):  # what has no depth is no repeat
        # A flank may be shallower than its alleles, as where reads were mapped to the segments.
        own = np.maximum(flanks, _branch_depths(view, depths)[view.mirror(ends)].reshape(2, -1))
        around = over_ways_out((depths * onward.log_depths)[ways]).sum(axis=0) / stopped.sum(axis=0)
        by_depth = np.exp(np.log(own).mean(axis=0) - around)
        by_forks = over_ways_out(onward.places[ways]).sum(axis=0) / (stopped / flanks).sum(axis=0)
    flags: Flags = (by_depth * by_forks >= MIN_COPIES**2) & (by_forks >= MIN_PLACES)
    return flags


def _branch_depths(view: View, depths: Floats) -> Floats:
    """Return for each vertex the summed depth of the segments that only it leads to."""
    degrees = np.diff(view.offsets)
    sources: Ids = np.arange(view.n_vertices, dtype=np.int32).repeat(degrees)
    only = view.is_segment(view.targets) & (degrees[view.mirror(view.targets)] == 1)
    return np.bincount(sources[only], depths[view.targets[only]], view.n_vertices).astype(float)


def _walks(graph: Graph, depths: Floats) -> _Onward:
    """A walk passes a segment of depth 0, which stands for unknown, but never stops there."""
    offsets, targets, sources = graph.arcs.offsets, graph.arcs.targets, graph.arc_sources()
    rows = offsets, targets, _sweeps.postorder(offsets, targets)
    lengths = graph.n_kmers(np.arange(graph.n_segments)).repeat(2)
    passes, known = np.exp(-lengths / WALK_BASES), depths > 0
    stops = (1 - passes) * known
    # Scaled, so that the sweeps settle alike in any unit of depth.
    least = depths[known].min()
    scaled = np.where(known, depths / least, 1)

    # A walk shuns tips, or in a raw graph it would not get far.
    reach = np.minimum(lengths / ALLELE_BASES, 1)
    appeal = scaled * _sweeps.peaks(*rows, -reach, reach, 1) ** 2
    ahead = np.bincount(sources, appeal[targets], len(depths))
    # For each arc, its share of what leaves its source, and of what enters its target.
    taken, brought = appeal[targets] / ahead[sources], appeal[sources ^ 1] / ahead[targets ^ 1]
    weights = passes[sources] * taken

    # An allele has a deeper segment close ahead on both strands.
    peaks = _sweeps.peaks(*rows, lengths / ALLELE_BASES, np.log(scaled), np.inf)
    levels = np.minimum(peaks[::2], peaks[1::2]).repeat(2)

    stopped = _sweeps.sums(*rows, weights, stops)
    log_depths = _sweeps.sums(*rows, weights, stops * levels) + stopped * np.log(least)
    whole = np.exp(np.log(scaled) - levels)  # the alleles of one place count once between them
    places = _sweeps.sums(*rows, passes[sources] * brought, stops * whole)
    return _Onward(stopped, log_depths, places)
