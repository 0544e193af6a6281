"""The record of what an edit removed: a table of segments, tips, links and paths."""

from typing import BinaryIO

import numpy as np

from gfatools_sb.graph.derived import Removals
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words, comma_safe
from gfatools_sb.text.formulas import FORMULA_STARTS, guarded
from gfatools_sb.text.rows import Field, Template, each, format_rows

HEADER = b"#kind\tname\tbubble\tlength\tdepth\tsequence\n"
# The cells are not quoted, and a spreadsheet would take a name's own quotes off a formula.
RISKY_STARTS = FORMULA_STARTS + b'"'


def write_removed(removals: Removals, dropped_paths: list[str], out: BinaryIO) -> None:
    """Write the table. A link is listed only if both its segments stay."""
    graph, segments = removals.graph, removals.segments
    out.write(HEADER)
    segment_row: Template = [
        Field(Words(Texts.of(removals.kinds), removals.kind_of), after=b"\t"),
        each(_inert(graph.names.take(segments)), after=b"\t"),
        Field(Labels("sb", removals.bubbles)),
        Field(Numbers(graph.lengths[segments]), before=b"\t", after=b"\t"),
        Field(
            Numbers(graph.depths[segments].astype(np.float64).round(4)), after=b"\t", missing=b".\t"
        ),
        each(_inert(graph.sequences.take(segments)), missing=b"."),
        b"\n",
    ]
    out.writelines(format_rows(segment_row, np.arange(len(segments))))

    sources, targets, bubbles = removals.links
    links = np.arange(len(sources), dtype=np.int32)
    # Only the first of a link's two names starts the cell.
    names = _inert(graph.names.take(sources >> 1)) + graph.names.take(targets >> 1)
    vertices = np.stack([2 * links + (sources & 1), 2 * (len(links) + links) + (targets & 1)], 1)
    ends = Lists(Words(names, vertices.ravel(), True), 2 * links, 2 * links + 2)
    link_row: Template = [
        Field(comma_safe(ends), b"link\t", b"\t"),
        Field(Labels("sb", bubbles)),
        b"\t.\t.\t.\n",
    ]
    out.writelines(format_rows(link_row, links))
    path_row: Template = [each(_inert(Texts.of(dropped_paths)), b"path\t"), b"\t.\t.\t.\t.\n"]
    out.writelines(format_rows(path_row, np.arange(len(dropped_paths))))


def _inert(texts: Texts) -> Texts:
    return guarded(texts, starts=RISKY_STARTS)
