"""The alleles that the page shows: those that the samples have, or else the bubble's routes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.routes import spare_depths
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError
from gfatools_sb.graph.arrays import NONE, Array, Flags, Ids, ids_of
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.view import View
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.haplotypes import Haplotypes, samples_of
from gfatools_sb.variants.routes import route_depths
from gfatools_sb.variants.sites import AS_VCF, Loci
from gfatools_sb.variants.words import COMPLEMENT
from gfatools_sb.writers.page.alignment import CONTEXT, aligned, folded
from gfatools_sb.writers.page.rows import MOST_ITEMS, in_short, legible, rounded

MOST_ALLELES = 8
# What a page may spend, the smallest bubbles first: steps walked, and bases aligned.
MOST_STEPS = 1_000_000
MOST_BASES = 10_000_000
TOO_LONG = "These alleles are too long to align on this page. --format fasta writes them."
NO_BASES = "The graph lacks the sequences of these alleles. --sequences FASTA can supply them."


class _Ways(NamedTuple):
    """Alleles, bubble by bubble."""

    view: View
    ids: Ids
    walks: WalkList
    weights: Array
    """The heaviest are shown first."""
    facts: list[dict[str, Any]]


def alleles_of(bubbles: Bubbles, listed: Ids) -> list[dict[str, Any] | None]:
    """Return for each bubble its `alleles` and their `alignment`, or else `why` it has none.

    An allele has a `length` and a `path`. It may have `reference`; and `samples` and `nSamples`, or
    a `depth`, which `atMost` may qualify. `more` counts the samples' alleles that are left out.
    """
    ids = listed[_affordable(bubbles.measures.sizes[listed], MOST_STEPS // 3)]
    found: dict[int, dict[str, Any]] = {}
    try:
        loci = Loci(bubbles, bubbles.reference or Reference.of_paths(bubbles.forest, []))
        if haplotypes := samples_of(loci):
            found |= _shown(loci, _of_samples(bubbles, haplotypes, ids))
        ids = ids[~np.isin(ids, list(found))]
        found |= _shown(loci, _routes(bubbles, ids))
    except InputError as error:  # the rest of the page needs only the topology
        return [{"alleles": [], "why": legible(encode(str(error)))} for _ in listed]
    return list(map(found.get, listed.tolist()))


def _affordable(costs: Array, budget: int) -> Flags:
    order, flags = np.argsort(costs, kind="stable"), np.empty(len(costs), dtype=bool)
    flags[order] = np.cumsum(costs[order], dtype=np.float64) <= budget
    return flags


def _routes(bubbles: Bubbles, ids: Ids) -> _Ways:
    view, graph = bubbles.forest.view, bubbles.graph
    walks, rows, sampled_as = bubbles.allele_finder.paths(ids, MOST_ALLELES)
    is_sample, inner = sampled_as != NONE, view.is_segment(walks.steps) & walks.continued()
    spare = spare_depths(view, graph.depths)
    depths = route_depths(view, walks, rows, ~is_sample[walks.owners()], spare)
    # A few of many routes cannot share the depth out, but their weakest segments bound it.
    inner[walks.offsets[1:] - 1] = False
    inner &= is_sample[walks.owners()]
    np.fmin.at(depths, walks.owners()[inner], graph.depths[walks.steps[inner] >> 1])
    facts = [
        {"depth": rounded(depth)} | ({"atMost": 1} if at_most else {})
        for depth, at_most in zip(depths.tolist(), is_sample.tolist(), strict=True)
    ]
    return _Ways(view, ids[rows], walks, np.nan_to_num(depths), facts)


def _of_samples(bubbles: Bubbles, haplotypes: Haplotypes, ids: Ids) -> _Ways:
    owners, walks, taken = haplotypes.ways(ids)
    names = [legible(encode(f"{x}#{n}" if n else x)) for x, n in haplotypes.haplotypes]
    facts = [
        {"samples": [names[at] for at in takers[:MOST_ITEMS]], "nSamples": len(takers)}
        for takers in map(np.flatnonzero, taken.T)
    ]
    return _Ways(View.of_segments(bubbles.graph), owners, walks, taken.sum(axis=0), facts)


def _shown(loci: Loci, ways: _Ways) -> Iterator[tuple[int, dict[str, Any]]]:
    """Choose, order and align each bubble's alleles."""
    bubbles, bases = loci.bubbles, loci.bubbles.graph.bases
    overlaps = bubbles.measures.widest_overlaps[ways.ids].astype(np.int64)
    bare = ways.view.allele_pieces(ways.walks, overlaps)
    flanked = ways.view.allele_pieces(ways.walks, np.maximum(overlaps, CONTEXT))
    lengths, can_spell = bare.lengths(), bases.can_spell(flanked)
    bounds = np.flatnonzero(np.diff(ways.ids, prepend=NONE, append=NONE))
    groups = WalkList(np.arange(len(lengths), dtype=np.int32), bounds)
    has_bases = ~groups.any(~can_spell)
    is_aligned = has_bases & _affordable(groups.totals(lengths) * has_bases, MOST_BASES)

    spelled = ids_of(is_aligned[groups.owners()])
    texts = bases.spell(flanked.take(spelled))
    sequences = {way: texts.raw(at).upper() for at, way in enumerate(spelled.tolist())}
    is_reference = np.zeros(len(lengths), dtype=bool)
    is_reference[spelled] = _in_reference(loci, ways.ids[spelled], bases.spell(bare.take(spelled)))
    order = np.lexsort((-ways.weights, ~is_reference, groups.owners())).tolist()
    for group, (start, stop) in enumerate(pairwise(bounds.tolist())):
        chosen = order[start:stop][:MOST_ALLELES]
        alleles = [
            {"length": int(lengths[way] - 2 * overlaps[way]), "path": _path(ways, way)}
            | ways.facts[way]
            | ({"reference": 1} if is_reference[way] else {})
            for way in chosen
        ]
        shown: dict[str, Any] = {"alleles": alleles, "more": stop - start - len(chosen)}
        if is_aligned[group]:
            shown["alignment"] = folded(aligned([sequences[way] for way in chosen], len(spelled)))
        else:
            shown["why"] = TOO_LONG if has_bases[group] else NO_BASES
        yield int(ways.ids[start]), shown


def _in_reference(loci: Loci, ids: Ids, sequences: Texts) -> list[bool]:
    """Flag the sequences that the reference has, on either strand, where it first passes."""
    passed, firsts = np.unique(loci.ids, return_index=True)
    wanted = np.isin(passed, ids)
    texts, own = loci.reference_alleles(firsts[wanted]), set[tuple[int, bytes]]()
    for at, bubble in enumerate(passed[wanted].tolist()):
        forward = np.frombuffer(texts.raw(at), dtype=np.uint8)
        own |= {(bubble, forward.tobytes()), (bubble, COMPLEMENT[forward[::-1]].tobytes())}
    sequences = Texts(AS_VCF[sequences.pool], sequences.offsets)
    return [(bubble, sequences.raw(at)) in own for at, bubble in enumerate(ids.tolist())]


def _path(ways: _Ways, way: int) -> str:
    steps = ways.walks.steps[ways.walks.offsets[way] + 1 : ways.walks.offsets[way + 1] - 1]
    steps, names = steps[ways.view.is_segment(steps)], ways.view.graph.names
    shown = (legible(names.raw(v >> 1)) + "+-"[v & 1] for v in steps[:MOST_ITEMS].tolist())
    return in_short(shown, len(steps))
