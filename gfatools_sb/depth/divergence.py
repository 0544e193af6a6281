"""How far two routes through each bubble differ in sequence."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from gfatools_sb.bubbles.alleles import batches
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.routes import Route, levels_above
from gfatools_sb.graph.arrays import Flags, Floats, ids_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList

# Edit distance takes time quadratic in length, and each level of nesting spells the inside again.
DIVERGENCE_MAX_BASES = 20_000
DIVERGENCE_MAX_LEVELS = 16


def edit_distances(
    forest: Forest, measures: Measures, wanted: Flags, *routes: Route
) -> tuple[Floats, Floats]:
    """Return the edit distance of two routes' alleles and the length of the longer, or NaN."""
    edits, lengths = np.full((2, len(forest)), np.nan)
    levels = levels_above(forest, np.ones(len(forest), dtype=bool))
    is_small = (measures.max_lens <= DIVERGENCE_MAX_BASES) & (levels <= DIVERGENCE_MAX_LEVELS)
    ids = ids_of(wanted & is_small & ~forest.tangles)
    if not len(ids):
        return edits, lengths

    sequences = forest.view.graph.bases
    for batch in batches(ids, 2, measures.sizes[ids], measures.max_lens[ids]):
        flanks = measures.widest_overlaps[batch].astype(np.int64)
        ends = forest.entrances[batch], forest.exits[batch]
        pair = [forest.view.allele_pieces(WalkList.along(r.onward, *ends), flanks) for r in routes]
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
