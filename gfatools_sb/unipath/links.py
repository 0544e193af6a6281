"""Walks to a Graph: a segment for each unipath, and a link wherever two meet at a node."""

from collections.abc import Iterator

import numpy as np

from gfatools_sb.errors import InputError
from gfatools_sb.graph.adjacency import adjacency
from gfatools_sb.graph.arrays import Array, Counts, Ids, offsets_of, spans
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import MAX_LINKS
from gfatools_sb.text.columns import Numbers
from gfatools_sb.text.rows import Field, format_block
from gfatools_sb.unipath._heap import trim
from gfatools_sb.unipath.budget import MIB, Budget
from gfatools_sb.unipath.edges import Layout
from gfatools_sb.unipath.walk import Unipaths, graph_bytes

BLOCK = 1 << 15


def graph_of(walks: Unipaths, layout: Layout, budget: Budget) -> Graph:
    """Return the graph. Empties `walks`."""
    pool, kept = _joined(walks.bases), _joined(walks.kept)
    n_segments, n_open = len(kept), len(kept) - walks.n_cycles
    lengths, counts = kept["length"].copy(), kept["count"].copy()
    # The nodes at which each vertex starts and ends. Where strands are apart, none meet in reverse.
    starts, stops = np.full(2 * n_open, -1), np.full(2 * n_open, -2)
    starts[::2], stops[::2] = kept["start"][:n_open], kept["end"][:n_open]
    del kept
    if layout.both_strands:
        # Segments are in the order of their first keys, so sorting the mirrors pairs them up.
        mirrors = _joined(walks.mirrors)
        order = np.lexsort((mirrors["low"], mirrors["high"]))
        starts[1::2], stops[1::2] = mirrors["start"][order], mirrors["end"][order]
        del mirrors, order
    pieces = [np.arange(2 * n_open, 2 * n_segments, 2, dtype=np.int32).repeat(2)]
    pieces += _links(starts, stops, layout.both_strands)
    del starts, stops
    n_links = sum(map(len, pieces)) // 2
    if n_links > MAX_LINKS:
        raise InputError(f"{n_links:,} links are more than a graph can hold. Raise -d")
    budget.require(
        graph_bytes(n_segments, n_links, len(pool)),
        f"{n_segments:,} unipaths and {n_links:,} links",
    )
    graph = Graph(
        format_block([Field(Numbers(np.arange(1, n_segments + 1)))], np.arange(n_segments)),
        lengths,
        (counts / (lengths - (layout.k - 1))).astype(np.float32),
        adjacency(n_segments, _joined(pieces), layout.k - 1)[0],
        origin=Origin("unipath graph", sequences=Texts(pool, offsets_of(lengths))),
    )
    graph.origin.kmer_counts = counts
    trim()
    return graph


def _joined(pieces: list[Array]) -> Array:
    """Concatenate, and let go of each piece as soon as it is copied."""
    whole = np.empty(sum(map(len, pieces)), dtype=pieces[0].dtype)
    stop, untrimmed = len(whole), 0
    while pieces:
        piece = pieces.pop()
        whole[stop - len(piece) : stop] = piece
        stop -= len(piece)
        if (untrimmed := untrimmed + piece.nbytes) > 4 * MIB:
            trim()
            untrimmed = 0
    trim()
    return whole


def _links(starts: Counts, stops: Counts, both_strands: bool) -> Iterator[Ids]:
    """Yield pieces of the two vertices of each link in turn. Sorts `starts`."""
    leaving = np.argsort(starts).astype(np.int32)
    starts.sort()
    for first in range(0, len(stops), BLOCK):
        # A binary search is many times faster for values that come in order.
        arriving = (first + np.argsort(stops[first : first + BLOCK])).astype(np.int32)
        low, high = (np.searchsorted(starts, stops[arriving], side) for side in ("left", "right"))
        arcs = np.stack([arriving.repeat(high - low), leaving[spans(low, high)]], axis=1)
        yield (arcs[arcs[:, 0] <= arcs[:, 1] ^ 1] if both_strands else arcs).ravel()
