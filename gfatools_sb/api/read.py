"""Load a graph from wherever it is."""

import io
import os
import sys
from typing import IO, TYPE_CHECKING, Any

from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import encode
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.choose import read_source
from gfatools_sb.readers.folder import graph_file
from gfatools_sb.readers.source import Source

if TYPE_CHECKING:
    import gfapy


def read(
    graph: "str | os.PathLike[str] | IO[Any] | gfapy.Gfa",
    *,
    overlap: int | None = None,
    threads: int | None = None,
) -> Graph:
    """Load a graph from a file, a SPAdes or Velvet output folder, an open file or a `gfapy.Gfa`.

    Format and compression are told by content. `overlap` is for formats that do not state it, and
    is inferred from the sequences by default.
    """
    with using_threads(threads):
        if isinstance(graph, str | bytes | os.PathLike):
            return read_source(Source(graph_file(os.fsdecode(graph)), role="graph"), overlap)
        # Whoever has a Gfa has imported gfapy, so nobody else waits for that import.
        if isinstance(graph, getattr(sys.modules.get("gfapy"), "Gfa", ())):
            graph = _as_file(graph)
        if not hasattr(graph, "read"):
            kind = type(graph).__name__
            raise TypeError(f"a graph is read from a path, an open file or a gfapy.Gfa, not {kind}")
        return read_source(Source(graph, role="graph"), overlap)


def _as_file(gfa: "gfapy.Gfa") -> IO[bytes]:
    gfa.process_line_queue()
    # A virtual line is gfapy's placeholder for something that other lines only name.
    text = io.BytesIO(encode("".join(f"{line}\n" for line in gfa.lines if not line.virtual)))
    text.name = "<gfapy.Gfa>"
    return text
