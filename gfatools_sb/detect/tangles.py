"""Tangles: the sites that are no bubbles. `docs/bubbles.md` defines them."""

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.detect._sites import Search
from gfatools_sb.graph.arrays import NONE, Ids, ids_of


def find_tangles(bubbles: Forest) -> tuple[Ids, Ids]:
    """Return the entrances and exits of the tangles, given all the bubbles, weak ones included."""
    view, ordinary = bubbles.view, ~bubbles.hairpins
    entrances, exits = bubbles.entrances[ordinary], bubbles.exits[ordinary]
    across = np.full(view.n_vertices, NONE, dtype=np.int32)
    across[entrances], across[exits ^ 1] = exits, entrances ^ 1

    search = Search(view.rows, across)
    search.start_from(ids_of(view.offsets[1:] == view.offsets[:-1]) >> 1)
    # In a component with no dead end, a bridge tells inside from outside just as well. With
    # neither, the longest segment outside all bubbles does.
    outside = search.unreached()
    outside[bubbles.members >> 1] = False
    segments = ids_of(outside)
    if len(segments):
        whole = Search(view.rows, across)
        whole.start_from(segments, cut=False)
        search.start_from(whole.bridges())
        search.start_from(segments[np.argsort(-view.graph.lengths[segments], kind="stable")])
    entrances, exits = search.sites()
    return np.minimum(entrances, exits ^ 1), np.where(entrances < exits ^ 1, exits, entrances ^ 1)
