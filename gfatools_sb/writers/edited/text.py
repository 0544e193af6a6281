"""One pass over the source's lines, which applies the lineage of an edited graph to them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gfatools_sb.errors import counted, located, warn
from gfatools_sb.gfa.kinds import Kind
from gfatools_sb.gfa.paths import PathLines, PathReader
from gfatools_sb.gfa.records import END_MARKS, GfaRecords, PairLines, each_block
from gfatools_sb.graph.arrays import NONE, Counts, Ids, ids_of
from gfatools_sb.graph.derived import Derived
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.paths import Change, Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import SIGNS, Numbers, Words
from gfatools_sb.text.lines import LineBlock
from gfatools_sb.text.rows import Field, each, format_block
from gfatools_sb.writers.edited.groups import with_groups_trimmed
from gfatools_sb.writers.edited.merged import MergedSegments
from gfatools_sb.writers.edited.paths import rewrite_paths

# The bases of each segment outside the overlap, in hifiasm's and gfatools' links.
STALE_LINK_TAGS = re.compile(rb"\tL[12]:i:\d+")
# The Q and Z lines of walk compressors, and any other record that spells a walk.
WALK = re.compile(rb"\t[<>][^\t]")
SPELLS_WALKS = "with a walk in a form that we cannot edit; left out"
MAY_BE_STALE = "of a kind that we do not know; kept, though the edit may have made it stale"


@dataclass
class Losses:
    """What became of the source's paths and other records."""

    n_records: int = 0
    """How many went that are no segments, links or paths."""
    n_lengthened: int = 0
    rerouted: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)

    @classmethod
    def of_paths(cls, origin: Derived) -> "Losses":
        """Return what became of the paths, without making any lines."""
        losses, source = cls(), origin.lineage.source
        for names, carried in source.each_batch(lambda paths: (paths.names, origin.carry(paths))):
            losses.add_paths(names, carried)
        return losses

    def add_paths(self, names: list[str], carried: Paths) -> None:
        """Count in a batch of the source's paths, from their names and what is left of them."""
        self.n_lengthened += int(np.count_nonzero(carried.having(Change.LENGTHENED)))
        self.rerouted += [carried.names[p] for p in ids_of(carried.having(Change.REROUTED))]
        dropped = np.setdiff1d(np.arange(len(names)), carried.sources)
        self.dropped += [names[p] for p in dropped.tolist()]


class _Rewritten(NamedTuple):
    block: GfaRecords
    n_dropped: int
    unknown: list[tuple[str, int]]
    path_lines: PathLines
    paths: Paths


class EditedText(GfaText):
    """The text of `graph`, from that of its source. `losses` are known once it has been read."""

    def __init__(self, graph: Graph, origin: Derived, source_text: GfaText) -> None:
        self.name, self.version = source_text.name, source_text.version
        self.headers = source_text.headers
        self.is_mixed, self.losses = source_text.is_mixed, Losses()
        self._graph, self._origin, self._text = graph, origin, source_text
        self._lineage, self._source = origin.lineage, origin.lineage.source
        # By segment of the source. The spare entries are for a name that it does not have.
        holders = self._lineage.places[::2] >> 1
        self._is_merged = np.append(self._lineage.merged, False)[holders]
        self._gone = holders == NONE
        sizes = [(g.n_segments, g.n_links) for g in (graph, self._source)]
        self._has_changed = sizes[0] != sizes[1]
        self._gone[-1] = origin.is_piece
        self._merged = (
            MergedSegments(graph, origin, self.version) if self._is_merged.any() else None
        )
        self._reader = PathReader(self._source, source_text, self._source.ties)

    def blocks(self) -> Iterator[bytes]:
        blocks = self._blocks()
        if self.version == 2:
            blocks = with_groups_trimmed(blocks, self._renamed)
        return filter(None, blocks)

    def _blocks(self) -> Iterator[bytes]:
        self.losses = losses = Losses()
        name_pieces = self._origin.piece_namer(self._graph)
        unknown: dict[str, list[int]] = {}
        rewritten = each_block(self._source, self._text, self._rewrite)
        for block, n_dropped, more, lines, paths in rewritten:
            for what, line in more:
                unknown.setdefault(what, [0, line])[0] += 1
            losses.n_records += n_dropped
            if lines.names:
                rewrite_paths(self._graph, block, lines, name_pieces(paths))
                losses.add_paths(lines.names, paths)
            yield block.result()
        for what, (count, line) in unknown.items():
            warn(located(self.name, line, f"{counted(count, 'record')} {what}"))

    def _rewrite(self, block: GfaRecords) -> _Rewritten:
        self._segments(block)
        n_dropped = self._pairs(block) + self._notes(block)
        unknown = list(self._unknown(block)) if self._has_changed else []
        lines = PathLines.of(block)
        paths = self._reader.read(block, lines)
        paths = self._origin.carry(paths) if paths else paths
        return _Rewritten(block, n_dropped, unknown, lines, paths)

    def _segments(self, block: GfaRecords) -> None:
        """A merged segment takes the line of its first part."""
        lines, segments = block.segments()[:2]
        block.kept[lines] = ~self._gone[segments] & ~self._is_merged[segments]
        if self._merged:
            lines, segments = lines[self._is_merged[segments]], segments[self._is_merged[segments]]
            holders = self._lineage.places[2 * segments] >> 1
            is_first = self._lineage.ends[2 * holders + 1] >> 1 == segments
            block.kept[lines[is_first]] = True
            block.replace(lines[is_first], self._merged.lines(holders[is_first]))

    def _pairs(self, block: GfaRecords) -> int:
        pairs, lineage = block.pairs(), self._lineage
        moves = self._is_merged[pairs.vertices >> 1].any(axis=0)
        kept = ~self._gone[pairs.vertices >> 1].any(axis=0)
        kept &= ~moves | (pairs.vertices != NONE).all(axis=0)
        links = ids_of(kept & (pairs.kinds == Kind.LINK))
        kept[links] = lineage.arcs(self._graph, *pairs.in_order(pairs.vertices)[:, links]) != NONE
        block.kept[pairs.lines] = kept

        letters = block.letters[pairs.lines]
        for letter in np.flatnonzero(np.bincount(letters[moves & kept])).tolist():
            self._move_pairs(block, bytes([letter]), pairs.only(moves & kept & (letters == letter)))
        return int(np.count_nonzero(~kept & (pairs.kinds != Kind.LINK)))

    def _move_pairs(self, block: GfaRecords, letter: bytes, pairs: PairLines) -> None:
        lineage, lines, is_gfa2 = self._lineage, pairs.lines, letter in b"EG"
        template: list[Field | bytes] = [letter]
        if is_gfa2:
            template += [b"\t", each(block.fields(lines, 2)[1].texts())]
        for vertices in lineage.places[pairs.vertices]:
            template.append(Field(Words(self._graph.names, vertices >> 1), b"\t"))
            template.append(Field(Words(SIGNS, vertices & 1), b"" if is_gfa2 else b"\t"))
        for side, vertices in enumerate(pairs.vertices if letter == b"E" else ()):
            interval, segments = slice(2 * side, 2 * side + 2), vertices >> 1
            positions = lineage.moved(segments, *pairs.positions[interval])
            lengths = self._graph.lengths[lineage.places[vertices] >> 1]
            for position, marked in zip(positions, pairs.marked[interval], strict=True):
                is_last = np.where(self._is_merged[segments], position == lengths, marked)
                template += [Field(Numbers(position), b"\t"), Field(Words(END_MARKS, is_last))]
        rests = block.after(lines, pairs.rests)
        text = format_block([*template, each(rests), b"\n"], np.arange(len(lines)))
        if letter == b"L" and b"\tL" in rests.pool.tobytes():
            text = LineBlock(STALE_LINK_TAGS.sub(b"", text.pool.tobytes())).texts()
        block.replace(lines, text)

    def _notes(self, block: GfaRecords) -> int:
        """Records of one segment go with it. Of those on a merged one, only reads can be moved."""
        lines, segments = block.notes()
        block.kept[lines] = (segments == NONE) | ~self._gone[segments] & ~self._is_merged[segments]
        reads = self._is_merged[segments] & (block.letters[lines] == ord("A"))
        if reads.any():
            self._move_reads(block, lines[reads], segments[reads])
        return int(np.count_nonzero(~block.kept[lines]))

    def _unknown(self, block: GfaRecords) -> Iterator[tuple[str, int]]:
        """Yield what becomes of each record that belongs to no one segment, and its line."""
        lines, segments = block.notes()
        unknown = np.union1d(lines[segments == NONE], np.flatnonzero(block.letters == 0))
        for line in unknown.tolist():
            text = block.line(line)
            if b"\t" in text.strip() and not text.startswith(b"#"):
                block.kept[line] = not WALK.search(text)
                yield MAY_BE_STALE if block.kept[line] else SPELLS_WALKS, block.first_line + line

    def _move_reads(self, block: GfaRecords, lines: Counts, segments: Ids) -> None:
        """An A line has a segment, an offset, a strand, a read, and the interval of the read."""
        fields = block.fields(lines, 7)
        offsets, starts, stops = (fields[at].integers() for at in (2, 5, 6))
        moved = self._lineage.moved(segments, offsets, offsets + stops - starts)[0]
        new, is_reverse = self._lineage.places[2 * segments], fields[3].are(b"-")
        template: list[Field | bytes] = [
            Field(Words(self._graph.names, new >> 1), b"A\t"),
            Field(Numbers(np.maximum(moved, 0)), b"\t"),
            Field(Words(SIGNS, new & 1 ^ is_reverse), b"\t"),
            each(block.after(lines, fields[3].stops)),
            b"\n",
        ]
        is_read = (offsets >= 0) & (starts >= 0) & (stops >= starts)
        block.kept[lines] = is_read & (is_reverse | fields[3].are(b"+"))
        block.replace(lines, format_block(template, np.arange(len(lines))))

    def _renamed(self, names: Texts) -> Texts:
        holders = self._lineage.places[2 * self._source.names.find(names)] >> 1
        chosen = np.where(holders == NONE, self._graph.n_segments + np.arange(len(names)), holders)
        return (self._graph.names + names).take(chosen)
