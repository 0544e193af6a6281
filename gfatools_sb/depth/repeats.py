"""Which bubbles lie in a collapsed repeat, judged from their neighbourhood alone.

    ═══╗             ╔═══          ══╗ ╔═══╗         ╔═══╗ ╔══
       ╠══<bubble>══╣                ╠═╣   ╠<bubble>═╣   ╠═╣       
    ═══╝             ╚═══          ══╝ ╚═══╝         ╚═══╝ ╚══

A repeat is as deep as the segments that feed it, summed. So is a segment that two strains share,
but their alleles soon join again, while the copies of a repeat part for good. So follow a genome
out of the bubble, both ways: a random walk that takes each branch in proportion to its depth, and
stops after a random distance. A repeat is deeper than the places where such walks stop.
"""

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.depth import _sweeps
from gfatools_sb.graph.arrays import Array, Flags, Floats, spans
from gfatools_sb.graph.store import Graph

# The mean length of a walk, in bases: several times that of a ribosomal operon or a transposon.
WALK_BASES = 30_000
ALLELE_BASES = 3_000
MIN_COPIES = 2**0.5


def in_repeats(forest: Forest) -> Flags:
    """Flag the bubbles, by id, that lie in a collapsed repeat. Without depths, none does."""
    by_depth, by_forks = _log_copies(forest)
    flags: Flags = np.minimum(by_depth, by_forks) >= np.log(MIN_COPIES)
    return flags


def _log_copies(forest: Forest) -> tuple[Floats, Floats]:
    graph = forest.view.graph
    known = np.isfinite(graph.depths) & (graph.depths > 0)
    if not len(forest) or not known.any():
        return np.zeros(len(forest)), np.zeros(len(forest))
    depths = np.where(known, graph.depths, graph.depths[known].min()).astype(np.float64).repeat(2)
    known = known.repeat(2)
    stopped, levels, forked = _walks(graph, depths, known)
    ins, outs = forest.ways_in(), forest.ways_out()
    sides = [(ins[0] ^ 1, *ins[1:]), outs]

    def summed(values: Floats) -> Array:
        return np.array(
            [
                np.bincount(np.arange(len(forest)).repeat(b - a), (values * depths * known)[v[spans(a, b)]], len(forest))
                for v, a, b in sides
            ]
        )

    with np.errstate(all="ignore"):
        own = summed(np.ones(len(depths)))
        weight = summed(stopped).sum(0)
        by_depth = np.log(own).mean(0) - summed(levels).sum(0) / weight
        shares = (summed(stopped) * np.log(own) - summed(stopped * np.log(depths))).sum(0)
        return by_depth, (shares - summed(forked).sum(0)) / weight


def _walks(graph: Graph, depths: Floats, known: Flags) -> tuple[Floats, Floats, Floats]:
    offsets, targets, sources = graph.arcs.offsets, graph.arcs.targets, graph.arc_sources()
    rows = offsets, targets, _sweeps.postorder(offsets, targets)
    lengths = graph.n_kmers(np.arange(len(depths)) >> 1)
    passes = np.exp(-lengths / WALK_BASES)
    stops = (1 - passes) * known
    onward = np.bincount(sources, depths[targets], len(depths))
    taken, brought = depths[targets] / onward[sources], depths[sources] / onward[targets ^ 1]
    weights = passes[sources] * taken
    ahead = _sweeps.peaks(*rows, lengths / ALLELE_BASES, np.log(depths))
    levels = ahead.reshape(-1, 2).min(axis=1).repeat(2)
    stopped = _sweeps.sums(*rows, weights, stops)
    steps = np.bincount(sources, weights * stopped[targets] * np.log(taken / brought), len(depths))
    return stopped, _sweeps.sums(*rows, weights, stops * levels), _sweeps.sums(*rows, weights, steps)
