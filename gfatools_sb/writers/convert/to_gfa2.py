"""GFA1 lines as GFA2."""

import numpy as np

from gfatools_sb.gfa.kinds import Form, Kind
from gfatools_sb.gfa.paths import PathLines, steps_as_group
from gfatools_sb.gfa.records import END_MARKS, GfaRecords, PairLines
from gfatools_sb.graph.arrays import NONE, Array, Counts
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.paths import DistinctNames
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts, decode
from gfatools_sb.text.columns import Numbers, Words
from gfatools_sb.text.rows import Field, Template, each
from gfatools_sb.writers.convert.translator import Translator, cigars, end_fields, put, translated

# GFA2 has four operations: M, D, I and P.
OPERATIONS = bytes.maketrans(b"=XNSH", b"MMDIP")
TOO_FEW_FIELDS = ("line", "with too few fields; left out")


class ToGfa2(Translator):
    """Links and containments become edges, jumps gaps, and paths and walks ordered groups."""

    version = b"2.0"

    def __init__(self, graph: Graph, text: GfaText) -> None:
        super().__init__(graph, text)
        self._distinct = DistinctNames(set(), "_")

    def segment_fields(self, lengths: Field, sequences: Field) -> Template:
        return [lengths, b"\t", sequences]

    def translate(self, block: GfaRecords, pairs: PairLines) -> None:
        letters = block.letters[pairs.lines] * (pairs.kinds != Kind.OTHER)
        unread = pairs.lines[letters == 0]
        self.drop(block, unread[block.letters[unread] != ord("G")], *TOO_FEW_FIELDS)
        self._links(block, pairs.only(letters == ord("L")))
        self._containments(block, pairs.only(letters == ord("C")))
        self._jumps(block, pairs.only(letters == ord("J")))
        self._paths(block, PathLines.of(block, letters=b"PW"))

    def _links(self, block: GfaRecords, links: PairLines) -> None:
        lengths, covered = self.graph.lengths_of(links.vertices), links.covered
        if (is_open := links.forms == Form.UNSTATED).any():  # a path may have told the overlap
            told = self.graph.arcs.overlaps[self.graph.find_arcs(*links.vertices)] * is_open
            covered, links.forms[told > 0] = covered + told, Form.NUMBER
        # An edge over a whole segment would be a containment, and no longer a link.
        most = np.maximum(lengths - 1, 0)
        too_long, known = (covered > most).any(axis=0), lengths.all(axis=0)
        for lines, why in (
            (links.lines[too_long & known], "as long as a segment"),
            (links.lines[too_long & ~known], "on a segment of unknown length"),
        ):
            self.lose(block, lines, "link", f"with an overlap {why}, cut short to stay a link")
        covered = np.where(too_long, np.minimum(covered, most).min(axis=0), covered)
        links = links._replace(covered=covered, forms=np.where(too_long, Form.NUMBER, links.forms))
        at_end = links.reverse == [[0], [1]]
        starts = at_end * (lengths - covered)
        self._edges(block, links, starts, starts + covered, at_end & (covered == 0), at_end)

    def _containments(self, block: GfaRecords, pairs: PairLines) -> None:
        (outer, inner), starts = self.graph.lengths_of(pairs.vertices), pairs.positions[0]
        placed = (starts >= 0) & (starts < outer) & (inner > 0)
        what = "with no place on its container; left out"
        self.drop(block, pairs.lines[~placed], "containment", what)
        stops = np.minimum(starts + np.where(pairs.covered[0], pairs.covered[0], inner), outer)
        sides = (
            (starts, 0 * starts),
            (stops, inner),
            (starts < 0, inner < 0),
            (stops == outer, placed),
        )
        self._edges(block, pairs.only(placed), *(np.array(side)[:, placed] for side in sides))

    def _edges(self, block: GfaRecords, pairs: PairLines, *columns: Array) -> None:
        """`columns` are by side: starts, stops, and whether each of those is a segment's end."""
        tags, ids = block.tags(pairs.lines, pairs.tags, apart=b"ID:Z:")
        named = np.flatnonzero(ids.sizes())
        names = self._unique(block, pairs.lines[named], ids.take(named).texts())
        rows = np.where(ids.sizes() > 0, np.cumsum(ids.sizes() > 0) - 1, NONE)
        template: list[Field | bytes] = [
            b"E\t",
            Field(Words(names, rows), missing=b"*"),
            *end_fields(block, pairs, b""),
        ]
        for start, stop, *marks in zip(*columns, strict=True):
            for position, mark in zip((start, stop), marks, strict=True):
                template += [Field(Numbers(position), b"\t"), Field(Words(END_MARKS, mark))]
        alignments = translated(cigars(block, pairs), OPERATIONS)
        put(block, pairs.lines, [*template, each(alignments, b"\t"), each(tags)])

    def _jumps(self, block: GfaRecords, jumps: PairLines) -> None:
        what = "of unknown distance, which GFA2 cannot say; written as 0"
        self.lose(block, jumps.lines[jumps.forms != Form.NUMBER], "jump", what)
        distances = Field(Numbers(jumps.positions[0]), b"\t", b"\t*")
        tags = each(block.tags(jumps.lines, jumps.tags)[0])
        put(block, jumps.lines, [b"G\t*", *end_fields(block, jumps, b""), distances, tags])

    def _paths(self, block: GfaRecords, paths: PathLines) -> None:
        steps, has_jumps = steps_as_group(block, paths)
        kept, lines = steps.sizes() > 0, paths.lines
        self.drop(block, lines[~paths.whole], *TOO_FEW_FIELDS)
        what = "with no steps, or a blank in a step's name; left out"
        self.drop(block, lines[paths.whole & ~kept], "path", what)
        what = "with jumps, which GFA2 does not mark among the steps"
        self.lose(block, lines[has_jumps], "path", what)
        offset = (paths.letters == ord("W")) & ~paths.starts.are(b"0") & ~paths.starts.are(b"*")
        what = "with a start offset, which GFA2 lacks; kept in the name"
        self.lose(block, lines[offset & paths.whole], "walk", what)
        ranges = zip(paths.starts.texts().each_raw(), paths.ends.texts().each_raw(), strict=True)
        names = Texts.of(
            name + decode(b":%s-%s" % bounds) * has_offset
            for name, bounds, has_offset in zip(paths.names, ranges, offset.tolist(), strict=True)
        )
        template: Template = [
            b"O\t",
            each(self._unique(block, lines[kept], names.take(kept))),
            each(steps.take(kept), b"\t"),
            each(block.tags(lines[kept], paths.steps.stops[kept])[0]),
        ]
        put(block, lines[kept], template)

    def _unique(self, block: GfaRecords, lines: Counts, wanted: Texts) -> Texts:
        """Segments, edges and groups share one set of names in GFA2."""
        stems = list(wanted)
        names, pending = stems.copy(), np.arange(len(stems))
        while len(pending):
            for row in pending.tolist():
                names[row] = self._distinct(stems[row])
            tried = Texts.of(names[row] for row in pending.tolist())
            pending = pending[self.graph.names.find(tried) != NONE]
        changed = np.array([a != b for a, b in zip(stems, names, strict=True)], dtype=bool)
        self.lose(block, lines[changed], "name", "that GFA2 allows only once; a number is added")
        return Texts.of(names)
