"""The S lines of merged segments."""

import numpy as np

from gfatools_sb.gfa.kinds import COUNT_TAGS
from gfatools_sb.graph.arrays import NONE, Array, Ids, ids_of
from gfatools_sb.graph.derived import Derived, Lineage
from gfatools_sb.graph.origin import DepthTag
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Lists, Numbers, Words, comma_safe
from gfatools_sb.text.rows import Field, each, format_block


class MergedSegments:
    """Spells merged segments, with the tags that can be worked out from those of their parts."""

    def __init__(self, graph: Graph, origin: Derived, version: int) -> None:
        self._lineage = lineage = origin.lineage
        self._segments = segments = ids_of(lineage.merged)
        lengths, walks = graph.lengths[segments], lineage.parts.take(segments)
        self._head = [Field(Words(graph.names, segments), b"S\t", b"\t")]
        self._tags: list[Field] = []
        if version == 2:
            self._head.append(Field(Numbers(lengths), after=b"\t"))
        else:
            self._tags.append(
                _whole_numbers(b"LN", np.where(graph.has_length[segments], lengths, np.nan))
            )
        self._tags += _depth_tags(lineage, segments) + _stable_tags(graph, segments)
        bounds = walks.offsets.astype(np.int32)
        parts = Lists(Words(lineage.source.names, walks.steps, True), bounds[:-1], bounds[1:])
        self._tags.append(Field(comma_safe(parts), b"\tor:Z:"))

    def lines(self, segments: Ids) -> Texts:
        """Return the S lines of some merged segments."""
        rows = np.searchsorted(self._segments, segments)
        template = [
            each(format_block(self._head, rows)),
            each(self._lineage.spell(segments), missing=b"*"),
            each(format_block(self._tags, rows), after=b"\n"),
        ]
        return format_block(template, np.arange(len(rows)))


def _depth_tags(lineage: Lineage, segments: Ids) -> list[Field]:
    """Counts add up, and depths are averaged over k-mers. A tag that a part lacks is left out."""
    source, walks = lineage.source, lineage.parts.take(segments)
    fields, is_told = [], np.zeros(len(segments), dtype=bool)
    tags = source.origin.depth_tags(source)
    if source.origin.supplied_depths is not None:
        tags = tags | {b"DP": DepthTag(source.depths.astype(np.float64), True)}
    for tag, (values, is_real) in sorted(tags.items()):
        if tag in COUNT_TAGS:
            merged: Array = np.bincount(walks.owners(), values[walks.steps >> 1], len(segments))
        else:
            merged = lineage.means(values, segments)
        as_real = is_real and tag not in COUNT_TAGS
        fields.append(_real_numbers(tag, merged) if as_real else _whole_numbers(tag, merged))
        is_told |= ~np.isnan(merged)
    if not is_told.all():  # parts that tell depth by different tags still have a depth together
        means = lineage.means(source.depths.astype(np.float64), segments)
        fields.append(_real_numbers(b"DP", np.where(is_told, np.nan, means)))
    return fields


def _stable_tags(graph: Graph, segments: Ids) -> list[Field]:
    paths = list(graph.origin.stable_paths())
    if not paths:
        return []
    on_path, starts = np.full(graph.n_segments, NONE), np.full(graph.n_segments, np.nan)
    for number, path in enumerate(paths):
        on_path[path.steps >> 1], starts[path.steps >> 1] = number, path.positions
    names = Words(Texts.of(path.name for path in paths), on_path[segments])
    return [
        Field(names, b"\tSN:Z:", missing=b""),
        _whole_numbers(b"SO", starts[segments]),
        _whole_numbers(b"SR", 0 * starts[segments]),
    ]


def _real_numbers(tag: bytes, values: Array) -> Field:
    return Field(Numbers(values.round(4)), b"\t" + tag + b":f:", missing=b"")


def _whole_numbers(tag: bytes, values: Array) -> Field:
    """Return a tag of type `i`, which is left out where the value is NaN."""
    is_known = np.abs(values) < 2**62
    numbers = Numbers.where(is_known, np.where(is_known, values, 0).round())
    return Field(numbers, b"\t" + tag + b":i:", missing=b"")
