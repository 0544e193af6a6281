"""Where the bubbles lie: on a reference that passes through them, or else on their entrance."""

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Places
from gfatools_sb.graph.arrays import NONE
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words


def place(forest: Forest, reference: Reference | None) -> tuple[Forest, Places]:
    """Give each bubble the coordinates of its first pass, and turn the forest to read that way."""
    if not reference:
        return forest, _on_entrances(forest)
    graph = forest.view.graph
    bubbles, firsts = np.unique(reference.passes.sides >> 1, return_index=True)
    sides, sequences, starts, ends = reference.passes.take(firsts)[:4]
    backwards = sides & 1 == 1
    families = forest.families()
    votes = np.where(forest.hairpins[bubbles], 0, np.where(backwards, 1, -1))
    turn = (np.bincount(families[bubbles], votes, len(forest)) > 0)[families] & ~forest.hairpins
    forest = forest.turned(turn)

    places = _on_entrances(forest)
    places.starts[bubbles], places.ends[bubbles] = starts, np.maximum(starts, ends)
    places.reverse[bubbles] = backwards ^ turn[bubbles]
    # The references come first. A segment with the name of one must share its run of rows.
    references = Texts.of(dict.fromkeys(reference.names))
    chroms = references.find(graph.names.take(places.chroms.values))
    chroms = np.where(chroms == NONE, len(references) + places.chroms.values, chroms)
    chroms[bubbles] = references.find(Texts.of(reference.names))[sequences]
    return forest, places._replace(
        chroms=Words(references + graph.names, chroms),
        order=np.lexsort((forest.levels, -places.ends, places.starts, chroms)).astype(np.int32),
        n_on_reference=len(bubbles),
        reference=reference.turned(turn),
    )


def _on_entrances(forest: Forest) -> Places:
    graph, entrances = forest.view.graph, forest.first_ways_in()
    segments, reverse = entrances >> 1, entrances & 1
    starts = np.maximum(graph.lengths[segments] - 1, 0) * (1 - reverse)
    order = np.arange(len(forest), dtype=np.int32)
    return Places(Words(graph.names, segments), starts, starts + 1, reverse, order)
