"""The junction view of a de Bruijn graph.

It adds a vertex for each junction, the point at which linked segment ends meet, and every arc then
goes to or from a junction:

    a ─▶ c, a ─▶ d         a ─┐       ┌─▶ c      J is as long as the overlap, and each of
                      ⇒       ├─▶ J ──┤          its arcs overlaps it whole, so that paths
    b ─▶ c, b ─▶ d         b ─┘       └─▶ d      spell the same bases

This is the paper's unipath graph with a vertex in the middle of each edge. It has the same
bubbles, and no parallel arcs, so one detector and one set of measures serve both views.
"""

import numpy as np

from gfatools_sb.errors import InputError, counted, located, warn
from gfatools_sb.graph import _junctions
from gfatools_sb.graph.arrays import NONE, Counts, Flags, Ids, constant, ids_of, spans
from gfatools_sb.graph.spelling import Pieces
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.view import SearchCounts, View
from gfatools_sb.graph.walks import WalkList

# Each oriented segment can bring one junction and two arcs, and all are numbered in 32 bits.
MAX_SEGMENTS = 500_000_000


class JunctionView(View):
    """Bubbles run from junction to junction, and every branch is a segment."""

    has_junctions = True
    links_can_be_branches = False
    ends_are_segments = False

    def leaving(self, vertices: Ids) -> Ids:
        """Return the junction at the end of each oriented segment; NONE at a dead end."""
        return self._only_successors(vertices)

    def ways_out(self, exits: Ids) -> tuple[Ids, Ids, Ids]:
        """Return the oriented segments that start at each junction, with starts and stops."""
        firsts, lasts = self.offsets[exits], self.offsets[exits + 1]
        stops = np.cumsum(lasts - firsts, dtype=np.int32)
        return self.targets[spans(firsts, lasts)], stops - (lasts - firsts), stops

    def first_ways_out(self, exits: Ids) -> Ids:
        """Return the first oriented segment that starts at each junction."""
        return self.targets[self.offsets[exits]]

    def allele_pieces(self, paths: WalkList, flanks: Counts) -> Pieces:
        """A flank goes past the junction's own bases only where one segment leads in, or out."""
        graph, overlap, steps = self.graph, self.junction_length, paths.steps.copy()
        wanted = flanks > overlap
        before = self._only_successors(self.mirror(paths.firsts()))
        before = np.where(wanted & (before != NONE), before ^ 1, NONE)
        after = np.where(wanted, self._only_successors(paths.lasts()), NONE)
        steps[paths.offsets[:-1]], steps[paths.offsets[1:] - 1] = before, after
        walks = WalkList(steps, paths.offsets).only((steps != NONE) & self.is_segment(steps))

        whole = Pieces.of(graph, walks, overlap * walks.continued().astype(np.int64))
        opens = np.where(before == NONE, overlap, graph.lengths[before >> 1])
        closes = whole.lengths() - np.where(after == NONE, overlap, graph.lengths[after >> 1])
        return whole.window(opens - flanks, closes + flanks)

    def is_ordinary(self, sizes: Ids, simple_or_indel: Flags) -> Flags:
        """Flag the bubbles that have no junction but their entrance and exit."""
        ordinary: Flags = sizes == 2
        return ordinary

    def search_counts(self) -> SearchCounts:
        """Count junctions and dead ends as the vertices, and oriented segments as the edges."""
        of_segments, of_junctions = np.split(np.diff(self.offsets), [self.first_junction])
        edges = self.first_junction - 2 * len(self.tips)
        # Each dead end is a vertex with one parent on one strand, and with none on the other.
        dead_ends = edges - int(np.count_nonzero(of_segments))
        vertices = int(np.count_nonzero(of_junctions)) + 2 * dead_ends
        with_one_parent = int(np.count_nonzero(of_junctions == 1)) + dead_ends
        return SearchCounts(vertices, edges, with_one_parent, len(of_junctions))

    def _only_successors(self, vertices: Ids) -> Ids:
        successors = np.full(len(vertices), NONE, dtype=np.int32)
        single = ids_of(self.offsets[vertices + 1] - self.offsets[vertices] == 1)
        successors[single] = self.targets[self.offsets[vertices[single]]]
        return successors


def junction_view(graph: Graph) -> View:
    """Return the junction view, or refuse a graph whose links overlap by different lengths."""
    overlap = graph.common_overlap()
    if overlap is None:
        least, most = graph.arcs.overlaps.min(), graph.arcs.overlaps.max()
        cause = (
            "the junction view needs one overlap on all links, as in a de Bruijn graph, and "
            f"these have overlaps from {least} to {most}. Use the segment view"
        )
        raise InputError(located(graph.origin.name, None, cause))
    if graph.n_segments > MAX_SEGMENTS:
        cause = f"has more than {MAX_SEGMENTS:,} segments, the limit of the junction view"
        raise InputError(located(graph.origin.name, None, cause))

    head, palindrome, lacking = _junctions.heads(View.of_segments(graph).rows)
    n_palindromes = int(np.count_nonzero(palindrome))
    first_palindrome = len(head) + 2 * (len(palindrome) - n_palindromes)
    n_vertices = first_palindrome + n_palindromes
    vertex_of = np.arange(len(head), first_palindrome, dtype=np.int32).reshape(-1, 2)
    if n_palindromes:
        places = np.flatnonzero(palindrome) - np.arange(n_palindromes)
        own = np.arange(first_palindrome, n_vertices, dtype=np.int32)
        vertex_of = np.insert(vertex_of, places, own[:, None], axis=0)
    offsets, targets = _junctions.rows_through(head, vertex_of.ravel(), n_vertices)

    incomplete = np.flatnonzero(lacking)
    if len(incomplete):
        counts = f"{counted(int(lacking.sum()), 'link')} at {counted(len(incomplete), 'junction')}"
        cause = f"lacks {counts}; the junction view joins those ends all the same"
        warn(located(graph.origin.name, None, cause))
    return JunctionView(
        graph,
        offsets,
        targets,
        constant(overlap, len(targets)),
        junction_length=overlap,
        n_palindromes=n_palindromes,
        incomplete=vertex_of[incomplete].ravel(),
    )
