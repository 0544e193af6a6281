"""Where a graph came from, and the bulky parts that stay there until a job needs them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.graph.arrays import Array, Counts, Flags, Floats, Ids
from gfatools_sb.graph.paths import Path, Paths
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import Topology
from gfatools_sb.ledger import InputFile

Wanted: TypeAlias = Callable[[str], bool]
"""Tells from its name whether a path is to be loaded."""
Then: TypeAlias = Callable[[Paths], Any]
"""Work to do on each batch of paths, on the thread that loads it."""


class Ties(NamedTuple):
    """Records that hold on to two oriented segments, and are no links."""

    firsts: Ids = np.empty(0, dtype=np.int32)
    seconds: Ids = np.empty(0, dtype=np.int32)
    aligned: Flags = np.empty(0, dtype=bool)
    """Flags containments and other alignments, which have positions. The rest are gaps."""
    distances: Counts = np.empty(0, dtype=np.int64)
    """Across each gap."""


class DepthTag(NamedTuple):
    """A tag that tells the depth of segments."""

    values: Array
    """By segment; NaN where it lacks the tag."""
    is_real: bool
    """Whether its type is other than `i`."""


class Lines(NamedTuple):
    """Whole GFA lines, each ended by a line feed and split by tabs."""

    text: bytes
    stand_in: int = 0
    """How many leading bytes stand for the part of a long line that came before as plain bytes."""
    bases: int = 0
    """The length of the sequence in that part."""


class GfaText(ABC):
    """The lines of the GFA file that a graph was read from. The n-th S line is segment n."""

    name: str
    version: int
    """1 or 2."""
    headers: Sequence[bytes]
    """The distinct H lines, without their line ends."""
    is_mixed = False
    """Whether some lines, or the header, are of the other version."""
    open_arcs: Ids = np.empty(0, dtype=np.int32)
    """The arcs whose line has `*` for an overlap that a path states."""

    @abstractmethod
    def blocks(self) -> Iterator[bytes]:
        """Yield the file as runs of whole lines, however long a line is."""

    def pieces(self) -> Iterator[Lines | bytes]:
        """Yield the file in bounded memory.

        The bulk of a very long line (a sequence or a path) comes as plain bytes, and then its
        rest as `Lines` that begin with a short stand-in for the bulk. By default no line is split.
        """
        return map(Lines, self.blocks())


class Origin:
    """The origin of a graph that holds all it has in memory. Readers override what they defer."""

    gfa: GfaText | None = None
    ignored: Mapping[str, int] = {}
    """Counts of the records that join segments but are no links, such as `{"jump": 2}`."""

    supplied: Texts | None = None
    """The sequences, if they were filled in from another file."""
    supplied_depths: Floats | None = None
    """By segment, the depth that a table or reads gave it, or NaN."""
    crossings: Counts | None = None
    """By arc, how many of those reads cross its link, or NONE."""
    kmer_counts: Counts | None = None
    """By segment, the sum of the counts of its k-mers, if the graph was built from reads."""
    most_threads: int | None = None
    """How many threads may write the graph, if it was built within a limit of memory."""
    inputs: tuple[InputFile, ...] = ()
    """Every file that was read to make the graph, which no output may replace."""

    def __init__(
        self,
        name: str = "graph",
        format: str = "",
        sequences: Texts | None = None,
        paths: Paths | None = None,
    ) -> None:
        self.name, self.format = name, format
        self._sequences, self._paths = sequences, paths
        self.has_paths = bool(paths)

    def sequences(self, graph: Topology) -> Texts:
        """Load the sequence of each segment that the file defines; empty where it has none."""
        return self._sequences or Texts.blank(0)

    def streamed_sequences(self, graph: Topology) -> Iterator[Texts] | None:
        """Return `sequences` a batch at a time, if they can be read in less memory that way."""
        return None

    def paths(self, graph: Topology, wanted: Wanted | None, then: Then) -> Iterator[Any]:
        """Load the wanted paths in the order of the file, and yield `then` of each batch."""
        if self._paths:
            yield then(self._paths if wanted is None else self._paths.named(wanted))

    def path_names(self, graph: Topology) -> list[str]:
        """Load the name of each path."""
        return [name for names in self.paths(graph, None, attrgetter("names")) for name in names]

    def stable_paths(self) -> Iterator[Path]:
        """Yield the reference that the graph itself declares, by rGFA's rank-0 tags."""
        return iter(())

    def ties(self, graph: Topology) -> Ties:
        """Load the jumps, gaps, containments and other alignments."""
        return Ties()

    def depth_tags(self, graph: Topology) -> dict[bytes, DepthTag]:
        """Load the depth tags that the graph's S lines have."""
        # Single precision holds about seven digits, and the rest would be noise.
        tags = {b"DP": DepthTag(graph.depths.astype(np.float64).round(4), True)}
        if self.kmer_counts is None:
            return tags
        return {b"KC": DepthTag(self.kmer_counts, False)} | tags

    def other_names(self, graph: Topology) -> Texts:
        """Load the names of paths, edges, gaps and groups, which no new segment may take."""
        return Texts.of(self._paths.names if self._paths else ())
