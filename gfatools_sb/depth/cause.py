"""The likely cause of each bubble, from the depths in and around it."""

import numpy as np

from gfatools_sb.bubbles.filters import CAUSES
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.bubbles.routes import Aim, Routes
from gfatools_sb.depth.branches import is_long, most_competing
from gfatools_sb.depth.divergence import edit_distances
from gfatools_sb.depth.errors import reads_per_depth, typical_depth
from gfatools_sb.depth.repeats import in_repeats
from gfatools_sb.depth.shares import ShareModel
from gfatools_sb.graph.arrays import Array, ids_of, spans

ERROR, VARIANT, REPEAT, UNKNOWN = range(len(CAUSES))

# A bubble is an error if that is more likely than not, and real if the chance is at most this.
REAL_MAX_ERROR_CHANCE = 0.2
# Of two branches that are more alike in depth, either may be the wrong one.
ERROR_MAX_DEPTH_RATIO = 1 / 3
# An error changes at most this many bases, or this share of the longest allele if that is more.
ERROR_MAX_BASES = 100
ERROR_MAX_DIVERGENCE = 0.1
SAMPLED_BUBBLES = 2_000


def causes(forest: Forest, measures: Measures) -> Array:
    """Return for each bubble an index into CAUSES.

    The deepest branch off the best-covered path is judged, so all that popping removes is an
    error if that one is.
    """
    graph, routes = forest.view.graph, Routes(forest)
    best = routes.towards(Aim.BEST)
    others = routes.alternatives(best)
    alternative = np.maximum(others.segments, others.links)
    judged = ids_of(others.measured & (best.bottlenecks > 0) & (alternative >= 0))
    # A bare link's depth is a difference of noisy numbers, and never shows that it is wrong.
    is_counted = others.links < 0

    scale = reads_per_depth(typical_depth(graph))
    weaker, deeper = scale * np.sort([alternative[judged], best.bottlenecks[judged]], axis=0)
    model = ShareModel.fit(weaker[is_counted[judged]], deeper[is_counted[judged]])
    chances = np.full(len(forest), np.nan)
    most = scale * most_competing(graph)[forest.first_ways_in()[judged] >> 1]
    chances[judged] = model.error_chances(weaker, np.minimum(deeper, most))

    is_error, is_real = (chances > 0.5) & is_counted, chances <= REAL_MAX_ERROR_CHANCE
    is_error &= alternative <= ERROR_MAX_DEPTH_RATIO * best.bottlenecks
    most_changed = np.maximum(ERROR_MAX_BASES, ERROR_MAX_DIVERGENCE * measures.max_lens)
    is_error &= measures.max_lens - measures.min_lens <= most_changed
    if (doubtful := is_error & (measures.max_lens > most_changed)).any():
        edits, _ = edit_distances(forest, measures, doubtful, best, routes.towards(Aim.WEAKEST))
        is_error &= ~(edits > most_changed)
    is_repeat = is_real & in_repeats(forest)
    return np.select([is_error, is_repeat, is_real], [ERROR, REPEAT, VARIANT], UNKNOWN)


def has_errors(forest: Forest, share: float) -> bool:
    """Tell quickly whether about this share of the bubbles are errors that `clean` would remove.

    It looks only at the two deepest branches after the entrance, in a sample of the bubbles.
    """
    graph, view = forest.view.graph, forest.view
    entrances = forest.entrances[:: len(forest) // SAMPLED_BUBBLES + 1]
    starts, stops = view.offsets[entrances], view.offsets[entrances + 1]
    segments, owners = view.targets[spans(starts, stops)] >> 1, starts.repeat(stops - starts)
    segments = segments[np.lexsort((-graph.depths[segments], owners))]
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))[stops - starts > 1]
    firsts = firsts[graph.depths[segments[firsts + 1]] > 0]
    if not len(firsts):
        return False
    scale, seconds = reads_per_depth(typical_depth(graph)), segments[firsts + 1]
    weaker, deeper = scale * graph.depths[seconds], scale * graph.depths[segments[firsts]]
    model = ShareModel.fit(weaker, deeper)

    def enough(competing: Array) -> bool:
        is_error = (model.error_chances(weaker, competing) > 0.5) & ~is_long(graph)[seconds]
        return bool(is_error.sum() >= share * len(entrances))

    # The second test reads the whole graph, so it waits for the first.
    return enough(deeper) and enough(np.minimum(deeper, scale * most_competing(graph)[seconds]))
