"""Depths for a graph: from a table, or counted from reads or their alignments."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from gfatools_sb.errors import InputError
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.readers.depths import supplied, with_depth_table
from gfatools_sb.readers.queries import Input, files_of
from gfatools_sb.readers.source import Source
from gfatools_sb.walks.coverage import coverage_of
from gfatools_sb.walks.sources import alignments_of, holds_walks

DepthInputs: TypeAlias = Input | Sequence[Input] | Mapping[str, float]


def with_depths(graph: Graph, depths: DepthInputs) -> Graph:
    """Return the graph with the depths of a mapping, of one table, or of files of reads or GAF."""
    if isinstance(depths, Mapping):
        return with_depth_table(graph, depths)
    files = files_of(depths)
    with recording() as read:
        if len(files) == 1:
            source = files[0] if isinstance(files[0], Source) else Source(files[0], keep=False)
            if not holds_walks(source):
                return with_depth_table(graph, source)
            files = [source]
        coverage = coverage_of(graph, alignments_of(graph, files))
    read += [file.file for file in files if isinstance(file, Source)]
    if not coverage.depths.any():
        names = ", ".join(dict.fromkeys(file.name for file in read))
        raise InputError(f"{names}: no read is aligned to the graph, so there are no depths")
    return supplied(with_inputs(graph, read), coverage.depths.clip(0), coverage.crossings)
