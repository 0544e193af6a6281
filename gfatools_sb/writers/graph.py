"""A graph as GFA, in either version, or its segments or paths as FASTA."""

from itertools import islice
from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.excerpt import Excerpt
from gfatools_sb.errors import InputError, UsageError, located, quoted
from gfatools_sb.graph.arrays import NONE, offsets_of
from gfatools_sb.graph.derived import Derived
from gfatools_sb.graph.origin import Lines
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import encode
from gfatools_sb.text.rows import each, format_rows
from gfatools_sb.writers.convert import in_version
from gfatools_sb.writers.edited.text import EditedText, Losses
from gfatools_sb.writers.gfa import write_tagged
from gfatools_sb.writers.gfa_text import gfa_text


def write_graph(graph: Graph, out: BinaryIO, format: str, *, colour: str | None = None) -> Losses:
    """Write GFA or FASTA. `colour` is for the bubbles of a piece that was extracted.

    As `gfa`, an edited graph keeps the version of its source, and any other is GFA1.
    """
    origin = graph.origin
    if colour and (format == "fasta" or not isinstance(origin, Excerpt)):
        raise UsageError("only the GFA of bubbles, or of an extracted piece, can have colours")
    with progress.task("Writing the graph"):
        if format == "fasta":
            _write_segments(graph, out)
            if isinstance(origin, Derived) and not isinstance(origin, Excerpt):
                return Losses.of_paths(origin)
            return Losses()
        text = gfa_text(graph)
        format = "gfa1" if format == "gfa" and not isinstance(origin, Derived) else format
        blocks = text.blocks() if format == "gfa" else in_version(graph, text, int(format[-1]))
        if isinstance(origin, Excerpt):
            write_tagged(origin.bubbles, out, map(Lines, blocks), origin.segments(), colour)
        else:
            out.writelines(blocks)
    return text.losses if isinstance(text, EditedText) else Losses()


def write_paths(graph: Graph, out: BinaryIO) -> None:
    """Write each path's sequence as FASTA. A gap of a known length is that many Ns."""
    if not graph.paths:
        raise InputError(located(graph.origin.name, None, "has no paths to write"))
    names = iter(graph.paths)
    for paths in graph.path_batches():
        overlaps = paths.overlaps(graph)
        pieces = Pieces(paths.walks, overlaps, graph.lengths_of(paths.walks.steps))
        for row, name in enumerate(islice(names, len(paths))):
            walk, overlaps, lengths = pieces.take(np.array([row]))
            if (walk.steps == NONE).any():
                cause = f"path {quoted(name)} names a segment that the graph lacks"
                raise InputError(located(graph.origin.name, None, cause))
            starts = overlaps.clip(0, lengths)
            bases = graph.bases.spell(Pieces(walk, starts, lengths)).pool
            gaps = offsets_of(lengths - starts)[:-1].repeat(np.maximum(-overlaps, 0))
            out.write(b">%s\n%s\n" % (encode(name), np.insert(bases, gaps, ord("N")).tobytes()))


def _write_segments(graph: Graph, out: BinaryIO) -> None:
    for segment in np.flatnonzero(~graph.bases.has_sequence[: graph.n_defined])[:1]:
        cause = f"segment {quoted(graph.names[segment])} has no sequence to write as FASTA"
        raise InputError(located(graph.origin.name, None, cause))
    template = [each(graph.names, b">", b"\n"), each(graph.sequences)]
    out.writelines(format_rows([*template, b"\n"], np.arange(graph.n_defined)))
