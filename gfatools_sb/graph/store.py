"""The graph, and the words for its parts.

A **segment** is a sequence, numbered in the order of the file. A **vertex** is a segment read on
one strand: `2 * segment` forward, `2 * segment + 1` in reverse, so `v ^ 1` is the other strand.
An **arc** `v -> w` says that `w` can follow `v`. A **link** is an arc together with its mirror
image `w ^ 1 -> v ^ 1`. The **overlap** of an arc is the number of bases at the start of `w` that
repeat the end of `v`:

    v  GATTACA
    w      ACAGG        overlap 3; the walk v, w spells GATTACAGG

Only successors are stored. The predecessors of `v` are the flipped successors of `v ^ 1`.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

import numpy as np

from gfatools_sb.errors import InputError, optional_library, quoted
from gfatools_sb.graph.adjacency import adjacency
from gfatools_sb.graph.arrays import Ids, ids_of
from gfatools_sb.graph.origin import Origin, Ties, Wanted
from gfatools_sb.graph.paths import Paths, PathsByName
from gfatools_sb.graph.spelling import Pieces, Sequences
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import MAX_LENGTH, Topology
from gfatools_sb.graph.walks import WalkList

Result = TypeVar("Result")
Step: TypeAlias = str | tuple[str, str] | int


@dataclass(frozen=True, eq=False, repr=False)
class Graph(Topology):
    """A read-only sequence graph, held as columns. Sequences and paths load when asked for."""

    origin: Origin = field(kw_only=True)

    @classmethod
    def from_links(
        cls,
        segments: Mapping[str, str | int],
        links: Iterable[tuple[str, str, str, str, int]],
        depths: Mapping[str, float] | None = None,
        paths: Mapping[str, Iterable[Step]] | None = None,
    ) -> "Graph":
        """Build a graph from Python objects.

        `segments` maps each name to its sequence or its length. A link is the fields of an L
        line: `("a", "+", "b", "-", overlap)`. A step of a path is `"a+"`, `("a", "+")` or a vertex.
        """
        for name in (*segments, *(paths or ())):
            if not name or any(separator in name for separator in "\t\r\n"):
                raise InputError(f"{quoted(name)} cannot be the name of a segment or a path")
        vertex = {
            (name, sign): 2 * segment + strand
            for segment, name in enumerate(segments)
            for strand, sign in enumerate("+-")
        }
        try:
            rows = [(vertex[a, x], vertex[b, y], overlap) for a, x, b, y, overlap in links]
        except KeyError as error:
            end = quoted("".join(map(str, error.args[0])))
            raise InputError(f"a link names {end}, which is no oriented segment") from None
        table = np.array(rows, dtype=np.int32).reshape(-1, 3)
        values = segments.values()
        lengths = np.array([len(x) if isinstance(x, str) else x for x in values], dtype=np.int64)
        if (table[:, 2] < 0).any() or (lengths < 0).any() or (lengths > MAX_LENGTH).any():
            raise InputError("a length or an overlap is out of range")
        return cls(
            Texts.of(segments),
            lengths,
            np.array([(depths or {}).get(name, np.nan) for name in segments], dtype=np.float32),
            adjacency(len(segments), table[:, :2].ravel(), table[:, 2].repeat(2))[0],
            empty=ids_of(np.array([x == "" for x in values], dtype=bool)),
            origin=Origin(
                sequences=Texts.of(x if isinstance(x, str) else "" for x in values),
                paths=_paths_of(paths or {}, vertex),
            ),
        )

    def __repr__(self) -> str:
        return f"<Graph of {self.n_segments:,} segments and {self.n_links:,} links>"

    def _repr_svg_(self) -> str:
        return notebook_picture(self)

    @cached_property
    def sequences(self) -> Texts:
        """Each segment's sequence, empty where there is none. Loaded on first use."""
        loaded = self.origin.supplied or self.origin.sequences(self)
        lacking = self.n_segments - len(loaded)
        return Texts(loaded.pool, np.pad(loaded.offsets, (0, lacking), mode="edge"))

    @cached_property
    def bases(self) -> Sequences:
        """The sequences, ready to be read along walks."""
        return Sequences(self, self.sequences, self.origin.name)

    def spell(self, vertices: Iterable[int]) -> str:
        """Return the sequence of a walk. Steps that no link joins stand end to end."""
        steps = np.array(vertices if isinstance(vertices, np.ndarray) else list(vertices))
        if len(steps):
            self._checked(steps.min())
            self._checked(steps.max())
        walk = WalkList(steps.astype(np.int32), np.array([0, len(steps)]))
        return self.bases.spell(Pieces.of(self, walk, walk.overlaps(self)))[0]

    @cached_property
    def paths(self) -> Mapping[str, Ids]:
        """The vertices of each path by its name; -1 where the graph lacks a step's segment."""
        return PathsByName(self, self.path_batches)

    def with_paths(self, paths: Mapping[str, Iterable[int]]) -> "Graph":
        """Return the segments, depths and links with these paths of vertices, and nothing else."""
        walks = self.walks_of(paths.values())
        origin = Origin(
            self.origin.name, self.origin.format, self.sequences, Paths.of([*paths], walks)
        )
        origin.inputs = self.origin.inputs
        return replace(self, origin=origin)

    def walks_of(self, vertices: Iterable[Iterable[int]]) -> WalkList:
        """Return the user's lists of vertices, checked. Internal."""
        walks = WalkList.of([[int(v) for v in walk] for walk in vertices])
        for v in (walks.steps.min(), walks.steps.max()) if len(walks.steps) else ():
            self._checked(v)
        return walks

    def path_batches(self, wanted: Wanted | None = None) -> Iterator[Paths]:
        """Load the wanted paths, in the order of the file."""
        return self.each_batch(lambda paths: paths, wanted)

    def each_batch(
        self, work: Callable[[Paths], Result], wanted: Wanted | None = None
    ) -> Iterator[Result]:
        """Yield what `work` makes of each batch of paths, in order. It may run on threads."""
        return self.origin.paths(self, wanted, work) if self.origin.has_paths else iter(())

    def path_names(self) -> list[str]:
        """Return the name of each path, without loading any."""
        return self.origin.path_names(self) if self.origin.has_paths else []

    @cached_property
    def ties(self) -> Ties:
        """The jumps, gaps, containments and other alignments."""
        return self.origin.ties(self)

    def to_networkx(self) -> Any:
        """Return a `DiGraph` of oriented segments such as `12+`, with both arcs of each link."""
        digraph = optional_library("networkx").DiGraph()
        nodes = [name + sign for name in self.names for sign in "+-"]
        lengths, depths = self.lengths.repeat(2).tolist(), self.depths.repeat(2).tolist()
        for node, length, depth in zip(nodes, lengths, depths, strict=True):
            digraph.add_node(node, length=length, depth=depth)
        columns = (self.arc_sources(), self.arcs.targets, self.arcs.overlaps)
        for v, w, overlap in zip(*(column.tolist() for column in columns), strict=True):
            digraph.add_edge(nodes[v], nodes[w], overlap=overlap)
        return digraph


def notebook_picture(drawn: object) -> str:
    """Return the SVG of a graph or its bubbles, without a size, so that it fits the page."""
    out = io.BytesIO()
    # By name and only now, because the writers depend on this module.
    import_module("gfatools_sb").write(drawn, out, format="svg")
    return re.sub(r' width="\d+" height="\d+"', "", out.getvalue().decode(), count=1)


def _paths_of(paths: Mapping[str, Iterable[Step]], vertex: dict[tuple[str, str], int]) -> Paths:
    def vertex_of(step: Step) -> int:
        if isinstance(step, int | np.integer):
            found = int(step) if 0 <= step < len(vertex) else None
        else:
            found = vertex.get(
                (step[:-1], step[-1:]) if isinstance(step, str) else (step[0], step[1])
            )
        if found is None:
            raise InputError(f"a path names {quoted(str(step))}, which is no oriented segment")
        return found

    walks = [[vertex_of(step) for step in steps] for steps in paths.values()]
    return Paths.of(list(paths), WalkList.of(walks))
