"""Read any graph: find the reader that knows its format."""

from numbers import Integral
from typing import Protocol

from gfatools_sb import plugins
from gfatools_sb.errors import InputWarning, UsageError, located, warn
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.readers.not_graphs import diagnosis, other_format
from gfatools_sb.readers.source import Source

MAX_OVERLAP = 2**31 - 1
STATE_THEIR_OVERLAPS = ("gfa", "velvet")


class Reader(Protocol):
    """Loads one format."""

    def recognises(self, head: bytes) -> bool:
        """Tell from the first bytes, already decompressed, whether a file has this format."""

    def read(self, source: Source) -> Graph:
        """Load the graph from `source.lines()`, or from `source.data()` for a binary format."""


def read_source(source: Source, overlap: int | None = None) -> Graph:
    """Load a graph with the first reader that recognises it."""
    if overlap is not None:
        if not isinstance(overlap, Integral) or not 0 <= overlap <= MAX_OVERLAP:
            raise UsageError(f"an overlap is a whole number up to {MAX_OVERLAP:,}, not {overlap!r}")
        source.overlap = int(overlap)
    refusal = other_format(source.head)
    for entry in plugins.entries("readers"):
        if refusal and entry.entry_point is None:
            continue  # a line of it may look like GFA, but only a plugin can read it
        reader: Reader | None = entry.load()
        if reader is None or not _recognises(entry, reader, source.head):
            continue
        with plugins.answerable("readers", entry.name), recording() as read:
            graph = reader.read(source)
            if not isinstance(graph, Graph):
                raise TypeError(f"read returned {type(graph).__name__}, not a Graph")
        if entry.entry_point is None and entry.name in STATE_THEIR_OVERLAPS:
            _warn_if_set(overlap, graph)
        elif not graph.origin.format:  # as from Graph.from_links, which knows of no file
            graph.origin.name, graph.origin.format = source.name, entry.name
        graph.origin.inputs = (source.file, *read)
        return graph
    raise source.error(None, refusal or diagnosis(source.head))


def _recognises(entry: plugins.Entry, reader: Reader, head: bytes) -> bool:
    try:
        return bool(reader.recognises(head))
    except (Exception, SystemExit) as error:
        if entry.entry_point is None or isinstance(error, InputWarning):
            raise
        warn(f"{entry} failed, and was passed over: {type(error).__name__}: {error}")
        return False


def _warn_if_set(overlap: int | None, graph: Graph) -> None:
    if overlap is not None:
        ignored = f"states its own overlaps, so the overlap of {overlap} that was set is ignored"
        warn(located(graph.origin.name, None, ignored))
