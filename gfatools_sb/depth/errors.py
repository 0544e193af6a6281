"""Which segments of a graph are sequencing errors. `docs/editing.md` has the reasons.

An error is short, has a small share of the reads at its place, and is much shallower than the real
sequence around it.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.depth.branches import Branches, Shape, most_competing
from gfatools_sb.depth.shares import ERROR_MAX_SHARE, ShareModel
from gfatools_sb.graph.arrays import Flags
from gfatools_sb.graph.topology import Topology

# A real allele seldom comes to a dead end, so a tip is an error up to this many times the share.
TIP_SHARE_FACTOR = 3
# Under this typical depth, depths are relative, as Unicycler's are, and count no reads.
COUNTS_MIN_DEPTH = 2.5
# A relative depth of 1 then stands for this many reads.
NOMINAL_READS = 40
SAMPLED_SEGMENTS = 50_000


class ErrorModel(NamedTuple):
    """What errors look like in one graph."""

    tips: ShareModel
    bridges: ShareModel
    reads_per_depth: float
    deepest_island: float
    """An island has no competitor. It can be an error if it has at most this many reads."""

    @classmethod
    def fit(
        cls, graph: Topology, branches: Branches, among: Flags, max_share: float = ERROR_MAX_SHARE
    ) -> "ErrorModel":
        """Learn from the flagged segments. `max_share` is the greatest true share of an error."""
        typical = typical_depth(graph)
        scale = reads_per_depth(typical)
        reads, competing = scale * branches.depths, scale * branches.competing
        beaten = among & (reads > 0) & (reads < competing)
        tips, bridges = (beaten & (branches.shapes == x) for x in (Shape.TIP, Shape.BRIDGE))
        of_tips = ShareModel.fit(reads[tips], competing[tips], TIP_SHARE_FACTOR * max_share)
        of_bridges = ShareModel.fit(reads[bridges], competing[bridges], max_share)
        # An island is a tip that has lost its root, so it may be as deep as the tips that are
        # errors, or have two reads. It must also be well under the typical depth.
        wrong = reads[tips][of_tips.error_chances(reads[tips], competing[tips]) > 0.5]
        deepest = max(round(np.quantile(wrong, 0.99)) if len(wrong) else 0, 2) + 0.5
        return cls(of_tips, of_bridges, scale, min(deepest, scale * typical / 3))

    def errors(self, graph: Topology, branches: Branches) -> Flags:
        """Flag the segments that are more likely errors than not. The caller spares long ones."""
        scale = self.reads_per_depth
        reads = scale * branches.depths
        competing = scale * np.minimum(branches.competing, most_competing(graph))
        # One read can have any number of errors, but several seldom share more than two. Two
        # spoil at most 2k k-mers, and up to that length `branches.depths` is the plain depth.
        is_short = (branches.depths == graph.depths) | (np.rint(scale * graph.depths) <= 1)
        # Tips are judged as islands too: the prongs of a forked island have no deep competitor.
        errors: Flags = (branches.shapes != Shape.BRIDGE) & ~branches.is_best & is_short
        errors &= scale * graph.depths <= self.deepest_island
        for shape, model in ((Shape.TIP, self.tips), (Shape.BRIDGE, self.bridges)):
            at = np.flatnonzero((branches.shapes == shape) & (reads < competing))
            errors[at] |= model.error_chances(reads[at], competing[at]) > 0.5
        return errors


def typical_depth(graph: Topology) -> float:
    """Return the depth at which the median k-mer of the reads lies; 0 with no depths."""
    stride = graph.n_segments // SAMPLED_SEGMENTS + 1
    known = stride * np.flatnonzero(graph.depths[::stride] > 0)
    if not len(known):
        return 0.0
    known = known[np.argsort(graph.depths[known])]
    depths = graph.depths[known].astype(np.float64)
    sums = np.cumsum(depths * graph.n_kmers(known))
    return float(depths[np.searchsorted(sums, sums[-1] / 2)])


def reads_per_depth(typical: float) -> float:
    """Return the reads that a depth of 1 stands for, in a graph of this typical depth."""
    return NOMINAL_READS / typical if 0 < typical < COUNTS_MIN_DEPTH else 1.0
