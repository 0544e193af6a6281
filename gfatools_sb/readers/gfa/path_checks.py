"""The little that the first pass takes from path lines: a cut end, and overlaps that links lack."""

from dataclasses import replace

import numpy as np

from gfatools_sb.errors import InputError, located, quoted, warn
from gfatools_sb.gfa.paths import PathLines, PathReader, own_overlaps
from gfatools_sb.gfa.records import GfaRecords
from gfatools_sb.graph.arrays import NONE, Ids
from gfatools_sb.graph.origin import GfaText, Ties
from gfatools_sb.graph.store import Graph


def check_last_path(graph: Graph, text: GfaText, line: bytes, number: int) -> None:
    """Refuse a file that stops, with no line feed, inside a path."""
    block = GfaRecords(graph, text.name, line, number, 0)
    lines = PathLines.of(block)
    if lines.whole[0] and lines.steps.stops[0] + 1 < len(line):
        return  # a later field has begun
    path = "path " + quoted(line[2:-1].partition(b"\t")[0])
    cut = block.error(0, f"{path} is not whole: the file ends inside a step. Is it cut short?")
    if line.startswith(b"O"):  # its steps may be other groups
        if not lines.whole[0] or not line.rstrip().endswith((b"+", b"-")):
            raise cut
        return
    try:
        paths = PathReader(graph, text, Ties()).read(block, lines)
    except InputError:
        raise cut from None
    stated_end = lines.ends.whole_numbers()[0] if paths.ranged[0] else NONE
    falls_short = graph.has_length.all() and paths.ends(graph)[0] < stated_end
    if falls_short or NONE in paths.walks.steps[-1:] or line.endswith((b",\n", b";\n", b"\t\n")):
        raise cut
    if line.startswith(b"P"):
        cause = f"{path} has no overlaps, and the file ends right after a step. Is it cut short?"
        warn(located(text.name, number, cause))


def with_path_overlaps(graph: Graph, text: GfaText, open_ends: Ids, lines: bytes) -> Graph:
    """Give each link whose overlap is `*` that of the first path to state one.

    `open_ends` has the two vertices of each such link, and `lines` the P lines that state any.
    """
    sources, targets = open_ends.T
    both = np.append(graph.find_arcs(sources, targets), graph.find_arcs(targets ^ 1, sources ^ 1))
    is_open = np.zeros(len(graph.arcs.targets) + 1, dtype=bool)  # the spare one is for NONE
    is_open[both[graph.arcs.overlaps[both] == 0]] = True
    block = GfaRecords(graph, text.name, lines, 1, 0)
    walks, stated = own_overlaps(block, PathLines.of(block))
    arcs = walks.arcs(graph)
    # Old versions of vg put the length of each step in that field.
    at = np.flatnonzero(is_open[arcs] & (stated > 0) & (stated != graph.lengths_of(walks.steps)))
    if not len(at):
        return graph
    mirrors = graph.find_arcs(walks.steps[at] ^ 1, walks.steps[at - 1] ^ 1)
    adopted, first = np.unique(np.stack([arcs[at], mirrors], axis=1), return_index=True)
    overlaps = graph.arcs.overlaps.copy()
    overlaps[adopted] = stated[at[first // 2]]
    text.open_arcs = adopted
    return replace(graph, arcs=graph.arcs._replace(overlaps=overlaps))
