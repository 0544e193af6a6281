"""From edits to atoms as VCF has them: indels moved left, and given the base before them.

No two atoms of one carrier may claim one base. So an indel stops at its carrier's last atom, and
one that has no base of its own to stand on is joined with its neighbour.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import Array, Counts, Flags
from gfatools_sb.variants.detours import Edits
from gfatools_sb.variants.sites import Loci


class Atoms(NamedTuple):
    """Distinct atoms, and their uses by carrier and position."""

    starts: Counts
    stops: Counts
    """Of REF, in the pool of the reference's bases."""
    alts: list[bytes]
    is_indel: Flags
    """Whether ALT starts with the same base as REF."""
    before: Counts
    after: Counts
    """To tell ALT from REF, a read must cover `before` bases left of the start, and `after` bases
    from the start on."""
    edits: Counts
    """The edit that each atom comes from."""
    carriers: Counts
    uses: Counts
    """A row each time that a carrier has an atom: the carrier, and the atom."""


def atoms_of(
    loci: Loci, edits: Edits, rows: Array, floors: Array, carriers: Array, uses: Array
) -> tuple[Atoms, Edits]:
    """Return the atoms, and the edits with those added that were made by joining others.

    `rows` has each edit's pass, and `floors` the leftmost place to which it may move.
    """
    offsets, sequences = loci.reference.sequences.offsets, loci.passes.sequences[rows]
    origins, limits = offsets[sequences], offsets[sequences + 1]
    order = np.lexsort((edits.stops[uses], edits.starts[uses], carriers))
    carriers, uses, sources, n_uses = carriers[order], uses[order], np.arange(len(rows)), -1
    while n_uses != len(uses):  # joined deletions at a sequence's start claim one base more
        n_uses, has_overlaps = len(uses), loci.overlaps[rows[sources]] > 0
        carriers, uses, edits, older = _joined(
            loci, edits, origins[sources], has_overlaps, carriers, uses
        )
        sources = sources[older]
    origins, limits, floors = (x[sources] for x in (origins, limits, np.maximum(floors, origins)))

    bases = loci.bases.data
    columns = (x.tolist() for x in (edits.starts, edits.stops, origins, limits))
    room = [slides(bases, *row) for row in zip(edits.bases, *columns, strict=True)]
    left, right = np.array(room, dtype=np.int64).reshape(-1, 2).T
    claims = edits.stops + (_is_pure(edits) & (edits.starts == origins))
    last_stops = np.where(carriers == np.roll(carriers, 1), np.roll(claims[uses], 1), 0)
    last_stops[:1] = 0
    free = edits.starts[uses] - 1 - np.maximum(last_stops, floors[uses])
    keys, uses = np.unique(uses << 32 | np.minimum(left[uses], free).clip(0), return_inverse=True)
    which, moves = keys >> 32, keys & 0xFFFFFFFF

    is_pure = _is_pure(edits)[which]
    is_indel = is_pure & (edits.starts[which] > origins[which])
    starts = edits.starts[which] - moves - is_indel
    stops = np.minimum(edits.stops[which] - moves + (is_pure & ~is_indel), limits[which])
    alts = []
    for edit, start, stop in zip(which.tolist(), starts.tolist(), stops.tolist(), strict=True):
        first, last, new = edits.starts[edit], edits.stops[edit], edits.bases[edit]
        alt = bytes(bases[start:first]) + new + bytes(bases[last:stop])
        alts.append(alt[: stop - start + len(new) - (last - first)])
    # An indel that was stopped early has the rest of its repeat on its left.
    before = np.where(is_indel, np.minimum(left[which] - moves, starts - origins[which]), 0)
    after = np.where(is_pure, is_indel + moves + right[which] + 1, 1)
    after = np.minimum(after, limits[which] - starts)
    return Atoms(starts, stops, alts, is_indel, before, after, which, carriers, uses), edits


def _is_pure(edits: Edits) -> Flags:
    """Flag the edits that only insert or only delete."""
    is_deletion = np.array([not new for new in edits.bases], dtype=bool)
    is_pure: Flags = is_deletion | (edits.starts == edits.stops)
    return is_pure


def slides(
    bases: memoryview, new: bytes, start: int, stop: int, origin: int, limit: int
) -> tuple[int, int]:
    """Return how far an indel can move left, and right, and still spell the same."""
    if new and stop > start:
        return 0, 0
    unit, left, right = new or bases[start:stop], 0, 0
    while start - left > origin and bases[start - left - 1] == unit[(-1 - left) % len(unit)]:
        left += 1
    while stop + right < limit and bases[stop + right] == unit[right % len(unit)]:
        right += 1
    return left, right


def _joined(
    loci: Loci, edits: Edits, origins: Array, has_overlaps: Flags, carriers: Array, uses: Array
) -> tuple[Counts, Counts, Edits, Counts]:
    """Make one edit of each run of a carrier's that claim common bases.

    Return the new uses, all the edits, and for each edit the old one that it starts with.
    """
    is_pure, at_origin = _is_pure(edits), edits.starts == origins
    firsts, stops = edits.starts - (is_pure & ~at_origin), edits.stops + (is_pure & at_origin)
    claimed = np.append(0, np.maximum.accumulate((carriers << 40) + stops[uses]))[:-1]
    opens = np.flatnonzero((carriers << 40) + firsts[uses] >= claimed)
    closes, kept = np.append(opens[1:], len(uses)), uses[opens]
    numbers: dict[tuple[int, ...], int] = {}
    for run in np.flatnonzero(closes - opens > 1).tolist():
        parts = tuple(uses[opens[run] : closes[run]].tolist())
        kept[run] = len(edits.bases) + numbers.setdefault(parts, len(numbers))

    new_stops, new_bases = [], []
    for parts in numbers:
        done, new, last = int(edits.starts[parts[0]]), b"", None
        for part in parts:
            start = edits.starts[part]
            edit = start, edits.stops[part], edits.bases[part]
            # Two sites can both see a difference in the overlap between them. The first stands.
            if start >= done and not (edit == last and has_overlaps[part]):
                new += loci.bases[done:start].tobytes() + edits.bases[part]
                done, last = int(edits.stops[part]), edit
        new_stops.append(done)
        new_bases.append(new)
    sources = np.array([*range(len(edits.bases)), *(parts[0] for parts in numbers)], dtype=np.int64)
    edits = Edits(
        edits.starts[sources],
        np.append(edits.stops, np.array(new_stops, dtype=np.int64)),
        edits.bases + new_bases,
        edits.sites[sources],
        edits.walks.take((2 * sources[:, None] + np.arange(2)).ravel()),
    )
    # An insertion and a deletion may undo each other.
    is_change = np.ones(len(sources), dtype=bool)
    for row in range(len(sources) - len(numbers), len(sources)):
        is_change[row] = (
            loci.bases[edits.starts[row] : edits.stops[row]].tobytes() != edits.bases[row]
        )
    return carriers[opens][is_change[kept]], kept[is_change[kept]], edits, sources
