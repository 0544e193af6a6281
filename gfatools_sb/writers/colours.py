"""Colours and labels for Bandage, from the palette of Okabe and Ito for colour-blind readers."""

from typing import NamedTuple

import numpy as np

from gfatools_sb.bubbles.filters import CAUSES
from gfatools_sb.bubbles.measures import TYPES
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.arrays import NONE, Array
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Words
from gfatools_sb.writers.roles import Roles

SCHEMES = ("type", "depth", "chain", "cause")

PALETTE = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "sky blue": "#56B4E9",
    "vermilion": "#D55E00",
    "yellow": "#F0E442",
    "black": "#000000",
    "grey": "#C8C8C8",
}
BOUNDARY = list(PALETTE).index("black")
OUTSIDE = list(PALETTE).index("grey")
N_HUES = BOUNDARY
BY_WORD = {
    "simple": "blue",
    "indel": "orange",
    "super": "green",
    "hairpin": "purple",
    "loop": "vermilion",
    "inversion": "sky blue",
    "tangle": "yellow",
    "error": "vermilion",
    "variant": "blue",
    "repeat": "green",
    "unknown": "yellow",
}


def colours_of(bubbles: Bubbles, roles: Roles, scheme: str) -> Words:
    """Return each segment's colour: its bubble's inside, black at the ends, and else grey."""
    colours = np.append(_hues(bubbles, scheme), OUTSIDE).astype(np.uint8)[roles.inside]
    colours[roles.bounded.stops > roles.bounded.starts] = BOUNDARY
    return Words(Texts.of(PALETTE.values()), colours)


class Legend(NamedTuple):
    """The colours of a picture. A key is an index into `colours` and `labels`, or NONE."""

    of_segments: Array
    of_bubbles: Array
    """Keys by segment, and by bubble id."""
    colours: list[str]
    labels: list[str]
    other: str = "outside bubbles"


def legend_of(bubbles: Bubbles, scheme: str) -> Legend:
    """Return the keys of the rows and of their interiors."""
    if scheme == "strain":
        return _by_strain(bubbles)
    hues = _hues(bubbles, scheme).astype(np.int64)
    if scheme == "depth":
        labels = [*(f"nesting level {n}" for n in range(N_HUES - 1)), "nested deeper"]
    elif scheme == "chain":
        labels = [f"ch{n + 1}, ch{n + 1 + N_HUES}, ..." for n in range(N_HUES)]
    else:
        words = CAUSES if scheme == "cause" else TYPES
        by_colour = {BY_WORD[word]: word for word in words}
        labels = [by_colour.get(name, "") for name in PALETTE]
    keys = np.append(hues, NONE)[bubbles.holders()]
    legend = Legend(keys, hues, list(PALETTE.values()), labels)
    return legend if len(bubbles) == len(bubbles.forest) else legend._replace(other="all else")


def _by_strain(bubbles: Bubbles) -> Legend:
    """Colour each segment of a bubble that just one strain has, by paths named like `strain1#…`."""
    taken: dict[str, Array] = {}
    for name, vertices in bubbles.graph.paths.items():
        if (strain := name.partition("#")[0]) not in taken and len(taken) < N_HUES:
            taken[strain] = np.zeros(bubbles.graph.n_segments + 1, dtype=bool)
        if strain in taken:
            taken[strain][vertices >> 1] = True
    keys = np.full(bubbles.graph.n_segments, NONE)
    is_own = (sum(taken.values(), np.zeros(len(keys) + 1)) == 1)[:-1] & (bubbles.holders() != NONE)
    for key, flags in enumerate(taken.values()):
        keys[is_own & flags[:-1]] = key
    no_discs = np.full(len(bubbles.forest), NONE)
    return Legend(keys, no_discs, list(PALETTE.values()), list(taken), "shared, or not told")


def _hues(bubbles: Bubbles, scheme: str) -> Array:
    if scheme not in SCHEMES:
        raise UsageError(f"colour is one of {', '.join(SCHEMES)}, not {scheme!r}")
    if scheme == "depth":
        return np.minimum(bubbles.forest.levels, N_HUES - 1)
    if scheme == "chain":
        return bubbles.forest.chains % N_HUES
    column = bubbles.table.get(scheme)
    if not isinstance(column, Words):
        if not len(bubbles):
            return np.zeros(len(bubbles.forest))
        raise UsageError(f'to colour by {scheme}, find the bubbles with annotators="{scheme}"')
    hues = [list(PALETTE).index(BY_WORD[word]) for word in column.texts]
    return np.array([*hues, OUTSIDE])[column.values]
