"""How deep a branch can be and still be a sequencing error, as the graph itself tells.

Count the weak branches of each depth. Errors pile up at the fewest reads that the assembler let
through, and fall off steeply. Real alleles rise to a peak of their own:

    branches  █
              █              ▄█▄
              █▄          ▄▄█████▄▄
              ██▁▁____▁▁▄███████████▄▁
                    ▲ the limit            depth ─▶

Tips, islands and bridges each get their own limit. `docs/clean.md` has the reasons.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from gfatools_sb.detect.branches import Branches, Shape
from gfatools_sb.graph.arrays import Array, Flags, Floats
from gfatools_sb.graph.topology import Topology

# A branch up to this share of its competitor's depth is an error, unless many alleles are as weak.
ERROR_MAX_DEPTH_RATIO = 0.08
# No branch past this share is one.
ERROR_NEVER_DEPTH_RATIO = 0.5
# Where the usual depth is less than this, depths are relative and count no reads.
COUNTS_MIN_DEPTH = 2.5
# Errors fall off by at least this factor from one depth to the next, and by two standard errors.
PILE_MAX_RATIO = 0.45
# Errors of short reads are mostly tips, so a pile of this many times as many tips tells too.
PILE_MIN_TIP_RATIO = 4
# A pile that falls more slowly than this must have this share of the size that its fall implies.
SLOW_FALL = 0.15
PILE_MIN_SIZE = 0.1
# Past the pile, errors reach as far as one graph in a hundred would have one, but not this far.
TAIL_MIN_COUNT = 0.01
TAIL_MAX_READS = 3
# The limit lies just under a whole count, as the reads of an error seldom all span it.
PILE_MARGIN_READS = 0.2
# This many branches over three depths, not falling off, are the start of the real alleles.
ALLELES_MIN_COUNT = 10
# A few weak branches are a pile if most lie just at a cutoff of a few reads.
WEAK_MAX_DEPTH_RATIO = 0.2
CUTOFF_MIN_SHARE = 2 / 3
CUTOFF_TOLERANCE = 1.05
CUTOFF_MAX_READS = 3


class Limit(NamedTuple):
    """The deepest error of one shape."""

    share: float
    """Of the competing depth."""
    reads: float = 0
    """Beside the usual depth; 0 if there is no pile of errors."""
    cutoff: float = 0
    """The top of the pile's first step."""
    fall: float = 0.5
    """The errors with one more read, as a share of those with one less."""


class ErrorModel(NamedTuple):
    """The limits of one graph."""

    usual: float
    """The depth of sequence that occurs once, and that all strains share; 0 with no depths."""
    limits: tuple[Limit, ...]
    """By Shape."""

    @classmethod
    def fit(cls, graph: Topology, branches: Branches) -> "ErrorModel":
        """Find the genome's peak, and where the errors end."""
        usual = _usual_depth(graph)
        beside = np.where(branches.shapes == Shape.ISLAND, usual, branches.competing)
        beside = np.minimum(beside, usual)
        weak = (branches.depths <= ERROR_NEVER_DEPTH_RATIO * beside) & (beside > 0)
        of_shape = [weak & (branches.shapes == shape) for shape in Shape]
        tips = _histogram(branches.depths[of_shape[Shape.TIP]])
        reads = np.nansum(graph.depths * graph.n_kmers(np.arange(graph.n_segments)))
        if usual < COUNTS_MIN_DEPTH or _are_coverage_gaps(tips, reads / usual):
            return cls(usual, (Limit(ERROR_MAX_DEPTH_RATIO),) * len(Shape))
        limits = (_limit(branches.depths[x], beside[x], usual, tips) for x in of_shape)
        return cls(usual, tuple(limits))

    def sparing(self, share: float) -> "ErrorModel":
        """Return the model in which only a pile of errors can reach past this share."""
        limits = (limit._replace(share=min(limit.share, share)) for limit in self.limits)
        return self._replace(limits=tuple(limits))

    def deepest_error(self, shape: Shape, competing: Array) -> Floats:
        """Return the greatest depth that an error of this shape has beside each competing depth."""
        share, reads, cutoff, fall = self.limits[shape]
        # Capped, so that one copy of a repeat does not pass for an error beside all the others.
        baseline = np.minimum(competing, self.usual)
        # Deeper sequence is misread more often, so its errors fall off more slowly.
        odds = (1 / fall - 1) * self.usual / np.maximum(competing, 1e-6)
        scaled = np.maximum(reads * -np.log(fall) / np.log1p(np.maximum(odds, 1e-6)), cutoff)
        limit: Floats = np.clip(scaled, share * baseline, ERROR_NEVER_DEPTH_RATIO * baseline)
        return limit

    def errors(self, branches: Branches) -> Flags:
        """Flag the segments that are errors."""
        errors = np.zeros(len(branches.shapes), dtype=bool)
        for shape in Shape:
            at = np.flatnonzero(branches.shapes == shape)
            beside = (
                np.full(len(at), self.usual) if shape == Shape.ISLAND else branches.competing[at]
            )
            errors[at] = (branches.depths[at] <= self.deepest_error(shape, beside)) & (beside > 0)
        # Where a weak dead end forks, neither prong is deep beside the other.
        prongs = (branches.shapes == Shape.TIP) & ~branches.is_best
        errors |= prongs & (branches.depths <= self.limits[Shape.TIP].cutoff)
        return errors


def _usual_depth(graph: Topology) -> float:
    """Return the upper quartile of depth over the k-mers of the reads.

    Errors can be most of a graph's k-mers, but few of the reads'; and the median would be one
    strain's depth where strains differ much.
    """
    known = np.flatnonzero(graph.depths > 0)
    if not len(known):
        return 0.0
    known = known[np.argsort(graph.depths[known])]
    depths = graph.depths[known].astype(np.float64)
    sums = np.cumsum(depths * graph.n_kmers(known))
    return float(depths[np.searchsorted(sums, 0.75 * sums[-1])])


def _histogram(depths: Floats) -> Counter[int]:
    counts = np.bincount(np.rint(depths).clip(1, 1 << 16).astype(np.int64))
    return Counter({int(step): int(counts[step]) for step in np.flatnonzero(counts)})


def _falls(counts: Counter[int], step: int) -> bool:
    here, after = counts[step], counts[step + 1]
    return after < PILE_MAX_RATIO * here and (here - after) ** 2 > 4 * (here + after)


def _are_coverage_gaps(tips: Counter[int], genome_size: float) -> bool:
    """Tell the broken alleles of a rare strain from errors. If errors that several reads share
    fall off slowly, then reads err often, and there must be very many of them."""
    first = min(tips, default=1)
    fall = tips[first + 1] / max(tips[first], 1)
    if first == 1 or tips[first] < ALLELES_MIN_COUNT or fall < SLOW_FALL:
        return False
    return bool(tips[first] < PILE_MIN_SIZE * genome_size * min(fall, 1) ** first)


def _limit(depths: Floats, beside: Array, usual: float, tips: Counter[int]) -> Limit:
    if not len(depths):
        return Limit(ERROR_MAX_DEPTH_RATIO)
    counts = _histogram(depths)
    first = step = min(counts)
    while _falls(counts, step) or (
        _falls(tips, step) and tips[step] >= PILE_MIN_TIP_RATIO * counts[step]
    ):
        step += 1
    has_pile, reach = step > first, step
    fall = float(np.clip(counts[first + 1] / counts[first], 0.02, 0.5))
    while (
        reach < step + TAIL_MAX_READS and counts[first] * fall ** (reach - first) >= TAIL_MIN_COUNT
    ):
        reach += 1
    last = max(ERROR_MAX_DEPTH_RATIO * usual, reach if has_pile else 0)
    while step < min(last, 1 << 16) and not _alleles_start(counts, step):
        step += 1
    share = ERROR_MAX_DEPTH_RATIO
    if _alleles_start(counts, step):
        share = min(share, (step - 0.5) / usual)
    if has_pile:
        return Limit(share, min(step, reach) - PILE_MARGIN_READS, first + 0.5, fall)
    weak = depths[depths <= WEAK_MAX_DEPTH_RATIO * beside]
    at_cutoff = np.count_nonzero(weak <= CUTOFF_TOLERANCE * first)
    if first <= CUTOFF_MAX_READS and 0 < at_cutoff >= CUTOFF_MIN_SHARE * len(weak):
        return Limit(share, cutoff=CUTOFF_TOLERANCE * first)
    return Limit(share)


def _alleles_start(counts: Counter[int], step: int) -> bool:
    here, after = counts[step], counts[step + 1] + counts[step + 2]
    return here + after >= ALLELES_MIN_COUNT and after >= here > 0
