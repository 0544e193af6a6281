"""The table of bubbles: one column for each field of the report."""

import copy
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.bubbles.alleles import Allele, AlleleFinder, AlleleOptions
from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import BUBBLE_TYPES, TYPES, Measures, measure, weak_flags
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.arrays import NONE, Counts, Ids, constant
from gfatools_sb.graph.store import notebook_picture
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import SIGNS, Labels, Lists, Numbers, Words, column_of
from gfatools_sb.text.table import Row, Table


class Options(NamedTuple):
    """The options that shape the result of a detection."""

    view: str = "segment"
    weak: bool = False
    ignore_tips: int = 0
    ref: tuple[str, ...] = ()
    absolute: bool = False
    tangles: bool = False

    @property
    def types(self) -> tuple[str, ...]:
        """The types that a row can have."""
        return TYPES if self.tangles else BUBBLE_TYPES

    def as_json(self) -> dict[str, Any]:
        """Return the first four, and the others where they are set."""
        options = self._asdict() | {"ref": list(self.ref)}
        return {key: x for at, (key, x) in enumerate(options.items()) if at < 4 or x}


class Places(NamedTuple):
    """Where each bubble lies, by id."""

    chroms: Words
    starts: Counts
    ends: Counts
    reverse: Ids
    """1 where the exit comes before the entrance on the chrom, and else 0."""
    order: Ids
    """The ids by chrom and start."""
    n_on_reference: int | None = None
    """None when there is no reference."""
    reference: Reference | None = None


class Bubbles(Table["Bubble"]):
    """The bubbles of a graph, in the order of the report.

    `bubbles["size"]` is a column, `bubbles[0]` a record, and a slice, a mask or a list of row
    numbers gives a table of those rows, with their names unchanged.
    """

    forest: Forest
    measures: Measures
    allele_finder: AlleleFinder
    """Shared by all the tables that are cut from one."""
    options: Options
    _report_order: Ids
    n_on_reference: int | None
    reference: Reference | None
    features: Any = None
    """Those of the GFF file, whose names a region may use."""
    visited: int | None = None
    """The vertices that the paper's search visited, if it was the detector."""

    @classmethod
    def of(cls, forest: Forest, places: Places, options: Options) -> "Bubbles":
        """Measure a forest, and make the table of all its bubbles."""
        self = cls()
        self.graph, self.forest, self.options = forest.view.graph, forest, options
        self.ids, self.n_on_reference = places.order, places.n_on_reference
        names, measures = self.graph.names, measure(forest)
        self.measures, self.allele_finder = measures, AlleleFinder(forest, measures)
        self._report_order, self.reference = places.order, places.reference

        def end(vertices: Ids, starts: Ids, stops: Ids) -> Lists:
            return Lists(Words(names, vertices, oriented=True), starts, stops)

        listed = not forest.view.ends_are_segments
        segments, starts, stops = forest.own_segments
        self.table = {
            "chrom": places.chroms,
            "start": Numbers(places.starts),
            "end": Numbers(places.ends),
            "name": Labels("sb", np.arange(len(forest), dtype=np.int32)),
            "score": Numbers(constant(0, len(forest))),
            "strand": Words(SIGNS, places.reverse),
            "entrance": end(*forest.ways_in()) if listed else Words(names, forest.entrances, True),
            "exit": end(*forest.ways_out()) if listed else Words(names, forest.exits, True),
            "type": Words(Texts.of(options.types), measures.types),
            "size": Numbers(measures.sizes),
            "n_paths": Numbers(measures.n_paths, options.tangles),
            "min_len": Numbers(measures.min_lens, options.tangles),
            "max_len": Numbers(measures.max_lens, options.tangles),
            "len_ratio": Numbers(measures.len_ratios()),
            "depth": Numbers(forest.levels),
            "parent": Labels("sb", forest.parents),
            "chain": Labels("ch", forest.chains),
            "own_segments": Lists(Words(names, segments), starts, stops),
        }
        if options.weak:
            self.table["weak"] = Numbers(weak_flags(forest))
        return self

    def _row(self, row_id: int) -> "Bubble":
        return Bubble(self, row_id)

    def _repr_svg_(self) -> str:
        return notebook_picture(self)

    def named(self, name: str) -> "Bubble":
        """Return the row of a name such as `sb12`, or raise KeyError if this table lacks it."""
        match = re.fullmatch(r"sb([1-9][0-9]{0,8})", name)
        if not match or (row_id := int(match[1]) - 1) not in self.ids:
            raise KeyError(name)
        return self._row(row_id)

    def whole(self) -> "Bubbles":
        """Return the table of all the forest's bubbles, in the order of the report. Internal.

        A column that was added to only some rows is 0 or missing in the others.
        """
        whole = copy.copy(self)
        whole.ids = self._report_order
        return whole

    def with_columns(self, columns: Mapping[str, Any]) -> "Bubbles":
        """Return the table with more columns, each given as one value for each row."""
        longer = copy.copy(self)
        longer.table = dict(self.table)
        row_of = np.full(len(self.forest), NONE, dtype=np.int32)
        row_of[self.ids] = np.arange(len(self), dtype=np.int32)
        for name, values in columns.items():
            if name in self.table or not re.fullmatch(r"[A-Za-z][\w.-]*", name, re.ASCII):
                raise UsageError(f"{name!r} is taken, or cannot be the name of a column")
            if len(values) != len(self):
                raise UsageError(f"column {name} has {len(values)} values for {len(self)} bubbles")
            longer.table[name] = column_of(values, row_of)
        return longer

    def holders(self) -> Ids:
        """Return for each segment the id of the innermost of these bubbles that holds it."""
        if len(self) == len(self.forest):
            return self.forest.innermost
        listed = np.zeros(len(self.forest), dtype=bool)
        listed[self.ids] = True
        return np.append(self.forest.nearest(listed), np.int32(NONE))[self.forest.innermost]


class Bubble(Row[Bubbles]):
    """One row of the report."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<Bubble {self.name}: {self.type} from {self.entrance} to {self.exit}>"

    @property
    def segments(self) -> list[str]:
        """The whole interior, nested bubbles included, in the order of the file."""
        forest, names = self._rows.forest, self._rows.graph.names
        return list(names.take(forest.interior(self._id)))

    def alleles(self, max_alleles: int = 100, flank: int | None = None) -> list[Allele]:
        """Return every path if there are at most `max_alleles`, and else a few, as in FASTA.

        `flank` is by default the bubble's largest overlap.
        """
        ids, options = np.array([self._id], dtype=np.int32), AlleleOptions(max_alleles, flank)
        found = self._rows.allele_finder.alleles(ids, options)
        names, (steps, offsets) = self._rows.graph.names, found.walks
        oriented = [names[v >> 1] + "+-"[v & 1] for v in steps.tolist()]
        paths = (oriented[start:stop] for start, stop in pairwise(offsets.tolist()))
        return list(map(Allele, found.sequences, paths))
