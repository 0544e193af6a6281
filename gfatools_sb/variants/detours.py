"""Where routes leave the reference's, and the SNPs and indels that they make there.

A segment that a route shares with the reference is an **anchor**. Only what lies between two
anchors needs aligning, and each such **detour** only once, however many routes take it:

    reference   ══ s ══ a ══ m ══ c ══ t ══
    route       ══ s ══ b ══ m ═══════ t ══        detours: a to b, and c to nothing
"""

from typing import NamedTuple

import numpy as np
from rapidfuzz.distance.Prefix import similarity as n_shared

from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, offsets_of, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.changes import changes
from gfatools_sb.variants.sites import Loci, Sites, distinct


class Edits(NamedTuple):
    """Distinct changes to the reference: its bases `start:stop` become others."""

    starts: Counts
    stops: Counts
    """In the pool of the reference's bases."""
    bases: list[bytes]
    sites: Counts
    """The innermost site that holds each."""
    walks: WalkList
    """Two for each, from anchor to anchor: the reference's, and a route's."""


def edits_of(
    loci: Loci, sites: Sites, owners: Array, walks: WalkList, sequences: Texts
) -> tuple[Edits, Counts, Counts]:
    """Compare routes with the reference at their sites, the `owners`.

    Return the edits, and each use of one: the route, and the edit. Uses are in order along a route.
    """
    used, owners_among_used = np.unique(owners, return_inverse=True)
    firsts = sites.bounds[used]
    own = _Steps.of(
        loci, sites.rows[used], sites.walks.take(firsts), sites.sequences.sizes()[firsts]
    )
    steps = _Steps.of(loci, sites.rows[owners], walks, sequences.sizes())
    at, own_at = _anchors(steps, own, owners_among_used)

    # Each route gets one more anchor at either end, which has no bases.
    count = np.arange(len(owners))
    routes = np.concatenate([count, walks.owners()[at], count])
    order = np.argsort(routes, kind="stable")
    routes = routes[order]

    def in_turn(first: Array, middle: Array, last: Array) -> Counts:
        """Return a column by anchor, from the values at routes' starts, true anchors and ends."""
        column: Counts = np.concatenate([first, middle, last])[order]
        return column

    # `own` is the reference's side throughout. A detour runs from the end of one anchor to the
    # first of the bases that the next one adds on both sides.
    nothing, own_bounds = np.zeros_like(count), own.walks.offsets
    shared = in_turn(nothing, np.minimum(steps.added[at], own.added[own_at]), nothing)
    ends = in_turn(nothing, steps.ends[at], sequences.sizes())
    own_ends = in_turn(nothing, own.ends[own_at], sites.sequences.sizes()[sites.bounds[owners]])
    lefts = np.flatnonzero(routes[1:] == routes[:-1])
    sizes, own_sizes = (x[lefts + 1] - shared[lefts + 1] - x[lefts] for x in (ends, own_ends))
    lefts, sizes, own_sizes = (x[sizes + own_sizes > 0] for x in (lefts, sizes, own_sizes))
    routes, rows = routes[lefts], sites.rows[owners[routes[lefts]]]
    starts = loci.in_pool(rows, loci.starts[rows]) + own_ends[lefts]
    begins = sequences.offsets[routes] + ends[lefts]
    texts = Texts.cut(sequences.pool, begins, begins + sizes)
    detours = distinct(starts, Texts.cut(own_sizes.view(np.uint8), *_each_number(len(lefts))))
    detours = distinct(detours, texts)
    examples = np.unique(detours, return_index=True)[1]

    found, bases = [], []
    leads = (loci.passes.starts[rows] - loci.starts[rows] - own_ends[lefts]).clip(0)
    columns = (x[examples].tolist() for x in (starts, own_sizes, leads))
    for detour, (start, size, lead, new) in enumerate(
        zip(*columns, texts.take(examples).each_raw(), strict=True)
    ):
        old = loci.bases[start : start + size].tobytes()
        # An edit stays out of the entrance's overlap if it can, as the site before may end there.
        lead = n_shared(old[:lead], new[:lead])
        for first, stop, letters in sorted(changes(old[lead:], new[lead:])):
            found.append((detour, start + lead + first, start + lead + stop))
            bases.append(letters)
    of_edit, edit_starts, edit_stops = np.array(found, dtype=np.int64).reshape(-1, 3).T

    def between_anchors(walks: WalkList, firsts: Array, middle: Array, stops: Array) -> WalkList:
        indices, left = in_turn(firsts, middle, stops - 1), lefts[examples[of_edit]]
        # Where the entrance or the exit is an anchor, the one with no bases is the same step.
        first, stop = indices[left], np.maximum(indices[left + 1] + 1, indices[left])
        return WalkList(walks.steps[spans(first, stop)], offsets_of(stop - first))

    own_firsts, own_stops = own_bounds[:-1][owners_among_used], own_bounds[1:][owners_among_used]
    both = WalkList.joined(
        [
            between_anchors(own.walks, own_firsts, own_at, own_stops),
            between_anchors(walks, walks.offsets[:-1], at, walks.offsets[1:]),
        ]
    ).take(np.arange(2 * len(bases)).reshape(2, -1).T.ravel())
    holders = _innermost(
        loci, sites, owners[routes[examples]], starts[examples], (starts + own_sizes)[examples]
    )
    bounds = offsets_of(np.bincount(of_edit, minlength=len(examples)))
    uses = routes.repeat(np.diff(bounds)[detours]), spans(bounds[detours], bounds[detours + 1])
    return Edits(edit_starts, edit_stops, bases, holders[of_edit], both), *uses


class _Steps(NamedTuple):
    """Where each step of some routes ends on the allele that its route spells."""

    walks: WalkList
    ends: Counts
    added: Counts
    """How many bases before that are its own, and not those of the step before."""
    is_usable: Flags
    """Whether it ends within the allele, and its route spells as many bases as the allele has."""

    @classmethod
    def of(cls, loci: Loci, rows: Array, walks: WalkList, sizes: Counts) -> "_Steps":
        graph, owners, filled = loci.bubbles.graph, walks.owners(), walks.sizes() > 0
        added = graph.lengths[walks.steps >> 1]
        added -= np.minimum(walks.overlaps(graph), added)
        firsts, lasts = walks.offsets[:-1][filled], walks.offsets[1:][filled] - 1
        rows = rows[filled]
        # In the junction view a route has no entrance or exit, and starts with the whole overlap.
        flanks, overlap = loci.overlaps[rows], loci.bubbles.forest.view.junction_length
        has_ends = walks.steps[firsts] == loci.passes.entrances[rows]
        lengths = graph.lengths[walks.steps[np.stack([firsts, lasts])] >> 1]
        outside = np.where(has_ends, (lengths - flanks).clip(0), overlap - flanks)
        added[firsts] -= outside[0]
        ends = offsets_of(added)
        ends = ends[1:] - ends[walks.offsets[owners]]
        is_whole = filled.copy()
        is_whole[filled] = ends[lasts] - outside[1] == sizes[filled]
        return cls(walks, ends, added, is_whole[owners] & (ends <= sizes[owners]))


def _anchors(steps: _Steps, own: _Steps, owners: Array) -> tuple[Counts, Counts]:
    """Return the steps of the routes that are anchors, and the reference's step for each.

    The reference has an anchor once in its pass, and a route has its anchors in that order.
    """
    keys, own_at, counts = np.unique(
        own.walks.owners().astype(np.int64) << 32 | own.walks.steps,
        return_index=True,
        return_counts=True,
    )
    is_kept = (counts == 1) & own.is_usable[own_at]
    keys, own_at = np.append(keys[is_kept], 2**62), own_at[is_kept]
    routes = steps.walks.owners()
    wanted = owners[routes].astype(np.int64) << 32 | steps.walks.steps
    places = np.searchsorted(keys, wanted)
    at = np.flatnonzero((keys[places] == wanted) & steps.is_usable)
    own_at = own_at[places[at]]
    reached = np.maximum.accumulate(routes[at].astype(np.int64) << 32 | own_at)
    is_onward = np.diff(reached, prepend=NONE) > 0
    return at[is_onward], own_at[is_onward]


def _each_number(count: int) -> tuple[Counts, Counts]:
    """Return the starts and stops of the bytes of 64-bit numbers."""
    return 8 * np.arange(count), 8 * np.arange(1, count + 1)


def parents_of(sites: Sites) -> Counts:
    """Return the site around each, or NONE."""
    assert sites.parents is not None
    return np.where(sites.parents == NONE, NONE, np.searchsorted(sites.rows, sites.parents))


def _innermost(loci: Loci, sites: Sites, outer: Array, starts: Counts, stops: Counts) -> Counts:
    """Return the innermost site, within each outer one, that holds some bases of the reference."""
    rows, parents = sites.rows, parents_of(sites)
    firsts, ends = (loci.in_pool(rows, x[rows]) for x in (loci.passes.starts, loci.stops))
    order = np.argsort(firsts, kind="stable")
    found = order[(np.searchsorted(firsts[order], starts, side="right") - 1).clip(0)]
    climbing = np.flatnonzero(found > outer)
    while len(climbing := climbing[ends[found[climbing]] < stops[climbing]]):
        found[climbing] = parents[found[climbing]]
        climbing = climbing[found[climbing] > outer[climbing]]
    is_inside = (found > outer) & (parents[found] != NONE) & (ends[found] <= ends[outer])
    return np.where(is_inside, found, outer)
