"""Plain words for what differs among a bubble's alleles: `SNP`, `180 bp insertion`, `inversion`.

Each allele is compared with the reference's, or else with the best-covered one. Only a bubble with
few paths is spelled. Each level of nesting adds a path, so a base is spelled only a few times.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from gfatools_sb.bubbles.alleles import batches
from gfatools_sb.bubbles.measures import TYPES
from gfatools_sb.bubbles.routes import spare_depths
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, counted, warn
from gfatools_sb.graph.arrays import NONE, Flags, Ids
from gfatools_sb.graph.bases import AS_VCF, other_strand
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.view import View
from gfatools_sb.variants.changes import changes
from gfatools_sb.variants.routes import route_depths
from gfatools_sb.variants.sites import Loci

# A bubble with more paths is only counted, and one with more bases is told by its lengths.
MOST_PATHS = 8
MOST_BASES = 100_000
MOST_CELLS = 1 << 20
# At most this many differences are named, for a bubble of several alleles.
MOST_PHRASES = 3
# An inverted stretch may also differ in this share of its bases.
INVERSION_MAX_DIVERGENCE = 0.1

Spelling = bytes | int
"""An allele's bases, or only their number where they are not compared."""


def described(bubbles: Bubbles) -> list[str]:
    """Return the words for each row."""
    measures, ids = bubbles.measures, np.unique(bubbles.ids)
    n_paths = measures.n_paths[ids]
    is_listed = (n_paths <= MOST_PATHS) & ~bubbles.forest.tangles[ids]
    words = {bubble: _in_outline(bubbles, bubble) for bubble in ids[~is_listed].tolist()}
    if len(ids := ids[is_listed]):
        try:
            is_dna = bool(bubbles.graph.bases.is_dna.all())
            loci = Loci(bubbles, bubbles.reference) if bubbles.reference else None
            view = _with_coverage(bubbles.forest.view)
        except InputError as error:
            warn(f"{error}; alleles are compared by their lengths alone")
            is_dna, loci, view = False, None, bubbles.forest.view
        is_short = measures.max_lens <= MOST_BASES
        bases = (measures.max_lens * is_short + 2 * measures.widest_overlaps.astype(np.int64))[ids]
        for batch in batches(ids, n_paths[is_listed], measures.sizes[ids], bases):
            for bubble, alleles in _alleles(bubbles, view, batch, loci, is_short & is_dna):
                words[bubble] = _of_alleles(alleles)
    return [words[bubble] for bubble in bubbles.ids.tolist()]


def _in_outline(bubbles: Bubbles, bubble: int) -> str:
    """Describe a bubble by its measures."""
    measures = bubbles.measures
    if bubbles.forest.tangles[bubble]:
        return TYPES[measures.types[bubble]]
    n_paths = int(measures.n_paths[bubble])
    paths = f"{n_paths:,} paths" if n_paths <= 10**6 else "over a million paths"
    spread = int(measures.max_lens[bubble]) - int(measures.min_lens[bubble])
    return f"{paths}, " + (f"lengths differ by up to {spread:,} bp" if spread else "same length")


def _with_coverage(view: View) -> View:
    """In a graph without depths, take the number of paths through a segment as its depth."""
    graph = view.graph
    if (graph.depths > 0).any():
        return view
    depths = np.zeros(graph.n_segments, dtype=np.float32)
    for steps in graph.each_batch(lambda paths: paths.walks.steps):
        depths += np.bincount(steps[steps != NONE] >> 1, minlength=len(depths))
    return replace(view, graph=replace(graph, depths=depths))


def _alleles(
    bubbles: Bubbles, view: View, ids: Ids, loci: Loci | None, is_spelled: Flags
) -> Iterator[tuple[int, list[Spelling]]]:
    """Yield each bubble's alleles, after the one that they are compared with."""
    flanks = bubbles.measures.widest_overlaps.astype(np.int64)
    references: dict[int, bytes] = {}
    if loci:
        passed, rows = np.unique(loci.ids, return_index=True)
        rows = rows[np.isin(passed, ids)]
        flanks[loci.ids[rows]] = loci.overlaps[rows]
        sides, spelled = loci.passes.sides[rows].tolist(), loci.reference_alleles(rows).each_raw()
        references = {
            side >> 1: other_strand(bases) if side & 1 else bases
            for side, bases in zip(sides, spelled, strict=True)
        }

    routes = bubbles.allele_finder.routes(ids, MOST_PATHS)
    routes, every = routes._replace(rows=ids[routes.rows]), np.ones(len(routes.walks.steps), bool)
    depths = route_depths(view, routes, every, spare_depths(view, view.graph.depths))
    pieces = view.allele_pieces(routes.walks, flanks[routes.rows])
    lengths = pieces.lengths()
    order = np.lexsort((-lengths, -np.nan_to_num(depths), routes.rows))
    alleles: list[Spelling] = lengths[order].tolist()
    if is_spelled.any():
        lacking = routes.rows[~bubbles.graph.bases.can_spell(pieces)]
        at = np.flatnonzero((is_spelled[routes.rows] & ~np.isin(routes.rows, lacking))[order])
        texts = bubbles.graph.bases.spell(pieces.take(order[at]))
        sequences = Texts(AS_VCF[texts.pool], texts.offsets).each_raw()
        for row, bases in zip(at.tolist(), sequences, strict=True):
            alleles[row] = bases

    bounds = np.flatnonzero(np.diff(routes.rows[order], prepend=NONE, append=NONE)).tolist()
    for bubble, (start, stop) in zip(ids.tolist(), pairwise(bounds), strict=True):
        own = alleles[start:stop]
        if (first := references.get(bubble)) is not None:
            reference = first if isinstance(own[0], bytes) else len(first)
            if reference in own:
                own.remove(reference)
            own.insert(0, reference)
        yield bubble, own


def _of_alleles(alleles: list[Spelling]) -> str:
    first, *others = dict.fromkeys(alleles) if isinstance(alleles[0], bytes) else alleles
    if not others:
        return "same sequence"
    if len(others) == 1:
        return _difference(first, others[0])
    phrases = list(dict.fromkeys(_difference(first, other) for other in others))
    named = "; ".join(phrases[:MOST_PHRASES]) + "; ..." * (len(phrases) > MOST_PHRASES)
    return f"{1 + len(others)} alleles: {named}"


def _difference(old: Spelling, new: Spelling) -> str:
    """Say what turns one allele into another."""
    if isinstance(old, bytes) and isinstance(new, bytes):
        kinds: dict[str, list[int]] = {}
        for start, stop, bases in changes(old, new, MOST_CELLS):
            kind = _kind(old[start:stop], bases)
            kinds.setdefault(kind, []).append(max(stop - start, len(bases)))
        return ", ".join(_phrase(kind, sizes) for kind, sizes in sorted(kinds.items()))
    assert isinstance(old, int) and isinstance(new, int)
    if old == new:
        return "same length"
    return _phrase("insertion" if new > old else "deletion", [abs(new - old)])


def _kind(old: bytes, new: bytes) -> str:
    if not old or not new:
        return "deletion" if old else "insertion"
    if len(old) == len(new) == 1:
        return "SNP"
    most = int(INVERSION_MAX_DIVERGENCE * len(old))
    is_inverted = Levenshtein.distance(other_strand(old), new, score_cutoff=most) <= most
    return "inversion" if is_inverted else "replacement"


def _phrase(kind: str, sizes: list[int]) -> str:
    if kind in ("SNP", "inversion"):
        return kind if len(sizes) == 1 else counted(len(sizes), kind)
    if len(sizes) == 1:
        return f"{sizes[0]:,} bp {kind}"
    return f"{counted(len(sizes), kind)} ({sum(sizes):,} bp)"
