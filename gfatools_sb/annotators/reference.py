"""Where the bubbles lie: on a reference that passes through them, or else on their entrance.

reference   ═══ entrance ═══╪══ interior ══╪═══ exit ═══
                          start           end
"""

from collections.abc import Sequence

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.table import Places
from gfatools_sb.graph.arrays import NONE, Counts, Flags, Ids, ids_of
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.references import on_their_sequences, reference_paths
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words

HAS_RANGES = "the reference is a range of a longer sequence; --absolute gives coordinates on that"


def place(forest: Forest, refs: Sequence[str], absolute: bool = False) -> tuple[Forest, Places]:
    """Give each bubble its coordinates, and turn the forest to read as the reference does."""
    graph = forest.view.graph
    paths = reference_paths(graph, refs)
    if not paths:
        return forest, _on_entrances(forest)
    has_ranges = not absolute and any(split_range(path.name)[0] != path.name for path in paths)
    paths = on_their_sequences(graph, paths) if absolute else paths

    bubbles, backwards, on_path, starts, ends = _first_passes(forest, paths)
    families = forest.families()
    votes = np.where(forest.hairpins[bubbles], 0, np.where(backwards, 1, -1))
    turn = (np.bincount(families[bubbles], votes, len(forest)) > 0)[families] & ~forest.hairpins
    forest = forest.turned(turn)

    places = _on_entrances(forest)
    places.starts[bubbles], places.ends[bubbles] = starts, ends
    places.reverse[bubbles] = backwards ^ turn[bubbles]
    # The references come first. A segment with the name of one must share its run of rows.
    references = Texts.of(dict.fromkeys(path.name for path in paths))
    chroms = references.find(graph.names.take(places.chroms.values))
    chroms = np.where(chroms == NONE, len(references) + places.chroms.values, chroms)
    chroms[bubbles] = references.find(Texts.of(path.name for path in paths))[on_path]
    return forest, places._replace(
        chroms=Words(references + graph.names, chroms),
        order=np.lexsort((forest.levels, -places.ends, places.starts, chroms)).astype(np.int32),
        n_on_reference=len(bubbles),
        hint=HAS_RANGES if has_ranges else "",
    )


def _on_entrances(forest: Forest) -> Places:
    graph, entrances = forest.view.graph, forest.first_ways_in()
    segments, reverse = entrances >> 1, entrances & 1
    starts = np.maximum(graph.lengths[segments] - 1, 0) * (1 - reverse)
    order = np.arange(len(forest), dtype=np.int32)
    return Places(Words(graph.names, segments), starts, starts + 1, reverse, order)


def _first_passes(forest: Forest, paths: Sequence[Path]) -> tuple[Ids, Flags, Ids, Counts, Counts]:
    """Return each bubble that a path goes through, and of the first such pass: whether it runs
    from exit to entrance, its path, its start and its end."""
    graph, view = forest.view.graph, forest.view
    steps = np.concatenate([path.steps for path in paths])
    positions = np.concatenate([path.positions for path in paths])
    on_path = np.repeat(np.arange(len(paths), dtype=np.int32), [len(path.steps) for path in paths])
    # A run is a stretch of one path that follows links, so it can leave a bubble only by its exit.
    breaks = (graph.find_arcs(steps[:-1], steps[1:]) == NONE) | (on_path[1:] != on_path[:-1])
    runs = np.append(0, np.cumsum(breaks))

    def entered_after(vertices: Ids) -> tuple[Ids, Counts]:
        at = ids_of(vertices >= 0)
        left_at = view.leaving(vertices[at])
        sides = np.where(left_at == NONE, NONE, forest.side_at[left_at])
        return at[sides != NONE], sides[sides != NONE].astype(np.int64)

    opens, sides = entered_after(steps)
    closes, mirrored = entered_after(steps ^ 1)
    closed_sides = mirrored ^ ~forest.hairpins[mirrored >> 1]
    # Sorted by side and then step, the key after an opening is the next time that side is left.
    keys = np.append(np.sort(closed_sides * len(steps) + closes), np.iinfo(np.int64).max)
    next_keys = keys[np.searchsorted(keys, sides * len(steps) + opens, side="right")]
    closed_sides, closes_after = np.divmod(next_keys, max(len(steps), 1))
    whole = ids_of((closed_sides == sides) & (runs[closes_after] == runs[opens]))
    bubbles, first = np.unique(sides[whole] >> 1, return_index=True)
    opens, closes_after, sides = (
        opens[whole[first]],
        closes_after[whole[first]],
        sides[whole[first]],
    )

    starts = positions[opens] + graph.lengths[steps[opens] >> 1]
    ends = np.maximum(positions[closes_after], starts)
    return bubbles.astype(np.int32), sides & 1 == 1, on_path[opens], starts, ends
