"""Reading GRAPH, and its `--sequences` and `--depths`, for a command."""

import argparse
from contextlib import AbstractContextManager
from typing import BinaryIO

from gfatools_sb.cli import display
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import listed_files
from gfatools_sb.errors import counted
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.readers.choose import read_source
from gfatools_sb.readers.folder import graph_file
from gfatools_sb.readers.source import Source
from gfatools_sb.writers.guards import Kind
from gfatools_sb.writers.output import Planned, outputs


def open_report(
    args: argparse.Namespace, *more: str | Planned, kind: Kind = "other"
) -> AbstractContextManager[list[BinaryIO]]:
    """Open `-o`, which is to hold that kind of thing, and `more`."""
    # Noted before it is opened, as the one file that GFA may replace whatever it holds.
    note(InputFile(graph_file(args.graph), "graph"))
    return outputs(Planned(args.output, kind), *more)


def open_outputs(
    args: argparse.Namespace, *more: str, is_graph: bool
) -> AbstractContextManager[list[BinaryIO]]:
    """Open `-o` for a graph as GFA, or else for its segments as FASTA, and `more`."""
    return open_report(args, *more, kind="graph" if is_graph else "fasta")


def read_graph(args: argparse.Namespace, *, again: bool = True) -> Graph:
    """Read GRAPH. `again` says that the job may need its lines, sequences or paths later."""
    return _read(args, again, None)


def read_with_sequences(args: argparse.Namespace, *, again: bool = True) -> Graph:
    """Read GRAPH, and fill in its sequences if they were given."""
    if args.sequences is None:
        return read_graph(args, again=again)
    return _read(args, True, Source(args.sequences, keep=False))


def _read(args: argparse.Namespace, again: bool, sequences: Source | None) -> Graph:
    """The other files are opened before the graph, so that a wrong name fails at once."""
    depths = []
    if args.depths is not None:
        from gfatools_sb.api.depths import with_depths
        from gfatools_sb.walks.sources import holds_walks

        depths = [Source(file, keep=False) for file in listed_files(args.depths)]
        again = again or any(map(holds_walks, depths))
    graph = read_source(open_graph(args, again=again), args.overlap)
    if sequences is not None:
        from gfatools_sb.readers.sequences import with_sequences

        graph = with_sequences(graph, sequences)
    return with_depths(graph, depths) if depths else graph


def open_graph(args: argparse.Namespace, *, again: bool = True) -> Source:
    """Open GRAPH. Of a folder, open its graph file and say which that is."""
    path = graph_file(args.graph)
    if path != args.graph and not args.quiet:
        display.problem("note", f"{args.graph} is a folder; reading {path}")
    return Source(path, keep=again, role="graph")


def graph_rows(graph: Graph) -> list[Row]:
    """Return the rows of a summary that describe the graph."""
    origin = graph.origin
    sizes = f"{counted(graph.n_defined, 'segment')}, "
    sizes += counted(graph.n_links, "link")
    rows = [("graph", f"{origin.name} ({origin.format + ', ' if origin.format else ''}{sizes})")]
    if origin.ignored:
        rows.append(("not links", ", ".join(counted(n, x) for x, n in origin.ignored.items())))
    return rows
