"""Depths from a table of names and numbers, in place of those that the graph's file states."""

import csv
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.errors import InputError, counted, located, quoted, warn
from gfatools_sb.graph.arrays import NONE, Floats, ids_of
from gfatools_sb.graph.derived import Derived, Lineage
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.readers.source import Source

DepthTable: TypeAlias = str | os.PathLike[str] | IO[Any] | Source | Mapping[str, float]

# The first that a header has is taken. In `samtools coverage`, "coverage" is a percentage.
DEPTH_COLUMNS = ("meandepth", "totalavgdepth", "depth", "coverage", "cov")
NAME_COLUMNS = ("segment", "name", "contig", "contigname", "rname", "seqname", "node")
SEPARATORS = "\t;, "
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
MAY_BE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
MAX_DEPTH = float(np.finfo(np.float32).max)


class _Row(NamedTuple):
    line: int | None
    name: str
    depth: float


def with_depths(graph: Graph, table: DepthTable) -> Graph:
    """Return the graph with the depths of a table or a mapping. Other segments keep their own."""
    if isinstance(table, Mapping):
        where, rows = "depths", [_Row(None, str(x), _given(x, table[x])) for x in table]
    else:
        source = table if isinstance(table, Source) else Source(table, keep=False)
        where, rows = source.name, list(_rows(source, graph))

    first_lines: dict[str, int | None] = {}
    for line, name, _ in rows:
        if name in first_lines:
            first = f" (first on line {first_lines[name]})" if line else ""
            raise InputError(located(where, line, f"{quoted(name)} is given twice{first}"))
        first_lines[name] = line

    segments = graph.names.find(Texts.of(first_lines))
    known = (segments != NONE) & (segments < graph.n_defined)
    if graph.n_defined and not known.any():
        found = f"no name, such as {quoted(rows[0].name)}, is" if rows else "has no depth"
        cause = f"{found} of a segment of the graph, such as {quoted(graph.names[0])}"
        raise InputError(located(where, rows[0].line if rows else None, cause))
    if len(unknown := ids_of(~known)):
        line, name, _ = rows[unknown[0]]
        cause = f"{counted(len(unknown), 'name')} that the graph lacks, such as {quoted(name)}"
        warn(located(where, line, cause))

    depths = np.full(graph.n_segments, np.nan)
    depths[segments[known]] = np.array([row.depth for row in rows])[known]
    if len(left := ids_of(np.isnan(depths[: graph.n_defined]))):
        cause = f"{counted(len(left), 'segment')} of the graph with no depth here"
        example = f"such as {quoted(graph.names[left[0]])}"
        warn(located(where, None, f"{cause}, {example}; each keeps its own, if it has one"))
    return _supplied(graph, depths)


def _supplied(graph: Graph, depths: Floats) -> Graph:
    """Set the depths that are not NaN."""
    origin = copy(graph.origin)
    if isinstance(origin, Derived):
        # Lines and later merges are made from the source, so each part takes its holder's depth.
        source, parts = origin.lineage.source, origin.lineage.parts
        of_parts = np.full(source.n_segments, np.nan)
        of_parts[parts.steps >> 1] = depths[parts.owners()]
        origin.lineage = Lineage(_supplied(source, of_parts), parts)
    else:
        earlier = np.nan if origin.supplied_depths is None else origin.supplied_depths
        origin.supplied_depths = np.where(np.isnan(depths), earlier, depths)
    merged = np.where(np.isnan(depths), graph.depths, depths).astype(np.float32)
    return replace(graph, depths=merged, origin=origin)


def _given(name: object, value: Any) -> float:
    try:
        depth = float(value)
    except (TypeError, ValueError, OverflowError):
        depth = math.nan
    if not 0 <= depth <= MAX_DEPTH:
        raise InputError(located("depths", None, _no_depth(str(name), str(value))))
    return depth


def _no_depth(name: str, text: str) -> str:
    return f"the depth of {quoted(name)} is {quoted(text)}, which is not a number of at least 0"


def _rows(source: Source, graph: Graph) -> Iterator[_Row]:
    lines = [(n, text) for n, text in enumerate(source.lines(), 1) if text.strip('\t;, "')]
    data = [(n, text) for n, text in lines if not text.lstrip(' "').startswith("#")]
    if not data:
        return
    separator = _separator(text for _, text in reversed(data))

    def cells_of(line: int, text: str) -> list[str]:
        try:
            return _cells(text, separator)
        except csv.Error as error:
            raise source.error(line, f"cannot be read as a table: {error}") from None

    # Above the first row of depths may stand a title, comments and a header, which may be one.
    header: list[str] = []
    is_remark = False
    for line, text in lines:
        cells = cells_of(line, text)
        words = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
        is_comment = text.lstrip(' "').startswith("#")
        if len(cells) > 1 and set(words) & set(DEPTH_COLUMNS) and not _has_number(cells):
            header = words[1:] if separator == " " and cells[0] == "#" else words
            is_remark = is_comment
        elif not is_comment and (_has_number(cells) or _is_segment(graph, cells[0])):
            break
    else:
        raise source.error(data[0][0], "is not a table of segments' names and depths")
    if len(header) < len(cells) or (is_remark and len(header) != len(cells)):
        header = []
    if len(cells) > 2 and not header:
        cause = f'has {len(cells)} columns, and no header that calls one of them "depth"'
        raise source.error(line, cause)
    depth_at = next((header.index(x) for x in DEPTH_COLUMNS if x in header), 1)
    name_at = next((header.index(x) for x in NAME_COLUMNS if x in header), int(depth_at == 0))
    most = max(len(header), 2)

    first, has_commas = line, False
    doubtful: tuple[int, str] | None = None
    for line, text in data:
        if line < first:
            continue
        cells = cells_of(line, text)
        if len(cells) > most:
            raise source.error(line, f"has {len(cells)} columns, and the table has {most}")
        cells += [""] * (most - len(cells))
        name, number = cells[name_at], cells[depth_at]
        has_commas |= "," in number
        if MAY_BE_THOUSANDS.fullmatch(number) and ("." in number or separator != ";"):
            doubtful = doubtful or (line, number)
        if doubtful and has_commas:
            cause = f"{quoted(doubtful[1])} may have a mark for thousands or for decimals"
            raise source.error(doubtful[0], f"{cause}; write depths as 1234.5, with no commas")
        depth = float(number.replace(",", ".")) if NUMBER.fullmatch(number) else math.nan
        if not 0 <= depth <= MAX_DEPTH:
            raise source.error(line, _no_depth(name, number))
        yield _Row(line, name, depth)


def _separator(lines: Iterable[str]) -> str:
    """Return the separator that sets a number apart in the first line where one does."""
    for text in lines:
        for separator in SEPARATORS:
            if _has_number([cell.strip(' "') for cell in text.split(separator)]):
                return separator
    return "\t"


def _cells(text: str, separator: str) -> list[str]:
    """Split a line. Empty last cells do not count."""
    if '"' in text:
        text = text.strip() if separator == " " else text
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(None if separator == " " else separator)
    cells = [cell.strip() for cell in cells]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells or [""]


def _has_number(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(NUMBER.fullmatch, cells))


def _is_segment(graph: Graph, name: str) -> bool:
    return bool(graph.names.find(Texts.of([name]))[0] != NONE)
