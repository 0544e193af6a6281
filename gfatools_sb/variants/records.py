"""From bubbles that have a reference to the records of a VCF, a batch at a time.

passes ─▶ alleles, of paths or routes ─▶ plain records or atoms ─▶ the judge ─▶ Batch
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from gfatools_sb.bubbles import _passes
from gfatools_sb.bubbles.alleles import AlleleOptions
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.cause import ERROR, REPEAT, causes
from gfatools_sb.errors import UsageError, quoted, warn
from gfatools_sb.gfa.paths import walk_lists
from gfatools_sb.graph.arrays import NONE, Array, Floats, Ids
from gfatools_sb.graph.paths import Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers.queries import Input, announced, files_of
from gfatools_sb.reference.choose import declared
from gfatools_sb.text.columns import Numbers
from gfatools_sb.text.rows import BLOCK_ROWS, Field, each, format_block
from gfatools_sb.variants.anchors import kept_apart
from gfatools_sb.variants.atoms import atomized
from gfatools_sb.variants.genotypes import genotypes, phased_columns
from gfatools_sb.variants.haplotypes import Haplotypes, samples_of
from gfatools_sb.variants.read_depths import with_read_depths
from gfatools_sb.variants.reads import ReadPasses
from gfatools_sb.variants.routes import RouteAlleles
from gfatools_sb.variants.sites import Loci, Sites
from gfatools_sb.variants.table import NOT_IN_WALKS, Batch, Header, percent_encoded
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of
from gfatools_sb.walks.table import Walks

Result = TypeVar("Result")

CAUSE_FILTERS = {
    "SeqError": "By its depths, the bubble is a sequencing error",
    "Repeat": "By its depths, the alleles tell the copies of a repeat apart",
}


class Verdicts(NamedTuple):
    """The records to keep, in their order and with their `calls`, and what is said of each."""

    sites: Sites
    fails: Array
    """A bit for each filter that the record fails."""
    quals: Floats | None = None


class Judge(NamedTuple):
    """Chooses among the records of a batch, and gives them genotypes, QUAL and FILTER."""

    filters: Mapping[str, str]
    """The description of each, in the order of their bits."""
    verdicts: Callable[[Sites], Verdicts]
    """Gets no empty batch. Threads call it side by side."""
    ploidy: int = 2
    """The calls that it makes for each sample of reads."""


class VariantFinder:
    """Makes the records in the order of the reference. Reads are read once, at the start."""

    def __init__(
        self,
        bubbles: Bubbles,
        *,
        atomize: bool = False,
        max_alleles: int = 100,
        reads: Mapping[str, Iterable[Alignments]] | None = None,
        sample: str = "graph",
        judge: Callable[[Loci], Judge] | None = None,
        paths: Paths | None = None,
    ) -> None:
        """`judge` makes the one to use in place of `by_cause`, and `paths` replace the graph's."""
        AlleleOptions(max_alleles, None)
        self.graph, self._atomize, self._max_alleles = bubbles.graph, atomize, max_alleles
        reference = bubbles.reference or declared(bubbles)
        bubbles.graph.bases.require_dna()
        self.loci = Loci(bubbles, reference, tangles=not reads)
        self._is_listed = np.zeros(len(bubbles.forest), dtype=bool)
        self._is_listed[bubbles.ids] = True
        self.haplotypes = samples_of(self.loci) if paths is None else Haplotypes(self.loci, paths)
        if not self.haplotypes and bubbles.options.tangles:  # a tangle's routes are endless
            self.loci = Loci(bubbles, reference, tangles=False)

        self._reads, self._columns = None, None
        if self.haplotypes and not reads:
            self._judge = Judge({}, lambda sites: Verdicts(sites, np.zeros(len(sites), np.int64)))
            by_sample, self._columns = phased_columns(self.haplotypes.haplotypes)
            samples, ploidies, source = list(by_sample), np.array([*by_sample.values()]), None
        else:
            self._judge = judge(self.loci) if judge else by_cause(self.loci, bool(reads))
            samples, ploidies, source = [sample], None, "segments"
        if reads:
            samples, source = list(reads), "reads"
            ploidies = np.full(len(samples), self._judge.ploidy)
            aligned = list(reads.values())
            self._reads = ReadPasses(self.loci, aligned, self._is_listed, top_level=atomize)
        lengths, filters = _chrom_lengths(self.loci), self._judge.filters
        self.header = Header(self.loci.chroms, lengths, samples, ploidies, source, filters)

    def each_batch(self, then: Callable[[Batch], Result]) -> Iterator[Result]:
        """Yield what `then` makes of each batch, in order. It runs on threads."""
        if self.haplotypes:
            found = ordered_map(self.haplotypes.sites, _runs(self.loci))
        else:  # not on threads: RouteAlleles keeps state while it works on a batch
            found = map(RouteAlleles(self.loci, self._max_alleles).sites, _runs(self.loci))
        batches = filter(len, map(self._with_alternatives, found))
        return ordered_map(lambda sites: then(self._finished(sites)), batches)

    def all_records(self) -> Batch:
        """Return the batches as one."""
        return Batch.joined([self._no_records(), *self.each_batch(lambda batch: batch)])

    def _no_records(self) -> Batch:
        """Return a batch without rows."""
        none, bounds, header = np.zeros(0, np.int32), np.zeros(1, np.int64), self.header
        calls = None if header.ploidies is None else none.reshape(0, header.ploidies.sum())
        depths = np.zeros((0, len(header.samples))) if header.depths_from else None
        columns = none, bounds[:0], none, none, np.zeros(0), calls, Texts.blank(0), none
        return Batch(*columns, bounds, Texts.blank(0), WalkList.of([]), depths)

    def _with_alternatives(self, sites: Sites) -> Sites:
        """Keep the sites that have a second allele, and nest those."""
        ids = self.loci.ids
        sites = sites.take((np.diff(sites.bounds) > 1) & self._is_listed[ids[sites.rows]])
        levels = self.loci.bubbles.forest.levels[ids[sites.rows]]
        around, levels = _passes.enclosing(self.loci.ends[sites.rows], levels)
        parents = np.where(around == NONE, NONE, sites.rows[around])
        calls = sites.calls if self._reads is None else None
        return replace(sites, calls=calls, parents=parents, levels=levels)

    def _finished(self, sites: Sites) -> Batch:
        loci = self.loci
        sites = atomized(loci, sites, self._reads) if self._atomize else self._plain(sites)
        if not len(sites):
            return self._no_records()
        sites, fails, quals = self._judge.verdicts(sites)
        if not len(sites):
            return self._no_records()
        rows, calls, holders = sites.rows, sites.calls, np.full(len(sites), NONE)
        if calls is not None and self._columns is not None and NONE in self._columns:
            calls = np.where(self._columns == NONE, NONE, calls[:, self._columns])
        if sites.parents is not None:
            order = np.argsort(rows)
            found = order.take(np.searchsorted(rows[order], sites.parents), mode="clip")
            holders = np.where(rows[found] == sites.parents, found, NONE)
        return Batch(
            loci.chrom_of[loci.passes.sequences[rows]],
            sites.starts,
            loci.ids[rows],
            fails,
            np.full(len(rows), np.nan) if quals is None else quals,
            calls,
            _names(loci, rows),
            holders,
            sites.bounds,
            sites.sequences,
            sites.walks,
            sites.depths,
        )

    def _plain(self, sites: Sites) -> Sites:
        loci, rows = self.loci, sites.rows
        if self._reads is not None:
            sites = with_read_depths(loci, sites, self._reads)
        sites = sites.normalised(loci, loci.overlaps[rows] > 0, loci.floors(rows, False))
        sites = kept_apart(loci, sites)
        return sites.take(np.lexsort((sites.starts, loci.chrom_of[loci.passes.sequences[rows]])))


def by_cause(loci: Loci, with_genotypes: bool) -> Judge:
    """Keep every record, and filter those that the graph's depths put down to errors or repeats."""
    bubbles, fails = loci.bubbles, np.zeros(len(loci.ids), dtype=np.int64)
    if has_depths := (bubbles.graph.depths > 0).any():
        found = causes(bubbles.forest, bubbles.measures)[loci.ids]
        fails = (found == ERROR) + 2 * (found == REPEAT)

    def verdicts(sites: Sites) -> Verdicts:
        calls = genotypes(sites) if with_genotypes else None
        return Verdicts(replace(sites, calls=calls), fails[sites.rows])

    return Judge(CAUSE_FILTERS if has_depths else {}, verdicts)


def aligned_samples(
    graph: Graph, samples: Mapping[str, Input | Iterable[Input] | Walks] | None
) -> dict[str, Iterator[Alignments]]:
    """Return the walks of each sample's reads, which are read and aligned on demand."""
    aligner = cache(partial(Aligner, graph))

    def rows(table: Walks) -> Iterator[Alignments]:
        if table.graph.names is not graph.names:
            raise UsageError("the walks that are given as reads lie in another graph")
        for at in range(0, len(table), BLOCK_ROWS):
            yield table.alignments.take(table.ids[at : at + BLOCK_ROWS])

    def walks(name: str, files: list[Input]) -> Iterator[Alignments]:
        n_walks = 0
        for batch in alignments_of(graph, files, aligner=aligner, may_be_empty=True):
            n_walks += batch.n_rows
            yield batch
        if not n_walks:
            warn(f"sample {quoted(name)} has no reads that lie in the graph, and so no genotypes")

    given = {name: x for name, x in (samples or {}).items() if isinstance(x, Walks)}
    listed = {name: files_of(x) for name, x in (samples or {}).items() if not isinstance(x, Walks)}
    if named := [file for files in listed.values() for file in files if file != "-"]:
        announced(named)  # a mistake in the last name should not wait for the others
    return {x: walks(x, listed[x]) if x in listed else rows(given[x]) for x in samples or ()}


def _runs(loci: Loci) -> Iterator[Ids]:
    """Yield runs of passes, so far apart that no base can anchor records of two runs."""
    held: list[Ids] = []
    for rows in loci.batches():
        # `ends` are on one axis for all chromosomes.
        start = (loci.ends[rows] - loci.passes.ends[rows] + loci.starts[rows]).min()
        if held and start >= loci.ends[held[-1]].max() + 2:
            yield np.concatenate(held)
            held = []
        held.append(rows)
    if held:
        yield np.concatenate(held)


def _names(loci: Loci, rows: Ids) -> Texts:
    """Spell each record's entrance and exit. The records of one pass add `_1`, `_2` and so on."""
    names, passes = loci.bubbles.graph.names, loci.passes
    steps = np.stack([passes.entrances[rows], passes.exits[rows]], axis=1).ravel()
    ends = percent_encoded(names.take(steps >> 1), NOT_IN_WALKS)
    own = 2 * np.arange(len(steps), dtype=np.int32) + (steps & 1)
    spelled = walk_lists(ends, WalkList(own, 2 * np.arange(len(rows) + 1)))
    order, numbers = np.argsort(rows, kind="stable"), np.empty(len(rows), dtype=np.int64)
    numbers[order] = np.arange(1, len(rows) + 1) - np.searchsorted(rows[order], rows[order])
    has_several = np.bincount(rows - rows.min())[rows - rows.min()] > 1
    suffix = Field(Numbers.where(has_several, numbers), b"_", missing=b"")
    return format_block([each(spelled), suffix], np.arange(len(rows)))


def _chrom_lengths(loci: Loci) -> Numbers:
    reference = loci.reference
    lengths = np.zeros(len(loci.chroms), dtype=np.int64)
    has_start = np.zeros(len(loci.chroms), dtype=bool)
    np.maximum.at(lengths, loci.chrom_of, reference.origins + reference.sequences.sizes())
    has_start[loci.chrom_of[reference.origins == 0]] = True
    return Numbers.where(has_start, lengths)
