"""Velvet's LastGraph, Graph and Graph2. A node of n k-mers is a segment of n + k - 1 bases."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain

import numpy as np

from gfatools_sb.errors import counted, quoted
from gfatools_sb.graph.arrays import Counts, Floats, Growing, Symbols, offsets_of, spans
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.graph.topology import MAX_LENGTH, MAX_SEGMENTS, Topology
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers import _velvet_bases
from gfatools_sb.readers._velvet import Scan
from gfatools_sb.readers.collector import Collector
from gfatools_sb.readers.source import Source

MAX_K = 2_000
# Nodes, reads, k, and in all but the oldest files whether both strands were used.
FIRST_LINE = re.compile(
    rb"(\d{1,18})[ \t]+\d+[ \t]+(\d{1,18})(?:[ \t]+\d+)?[ \t]*(?:\n|\Z)(?=\s*(?:NODE\s|\Z))"
)
Ending = IntEnum(
    "Ending",
    "BLOCK_END SHORT_READS UNREADABLE_LINE TOO_FEW_FIELDS PREGRAPH BAD_ID BAD_SEQUENCE",
    start=0,
)
COMPLAINTS = {
    Ending.UNREADABLE_LINE: "the line {} is not one that Velvet writes; the file is damaged",
    Ending.TOO_FEW_FIELDS: "the line {} has too few fields; is the file cut short?",
    Ending.PREGRAPH: "a node without coverage: this is Velvet's PreGraph, which has no arcs. "
    "Use LastGraph",
    Ending.BAD_ID: f"the line {{}} names a node outside 1 to {MAX_SEGMENTS - 1:,}, the limit",
    Ending.BAD_SEQUENCE: "the bases here are not as many as their NODE line says; "
    "is the file cut short?",
}


@dataclass
class Block:
    """The columns of a block. Lines count from its start."""

    text: bytes
    nodes: Counts
    """Id, k-mers and line; where the id starts and stops; where each strand's bases start."""
    coverages: Floats
    """The k-mers of short reads on each node."""
    ends: Symbols
    arc_lines: Counts
    passages: Counts
    """A node, and the k-mers of a long read on it."""
    n_lines: int
    ending: int


def recognises(head: bytes) -> bool:
    """Tell whether the text starts with Velvet's counts and then a node."""
    return FIRST_LINE.match(head) is not None


def read(source: Source) -> Graph:
    """Read the topology. Depth is that of contigs.fa: k-mers of all reads, over the node's."""
    first = FIRST_LINE.match(source.head)
    assert first is not None
    n_nodes, k = map(int, first.groups())
    if n_nodes > MAX_SEGMENTS:
        raise source.error(1, f"has more than {MAX_SEGMENTS:,} segments, the limit")
    if not 0 < k <= MAX_K:
        raise source.error(1, f"k is {k:,}, outside 1 to {MAX_K:,}, the limit")

    collector = Collector(source)
    ids, node_lines, arc_lines = Growing(np.uint32), _LineNumbers(), _LineNumbers()
    long_reads = np.zeros(0)  # by id
    for first_line, block in _blocks(source):
        own, kmers, lines, starts, stops = block.nodes.T[:5]
        if kmers.max(initial=0) + k - 1 > MAX_LENGTH:
            line = first_line + int(lines[kmers.argmax()])
            raise source.error(line, f"the node is longer than {MAX_LENGTH:,} bases, the limit")
        depths = block.coverages / np.where(kmers > 0, kmers, np.nan)
        names = Texts.cut(block.text, starts, stops)
        collector.add_segments(names, own, kmers + k - 1, depths.astype(np.float32))
        collector.add_links(block.ends, k - 1)
        ids.extend(own)
        node_lines.extend(first_line + lines)
        arc_lines.extend(first_line + block.arc_lines)
        if len(block.passages):
            if len(long_reads) <= len(ids):
                long_reads = np.pad(long_reads, (0, len(ids) + 1 - len(long_reads)))
            np.add.at(long_reads, *block.passages[block.passages[:, 0] < len(long_reads)].T)
    if len(ids) < n_nodes and not arc_lines:
        found = f"has {len(ids):,} of the {counted(n_nodes, 'node')} that its first line promises"
        raise source.error(None, f"{found}; is the file cut short?")

    draft = collector.draft(node_lines.__getitem__, arc_lines.__getitem__)
    all_ids = ids.take()
    passed = np.flatnonzero(all_ids < len(long_reads))
    n_kmers = np.maximum(draft.lengths[passed] - (k - 1), 1)
    draft.depths[passed] += long_reads[all_ids[passed]] / n_kmers
    return draft.finish(VelvetOrigin(source, k, len(all_ids)))


class VelvetOrigin(Origin):
    """A Velvet graph file."""

    def __init__(self, source: Source, k: int, n_nodes: int) -> None:
        super().__init__(source.name, "Velvet")
        self._source, self._k, self._n_nodes = source, k, n_nodes

    def sequences(self, graph: Topology) -> Texts:
        return self._filled(graph, self._with_holes())

    def streamed_sequences(self, graph: Topology) -> Iterator[Texts]:
        """A hole is filled from the ends of the nodes around it, so a first pass keeps those."""
        overlap, first = self._k - 1, 0
        has_hole = graph.lengths[: self._n_nodes] < 2 * overlap
        parts = (_ends(part, overlap) for part in self._with_holes()) if has_hole.any() else ()
        ends = self._filled(graph, parts)
        for part in self._with_holes():
            short = np.flatnonzero(has_hole[first : first + len(part)])
            places = spans(part.offsets[short], part.offsets[short + 1])
            part.pool[places] = ends.take(first + short).pool
            first += len(part)
            yield part

    def _with_holes(self) -> Iterator[Texts]:
        n_left = self._n_nodes
        for _, block in _blocks(self._source):
            pool, sizes = _velvet_bases.spell(block.text, block.nodes, self._k)
            yield Texts(pool, offsets_of(sizes))
            if (n_left := n_left - len(sizes)) <= 0:
                break

    def _filled(self, graph: Topology, parts: Iterable[Texts]) -> Texts:
        growing = GrowingTexts()
        for part in parts:
            growing.extend(part)
        sequences, (rows, targets) = growing.take(), graph.arcs[:2]
        _velvet_bases.fill_holes(sequences.pool, sequences.offsets, rows, targets, self._k - 1)
        return sequences


def _ends(sequences: Texts, count: int) -> Texts:
    """Return the sequences without what lies between their first and last `count` bases."""
    starts, stops = sequences.offsets[:-1], sequences.offsets[1:]
    cuts = [starts, starts + count, np.maximum(stops - count, starts + count), stops]
    halves = Texts.cut(sequences.pool, *np.stack(cuts, axis=1).reshape(-1, 2).T)
    return Texts(halves.pool, halves.offsets[::2].copy())


class _LineNumbers:
    """The line of each record, for messages. Evenly spaced lines take no room."""

    def __init__(self) -> None:
        self._pieces: list[range | Counts] = []

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def __getitem__(self, record: int) -> int:
        for piece in self._pieces:
            if record < len(piece):
                break
            record -= len(piece)
        return int(piece[record])

    def extend(self, lines: Counts) -> None:
        steps = np.diff(lines)
        if len(steps) and steps.min() == steps.max():
            self._pieces.append(range(lines[0], lines[-1] + 1, steps[0]))
        elif len(lines):
            self._pieces.append(lines)


def _blocks(source: Source) -> Iterator[tuple[int, Block]]:
    """Yield each block of the graph with the number of its first line. Threads scan ahead."""
    first_line, texts = 2, _whole_nodes(source)
    for block in ordered_map(lambda text: Block(text, **Scan(text).found), texts):
        if block.ending > Ending.SHORT_READS:
            line = quoted(block.text.split(b"\n", block.n_lines + 1)[block.n_lines].expandtabs(1))
            complaint = COMPLAINTS[Ending(block.ending)].format(line)
            raise source.error(first_line + block.n_lines, complaint)
        yield first_line, block
        if block.ending == Ending.SHORT_READS:
            break
        first_line += block.n_lines
    # The rest is of no use, but a pipe must be emptied, and compressed data has a checksum.
    for _ in texts:
        pass


def _whole_nodes(source: Source) -> Iterator[bytes]:
    """Yield the lines after the first, in blocks that keep each node's three together."""
    blocks, held = source.blocks(), b""
    for block in chain([next(blocks, b"").partition(b"\n")[2]], blocks):
        block, cut = held + block, len(held) + len(block)
        start = cut
        for _ in range(2):
            start = block.rfind(b"\n", 0, max(start - 1, 0)) + 1
            cut = start if block.startswith(b"NODE", start) else cut
        block, held = block[:cut], block[cut:]
        if block:
            yield block
    if held:
        yield held
