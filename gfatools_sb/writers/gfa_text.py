"""The GFA lines of any graph: its file's, those made from its columns, or its source's, edited."""

from collections.abc import Callable, Iterator

import numpy as np

from gfatools_sb.gfa.kinds import Kind
from gfatools_sb.gfa.records import GfaRecords, each_block
from gfatools_sb.graph.arrays import NONE, Array, Counts, Floats
from gfatools_sb.graph.derived import Derived
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import SIGNS, Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block, format_rows
from gfatools_sb.writers.our_tags import OUR_HEADER, tags_written_before, without_tags


def gfa_text(graph: Graph) -> GfaText:
    """Return the graph's lines. The n-th S line is segment n."""
    origin = graph.origin
    if isinstance(origin, Derived):
        from gfatools_sb.writers.edited.text import EditedText

        return EditedText(graph, origin, _unannotated(gfa_text(origin.lineage.source)))
    text, depths, crossings = origin.gfa, origin.supplied_depths, origin.crossings
    if text is None:
        text = _Text(origin.name, lambda: _from_columns(graph))
    else:
        if origin.supplied is not None:
            text = _rewritten(graph, text, lambda block: _filled(block, graph.sequences))
        if depths is not None:
            text = _rewritten(graph, text, lambda block: _with_depths(block, depths))
    if crossings is not None and len(crossings):
        text = _rewritten(graph, text, lambda block: _with_crossings(block, crossings))
    return text


class _Text(GfaText):
    def __init__(self, name: str, blocks: Callable[[], Iterator[bytes]]) -> None:
        self.name, self.version, self.headers, self._blocks = name, 1, (), blocks

    @classmethod
    def like(cls, text: GfaText, blocks: Callable[[], Iterator[bytes]]) -> "_Text":
        self = cls(text.name, blocks)
        self.version, self.headers = text.version, text.headers
        self.is_mixed, self.open_arcs = text.is_mixed, text.open_arcs
        return self

    def blocks(self) -> Iterator[bytes]:
        return self._blocks()


def _rewritten(graph: Graph, text: GfaText, rewrite: Callable[[GfaRecords], bytes]) -> GfaText:
    return _Text.like(text, lambda: each_block(graph, text, rewrite))


def _unannotated(text: GfaText) -> GfaText:
    """An earlier run's tags speak of bubbles that an edit removes or renames."""
    stale = tags_written_before(text)
    if not stale:
        return text
    bare = _Text.like(text, lambda: (without_tags(block, stale) for block in text.blocks()))
    bare.headers = [header for header in text.headers if not header.startswith(OUR_HEADER)]
    return bare


def _filled(block: GfaRecords, sequences: Texts) -> bytes:
    """Put sequences on the S lines that have none. A line may lack even the `*`."""
    lines, segments, _, field, tags = block.segments()
    blank = (field.sizes() == 0) & (sequences.offsets[segments + 1] > sequences.offsets[segments])
    lines, starts = lines[blank], field.starts[blank]
    starts -= block.data[starts - 1] == ord("\t")
    template: Template = [
        each(Texts.cut(block.text, block.offsets[lines], starts), after=b"\t"),
        Field(Words(sequences, segments[blank])),
        each(block.after(lines, tags[blank])),
        b"\n",
    ]
    block.replace(lines, format_block(template, np.arange(len(lines))))
    return block.result()


def _with_depths(block: GfaRecords, depths: Floats) -> bytes:
    """Give S lines a new DP, which outranks their other depth tags. NaN leaves a line as it is."""
    lines, segments, _, _, tags = block.segments()
    given = ~np.isnan(depths[segments])
    return _with_tag(block, lines[given], tags[given], b"DP:f:", depths[segments[given]].round(4))


def _with_crossings(block: GfaRecords, crossings: Counts) -> bytes:
    """Give links a new RC, from the counts by arc. NONE leaves a line as it is."""
    pairs = block.pairs(b"LE")
    links = pairs.only((pairs.kinds == Kind.LINK) & (pairs.vertices != NONE).all(axis=0))
    arcs = block.graph.find_arcs(*map(np.ascontiguousarray, links.in_order(links.vertices)))
    given = (arcs != NONE) & (crossings[arcs] != NONE)
    return _with_tag(block, links.lines[given], links.tags[given], b"RC:i:", crossings[arcs[given]])


def _with_tag(block: GfaRecords, lines: Counts, tags: Counts, tag: bytes, values: Array) -> bytes:
    """End each line with a tag such as `DP:f:` and its value, in place of any of that name."""
    template: Template = [
        each(Texts.cut(block.text, block.offsets[lines], tags)),
        each(block.tags(lines, tags, tag[:3])[0]),
        Field(Numbers(values), b"\t" + tag, b"\n"),
    ]
    block.replace(lines, format_block(template, np.arange(len(lines))))
    return block.result()


def _segment_lines(graph: Graph) -> Iterator[bytes]:
    origin, first = graph.origin, 0
    tags = origin.depth_tags(graph)
    is_loaded = origin.supplied is not None or "sequences" in vars(graph)
    streamed = None if is_loaded else origin.streamed_sequences(graph)
    for sequences in streamed or [graph.sequences]:
        own = np.arange(first, min(first + len(sequences), graph.n_defined), dtype=np.int32)
        line: list[Field | bytes] = [
            Field(Words(graph.names, own), b"S\t", b"\t"),
            each(sequences, missing=b"*"),
            Field(Numbers.where(graph.has_length[own], graph.lengths[own]), b"\tLN:i:", b"", b""),
        ]
        for tag, (values, is_real) in tags.items():
            kind = b":f:" if is_real else b":i:"
            line.append(Field(Numbers(values[own]), b"\t" + tag + kind, missing=b""))
        yield from map(bytes, format_rows([*line, b"\n"], own - first))
        first += len(own)


def _from_columns(graph: Graph) -> Iterator[bytes]:
    yield b"H\tVN:Z:1.0\n"
    yield from _segment_lines(graph)

    links = graph.links
    link_line: list[Field | bytes] = [b"L"]
    for end in (links.source, links.target):
        link_line += [
            Field(Words(graph.names, end >> 1), b"\t"),
            Field(Words(SIGNS, end & 1), b"\t"),
        ]
    link_line.append(Field(Numbers(links.overlap), b"\t", b"M\n"))
    yield from map(bytes, format_rows(link_line, np.arange(len(links.source))))

    for paths in graph.path_batches():
        from gfatools_sb.gfa.paths import step_lists

        steps = step_lists(graph, paths, np.full(len(paths), ord("P"), dtype=np.uint8))
        path_line = [each(Texts.of(paths.names), b"P\t", b"\t"), each(steps, missing=b"*")]
        yield from map(bytes, format_rows([*path_line, b"\t*\n"], np.arange(len(paths))))
