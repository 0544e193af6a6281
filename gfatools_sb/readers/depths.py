"""Depths from a table of names and numbers, in place of those that the graph's file states."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.errors import InputError, counted, located, quoted, warn
from gfatools_sb.graph.arrays import NONE, Counts, Floats, ids_of
from gfatools_sb.graph.derived import Derived, Lineage, with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.readers.source import Source

# Headings are compared in lower case, with only their letters and digits. The first of these that
# a header has is taken. In `samtools coverage`, "coverage" is a percentage. CoverM puts the
# sample's name before "Mean".
DEPTH_HEADINGS = (
    *("meandepth", "totalavgdepth", "depth", "coverage", "cov", "avgfold"),
    *(".*(?<!trimmed)mean", ".*mean", ".*(depth|coverage)"),
)
NAME_HEADINGS = (
    "segment",
    "name",
    "contig",
    "contigname",
    "rname",
    "seqname",
    "node",
    "chrom",
    "id",
)
OTHER_MEASURE = re.compile(
    r"(?!.*(depth|coverage))(.*(length|len|size|counts?|bases|bp|fraction|variance)|ln|gc|numreads)"
)
# What R and pandas call a column of row names, also when they have read it back.
ROW_NAMES = re.compile(r"|x|1|index|unnamed0")
# The sums of mosdepth.
SUMMARY_ROW = re.compile(r"total|.*_region")
SEPARATORS = "\t;, "
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
MAY_BE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
MAX_DEPTH = float(np.finfo(np.float32).max)


class _NoDepths(Exception):
    """No one column of a table can be taken for the depths."""


class _Row(NamedTuple):
    line: int | None
    name: str
    depth: float


def with_depth_table(graph: Graph, table: Source | Mapping[str, float]) -> Graph:
    """Return the graph with the depths of a table or a mapping. Other segments keep their own."""
    if isinstance(table, Mapping):
        where, rows = "depths", [_Row(None, str(x), _given(x, table[x])) for x in table]
    else:
        where, rows = table.name, list(_rows(table, graph))
        graph = with_inputs(graph, [table.file])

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
    return supplied(graph, depths)


def supplied(graph: Graph, depths: Floats, crossings: Counts | None = None) -> Graph:
    """Set the depths that are not NaN, and the number of reads that cross each arc."""
    origin = copy(graph.origin)
    if isinstance(origin, Derived):
        # Lines and later merges are made from the source, so each part takes its holder's depth.
        source, parts = origin.lineage.source, origin.lineage.parts
        of_parts = np.full(source.n_segments, np.nan)
        of_parts[parts.steps >> 1] = depths[parts.owners()]
        if crossings is not None:
            arcs = origin.lineage.arcs(graph, source.arc_sources(), source.arcs.targets)
            crossings = np.append(crossings, NONE)[arcs]
        origin.lineage = Lineage(supplied(source, of_parts, crossings), parts)
    else:
        earlier = np.nan if origin.supplied_depths is None else origin.supplied_depths
        origin.supplied_depths = np.where(np.isnan(depths), earlier, depths)
        if crossings is not None:
            origin.crossings = crossings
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
    above: list[tuple[list[str], bool]] = []
    for first, text in lines:
        cells = cells_of(first, text)
        is_comment = text.lstrip(' "').startswith("#")
        is_header = len(cells) > 1 and _depth_columns(cells)
        is_row = _has_number(cells) or (_is_segment(graph, cells[0]) and not is_header)
        if is_row and not is_comment:
            break
        if not _has_number(cells):
            if separator != " ":  # an empty last heading is no missing first one
                cells += [""] * (text.count(separator) + 1 - len(cells))
            above.append((cells[1:] if separator == " " and cells[0] == "#" else cells, is_comment))
    else:
        raise source.error(data[0][0], "is not a table of segments' names and depths")
    # With bare commas, a cell more than the header has may come from a decimal comma.
    header = _header(above, len(cells), separator != "," or len(cells) == 2 or text[0] == '"')
    table = [(line, cells_of(line, text)) for line, text in data if line >= first]
    try:
        name_at, depth_at = _columns(header or [""] * max(len(cells), 2), table, graph)
    except _NoDepths as refusal:
        raise source.error(first, str(refusal)) from None
    most = max(len(header), 2)

    has_commas = False
    doubtful: tuple[int, str] | None = None
    for line, cells in table:
        if len(cells) > most:
            raise source.error(line, f"has {len(cells)} columns, and the table has {most}")
        cells += [""] * (most - len(cells))
        name, number = cells[name_at], cells[depth_at]
        if SUMMARY_ROW.fullmatch(name) and not _is_segment(graph, name):
            continue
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


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def _depth_columns(header: list[str]) -> list[int]:
    """Return the columns that have the best heading for a depth."""
    for pattern in DEPTH_HEADINGS:
        if found := [at for at, x in enumerate(header) if re.fullmatch(pattern, _plain(x))]:
            return found
    return []


def _header(above: list[tuple[list[str], bool]], width: int, may_be_short: bool) -> list[str]:
    """Return the last line above the table that fits it, and rather one that names a depth."""
    fitting = []
    for padded, is_comment in above:
        cells = padded if any(padded[width:]) else padded[:width]
        is_title = len(cells) == 1 and " " in cells[0]
        if len(cells) == width or (len(cells) > width and not is_comment and _depth_columns(cells)):
            fitting.append(cells)
        elif len(cells) == width - 1 and may_be_short and not is_comment and not is_title:
            fitting.append(["", *cells])  # R's write.table gives the row names no heading
    return max(reversed(fitting), key=lambda cells: bool(_depth_columns(cells)), default=[])


def _columns(
    header: list[str], table: list[tuple[int, list[str]]], graph: Graph
) -> tuple[int, int]:
    """Return the column of the names, and that of the depths."""

    def column(at: int) -> list[str]:
        return [cells[at] if at < len(cells) else "" for _, cells in table]

    words, depths = list(map(_plain, header)), _depth_columns(header)
    if len(depths) > 1:
        both = " and ".join(quoted(header[at]) for at in depths[:2])
        raise _NoDepths(f'has depths in both {both}; head the one to use "depth"')
    others = [at for at in range(len(words)) if at not in depths]
    name_at = next((words.index(x) for x in NAME_HEADINGS if x in words), others[0])
    has_row_names = len(words) > 2 and any(words) and ROW_NAMES.fullmatch(words[0])
    if has_row_names and name_at == 0:
        # Row numbers look like the names of many graphs, so a column with a heading comes first.
        for at in others[1:]:
            names = set(column(at))
            may_be_names = len(names) == len(table) and not OTHER_MEASURE.fullmatch(words[at])
            if may_be_names and (graph.names.find(Texts.of(names)) != NONE).any():
                name_at = at
                break
    if depths:
        return name_at, depths[0]

    left = [at for at in others[bool(has_row_names) :] if at != name_at]
    advice = "`samtools coverage` makes a table of depths"
    if len(left) > 1:
        cause = f'has {len(words)} columns, and no header that calls one of them "depth"'
        raise _NoDepths(f"{cause}; {advice}")
    if OTHER_MEASURE.fullmatch(words[left[0]]):
        cause = f"its only numbers are headed {quoted(header[left[0]])}"
        raise _NoDepths(f'{cause}; if they are depths, head them "depth". {advice}')
    segments = graph.names.find(Texts.of(column(name_at)))
    is_known = segments != NONE
    numbers = [x for x, known in zip(column(left[0]), is_known, strict=True) if known]
    if len(numbers) > 1 and numbers == list(map(str, graph.lengths[segments[is_known]])):
        cause = "its numbers are the lengths of the segments"
        raise _NoDepths(f'{cause}; if they are depths, head them "depth". {advice}')
    return name_at, left[0]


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
