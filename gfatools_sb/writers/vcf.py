"""The bubbles as VCF 4.2, by the conventions of `vg deconstruct`.

chr1  11  >3>6  T  A  .  PASS  AC=1;AF=0.5;AN=2;AT=>3>4>6,>3>5>6;NS=1;LV=0;SB=sb1  GT  0|1
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.alleles import AlleleOptions
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.cause import ERROR, REPEAT, causes
from gfatools_sb.gfa.paths import walk_lists
from gfatools_sb.graph.arrays import NONE, Array, Counts, offsets_of, spans
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block
from gfatools_sb.variants.depths import ReadBatches, genotypes
from gfatools_sb.variants.records import Records
from gfatools_sb.variants.sites import Sites
from gfatools_sb.version import __version__
from gfatools_sb.writers.output import COMPRESSIONS

INFO = {
    "AC": ("A", "Integer", "Count of each ALT in the genotypes; with none, its depth"),
    "AF": ("A", "Float", "Share of each ALT: of the depth, or else of the genotypes"),
    "AN": ("1", "Integer", "Count of all alleles in the genotypes; with none, the depth"),
    "AT": ("R", "String", "Walk of each allele through the graph"),
    "NS": ("1", "Integer", "Number of samples with data"),
    "LV": ("1", "Integer", "Number of records around this one (0 at the top level)"),
    "PS": ("1", "String", "ID of the record around this one"),
    "SB": ("1", "String", "Name of the bubble in the report"),
}
FORMAT = {
    "GT": ("1", "String", "Genotype"),
    "AD": ("R", "Integer", "Depth of each allele, in k-mers"),
    "DP": ("1", "Integer", "Depth of all alleles"),
}
CAUSE_FILTERS = {
    "SeqError": "By its depths, the bubble is a sequencing error",
    "Repeat": "By its depths, the alleles tell the copies of a repeat apart",
}
# Bytes that would end a name in some field of VCF, and those that only a contig's may not hold.
NOT_IN_NAMES = bytes([*range(33), *b",;=<>", 127])
NOT_IN_CONTIGS = NOT_IN_NAMES + bytes([*b"\"'`\\()[]{}", *range(128, 256)])
# A sample has an allele that has this share of its depth.
GENOTYPE_MIN_SHARE = 0.1


class Filters(NamedTuple):
    """A verdict on each record."""

    descriptions: Mapping[str, str]
    judge: Callable[[Sites], tuple[Sites, Array]]
    """Returns the records to write, and for each a bit for every filter that it fails."""


def write(
    bubbles: Bubbles,
    out: BinaryIO,
    *,
    atomize: bool = False,
    max_alleles: int = 100,
    reads: Mapping[str, ReadBatches] | None = None,
    sample: str | None = None,
) -> None:
    """Write a record for each pass of the reference through a bubble that has a second sequence."""
    AlleleOptions(max_alleles, None)
    records = Records(bubbles, atomize, max_alleles, reads or {})
    samples = list(reads or [sample or _sample_of(bubbles.graph.origin.name)])
    filters = None
    if (bubbles.graph.depths > 0).any() and not records.haplotypes():
        found = causes(bubbles.forest, bubbles.measures)[records.loci.ids]
        fails = (found == ERROR) + 2 * (found == REPEAT)
        filters = Filters(CAUSE_FILTERS, lambda sites: (sites, fails[sites.rows]))
    write_records(records, out, samples, GENOTYPE_MIN_SHARE if reads else None, filters)


def write_records(
    records: Records,
    out: BinaryIO,
    samples: Sequence[str],
    min_share: float | None,
    filters: Filters | None = None,
) -> None:
    """Write records. `samples` name their depths, which with a `min_share` give genotypes."""
    lines = _Lines(records, samples, min_share, filters)
    with progress.task("Writing variants"):
        blocks = ordered_map(lines.of, records.batches())
        first = next(blocks, b"")  # a graph that cannot be spelled fails before the header
        out.write(b"".join(lines.header()))
        out.write(first)
        out.writelines(blocks)


class _Lines:
    def __init__(
        self,
        records: Records,
        samples: Sequence[str],
        min_share: float | None,
        filters: Filters | None,
    ) -> None:
        self._records, self._loci = records, records.loci
        self._min_share, self._filters = min_share, filters
        self._names = _encoded(self._loci.bubbles.graph.names, NOT_IN_NAMES + b"%")
        self._chroms = _encoded(self._loci.chroms, NOT_IN_CONTIGS)
        self._chroms = self._chroms.escaped(
            b"#*", lambda x: f"%{ord(x[0]):02X}{x[1:]}" if x[0] in "#*" else x
        )
        ploidies = Counter(sample for sample, _ in records.haplotypes())
        self._samples = list(ploidies) or samples
        self._ploidies = np.array(list(ploidies.values()) or [2] * len(samples))
        self._keys = ["GT"] if ploidies else ["GT"] * (min_share is not None) + ["AD", "DP"]

    def header(self) -> Iterator[bytes]:
        yield f"##fileformat=VCFv4.2\n##source=gfatools-sb {__version__}\n".encode()
        filters = self._filters.descriptions if self._filters else {}
        for name, text in {"PASS": "All filters passed", **filters}.items():
            yield f'##FILTER=<ID={name},Description="{text}">\n'.encode()
        formats = {key: FORMAT[key] for key in self._keys}
        for section, fields in (("INFO", INFO), ("FORMAT", formats)):
            for key, (number, kind, text) in fields.items():
                described = f'Number={number},Type={kind},Description="{text}"'
                yield f"##{section}=<ID={key},{described}>\n".encode()
        # Of a chromosome whose start the reference lacks, the length is not known.
        reference, chrom_of = self._loci.reference, self._loci.chrom_of
        lengths = np.zeros(len(self._chroms), dtype=np.int64)
        has_start = np.zeros(len(self._chroms), dtype=bool)
        np.maximum.at(lengths, chrom_of, reference.origins + reference.sequences.sizes())
        has_start[chrom_of[reference.origins == 0]] = True
        length = Field(Numbers.where(has_start, lengths), b",length=", missing=b"")
        contig: Template = [each(self._chroms, b"##contig=<ID="), length, b">\n"]
        yield format_block(contig, np.arange(len(lengths))).pool.tobytes()
        yield b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
        yield b"\t".join(_encoded(Texts.of(self._samples), NOT_IN_NAMES).each_raw()) + b"\n"

    def of(self, sites: Sites) -> memoryview:
        """Return the lines of a batch."""
        loci, sites, verdicts = self._loci, self._records.finished(sites), [b"PASS"]
        fails = np.zeros(len(sites), dtype=np.int64)
        if self._filters:
            (sites, fails), names = self._filters.judge(sites), list(self._filters.descriptions)
            for bits in range(1, 1 << len(names)):
                verdicts.append(";".join(x for i, x in enumerate(names) if bits >> i & 1).encode())
        if not len(sites):
            return memoryview(b"")
        assert sites.parents is not None and sites.levels is not None
        calls = sites.calls if self._min_share is None else genotypes(sites, self._min_share)
        counts, shares, n_samples = self._tallies(sites, calls)
        firsts, stops = sites.bounds[:-1], sites.bounds[1:]
        walk_or_dot = each(walk_lists(self._names, sites.walks), missing=b".")
        walks = format_block([walk_or_dot], np.arange(stops[-1]))
        template: Template = [
            Field(Words(self._chroms, loci.chrom_of[loci.passes.sequences[sites.rows]])),
            Field(Numbers(sites.starts + 1), b"\t"),
            each(self._ids(sites.rows), b"\t"),
            Field(Words(sites.sequences, firsts), b"\t"),
            _listed(sites.sequences, firsts + 1, stops, b"\t"),
            Field(Words(Texts.of(verdicts), fails), b"\t.\t"),
            _listed(_spelled(Numbers(counts)), firsts + 1, stops, b"\tAC="),
            _listed(_spelled(Numbers(shares.round(4))), firsts + 1, stops, b";AF="),
            Field(Numbers(np.add.reduceat(counts, firsts)), b";AN="),
            _listed(walks, firsts, stops, b";AT="),
            Field(Numbers(n_samples), b";NS="),
            Field(Numbers(sites.levels), b";LV="),
            each(self._ids(sites.parents), b";PS="),
            Field(Labels("sb", loci.ids[sites.rows]), b";SB="),
            b"\t" + ":".join(self._keys).encode(),
            self._columns(sites, calls),
            b"\n",
        ]
        return format_block(template, np.arange(len(sites))).pool.data

    def _ids(self, rows: Array) -> Texts:
        """Spell the entrance and exit of some passes; nothing for NONE."""
        passes = self._loci.passes.take(rows[rows != NONE])
        steps = np.stack([passes.entrances, passes.exits], axis=1).ravel()
        return walk_lists(self._names, WalkList(steps, offsets_of(2 * (rows != NONE))))

    def _tallies(self, sites: Sites, calls: Array | None) -> tuple[Counts, Array, Array]:
        """Return AC and AF by allele, and NS by site."""
        firsts = sites.bounds[:-1]
        if calls is not None:
            alleles = (calls + firsts[:, None])[calls != NONE]
            amounts = counts = np.bincount(alleles, minlength=sites.bounds[-1])
            first_calls = offsets_of(self._ploidies)[:-1]
            has_data = np.logical_or.reduceat(calls != NONE, first_calls, axis=1)
        if sites.depths is not None:
            depths = np.nan_to_num(sites.depths)
            amounts, has_data = depths.sum(axis=1), np.add.reduceat(depths, firsts) > 0
            counts = np.rint(depths).sum(axis=1).astype(np.int64) if calls is None else counts
        totals = np.add.reduceat(amounts, firsts)[sites.owners()]
        return counts, amounts / np.where(totals > 0, totals, np.nan), has_data.sum(axis=1)

    def _columns(self, sites: Sites, calls: Array | None) -> Field:
        """Return the sample columns, each behind its tab."""
        n_sites, n_samples = len(sites), len(self._samples)
        parts: list[Field | bytes] = []
        if calls is not None:
            numbers = [".", *map(str, range(np.diff(sites.bounds).max()))]
            joiner = "|" if sites.depths is None else "/"
            words = Texts.of(mark + number for number in numbers for mark in ("\t", joiner))
            is_later = np.ones(calls.shape[1], dtype=np.int32)
            is_later[offsets_of(self._ploidies)[:-1]] = 0
            items = Words(words, (2 * calls + 2 + is_later).astype(np.int32).ravel())
            step = calls.shape[1] if sites.depths is None else 2
            starts: Array = np.arange(0, calls.size, step)
            genotype = Field(Lists(items, starts, starts + step), between=b"")
            if sites.depths is None:
                return genotype
            parts.append(genotype)
        assert sites.depths is not None
        # One row for each site and sample, and in it one item for each allele.
        firsts, stops = (x.repeat(n_samples) for x in (sites.bounds[:-1], sites.bounds[1:]))
        samples = np.tile(np.arange(n_samples), n_sites).repeat(stops - firsts)
        depths, bounds = sites.depths[spans(firsts, stops), samples], offsets_of(stops - firsts)
        known, depths = ~np.isnan(depths), np.rint(np.nan_to_num(depths))
        any_known = np.logical_or.reduceat(known, bounds[:-1])
        totals = Numbers.where(any_known, np.add.reduceat(depths, bounds[:-1]))
        each_depth = _spelled(Numbers.where(known, depths))
        parts += [
            _listed(each_depth, bounds[:-1], bounds[1:], b":" if parts else b"\t"),
            b":",
            Field(totals),
        ]
        starts = np.arange(n_sites) * n_samples
        cells = format_block(parts, np.arange(n_sites * n_samples))
        return _listed(cells, starts, starts + n_samples, b"")._replace(between=b"")


def _spelled(column: Numbers) -> Texts:
    return format_block([Field(column)], np.arange(len(column.values)))


def _listed(texts: Texts, starts: Array, stops: Array, before: bytes) -> Field:
    return Field(Lists(Words(texts, np.arange(len(texts), dtype=np.int32)), starts, stops), before)


def _encoded(names: Texts, special: bytes) -> Texts:
    """Percent-encode the special bytes."""

    def escape(name: str) -> str:
        parts = (b"%%%02X" % byte if byte in special else bytes([byte]) for byte in encode(name))
        return b"".join(parts).decode(errors="surrogateescape")

    return names.escaped(special, escape)


def _sample_of(source: str) -> str:
    """Name a sample for the file of its graph."""
    stem, suffix = os.path.splitext(os.path.basename(source))
    return (os.path.splitext(stem)[0] if suffix in COMPRESSIONS else stem).strip("<>") or "graph"
