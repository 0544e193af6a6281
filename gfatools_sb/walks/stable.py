"""rGFA's stable coordinates. The tags SN and SO place each segment on a named sequence."""

import numpy as np

from gfatools_sb.gfa.records import GfaRecords, each_block
from gfatools_sb.graph.arrays import NONE, Counts, Flags, Ids, offsets_of, spans
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.graph.walks import WalkList


class StableSequences:
    """rGFA's stable sequences, concatenated so that one binary search finds any position."""

    def __init__(self, graph: Graph) -> None:
        names, listed = GrowingTexts(), [np.empty(0, dtype=np.int64)]
        for more, offsets in each_block(graph, graph.origin.gfa, _tags) if graph.origin.gfa else ():
            names.extend(more)
            listed.append(offsets)
        offsets = np.concatenate(listed)
        segments = np.flatnonzero(offsets >= 0)
        numbers, self.names = names.take().take(segments).numbered()
        self.lengths = np.zeros(len(self.names) + 1, dtype=np.int64)
        """Each sequence's length, to the end of its last segment. A final 0 is for NONE."""
        np.maximum.at(self.lengths, numbers, offsets[segments] + graph.lengths[segments])
        self._origins = offsets_of(self.lengths[:-1])
        starts = self._origins[numbers] + offsets[segments]
        order = np.argsort(starts, kind="stable")
        self._segments, self._starts = segments[order], starts[order]
        self._stops = self._starts + graph.lengths[self._segments]

    def walks(
        self, sequences: Ids, starts: Counts, stops: Counts
    ) -> tuple[WalkList, Counts, Counts]:
        """Return the walk that covers each interval, and its extra bases to the left and right.

        The walk is empty if an end of the interval lies on no segment.
        """
        known: Flags = (sequences != NONE) & (starts >= 0) & (starts < stops)
        known &= stops <= self.lengths[sequences]
        if not known.any():
            return WalkList(np.empty(0, np.int32), offsets_of(known)), 0 * starts, 0 * starts
        starts, stops = starts + self._origins[sequences], stops + self._origins[sequences]
        firsts = np.searchsorted(self._starts, starts, "right") - 1
        lasts = np.searchsorted(self._starts, stops, "left") - 1
        known &= (firsts >= 0) & (starts < self._stops[firsts]) & (stops <= self._stops[lasts])
        ends = np.where(known, lasts + 1, firsts)
        steps = (2 * self._segments[spans(firsts, ends)]).astype(np.int32)
        walks = WalkList(steps, offsets_of(ends - firsts))
        return walks, starts - self._starts[firsts], self._stops[lasts] - stops


def _tags(block: GfaRecords) -> tuple[Texts, Counts]:
    lines, _, _, _, tags = block.segments()
    names, offsets = (block.tags(lines, tags, tag)[1] for tag in (b"SN:Z:", b"SO:i:"))
    return names.texts(), np.where(names.sizes() > 0, offsets.whole_numbers(), NONE)
