"""The origin of a piece of a graph, which remembers the bubbles of the whole."""

from dataclasses import replace

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import Ids
from gfatools_sb.graph.derived import Derived, Lineage
from gfatools_sb.graph.store import Graph


class Excerpt(Derived):
    """The piece is written with the tags that its segments have in the whole graph."""

    bubbles: Bubbles

    @classmethod
    def of(cls, piece: Graph, bubbles: Bubbles) -> Graph:
        """Return a piece of the graph of `bubbles`, with them."""
        origin = cls(piece, Lineage.of(piece))
        origin.bubbles, origin.is_piece = bubbles, True
        return replace(piece, origin=origin)

    def segments(self) -> Ids:
        """Return the number that each segment has in the whole graph."""
        return Lineage.of(self.bubbles.graph).places[self.lineage.parts.firsts()] >> 1
