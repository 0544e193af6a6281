"""The alleles that the page shows: those that the samples have, or else the bubble's routes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from gfatools_sb.bubbles.alleles import Alleles
from gfatools_sb.bubbles.reference import Reference, walks_of
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError
from gfatools_sb.graph.arrays import NONE, Array, Flags, Ids, ids_of
from gfatools_sb.graph.bases import AS_VCF, other_strand
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.haplotypes import samples_of
from gfatools_sb.variants.routes import routes_with_depths
from gfatools_sb.variants.sites import Loci
from gfatools_sb.writers.page.alignment import CONTEXT, aligned, folded
from gfatools_sb.writers.page.rows import MOST_ITEMS, in_short, legible, rounded

MOST_ALLELES = 8
# What a page may spend, the smallest bubbles first: steps walked, and bases aligned.
MOST_STEPS = 1_000_000
MOST_BASES = 10_000_000
TOO_LONG = "These alleles are too long to align on this page. --format fasta writes them."
NO_BASES = "The graph lacks the sequences of these alleles. --sequences FASTA can supply them."


def alleles_of(bubbles: Bubbles, listed: Ids) -> list[dict[str, Any] | None]:
    """Return for each bubble its `alleles` and their `alignment`, or else `why` it has none.

    An allele has a `length` and a `path`. It may have `reference`; and `samples` and `nSamples`, or
    a `depth`, which `atMost` may qualify. `more` counts the samples' alleles that are left out.
    Where a bubble's ends overlap each other, its lengths include `flank` bases of each end.
    """
    ids = listed[_affordable(bubbles.measures.sizes[listed], MOST_STEPS // 3)]
    found: dict[int, dict[str, Any]] = {}
    try:
        loci = Loci(bubbles, bubbles.reference or Reference.of_paths(bubbles.forest, []))
        if haplotypes := samples_of(loci):
            names = [legible(encode(f"{x}#{n}" if n else x)) for x, n in haplotypes.haplotypes]
            found |= _shown(loci, View.of_segments(bubbles.graph), haplotypes.ways(ids), names)
        routes = routes_with_depths(bubbles, ids[~np.isin(ids, list(found))], MOST_ALLELES)
        found |= _shown(loci, bubbles.forest.view, routes, [])
    except InputError as error:  # the rest of the page needs only the topology
        return [{"alleles": [], "why": legible(encode(str(error)))} for _ in listed]
    return list(map(found.get, listed.tolist()))


def _affordable(costs: Array, budget: int) -> Flags:
    order, flags = np.argsort(costs, kind="stable"), np.empty(len(costs), dtype=bool)
    flags[order] = np.cumsum(costs[order], dtype=np.float64) <= budget
    return flags


def _support(ways: Alleles, way: int, names: list[str]) -> dict[str, Any]:
    if ways.takers is not None:
        takers = np.flatnonzero(ways.takers[way])
        return {"samples": [names[at] for at in takers[:MOST_ITEMS]], "nSamples": len(takers)}
    assert ways.depths is not None and ways.sampled_as is not None
    at_most = {} if ways.sampled_as[way] == NONE else {"atMost": 1}
    return {"depth": rounded(float(ways.depths[way]))} | at_most


def _shown(
    loci: Loci, view: View, ways: Alleles, names: list[str]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Choose, order and align each bubble's alleles."""
    bubbles, bases = loci.bubbles, loci.bubbles.graph.bases
    overlaps = bubbles.measures.widest_overlaps[ways.rows].astype(np.int64)
    bare = view.allele_pieces(ways.walks, overlaps)
    flanked = view.allele_pieces(ways.walks, np.maximum(overlaps, CONTEXT))
    lengths, can_spell = bare.lengths(), bases.can_spell(flanked)
    bounds = np.flatnonzero(np.diff(ways.rows, prepend=NONE, append=NONE))
    groups = WalkList(np.arange(len(lengths), dtype=np.int32), bounds)
    has_bases = ~groups.any(~can_spell)
    is_aligned = has_bases & _affordable(groups.totals(lengths) * has_bases, MOST_BASES)

    spelled = ids_of(is_aligned[groups.owners()])
    texts = bases.spell(flanked.take(spelled))
    sequences = {way: texts.raw(at).upper() for at, way in enumerate(spelled.tolist())}
    is_reference = np.zeros(len(lengths), dtype=bool)
    is_reference[spelled] = _in_reference(loci, ways.rows[spelled], bases.spell(bare.take(spelled)))
    weights = np.nan_to_num(np.asarray(ways.depths) if ways.takers is None else ways.takers.sum(1))
    # Several walks may spell the reference's bases. The one that keeps to its segments is its own.
    strays = ways.walks.totals(_off_reference(loci, view)[ways.walks.steps]) * is_reference
    order = np.lexsort((-lengths, -weights, strays, ~is_reference, groups.owners())).tolist()
    flanks = overlaps * groups.any(lengths < 2 * overlaps)[groups.owners()]
    lengths -= 2 * (overlaps - flanks)
    for group, (start, stop) in enumerate(pairwise(bounds.tolist())):
        chosen = order[start:stop][:MOST_ALLELES]
        alleles = [
            {"length": int(lengths[way]), "path": _path(view, ways.walks, way)}
            | _support(ways, way, names)
            | ({"reference": 1} if is_reference[way] and way == chosen[0] else {})
            for way in chosen
        ]
        shown: dict[str, Any] = {"alleles": alleles, "more": stop - start - len(chosen)}
        shown |= {"flank": int(flanks[start])} if flanks[start] else {}
        if is_aligned[group]:
            shown["alignment"] = folded(aligned([sequences[way] for way in chosen], len(spelled)))
        else:
            shown["why"] = TOO_LONG if has_bases[group] else NO_BASES
        yield int(ways.rows[start]), shown


def _in_reference(loci: Loci, ids: Ids, sequences: Texts) -> list[bool]:
    """Flag the sequences that the reference has where it first passes, on the bubble's strand."""
    passed, firsts = np.unique(loci.ids, return_index=True)
    firsts, own = firsts[np.isin(passed, ids)], {}
    for row, bases in zip(firsts.tolist(), loci.reference_alleles(firsts).each_raw(), strict=True):
        is_backwards = loci.passes.sides[row] & 1
        own[int(loci.ids[row])] = other_strand(bases) if is_backwards else bases
    sequences = Texts(AS_VCF[sequences.pool], sequences.offsets)
    return [own.get(bubble) == sequences.raw(at) for at, bubble in enumerate(ids.tolist())]


def _off_reference(loci: Loci, view: View) -> Flags:
    """Flag the vertices that are segments on none of the reference's paths."""
    steps = walks_of(loci.reference.paths).steps
    flags = view.is_segment(np.arange(view.n_vertices, dtype=np.int32))
    flags[steps[steps != NONE]] = flags[steps[steps != NONE] ^ 1] = False
    return flags


def _path(view: View, walks: WalkList, way: int) -> str:
    steps = walks.steps[walks.offsets[way] + 1 : walks.offsets[way + 1] - 1]
    steps, names = steps[view.is_segment(steps)], view.graph.names
    shown = (legible(names.raw(v >> 1)) + "+-"[v & 1] for v in steps[:MOST_ITEMS].tolist())
    return in_short(shown, len(steps))
