"""A reference where there is none: the best-covered path of each top-level chain."""

import numpy as np

from gfatools_sb.bubbles.chains import in_chain_order
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.bubbles.routes import Aim, Routes
from gfatools_sb.graph.arrays import NONE, ids_of
from gfatools_sb.graph.paths import Path, Paths
from gfatools_sb.graph.view import unbranched
from gfatools_sb.graph.walks import WalkList


def consensus_paths(forest: Forest) -> list[Path]:
    """Return a path for each top-level chain, named after it (ch1, ch2, ...).

    A hairpin gets no path, but the chains inside it do.
    """
    if not (bubbles := ~forest.tangles).all():  # a tangle has no best-covered path
        forest = grow_forest(forest.view, forest.entrances[bubbles], forest.exits[bubbles])
    view, graph = forest.view, forest.view.graph
    ids = ids_of((forest.families() == forest.chains) & ~forest.hairpins)
    chains, onward = in_chain_order(forest, ids), unbranched(view)
    firsts, lasts = chains.firsts(), chains.lasts()
    onward = np.where(onward == NONE, Routes(forest).towards(Aim.BEST).onward, onward)
    inner = WalkList.along(onward, onward[forest.entrances[firsts]], forest.exits[lasts])
    is_inner = view.is_segment(inner.steps)
    is_inner[inner.offsets[1:] - 1] = False
    steps, offsets = inner.only(is_inner)
    ends = np.stack([forest.first_ways_in()[firsts], view.first_ways_out(forest.exits[lasts])], 1)
    steps = np.insert(steps, offsets.repeat(2)[1:-1], ends.ravel())
    names = [f"ch{chain + 1}" for chain in forest.chains[firsts].tolist()]
    walks = WalkList(steps, offsets + 2 * np.arange(len(offsets)))
    paths = list(Paths.of(names, walks).each(graph))
    for path in paths if not graph.bases.has_sequence.all() else ():
        graph.spell(path.steps)  # raises an error that names the segment with no sequence
    return paths
