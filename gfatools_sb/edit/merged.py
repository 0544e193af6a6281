"""The S lines of merged segments."""

import numpy as np

from gfatools_sb.edit.runs import Runs
from gfatools_sb.edit.survey import COUNT_TAGS, Survey
from gfatools_sb.graph.arrays import NONE, Array, Ids
from gfatools_sb.graph.spelling import Sequences
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Lists, Numbers, Words, comma_safe
from gfatools_sb.text.rows import Field, format_block
from gfatools_sb.writers.plain_gfa import gfa_text


class MergedSegments:
    """Spells runs, with the tags that can be worked out from those of their parts."""

    def __init__(self, graph: Graph, sequences: Sequences, runs: Runs, survey: Survey) -> None:
        self._graph, self._sequences, self._runs = graph, sequences, runs
        walks = runs.pieces.walks
        rows, lengths = np.arange(len(walks.offsets) - 1), runs.lengths[graph.n_segments :]
        self._head = [Field(Words(runs.names, graph.n_segments + rows), b"S\t", b"\t")]
        self._tags: list[Field] = []
        if gfa_text(graph).version == 2:
            self._head.append(Field(Numbers(lengths), after=b"\t"))
        else:
            self._tags.append(_whole_numbers(b"LN", np.where(lengths > 0, lengths, np.nan)))
        self._tags += _depth_tags(graph, runs, survey) + _stable_tags(graph, runs)
        bounds = walks.offsets.astype(np.int32)
        parts = Lists(Words(graph.names, walks.steps, oriented=True), bounds[:-1], bounds[1:])
        self._tags.append(Field(comma_safe(parts), b"\tor:Z:"))

    def lines(self, runs: Ids) -> Texts:
        """Return the S lines of some runs."""
        pieces = self._runs.pieces.take(runs)
        spelled = self._sequences.has_sequence[pieces.walks.firsts() >> 1]
        bases, rows = self._sequences.spell(pieces.take(spelled)), np.arange(len(runs))
        template: list[Field | bytes] = [
            Field(Words(format_block(self._head, runs), rows)),
            Field(Words(bases, np.where(spelled, np.cumsum(spelled) - 1, NONE)), missing=b"*"),
            Field(Words(format_block(self._tags, runs), rows), after=b"\n"),
        ]
        return format_block(template, rows)


def _depth_tags(graph: Graph, runs: Runs, survey: Survey) -> list[Field]:
    """Counts add up, and depths are averaged over k-mers. A tag that a part lacks is left out."""
    walks = runs.pieces.walks
    segments, owners = walks.steps >> 1, walks.owners()
    weights = graph.n_kmers(segments)
    total_weights = walks.totals(weights)

    fields = []
    for tag, values in sorted(survey.tags.items()):
        if tag in COUNT_TAGS:
            sums = np.bincount(owners, values[segments], len(total_weights))
            fields.append(_whole_numbers(tag, sums))
            continue
        means = np.bincount(owners, values[segments] * weights, len(total_weights)) / total_weights
        real = Field(Numbers(means.round(4)), b"\t" + tag + b":f:", missing=b"")
        fields.append(real if tag in survey.real_tags else _whole_numbers(tag, means))
    if survey.tags:  # parts that tell depth by different tags still have a depth together
        agreed = [walks.totals(np.isnan(values[segments])) == 0 for values in survey.tags.values()]
        depths = graph.depths[segments].astype(np.float64)
        means = np.bincount(owners, depths * weights, len(total_weights)) / total_weights
        means[np.any(agreed, axis=0)] = np.nan
        fields.append(Field(Numbers(means.round(4)), b"\tDP:f:", missing=b""))
    return fields


def _stable_tags(graph: Graph, runs: Runs) -> list[Field]:
    """A run keeps its rGFA coordinates if it is one stretch of a rank-0 sequence."""
    paths = list(graph.origin.stable_paths())
    if not paths:
        return []
    on_path, origins = np.full(2 * graph.n_segments, NONE), np.zeros(graph.n_segments, np.int64)
    for number, path in enumerate(paths):
        on_path[path.steps], origins[path.steps >> 1] = number, path.positions
    origins -= runs.shifts

    walks = runs.pieces.walks
    firsts = walks.firsts()
    first = firsts[walks.owners()]
    astray = on_path[walks.steps] != on_path[first]
    astray |= origins[walks.steps >> 1] != origins[first >> 1]
    stable = (walks.totals(astray) == 0) & (on_path[firsts] != NONE)
    names = Texts.of(path.name for path in paths)
    return [
        Field(Words(names, np.where(stable, on_path[firsts], NONE)), b"\tSN:Z:", missing=b""),
        _whole_numbers(b"SO", np.where(stable, origins[firsts >> 1], np.nan)),
        _whole_numbers(b"SR", np.where(stable, 0, np.nan)),
    ]


def _whole_numbers(tag: bytes, values: Array) -> Field:
    """Return a tag of type `i`, which is left out where the value is NaN."""
    is_known = np.abs(values) < 2**62
    numbers, rows = values[is_known].round().astype(np.int64), np.cumsum(is_known) - 1
    digits = format_block([Field(Numbers(numbers))], np.arange(len(numbers)))
    return Field(Words(digits, np.where(is_known, rows, NONE)), b"\t" + tag + b":i:", missing=b"")
