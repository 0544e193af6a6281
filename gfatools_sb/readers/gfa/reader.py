"""The first pass over a GFA file: threads scan its blocks, and we take them in order."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from gfatools_sb.gfa.kinds import Kind
from gfatools_sb.graph.arrays import Counts, Growing, ids_of, sorted_set
from gfatools_sb.graph.origin import Lines
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers._symbols import renumber_words
from gfatools_sb.readers.collector import Collector, Draft, warn_of
from gfatools_sb.readers.gfa._totals import divide_counts
from gfatools_sb.readers.gfa.origin import GfaOrigin, Stable
from gfatools_sb.readers.gfa.scan import ODDITIES, Block, scan
from gfatools_sb.readers.gfa.text import SourceText
from gfatools_sb.readers.gfa.tidy import tidy
from gfatools_sb.readers.numbering import Numbering
from gfatools_sb.readers.source import Source

# A record with its tab; or with blanks, one that prose is unlikely to resemble.
RECORD = re.compile(
    rb"^[ \t]*(?:[HSLCJPWEFGOU]\t|H_\w\w:\w:|S_\S+_(?:\d+_)?[ACGTNacgtn*]+\s|L_\S+_[+-]_)".replace(
        b"_", rb"(?: |\xc2\xa0)+"
    ),
    re.MULTILINE,
)
CONTENT = re.compile(rb"^[ \t]*[^\s#]", re.MULTILINE)
VERSION = re.compile(rb"\tVN:[Zz]:([12])")
NAME = re.compile(rb"\n[SL]\t([^\t\n]+)")
SAMPLE_NAMES = 100
RESPACED = ("line", "with blanks between the fields, or around one; read as tabs")
UNMARKED = ("edge", "to a segment's end with no $; read as a link")


def recognises(head: bytes) -> bool:
    """Tell whether the text has a GFA record, or nothing but comments."""
    content = CONTENT.search(head)
    if content is None:
        return True
    first_line = head[content.start() : content.start() + 200].partition(b"\n")[0]
    foreign = content[0][-1:] in b">@" or b"\0" in first_line
    return not foreign and RECORD.search(head) is not None


def read(source: Source) -> Graph:
    """Read the topology. Sequences and paths stay in the file."""
    numbering = Numbering.of(name[1] for name in islice(NAME.finditer(source.head), SAMPLE_NAMES))
    reader = _Reader(source, numbering)
    for block in ordered_map(partial(_scan_lines, numbering), reader.lines()):
        reader.add(block)
    return reader.finish()


def _scan_lines(numbering: Numbering, lines: Lines) -> Block:
    block = scan(lines.text, numbering)
    if lines.bases:
        block.lengths[:] = lines.bases
    return block


class _Reader:
    def __init__(self, source: Source, numbering: Numbering) -> None:
        self.text = SourceText(source)
        self._source = source
        self._collector = Collector(source, numbering)
        # One byte for each line is all that later messages need to find a record's line.
        self._kinds = Growing(np.uint8)
        self._depth_tags = Growing(np.uint8)
        self._n_ends = 0
        self._headers: dict[bytes, None] = {}
        self._untidy = False
        self._oddities: dict[tuple[str, str], tuple[int, int]] = {}
        self._claims: list[Counts] = []
        self._stable: list[Counts] = []
        self._stable_names = GrowingTexts()
        self._has_gfa1 = False
        self._open_ends = Growing(np.int32)
        self._stating: list[bytes] = []
        self._last_line: list[bytes] = []

    def lines(self) -> Iterator[Lines]:
        """Yield what is to be scanned. The bulk of a path is, only if it may state overlaps."""
        bulk: list[bytes] = []
        for piece in self.text.pieces():
            if isinstance(piece, bytes):
                self._last_line = []
                bulk += [piece] if bulk or piece[:2] in (b"P\t", b"W\t", b"O\t") else []
                continue
            text = piece.text
            self._last_line = [*bulk, b"\n"] if bulk else [text[text.rfind(b"\n", 0, -1) + 1 :]]
            if text.startswith(b"P") and any(b"M," in part for part in bulk[-2:]):
                piece = Lines(b"".join(self._last_line))
            bulk = []
            yield piece

    def add(self, block: Block) -> None:
        first_line = len(self._kinds) + 1
        if block.fault:
            raise self._source.error(first_line + len(block.kinds), block.complaint())
        oddities = dict(zip(ODDITIES, block.oddities, strict=True))
        if block.respaced:
            self._untidy, oddities[RESPACED] = True, block.respaced
        for oddity, (count, line) in oddities.items():
            if count:
                before, line = self._oddities.get(oddity, (0, first_line + line))
                self._oddities[oddity] = (before + count, line)
        for start in block.headers.tolist():
            self._headers[block.line_at(start)] = None
        self._stating += map(block.line_at, block.stating.tolist())
        self._open_ends.extend(self._n_ends + 2 * block.open_links)
        self._has_gfa1 |= block.version1
        if block.version2:
            self.text.version = 2
        if len(block.claims):
            self._claims.append(np.add(block.claims, (self._n_ends, 0)))
        if len(block.stable):
            self._stable.append(np.add(block.stable[:, ::3], (len(self._depth_tags), 0)))
            self._stable_names.extend(Texts.cut(block.text, *block.stable[:, 1:3].T))

        if len(block.word_pool):
            numbers = self._collector.number_words(Texts(block.word_pool, block.word_offsets))
            renumber_words(block.symbols, numbers, 0)
            renumber_words(block.ends, numbers, 1)
        names = Texts(block.name_pool, block.name_offsets)
        self._collector.add_segments(names, block.symbols, block.lengths, block.depths)
        self._collector.add_links(block.ends, block.overlaps)
        self._kinds.extend(block.kinds)
        self._depth_tags.extend(block.depth_tags)
        self._n_ends += len(block.ends)

    def finish(self) -> Graph:
        kinds = self._kinds.take()

        def line_of(kind: Kind, number: int) -> int:
            return int(np.flatnonzero(kinds == kind)[number]) + 1

        draft = self._collector.draft(
            lambda segment: line_of(Kind.SEGMENT, segment), lambda link: line_of(Kind.LINK, link)
        )
        rare = np.bincount(kinds[kinds > Kind.LINK.value], minlength=len(Kind))
        is_unknown = draft.lengths < 0
        draft.empty = ids_of(draft.lengths[: len(draft.names)] == 0)
        draft.lengths[is_unknown] = 0
        open_ends = self._open_ends.take()[: None if self._stating else 0]
        open_ends = draft.ends[np.stack([open_ends, open_ends + 1], axis=1)]
        if self._claims:
            true, false = _judge_claims(draft, np.concatenate(self._claims))
            if len(true):
                self._oddities[UNMARKED] = (len(true), line_of(Kind.LINK, true[0]))
            rare[Kind.INNER_EDGE] += len(false)
        for (noun, what), (count, line) in self._oddities.items():
            warn_of(self._source, count, noun, what, line)
        overlap = draft.overlaps
        if not isinstance(overlap, int):
            overlap = int(np.median(overlap)) if len(overlap) else 0
        divide_counts(draft.depths, self._depth_tags.take(), draft.lengths, overlap)

        self.text.headers, self.text.untidy = list(self._headers), self._untidy
        declared = {int(v) for header in self._headers for v in VERSION.findall(header)}
        if not len(draft.names) and 2 in declared:
            self.text.version = 2
        self.text.is_mixed = bool(declared.union([1] * self._has_gfa1) - {self.text.version})
        stable = np.concatenate([np.empty((0, 2), dtype=np.int64), *self._stable])
        stable_segments = Stable(self._stable_names.take(), stable[:, 0], stable[:, 1])
        origin = GfaOrigin(self.text, rare, stable_segments)
        graph = draft.finish(origin)
        may_be_cut = not self._source.ends_in_line_feed and Kind.PATH in kinds[-1:]
        if not may_be_cut and not len(open_ends):
            return graph

        from gfatools_sb.readers.gfa.path_checks import check_last_path, with_path_overlaps

        if may_be_cut:
            check_last_path(graph, self.text, tidy(b"".join(self._last_line))[0], len(kinds))
        return with_path_overlaps(graph, self.text, open_ends, b"\n".join([*self._stating, b""]))


def _judge_claims(draft: Draft, claims: Counts) -> tuple[Counts, Counts]:
    """Drop the edges that stop short of their segment's end. Return the links kept and dropped."""
    ends, positions = claims.T
    false = sorted_set(ends[draft.lengths[draft.ends[ends] >> 1] != positions] >> 1)
    dropped = np.zeros(len(draft.ends) // 2, dtype=bool)
    dropped[false] = True
    draft.drop_links(dropped)
    return sorted_set(ends[~dropped[ends >> 1]] >> 1), false
