"""What the translations between the two versions of GFA share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np

from gfatools_sb.errors import counted, located, warn
from gfatools_sb.gfa.kinds import Form
from gfatools_sb.gfa.records import GfaRecords, PairLines, each_block
from gfatools_sb.graph.arrays import NONE, Array, Counts
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import SIGNS, Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block

INDELS = Texts.of("DI")


class Translator(ABC):
    """Rewrites a text block by block, and counts what is lost on the way."""

    version: bytes

    def __init__(self, graph: Graph, text: GfaText) -> None:
        self.graph, self.text = graph, text
        self._losses: dict[tuple[str, str], tuple[int, int | None]] = {}

    @abstractmethod
    def segment_fields(self, lengths: Field, sequences: Field) -> Template:
        """Return what stands between the name and the tags of an S line."""

    @abstractmethod
    def translate(self, block: GfaRecords, pairs: PairLines) -> None:
        """Rewrite or drop the lines that are no H or S lines."""

    def closing_lines(self) -> Iterable[bytes]:
        """Return the lines that follow all others."""
        return ()

    def lose(self, block: GfaRecords | None, lines: Array, noun: str, what: str) -> None:
        """Note that some lines cannot be carried over whole."""
        if len(lines):
            first = block.first_line + int(lines[0]) if block else None
            count, first = self._losses.get((noun, what), (0, first))
            self._losses[noun, what] = (count + len(lines), first)

    def drop(self, block: GfaRecords, lines: Array, noun: str, what: str) -> None:
        """Leave some lines out, and note it."""
        block.kept[lines] = False
        self.lose(block, lines, noun, what)

    def blocks(self) -> Iterator[bytes]:
        """Yield the new file."""
        yield b"H\tVN:Z:%s\n" % self.version
        for block, pairs in each_block(self.graph, self.text, self._common_lines):
            self.translate(block, pairs)
            yield block.result()
        yield from self.closing_lines()
        in_order = sorted(self._losses.items(), key=lambda loss: loss[1][1] or np.inf)
        for (noun, what), (count, line) in in_order:
            warn(located(self.text.name, line, f"{counted(count, noun)} {what}"))

    def _common_lines(self, block: GfaRecords) -> tuple[GfaRecords, PairLines]:
        for line in np.flatnonzero(block.letters == 0).tolist():
            block.kept[line] = block.line(line).strip(b" ") not in (b"", b"H")
        headers = block.having(b"H")
        tags = block.tags(headers, block.offsets[headers] + 1, apart=b"VN:")[0]
        block.kept[headers] = tags.sizes() > 0
        put(block, headers, [b"H", each(tags)])

        lines, segments, names, sequences, tag_starts = block.segments()
        lengths = Field(Numbers(self.graph.lengths[segments]))
        fields = self.segment_fields(lengths, each(sequences.texts(), missing=b"*"))
        tags = block.tags(lines, tag_starts, apart=b"LN:")[0]
        put(block, lines, [each(names.texts(), b"S\t", b"\t"), *fields, each(tags)])
        return block, block.pairs()


def put(block: GfaRecords, lines: Counts, template: Template) -> None:
    """Give some lines new text."""
    block.replace(lines, format_block([*template, b"\n"], np.arange(len(lines))))


def end_fields(block: GfaRecords, pairs: PairLines, between: bytes) -> list[Field]:
    """Return the two oriented segments of each line, the one that a link leaves first."""
    sides = map(pairs.in_order, (pairs.name_starts, pairs.name_stops, pairs.reverse))
    return [
        field
        for starts, stops, reverse in zip(*sides, strict=True)
        for field in (
            each(Texts.cut(block.text, starts, stops), b"\t"),
            Field(Words(SIGNS, reverse), between),
        )
    ]


def cigars(block: GfaRecords, pairs: PairLines) -> Texts:
    """Return each alignment as its own CIGAR, as the simplest one of its lengths, or as `*`."""
    own = pairs.forms == Form.CIGAR
    starts = np.where(own, pairs.alignment_starts, pairs.alignment_stops)
    written = Texts.cut(block.text, starts, pairs.alignment_stops)
    if own.all():
        return written
    (first, second), plain = pairs.covered, pairs.forms == Form.NUMBER
    uneven = plain & (first != second)
    template = [
        each(written),
        Field(Numbers.where(plain, np.minimum(first, second)), after=b"M", missing=b""),
        Field(Numbers.where(uneven, np.abs(first - second)), missing=b""),
        Field(Words(INDELS, np.where(uneven, second > first, NONE)), missing=b""),
        Field(Words(Texts.of("*"), np.where(own | plain, NONE, 0)), missing=b""),
    ]
    return format_block(template, np.arange(len(own)))


def translated(texts: Texts, table: bytes, chosen: Array | bool = True) -> Texts:
    """Return texts with the bytes of the chosen ones changed by a table from `bytes.maketrans`."""
    changed = np.frombuffer(table, dtype=np.uint8)[texts.pool]
    by_byte = np.broadcast_to(chosen, len(texts)).repeat(texts.sizes())
    return Texts(np.where(by_byte, changed, texts.pool), texts.offsets)
