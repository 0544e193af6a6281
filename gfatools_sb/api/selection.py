"""The part of a graph that regions, features or sequences point at."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from gfatools_sb.bubbles.reference import Reference, crossings
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, UsageError, located, quoted, warn
from gfatools_sb.graph.arrays import NONE, Flags, sorted_set
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.walks import neighbourhood
from gfatools_sb.ledger import InputFile, Place
from gfatools_sb.reference.choose import of_own_paths
from gfatools_sb.reference.named import reference_paths

if TYPE_CHECKING:
    from gfatools_sb.readers.gff import Features
    from gfatools_sb.walks.table import Walks

Near: TypeAlias = "Place | Walks | list[Place | Walks] | tuple[Place | Walks, ...]"
REGION = re.compile(r"(.+):([0-9][0-9,]{0,19})-([0-9][0-9,]{0,19})", re.DOTALL)


class Region(NamedTuple):
    """The bases `start:stop` of a path, or of a sequence of the reference."""

    name: str
    start: int
    stop: int


class Selection(NamedTuple):
    """What was pointed at."""

    segments: Flags
    bubbles: Flags
    """By id, those that are passed through or lain in."""

    def rows_of(self, bubbles: Bubbles, context: int = 0) -> Bubbles:
        """Return the selected rows, and those with some of their interior within the context."""
        chosen, graph = self.bubbles, bubbles.graph
        if context:
            is_defined = np.arange(graph.n_segments) < graph.n_defined
            around = neighbourhood(graph, self.segments, is_defined, context)
            chosen = chosen | _holding(bubbles, around)
        return bubbles[chosen[bubbles.ids]]


def select(bubbles: Bubbles, regions: str | Sequence[str], near: "Near") -> Selection:
    """Return all that lies in the regions or named features, or under the sequences of `near`."""
    segments = np.zeros(bubbles.graph.n_segments, dtype=bool)
    selection = Selection(segments, np.zeros(len(bubbles.forest), dtype=bool))
    for text in [regions] if isinstance(regions, str) else regions:
        _add_regions(selection, bubbles, list(_regions_meant(bubbles, text, bubbles.features)))
    for file in near if isinstance(near, list | tuple) else [near]:
        _add_sequences(selection, bubbles, file)
    return selection


def _check_region(text: str, features: "Features | None" = None) -> None:
    """Refuse what is neither a region nor a feature's name."""
    if features is None or (REGION.fullmatch(text) and text not in features.rows_named):
        _parsed(text)
    elif text not in features.rows_named:
        alike = [name for name in features.rows_named if name.lower().startswith(text.lower())]
        hint = f"; it has {', '.join(map(quoted, alike[:3]))}" if alike else ""
        raise InputError(located(features.file, None, f"has no feature {quoted(text)}{hint}"))


def _parsed(text: str) -> Region:
    """Read `NAME:START-END`, 1-based and inclusive."""
    match = REGION.fullmatch(text)
    first, last = (int(match[n].replace(",", "")) for n in (2, 3)) if match else (0, 0)
    if not match or not 1 <= first <= last < 2**63:
        raise UsageError(
            f"{quoted(text)} is no region. Give NAME:START-END, counted from 1, "
            "or a feature's name and --gff"
        )
    return Region(match[1], first - 1, last)


def _regions_meant(bubbles: Bubbles, text: str, features: "Features | None") -> Iterator[Region]:
    _check_region(text, features)
    if features is None or text not in features.rows_named:
        yield _parsed(text)
        return

    from gfatools_sb.annotators.genes import fitted

    fits, rows = fitted(features, bubbles.reference), features.rows_named[text]
    assert bubbles.reference is not None
    if not np.isin(features.sequences[rows], fits).any():
        name = features.sequence_names[features.sequences[rows[0]]]
        cause = f"{quoted(text)} lies on {quoted(name)}, which is no sequence of the reference"
        raise InputError(located(features.file, None, cause))
    for row in rows:
        for sequence in np.flatnonzero(fits == features.sequences[row]):
            name = bubbles.reference.names[sequence]
            yield Region(name, int(features.starts[row]), int(features.ends[row]))


def _reference_with(bubbles: Bubbles, name: str) -> tuple[Reference, set[str]]:
    """Return the reference, or else the graph's paths, with the sequences that a name means."""
    graph, own = bubbles.graph, bubbles.reference
    if own is not None and not own.path_names and name in own.names:
        return own, {name}
    try:
        paths = [path for path in reference_paths(graph, [name]) if len(path.steps)]
    except InputError:
        if own is None or own.path_names or not own.names:
            raise
        cause = f"the reference has no sequence {quoted(name)}; its first is {quoted(own.names[0])}"
        raise InputError(located(own.file or graph.origin.name, None, cause)) from None
    reference = of_own_paths(bubbles.forest, paths, bubbles.options.absolute)
    return reference, set(reference.names)


def _add_regions(selection: Selection, bubbles: Bubbles, regions: list[Region]) -> None:
    """Add the regions of one name. Some must lie on the graph."""
    graph, n_steps = bubbles.graph, 0
    references = {x: _reference_with(bubbles, x) for x in dict.fromkeys(r.name for r in regions)}
    for name, start, stop in regions:
        reference, meant = references[name]
        paths = [path for path in reference.paths if path.name in meant and len(path.steps)]
        for _, steps, positions in paths:
            under = (
                (positions < stop) & (positions + graph.lengths_of(steps) > start) & (steps >= 0)
            )
            selection.segments[steps[under] >> 1] = True
            n_steps += int(under.sum())
        is_meant = np.array([x in meant for x in reference.names], dtype=bool)
        passes = reference.passes.take(is_meant[reference.passes.sequences])
        overlaps = (passes.starts < stop) & (np.maximum(passes.starts, passes.ends) > start)
        selection.bubbles[passes.sides[overlaps] >> 1] = True
    if not n_steps:
        cause = f"path {quoted(name)} has no segment at {start + 1:,}-{stop:,}"
        if paths:
            first = next(i for i, x in enumerate(reference.names) if x in meant)
            cause += f"; it runs from {reference.origins[first] + 1:,} to "
            cause += f"{reference.ends()[first]:,}"
        if paths and reference.file is None and split_range(paths[0].name)[1]:
            cause += ". With --absolute, positions count from the start of its sequence"
        raise InputError(located(graph.origin.name, None, cause))


def _add_sequences(selection: Selection, bubbles: Bubbles, file: "Place | Walks") -> None:
    from gfatools_sb.walks.sources import alignments_of
    from gfatools_sb.walks.table import Walks

    touched = np.zeros_like(selection.segments)
    if isinstance(file, Walks):
        batches, name = iter([file.alignments.take(file.ids)]), "--near"
    else:
        batches, name = alignments_of(bubbles.graph, [file]), InputFile(file).name
    for found in batches:
        touched[found.walks.steps >> 1] = True
        # A walk that takes the link of a deletion touches no segment of the interior.
        selection.bubbles[crossings(bubbles.forest, found.walks).sides >> 1] = True
    if not touched.any():
        warn(located(name, None, "none of its sequences is in the graph"))
    selection.segments[touched] = True
    selection.bubbles[_holding(bubbles, touched)] = True


def _holding(bubbles: Bubbles, segments: Flags) -> Flags:
    """Flag by id the bubbles that have one of the segments in their interior."""
    forest = bubbles.forest
    holding, ids = np.zeros(len(forest), dtype=bool), forest.innermost[segments]
    while len(ids := ids[ids != NONE]):
        ids = sorted_set(ids[~holding[ids]])
        holding[ids] = True
        ids = forest.parents[ids]
    return holding
