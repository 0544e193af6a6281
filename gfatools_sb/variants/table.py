"""The table of variants: one row for each record of a VCF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Counts, Floats, Ids, offsets_of, spans
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts, decode, encode
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words
from gfatools_sb.text.table import Row, Table
from gfatools_sb.variants import _normalise

BEYOND_PLOIDY = -2
# Bytes that would end a name in some field of VCF.
NOT_IN_NAMES = bytes([*range(33), *b",;=<>", 127])
NOT_IN_WALKS = NOT_IN_NAMES + b"%"


class Header(NamedTuple):
    """What all the records share."""

    chroms: Texts
    lengths: Numbers
    """By chrom; missing where the reference lacks its start."""
    samples: list[str]
    ploidies: Counts | None
    """By sample; None if there are no genotypes."""
    depths_from: str | None
    """`reads` or `segments`; None if there are no depths."""
    filters: Mapping[str, str]
    """The description of each, in the order of their bits."""

    def verdicts(self, fails: Array) -> Words:
        """Return the column FILTER."""
        masks, which = np.unique(fails, return_inverse=True)
        failed = ([x for bit, x in enumerate(self.filters) if mask >> bit & 1] for mask in masks)
        return Words(Texts.of(";".join(names) or "PASS" for names in failed), which)


class Tallies(NamedTuple):
    """What the samples of each record add up to."""

    counts: Counts | None
    """AC, by allele and REF too; None without genotypes."""
    shares: Floats
    """AF, by allele."""
    n_samples: Counts
    """NS, by record."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Records by chrom and position. Record `i` has the alleles `bounds[i]:bounds[i + 1]`."""

    chroms: Array
    starts: Counts
    bubbles: Ids
    fails: Array
    """A bit for each filter that the record fails."""
    quals: Floats
    calls: Array | None
    """By record and place in the samples' genotypes: the number of an allele, or NONE."""
    names: Texts
    holders: Array
    """The record of the bubble around this one's, or NONE. Atoms have none."""
    bounds: Counts
    sequences: Texts
    walks: WalkList
    depths: Floats | None
    """By allele and sample."""

    def __len__(self) -> int:
        return len(self.starts)

    @classmethod
    def joined(cls, parts: "Sequence[Batch]") -> "Batch":
        """Return the records of all the parts, of which there must be some."""
        columns = {x.name: [getattr(part, x.name) for part in parts] for x in fields(cls)}
        firsts = offsets_of(np.array([*map(len, parts)]))
        columns["holders"] = [
            np.where(part.holders == NONE, NONE, part.holders + first)
            for part, first in zip(parts, firsts, strict=False)
        ]
        bounds = offsets_of(np.concatenate([*map(np.diff, columns.pop("bounds"))]))
        return cls(bounds=bounds, **{name: _joined(each) for name, each in columns.items()})

    def take(self, rows: Array) -> "Batch":
        """Return some records, given in order. Each is held by the nearest that stays."""
        places = np.full(len(self) + 1, NONE)
        places[rows] = np.arange(len(rows))
        onward = np.append(self.holders, NONE)
        onward[rows] = rows
        while ((further := onward[onward]) != onward).any():
            onward = further
        starts, stops = self.bounds[:-1][rows], self.bounds[1:][rows]
        alleles = spans(starts, stops)
        return Batch(
            self.chroms[rows],
            self.starts[rows],
            self.bubbles[rows],
            self.fails[rows],
            self.quals[rows],
            None if self.calls is None else self.calls[rows],
            self.names.take(rows),
            places[onward[self.holders[rows]]],
            offsets_of(stops - starts),
            self.sequences.take(alleles),
            self.walks.take(alleles),
            None if self.depths is None else self.depths[alleles],
        )

    def nesting(self) -> tuple[Counts, Counts]:
        """Return each record's parent, or NONE, and its level. One that no bubble's record holds
        is nested in an earlier one if it starts within that one's REF."""
        free = np.flatnonzero(self.holders == NONE)
        starts = (self.chroms[free].astype(np.int64) << 40) + self.starts[free]
        around = _normalise.covering(starts, starts + self.sequences.sizes()[self.bounds[free]])
        parents = np.append(self.holders, NONE).astype(np.int64)
        parents[free] = np.append(free, NONE)[around]
        levels, above = (parents != NONE).astype(np.int64), parents
        while (above != NONE).any():  # each round doubles the generations that are counted
            levels, above = levels + levels[above], above[above]
        return parents[:-1], levels[:-1]

    def tallies(self, ploidies: Counts | None) -> Tallies:
        """Count the genotypes. Shares are of the depth if there is one, and else of those."""
        firsts, counts = self.bounds[:-1], None
        if self.calls is not None and ploidies is not None:
            is_called = self.calls != NONE
            alleles = (self.calls + firsts[:, None])[is_called]
            amounts = counts = np.bincount(alleles, minlength=self.bounds[-1])
            has_data = np.logical_or.reduceat(is_called, offsets_of(ploidies)[:-1], axis=1)
        if self.depths is not None:
            depths = np.nan_to_num(self.depths)
            amounts, has_data = depths.sum(axis=1), np.add.reduceat(depths, firsts) > 0
        totals = np.add.reduceat(amounts, firsts).repeat(np.diff(self.bounds))
        return Tallies(counts, amounts / np.where(totals > 0, totals, np.nan), has_data.sum(axis=1))


class Variants(Table["Variant"]):
    """The records of a VCF, by chrom and position.

    `variants["pos"]` is a column, `variants[0]` a record, and a slice, a mask or a list of row
    numbers gives a table of those rows.
    """

    def __init__(self, graph: Graph, header: Header, batch: Batch) -> None:
        self.graph, self.header, self.batch = graph, header, batch
        self.ids = np.arange(len(batch), dtype=np.int32)
        bounds, (parents, levels) = batch.bounds.astype(np.int32), batch.nesting()
        alleles = Words(batch.sequences, np.arange(bounds[-1], dtype=np.int32))
        self.table = {
            "chrom": Words(header.chroms, batch.chroms),
            "pos": Numbers(batch.starts + 1),
            "id": Words(batch.names, self.ids),
            "ref": Words(batch.sequences, bounds[:-1]),
            "alts": Lists(alleles, bounds[:-1] + 1, bounds[1:]),
            "qual": Numbers(batch.quals),
            "filter": header.verdicts(batch.fails),
            "bubble": Labels("sb", batch.bubbles),
            "level": Numbers(levels),
            "parent": Words(batch.names, parents),
        }

    def _row(self, row_id: int) -> "Variant":
        return Variant(self, row_id)

    @property
    def samples(self) -> list[str]:
        """The samples' names, in the order of the arrays."""
        return list(self.header.samples)

    @property
    def genotypes(self) -> Ids | None:
        """Numbers of alleles by record, sample and haplotype: 0 for REF, -1 for no call, and -2
        beyond a sample's ploidy. None if there are no genotypes."""
        return _genotypes(self, self.ids)

    @property
    def depths(self) -> Floats | None:
        """Depths by record, sample and allele, REF first. NaN where that cannot be told, and
        beyond a record's alleles. None if the samples are paths."""
        return _depths(self.batch, self.ids)


class Variant(Row[Variants]):
    """One record."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<Variant {self.id} at {self.chrom}:{self.pos}>"

    @property
    def genotypes(self) -> Ids | None:
        """By sample and haplotype, as in `Variants.genotypes`."""
        found = _genotypes(self._rows, np.array([self._id]))
        return None if found is None else found[0]

    @property
    def walks(self) -> list[Ids]:
        """Each allele's vertices from entrance to exit, REF first; empty where it has no walk."""
        (steps, offsets), bounds = self._rows.batch.walks, self._rows.batch.bounds
        own = offsets[bounds[self._id] : bounds[self._id + 1] + 1].tolist()
        return [steps[start:stop] for start, stop in pairwise(own)]

    @property
    def depths(self) -> Floats | None:
        """By sample and allele, as in `Variants.depths`."""
        found = _depths(self._rows.batch, np.array([self._id]))
        return None if found is None else found[0]


def percent_encoded(names: Texts, special: bytes) -> Texts:
    """Return the names with each special byte as `%` and its code."""

    def escape(name: str) -> str:
        return decode(b"".join(b"%%%02X" % x if x in special else b"%c" % x for x in encode(name)))

    return names.escaped(special, escape)


def _genotypes(variants: Variants, rows: Array) -> Ids | None:
    calls, ploidies = variants.batch.calls, variants.header.ploidies
    if calls is None or ploidies is None:
        return None
    is_place = np.arange(ploidies.max()) < ploidies[:, None]
    padded = np.full((len(rows), *is_place.shape), BEYOND_PLOIDY, dtype=np.int32)
    padded[:, is_place] = calls[rows]
    return padded


def _depths(batch: Batch, rows: Array) -> Floats | None:
    if batch.depths is None:
        return None
    starts, stops = batch.bounds[:-1][rows], batch.bounds[1:][rows]
    is_allele = np.arange((stops - starts).max(initial=2)) < (stops - starts)[:, None]
    padded = np.full((*is_allele.shape, batch.depths.shape[1]), np.nan)
    padded[is_allele] = batch.depths[spans(starts, stops)]
    return padded.transpose(0, 2, 1)


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], Texts):
        sizes = np.concatenate([part.sizes() for part in parts])
        return Texts(np.concatenate([part.pool for part in parts]), offsets_of(sizes))
    if isinstance(parts[0], WalkList):
        return WalkList.joined(parts)
    return None if parts[0] is None else np.concatenate(parts)
