"""What stays in a GFA file until a job asks for it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.gfa.kinds import Kind
from gfatools_sb.gfa.records import GfaRecords, each_block
from gfatools_sb.graph.arrays import Counts
from gfatools_sb.graph.origin import DepthTag, GfaText, Origin, Then, Ties, Wanted
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.graph.topology import Topology

IGNORED = {
    Kind.CONTAINMENT: "containment",
    Kind.INNER_EDGE: "inner edge",
    Kind.JUMP: "jump",
    Kind.GAP: "gap",
}


class Stable(NamedTuple):
    """rGFA's rank-0 segments: the sequence that each lies on, and where."""

    names: Texts
    segments: Counts
    offsets: Counts


class _Details(NamedTuple):
    sequences: Texts
    depth_tags: dict[bytes, DepthTag]
    other_names: Texts


class GfaOrigin(Origin):
    """A GFA file. It is not read again for a kind of record that it does not have."""

    gfa: GfaText

    def __init__(self, text: GfaText, counts: Counts, stable: Stable) -> None:
        """`counts` has the number of lines of each Kind that is rarer than links."""
        super().__init__(text.name, f"GFA{text.version}")
        self.gfa, self._stable = text, stable
        self.ignored = {noun: int(counts[kind]) for kind, noun in IGNORED.items() if counts[kind]}
        self.has_paths = bool(counts[Kind.PATH])
        self._ties = None if self.ignored or counts[Kind.FRAGMENT] else Ties()
        self._details: _Details | None = None

    def sequences(self, graph: Topology) -> Texts:
        return self._detailed(graph).sequences

    def depth_tags(self, graph: Topology) -> dict[bytes, DepthTag]:
        return self._detailed(graph).depth_tags

    def other_names(self, graph: Topology) -> Texts:
        return self._detailed(graph).other_names

    def paths(self, graph: Topology, wanted: Wanted | None, then: Then) -> Iterator[Any]:
        from gfatools_sb.gfa.paths import PathLines, PathReader

        reader = PathReader(graph, self.gfa, self.ties(graph))

        def load(block: GfaRecords) -> list[Any]:
            lines = PathLines.of(block, wanted)
            return [then(reader.read(block, lines))] if lines.names else []

        return (batch for batches in each_block(graph, self.gfa, load) for batch in batches)

    def path_names(self, graph: Topology) -> list[str]:
        from gfatools_sb.gfa.paths import PathLines

        blocks = each_block(graph, self.gfa, lambda block: PathLines.of(block).names)
        return [name for names in blocks for name in names]

    def stable_paths(self) -> Iterator[Path]:
        return Path.stable(*self._stable)

    def ties(self, graph: Topology) -> Ties:
        if self._ties is None:
            blocks = each_block(graph, self.gfa, GfaRecords.ties)
            self._ties = Ties._make(map(np.concatenate, zip(*blocks, strict=True)))
        return self._ties

    def _detailed(self, graph: Topology) -> _Details:
        """Load in one pass all that merging needs."""

        def load(block: GfaRecords) -> tuple[Texts, list[Any], Texts]:
            lines = block.segments()
            return lines.sequences.texts(), list(block.depth_tags(lines)), block.ids(b"POUEG")

        if self._details is None:
            sequences, names = GrowingTexts(), GrowingTexts()
            tags: dict[bytes, DepthTag] = {}
            for more_sequences, more_tags, more_names in each_block(graph, self.gfa, load):
                for tag, values, is_real in more_tags:
                    known = tags.get(tag) or DepthTag(np.full(graph.n_segments, np.nan), False)
                    known.values[len(sequences) :][: len(values)] = values
                    tags[tag] = DepthTag(known.values, known.is_real or is_real)
                sequences.extend(more_sequences)
                names.extend(more_names)
            self._details = _Details(sequences.take(), tags, names.take())
        return self._details
