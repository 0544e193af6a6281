"""The features of the reference that each bubble overlaps."""

from collections.abc import Sequence

import numpy as np

from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, located, quoted
from gfatools_sb.graph.arrays import NONE, Array, Counts, ids_of, offsets_of, spans
from gfatools_sb.readers.gff import MAX_POSITION, Features
from gfatools_sb.text.columns import Lists, Words


def fitted(features: Features, reference: Reference | None) -> Counts:
    """Return the file's number for each sequence of the reference, or NONE.

    `sample#1#chr2` fits `chr2`, if the file does not have its whole name.
    """
    if reference is None:
        cause = "features need a reference to lie on; give --ref-fasta or --ref"
        raise InputError(located(features.file, None, cause))
    known = {name: number for number, name in enumerate(features.sequence_names)}
    fits = [known.get(x, known.get(x.rpartition("#")[2], NONE)) for x in reference.names]
    if fits and max(fits) == NONE:
        has = f"is about {_some(features.sequence_names)}" if known else "has no features"
        cause = f"{has}, but the reference's sequences are {_some(reference.names)}"
        raise InputError(located(features.file, None, cause))
    return np.array(fits, dtype=np.int64)


def genes_of(bubbles: Bubbles, features: Features) -> Lists:
    """Return by bubble id the labels of the features on any of its passes, each once."""
    fits = fitted(features, bubbles.reference)
    assert bubbles.reference is not None
    passes, listed = bubbles.reference.passes, ids_of(~features.is_part)
    passes = passes.take(fits[passes.sequences] != NONE)
    # All the sequences are laid on one line.
    shifts = fits[passes.sequences] * MAX_POSITION
    starts, ends = shifts + passes.starts, shifts + np.maximum(passes.starts, passes.ends)
    shifts = features.sequences[listed].astype(np.int64) * MAX_POSITION
    firsts, lasts = shifts + features.starts[listed], shifts + features.ends[listed]
    # Of two that overlap, one starts within the other.
    outer_passes, inner_features = _within(starts, ends, firsts)
    outer_features, inner_passes = _within(firsts + 1, lasts, starts)
    ids = passes.sides[np.append(outer_passes, inner_passes)] >> 1
    found = np.append(inner_features, outer_features)

    numbers, labels = features.labels.numbered()
    order = np.lexsort((found, firsts[found], ids))
    ids, numbers = ids[order], numbers[listed[found[order]]]
    once = np.sort(np.unique(ids * len(labels) + numbers, return_index=True)[1])
    bounds = offsets_of(np.bincount(ids[once], minlength=len(bubbles.forest))).astype(np.int32)
    return Lists(Words(labels, numbers[once]), bounds[:-1], bounds[1:])


def _within(starts: Counts, ends: Counts, points: Counts) -> tuple[Array, Array]:
    """Pair each half-open interval with each point in it."""
    order = np.argsort(points)
    firsts, stops = np.searchsorted(points[order], [starts, ends])
    return np.arange(len(starts)).repeat(stops - firsts), order[spans(firsts, stops)]


def _some(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:3])) + (", ..." if len(names) > 3 else "")
