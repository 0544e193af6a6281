"""Load a graph from wherever it is."""

import io
import os
import sys
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any

from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import encode
from gfatools_sb.ledger import Place
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.choose import read_source
from gfatools_sb.readers.folder import graph_file
from gfatools_sb.readers.source import Source

if TYPE_CHECKING:
    import gfapy

    from gfatools_sb.api.depths import DepthInputs


def read(
    graph: "str | os.PathLike[str] | IO[Any] | gfapy.Gfa",
    *,
    overlap: int | None = None,
    sequences: Place | None = None,
    depths: "DepthInputs | None" = None,
    topology_only: bool = False,
    threads: int | None = None,
) -> Graph:
    """Load a graph from a file, a SPAdes or Velvet output folder, an open file or a `gfapy.Gfa`.

    Format and compression are told by content. `overlap` is for formats that do not state it, and
    is inferred from the sequences by default. `sequences` and `depths` come from other files.
    With `topology_only` a pipe is not copied to disk, so its sequences and paths are lost.
    """
    place: Place
    if isinstance(graph, str | bytes | os.PathLike):
        place = graph_file(os.fsdecode(graph))
    # Whoever has a Gfa has imported gfapy, so nobody else waits for that import.
    elif isinstance(graph, getattr(sys.modules.get("gfapy"), "Gfa", ())):
        place = _as_file(graph)
    elif hasattr(graph, "read"):
        place = graph
    else:
        kind = type(graph).__name__
        raise TypeError(f"a graph is read from a path, an open file or a gfapy.Gfa, not {kind}")

    # The other files are opened before the graph is read, so that a wrong name fails at once.
    fasta = None if sequences is None else Source(sequences, keep=False)
    keep = not topology_only or fasta is not None
    if depths is not None and not isinstance(depths, Mapping):
        from gfatools_sb.readers.queries import files_of
        from gfatools_sb.walks.sources import holds_walks

        depths = sources = [
            x if isinstance(x, Source) else Source(x, keep=False) for x in files_of(depths)
        ]
        keep = keep or any(map(holds_walks, sources))
    with using_threads(threads):
        loaded = read_source(Source(place, keep=keep, role="graph"), overlap)
        if fasta is not None:
            from gfatools_sb.readers.sequences import with_sequences

            loaded = with_sequences(loaded, fasta)
        if depths is not None:
            from gfatools_sb.api.depths import with_depths

            loaded = with_depths(loaded, depths)
    return loaded


def _as_file(gfa: "gfapy.Gfa") -> IO[bytes]:
    gfa.process_line_queue()
    # A virtual line is gfapy's placeholder for something that other lines only name.
    text = io.BytesIO(encode("".join(f"{line}\n" for line in gfa.lines if not line.virtual)))
    text.name = "<gfapy.Gfa>"
    return text
