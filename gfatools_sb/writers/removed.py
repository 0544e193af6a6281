"""The record of what an edit removed: a table of segments, tips, links and paths."""

from typing import BinaryIO

import numpy as np

from gfatools_sb.graph.derived import Removals
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words, comma_safe
from gfatools_sb.text.rows import Field, Template, each, format_rows

HEADER = b"#kind\tname\tbubble\tlength\tdepth\tsequence\n"


def write_removed(removals: Removals, dropped_paths: list[str], out: BinaryIO) -> None:
    """Write the table. A link is listed only if both its segments stay."""
    graph, segments = removals.graph, removals.segments
    out.write(HEADER)
    segment_row: Template = [
        Field(Words(Texts.of(removals.kinds), removals.kind_of), after=b"\t"),
        Field(Words(graph.names, segments), after=b"\t"),
        Field(Labels("sb", removals.bubbles)),
        Field(Numbers(graph.lengths[segments]), before=b"\t", after=b"\t"),
        Field(
            Numbers(graph.depths[segments].astype(np.float64).round(4)), after=b"\t", missing=b".\t"
        ),
        each(graph.sequences.take(segments), missing=b"."),
        b"\n",
    ]
    out.writelines(format_rows(segment_row, np.arange(len(segments))))

    sources, targets, bubbles = removals.links
    starts = np.arange(0, 2 * len(sources), 2, dtype=np.int32)
    ends = Lists(
        Words(graph.names, np.stack([sources, targets], 1).ravel(), True), starts, starts + 2
    )
    link_row: Template = [
        Field(comma_safe(ends), b"link\t", b"\t"),
        Field(Labels("sb", bubbles)),
        b"\t.\t.\t.\n",
    ]
    out.writelines(format_rows(link_row, np.arange(len(sources))))
    out.writelines(b"path\t%s\t.\t.\t.\t.\n" % encode(name) for name in dropped_paths)
