"""The likely cause of each bubble, from the depths in it. `docs/cause.md` has the rule."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from gfatools_sb.bubbles.alleles import batches
from gfatools_sb.bubbles.filters import CAUSES
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.routes import Aim, Alternatives, Route, Routes, levels_above
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.detect.branches import Branches, Shape
from gfatools_sb.detect.error_model import CUTOFF_TOLERANCE, ErrorModel
from gfatools_sb.graph.arrays import Array, Depths, Flags, Floats, ids_of
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import Walks

ERROR, VARIANT, REPEAT, UNKNOWN = range(len(CAUSES))

# An alternative branch may be a real allele from this share of the best path's depth,
ALLELE_MIN_DEPTH_RATIO = 0.125
# if it also has this depth, or this share of the usual one where all depths are low or relative.
ALLELE_MIN_DEPTH = 2.5
ALLELE_MIN_USUAL_RATIO = 0.2
# `clean` judges a branch once the weaker ones are gone. One look at the raw graph is less sure,
# so it goes by whole reads, and up to this share of the best path's depth.
ERROR_MAX_DEPTH_RATIO = 1 / 3
# Misread bases do not change more than this many bases, and this share of a bubble too.
ERROR_MAX_BASES = 100
ERROR_MAX_SHARE = 0.1
# Two alleles whose depths add up to this many times the usual are copies of a repeat.
REPEAT_MIN_DEPTH_RATIO = 1.6
# Edit distance takes time quadratic in length, and each level of nesting spells the inside again.
DIVERGENCE_MAX_BASES = 20_000
DIVERGENCE_MAX_LEVELS = 16


def annotate(bubbles: Bubbles) -> Mapping[str, Any]:
    """Return `best_depth`, `weakest_depth`, `divergence` and `cause`."""
    forest, ids = bubbles.forest, bubbles.ids
    routes = Routes(forest)
    best, weakest = routes.towards(Aim.BEST), routes.towards(Aim.WEAKEST)
    alternatives, measures = routes.alternatives(best), bubbles.measures
    edits, lengths = _edits(forest, measures, best, weakest)
    # The lengths alone set a lower bound, which needs no sequences.
    changed = np.fmax(edits, measures.max_lens - measures.min_lens)
    is_novel = changed > np.maximum(ERROR_MAX_BASES, ERROR_MAX_SHARE * measures.max_lens)
    causes = _causes(bubbles.graph, best.bottlenecks, alternatives, is_novel)

    def shown(route: Route) -> Floats:
        depths = route.bottlenecks.astype(np.float64).round(4)
        return np.where(alternatives.measured, depths, np.nan)[ids]

    return {
        "best_depth": shown(best),
        "weakest_depth": shown(weakest),
        "divergence": (edits / np.maximum(lengths, 1))[ids],
        "cause": np.array(CAUSES, dtype=object)[causes[ids]],
    }


def _causes(graph: Graph, best: Depths, alternatives: Alternatives, is_novel: Flags) -> Array:
    model = ErrorModel.fit(graph, Branches.of(graph))
    usual, judged = model.usual, alternatives.measured & (best > 0)
    # A bare link's depth is a difference of noisy numbers, and never shows that it is wrong.
    poppable = judged & (alternatives.links < 0) & ~is_novel
    limits = model.deepest_error(Shape.BRIDGE, best)
    whole_reads = np.where(limits < 1, limits, CUTOFF_TOLERANCE * np.floor(limits))
    is_error = alternatives.segments <= np.minimum(limits, whole_reads)
    is_error &= alternatives.segments <= ERROR_MAX_DEPTH_RATIO * best

    alternative = np.maximum(alternatives.segments, alternatives.links)
    is_real = judged & (alternative >= ALLELE_MIN_DEPTH_RATIO * best)
    is_real &= alternative >= min(ALLELE_MIN_DEPTH, ALLELE_MIN_USUAL_RATIO * usual)
    is_repeat = is_real & (best + alternative >= REPEAT_MIN_DEPTH_RATIO * usual)
    return np.select([poppable & is_error, is_repeat, is_real], [ERROR, REPEAT, VARIANT], UNKNOWN)


def _edits(forest: Forest, measures: Measures, *routes: Route) -> tuple[Floats, Floats]:
    """Return the edit distance of two routes' alleles and the length of the longer, or NaN."""
    edits, lengths = np.full((2, len(forest)), np.nan)
    levels = levels_above(forest, np.ones(len(forest), dtype=bool))
    is_small = (measures.max_lens <= DIVERGENCE_MAX_BASES) & (levels <= DIVERGENCE_MAX_LEVELS)
    ids = ids_of(is_small & ~forest.tangles)
    if not len(ids):
        return edits, lengths

    sequences = forest.view.graph.bases
    for batch in batches(ids, 2, measures.sizes[ids], measures.max_lens[ids]):
        flanks = measures.widest_overlaps[batch].astype(np.int64)
        ends = forest.entrances[batch], forest.exits[batch]
        pair = [forest.view.allele_pieces(Walks.along(r.onward, *ends), flanks) for r in routes]
        able = sequences.can_spell(pair[0]) & sequences.can_spell(pair[1])
        if able.any():
            these, those = (sequences.spell(pieces.take(able)) for pieces in pair)
            edits[batch[able]] = _distances(these, those)
            lengths[batch[able]] = np.maximum(these.sizes(), those.sizes())
    return edits, lengths


def _distances(these: Texts, those: Texts) -> list[int]:
    from rapidfuzz.distance.Levenshtein import distance

    def strings(texts: Texts) -> Iterator[bytes]:
        pool = texts.pool.tobytes().upper()
        return (pool[start:stop] for start, stop in pairwise(texts.offsets.tolist()))

    # With a hint the search starts in a narrow band, which is enough for most alleles.
    pairs = zip(strings(these), strings(those), strict=True)
    return [distance(this, that, score_hint=31) for this, that in pairs]
