"""Pop bubbles: keep the best route of each, merge the runs, and write what is left."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit.collapse import collapse
from gfatools_sb.edit.groups import with_groups_trimmed
from gfatools_sb.edit.merged import MergedSegments
from gfatools_sb.edit.paths import PathRewriter, Paths
from gfatools_sb.edit.reroute import on_runs, pinned_by, reroute
from gfatools_sb.edit.rewrite import Rewriter
from gfatools_sb.edit.runs import joins, runs_of
from gfatools_sb.edit.survey import survey
from gfatools_sb.graph.arrays import NONE, ids_of
from gfatools_sb.graph.spelling import Sequences
from gfatools_sb.graph.texts import Texts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.writers.gfa import untagged
from gfatools_sb.writers.plain_gfa import gfa_text


class Popped:
    """A graph with some bubbles popped: the plan of it, and the means to write it."""

    def __init__(self, chosen: Bubbles, merge: bool = True) -> None:
        self.graph = graph = chosen.graph
        with progress.task("Popping bubbles"):
            self.collapse = collapse(chosen)
            found = survey(graph, self.collapse.removed)
            paths = Paths.of(graph, len(found.path_letters) > 0)
            rerouted = reroute(graph, paths, self.collapse)

            sequences = Sequences(graph) if merge else None
            joined = np.full(2 * graph.n_segments, NONE, dtype=np.int32)
            if sequences:
                pinned = pinned_by(graph, rerouted.walks, found.path_letters == ord("W"))
                joined = joins(graph, sequences, self.collapse.alive, pinned | found.pinned)
            self.runs = runs_of(graph, joined, found.ids)
            self._merged = MergedSegments(graph, sequences, self.runs, found) if sequences else None
            self._paths, grown, dropped = on_runs(graph, rerouted, self.runs, self.collapse.alive)

        self.n_rerouted = int(np.count_nonzero(rerouted.changed & ~dropped))
        self.changed_paths = [paths.names[p] for p in ids_of(rerouted.changed | dropped).tolist()]
        self.n_lengthened = int(np.count_nonzero(grown))
        self.dropped_paths = [paths.names[path] for path in ids_of(dropped).tolist()]
        self.n_dropped_records = 0
        """Those that are no segments, links or paths. Known once the graph is written."""

    def write(self, out: BinaryIO) -> None:
        """Write the graph, in the GFA version of the input."""
        blocks = self._blocks()
        if gfa_text(self.graph).version == 2:
            blocks = with_groups_trimmed(blocks, self._renamed)
        with progress.task("Writing the graph"):
            # An earlier run's tags speak of bubbles that are gone or renamed.
            out.writelines(untagged(self.graph, blocks))

    def _blocks(self) -> Iterator[bytes]:
        rewriter = Rewriter(self.graph, self.collapse, self.runs, self._merged)
        paths = PathRewriter(self._paths, self.runs.names)
        self.n_dropped_records = 0
        for block, n_dropped in ordered_map(rewriter.rewrite, gfa_text(self.graph).blocks()):
            self.n_dropped_records += n_dropped
            paths.rewrite(block)
            yield block.result()

    def _renamed(self, names: Texts) -> Texts:
        segments = self.graph.names.find(names)
        chosen = len(self.runs.names) + np.arange(len(names))
        chosen[segments != NONE] = self.runs.places[2 * segments[segments != NONE]] >> 1
        return (self.runs.names + names).take(chosen)
