"""GFA2 lines as GFA 1.0, which every tool reads."""

from collections.abc import Iterator

import numpy as np

from gfatools_sb.gfa.kinds import Kind
from gfatools_sb.gfa.paths import PathLines, PathReader, step_lists
from gfatools_sb.gfa.records import GfaRecords, PairLines, each_block
from gfatools_sb.graph.arrays import NONE
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block
from gfatools_sb.writers.convert.translator import Translator, cigars, end_fields, put, translated

NO_PLACE = {b"G": "gap", b"F": "fragment", b"U": "unordered group"}
NO_LINE = "left out, as GFA1 has no such line"
SWAPPED = bytes.maketrans(b"ID", b"DI")


class ToGfa1(Translator):
    """Edges become links or containments, and ordered groups paths."""

    version = b"1.0"

    def segment_fields(self, lengths: Field, sequences: Field) -> Template:
        return [sequences, b"\tLN:i:", lengths]

    def translate(self, block: GfaRecords, pairs: PairLines) -> None:
        for letter, noun in NO_PLACE.items():
            self.drop(block, block.having(letter), noun, NO_LINE)
        custom = block.kept & (block.data[block.offsets[:-1]] != ord("#"))
        custom[block.having(b"HSEOLCJPW")] = False
        self.drop(block, np.flatnonzero(custom), "custom record", NO_LINE)
        block.kept[block.having(b"O")] = False

        edges = pairs.only(block.letters[pairs.lines] == ord("E"))
        self.drop(block, edges.lines[edges.kinds == Kind.INNER_EDGE], "inner edge", NO_LINE)
        edges = edges.only(edges.kinds != Kind.INNER_EDGE)
        ids, contains = block.fields(edges.lines, 2)[1], edges.kinds == Kind.CONTAINMENT
        tags, tagged_ids = block.tags(edges.lines, edges.tags, apart=b"ID:Z:")
        places = Numbers.where(contains, edges.in_order(edges.positions[::2])[0])
        template: Template = [
            Field(Words(Texts.of("LC"), contains)),
            *end_fields(block, edges, b"\t"),
            Field(places, b"\t", missing=b""),
            each(translated(cigars(block, edges), SWAPPED, edges.first == 1), b"\t"),
            each(tagged_ids.where(ids.are(b"*"), ids).texts(), b"\tID:Z:"),
            each(tags),
        ]
        put(block, edges.lines, template)

    def closing_lines(self) -> Iterator[bytes]:
        if not self.graph.origin.has_paths:
            return
        graph, reader, n_before = self.graph, PathReader(self.graph, self.text, self.graph.ties), 0
        for block in each_block(graph, self.text, lambda block: block):
            lines = PathLines.of(block, letters=b"O")
            paths = reader.read(block, lines)
            walks = paths.walks
            unlinked = (walks.steps == NONE) | walks.continued() & (paths.arcs(graph) == NONE)
            kept = ~walks.any(unlinked) & (walks.sizes() > 0)
            what = "left out, as the steps of a GFA1 path must be linked"
            self.lose(None, lines.lines[~kept], "ordered group", what)
            paths = paths.only(kept)
            numbered = zip(paths.names, n_before + 1 + paths.sources, strict=True)
            names = (f"unnamed_path_{n}" if name == "*" else name for name, n in numbered)
            steps = step_lists(graph, paths, np.full(len(paths), ord("P"), np.uint8))
            template: Template = [
                b"P\t",
                each(Texts.of(names)),
                each(steps, b"\t", b"\t*"),
                each(block.tags(lines.lines[kept], lines.steps.stops[kept])[0]),
                b"\n",
            ]
            yield format_block(template, np.arange(len(paths))).pool.tobytes()
            n_before += len(kept)
