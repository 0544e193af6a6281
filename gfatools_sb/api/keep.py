"""Edits that need no bubbles: keep some segments, and merge what is left unbranched."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gfatools_sb.edit import merge as merging
from gfatools_sb.edit.keep import piece
from gfatools_sb.errors import InputError, UsageError, counted, expect, located, quoted
from gfatools_sb.graph.arrays import NONE, Flags, Ids
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts


def keep(graph: Graph, segments: str | int | Iterable[Any]) -> Graph:
    """Return the subgraph of some segments, given as a mask, as numbers or as names.

    The segments stay in their order. A path is cut into its stretches within them.
    """
    expect(graph, Graph, "read")
    return piece(graph, _flags(graph, segments))


def merge(graph: Graph) -> Graph:
    """Return the graph with each unbranched run of segments as one segment.

    A run ends where a path does, so that each path spells what it did.
    """
    expect(graph, Graph, "read")
    return merging.merge(graph, graph)


def _flags(graph: Graph, segments: Any) -> Flags:
    if isinstance(segments, bytes):
        raise TypeError("expected a segment's name as a str, not as bytes")
    if isinstance(segments, str) or not isinstance(segments, Iterable):
        segments = [segments]
    if not isinstance(segments, np.ndarray) or segments.dtype.kind not in "biu":
        values = list(segments)
        are_names = all(isinstance(value, str) for value in values)
        segments = _numbers(graph, values) if are_names else np.array(values)
    if segments.ndim != 1 or segments.dtype.kind not in "biu":
        raise TypeError("expected the segments as one of: a mask, whole numbers, or names")
    has = f"the graph has {counted(graph.n_segments, 'segment')}"
    if segments.dtype == bool:
        if len(segments) != graph.n_segments:
            raise UsageError(f"the mask has {counted(len(segments), 'value')}, and {has}")
        return np.array(segments)  # a copy, as the paths are cut only when they are asked for
    if len(outside := segments[(segments < 0) | (segments >= graph.n_segments)]):
        raise UsageError(
            f"there is no segment number {outside[0]}: {has}, numbered from 0. Give a name as a str"
        )
    flags = np.zeros(graph.n_segments, dtype=bool)
    flags[segments] = True
    return flags


def _numbers(graph: Graph, names: list[str]) -> Ids:
    numbers = graph.names.find(Texts.of(names))
    for unknown in np.flatnonzero(numbers == NONE)[:1]:
        cause = f"has no segment {quoted(names[unknown])}"
        raise InputError(located(graph.origin.name, None, cause))
    return numbers
