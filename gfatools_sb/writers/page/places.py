"""Where the bubbles lie, for the page's map: along the reference, or else along their chains."""

from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.bubbles.chains import in_chain_order, to_next_bubble
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE, Array, Counts, Ids, ids_of, offsets_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.writers.page.rows import legible

MOST_TRACKS = 200
BINS = 240


class _Places(NamedTuple):
    names: Texts
    starts: Counts
    stops: Counts
    """By track."""
    tracks: Array
    positions: Counts
    """By bubble id. The track may be NONE."""


def map_of(bubbles: Bubbles, listed: Ids) -> dict[str, Any]:
    """Return the tracks that have most bubbles, and the track and position of each listed bubble.

    A track's `bins` are `[bin, type, count]`, over all its bubbles.
    """
    reference = bubbles.reference if bubbles.n_on_reference else None
    places = _on_reference(bubbles, reference) if reference else _on_chains(bubbles)
    ids = bubbles.ids[places.tracks[bubbles.ids] != NONE]
    counts = np.bincount(places.tracks[ids], minlength=len(places.names))
    shown = np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts), MOST_TRACKS)]
    ranks = np.full(len(counts) + 1, NONE)
    ranks[shown] = np.arange(len(shown))
    starts, stops = places.starts[shown], places.stops[shown]
    tracks: list[dict[str, Any]] = [
        {"name": legible(places.names.raw(track)), "start": a, "stop": b, "count": n, "bins": []}
        for track, a, b, n in np.column_stack([shown, starts, stops, counts[shown]]).tolist()
    ]

    ids = ids[ranks[places.tracks[ids]] != NONE]
    rank = ranks[places.tracks[ids]]
    bins = (places.positions[ids] - starts[rank]) * BINS // np.maximum(stops - starts, 1)[rank]
    keys = (rank * BINS + bins.clip(0, BINS - 1)) << 8 | bubbles.measures.types[ids]
    for key, count in np.column_stack(np.unique(keys, return_counts=True)).tolist():
        track, at = divmod(key >> 8, BINS)
        tracks[track]["bins"].append([at, bubbles.options.types[key & 255], count])
    own = np.column_stack([ranks[places.tracks[listed]], places.positions[listed]])
    return {
        "kind": "reference" if reference else "chain",
        "nBins": BINS,
        "nTracks": int(np.count_nonzero(counts)),
        "tracks": tracks,
        "places": own.tolist(),
    }


def _on_reference(bubbles: Bubbles, reference: Reference) -> _Places:
    chroms, names = Texts.of(reference.names).numbered()
    ends = reference.ends()
    starts, stops = np.full(len(names), ends.max()), np.zeros(len(names), dtype=np.int64)
    np.minimum.at(starts, chroms, reference.origins)
    np.maximum.at(stops, chroms, ends)
    tracks, positions = np.full(len(bubbles.forest), NONE), np.zeros(len(bubbles.forest), np.int64)
    ids, firsts = np.unique(reference.passes.sides >> 1, return_index=True)
    passes = reference.passes.take(firsts)
    tracks[ids], positions[ids] = chroms[passes.sequences], passes.starts
    return _Places(names, starts, stops, tracks, positions)


def _on_chains(bubbles: Bubbles) -> _Places:
    """Measure each top-level chain by its shortest path. A nested bubble lies at its outermost."""
    forest, view, graph = bubbles.forest, bubbles.forest.view, bubbles.graph
    chains = in_chain_order(forest, ids_of(forest.levels == 0))
    ids, owners = chains.steps, chains.owners()
    runs = to_next_bubble(forest, ids)
    runs = runs.only(view.is_segment(runs.steps))
    spans = runs.totals(graph.lengths[runs.steps >> 1] - runs.overlaps(graph))
    before = offsets_of((spans + bubbles.measures.min_lens[ids].clip(-spans)).clip(1))
    leads = graph.lengths[forest.first_ways_in()[chains.firsts()] >> 1]
    origins = before[chains.offsets[:-1]] - leads

    tracks, positions = np.full(len(forest), NONE), np.zeros(len(forest), dtype=np.int64)
    tracks[ids], positions[ids] = owners, before[:-1] - origins[owners]
    outermost = forest.nearest(forest.levels == 0)
    names = Texts.of(f"ch{chain + 1}" for chain in forest.chains[chains.firsts()].tolist())
    lengths = before[chains.offsets[1:]] - origins
    return _Places(names, np.zeros_like(lengths), lengths, tracks[outermost], positions[outermost])
