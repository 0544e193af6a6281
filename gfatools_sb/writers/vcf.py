"""Variants as VCF 4.2, by the conventions of `vg deconstruct`.

chr1  11  >3>6  T  A  .  PASS  AC=1;AF=0.5;AN=2;AT=>3>4>6,>3>5>6;NS=1;LV=0;SB=sb1  GT  0|1
"""

import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import counted
from gfatools_sb.gfa.paths import walk_lists
from gfatools_sb.graph.arrays import Array, offsets_of, spans
from gfatools_sb.graph.paths import Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block
from gfatools_sb.variants.records import VariantFinder, aligned_samples
from gfatools_sb.variants.table import (
    NOT_IN_NAMES,
    NOT_IN_WALKS,
    Batch,
    Header,
    Variants,
    percent_encoded,
)
from gfatools_sb.version import __version__
from gfatools_sb.writers.output import COMPRESSIONS

INFO = {
    "AC": ("A", "Integer", "Count of each ALT in the genotypes"),
    "AF": ("A", "Float", "Share of each ALT: of the depth, or else of the genotypes"),
    "AN": ("1", "Integer", "Count of all alleles in the genotypes"),
    "AT": ("R", "String", "Walk of each allele through the graph"),
    "NS": ("1", "Integer", "Number of samples with data"),
    "LV": ("1", "Integer", "Number of records around this one (0 at the top level)"),
    "PS": ("1", "String", "ID of the record around this one"),
    "SB": ("1", "String", "Name of the bubble in the report"),
}
GENOTYPE = {"GT": ("1", "String", "Genotype")}
DEPTHS = {
    None: {},
    "reads": {
        "AD": ("R", "Integer", "Number of reads of each allele"),
        "DP": ("1", "Integer", "Number of reads of all alleles"),
    },
    "segments": {
        "AD": ("R", "Integer", "Depth of each allele, from that of its segments"),
        "DP": ("1", "Integer", "Depth of all alleles"),
    },
}
# By the rule for contigs' names in VCF 4.3, which htslib checks. A `#` would start a header line.
NOT_IN_CONTIGS = bytes([*range(33), *b",<>\"'`\\()[]{}", *range(127, 256)])
NOT_FIRST_IN_CONTIGS = b"#*="


def write(bubbles: Bubbles, out: BinaryIO, **options: Any) -> None:
    """Write a record for each pass of the reference through a bubble that has a second sequence."""
    finder = finder_of(bubbles, **options)
    _write_found(finder, out)
    if finder.haplotypes and (n_places := len(finder.haplotypes.forks_outside)):
        advice = "if a dead end hides one, try --ignore-tips BP"
        advice += "" if bubbles.options.tangles else "; for loops and inversions, --tangles"
        places = counted(n_places, "place")
        progress.tell(("no record", f"the paths differ at {places} where no bubble is: {advice}"))


def finder_of(
    bubbles: Bubbles,
    *,
    atomize: bool = False,
    max_alleles: int = 100,
    reads: Mapping[str, Any] | None = None,
    sample: str | None = None,
    paths: Paths | None = None,
) -> VariantFinder:
    """Return what makes the records that this format's options ask for."""
    return VariantFinder(
        bubbles,
        atomize=atomize,
        max_alleles=max_alleles,
        reads=aligned_samples(bubbles.graph, reads),
        sample=sample or _sample_of(bubbles.graph.origin.name),
        paths=paths,
    )


def _write_found(finder: VariantFinder, out: BinaryIO) -> None:
    """Write records as they are made, holding only a few batches."""
    lines = _Lines(finder.graph, finder.header)
    with progress.task("Writing variants"):
        blocks = finder.each_batch(lines.of)
        first = next(blocks, b"")  # a graph that cannot be spelled fails before the header
        out.write(b"".join(lines.header()))
        out.write(first)
        out.writelines(blocks)


def write_table(variants: Variants, out: BinaryIO) -> None:
    """Write each row once, in the reference's order, and nested only among those written."""
    lines = _Lines(variants.graph, variants.header)
    out.write(b"".join(lines.header()))
    out.write(lines.of(variants.batch.take(np.unique(variants.ids))))


class _Lines:
    def __init__(self, graph: Graph, header: Header) -> None:
        self._header, self._names = header, percent_encoded(graph.names, NOT_IN_WALKS)
        self._chroms = distinct_names(header.chroms, as_contigs, NOT_IN_CONTIGS)
        self._formats = ({} if header.ploidies is None else GENOTYPE) | DEPTHS[header.depths_from]

    def header(self) -> Iterator[bytes]:
        header = self._header
        yield f"##fileformat=VCFv4.2\n##source=gfatools-sb {__version__}\n".encode()
        for name, text in {"PASS": "All filters passed", **header.filters}.items():
            yield f'##FILTER=<ID={name},Description="{text}">\n'.encode()
        left_out = ("AC", "AN") if header.ploidies is None else ()
        info = {key: field for key, field in INFO.items() if key not in left_out}
        for section, fields in (("INFO", info), ("FORMAT", self._formats)):
            for key, (number, kind, text) in fields.items():
                described = f'Number={number},Type={kind},Description="{text}"'
                yield f"##{section}=<ID={key},{described}>\n".encode()
        length = Field(header.lengths, b",length=", missing=b"")
        contig: Template = [each(self._chroms, b"##contig=<ID="), length, b">\n"]
        yield format_block(contig, np.arange(len(self._chroms))).pool.tobytes()
        yield b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
        samples = distinct_names(Texts.of(header.samples), percent_encoded, NOT_IN_NAMES)
        yield b"\t".join(samples.each_raw()) + b"\n"

    def of(self, batch: Batch) -> memoryview:
        """Return the lines of a batch."""
        if not len(batch):
            return memoryview(b"")
        counts, shares, n_samples = batch.tallies(self._header.ploidies)
        firsts, stops, (parents, levels) = batch.bounds[:-1], batch.bounds[1:], batch.nesting()
        walk_or_dot = each(walk_lists(self._names, batch.walks), missing=b".")
        walks = format_block([walk_or_dot], np.arange(stops[-1]))
        tallies = [_listed(_spelled(Numbers(shares.round(4))), firsts + 1, stops, b"AF=")]
        if counts is not None:
            ac = _listed(_spelled(Numbers(counts)), firsts + 1, stops, b"AC=")._replace(after=b";")
            tallies = [ac, *tallies, Field(Numbers(np.add.reduceat(counts, firsts)), b";AN=")]
        template: Template = [
            Field(Words(self._chroms, batch.chroms)),
            Field(Numbers(batch.starts + 1), b"\t"),
            each(batch.names, b"\t"),
            Field(Words(batch.sequences, firsts), b"\t"),
            _listed(batch.sequences, firsts + 1, stops, b"\t"),
            b"\t",
            Field(Numbers(batch.quals.round(1))),
            Field(self._header.verdicts(batch.fails), b"\t", b"\t"),
            *tallies,
            _listed(walks, firsts, stops, b";AT="),
            Field(Numbers(n_samples), b";NS="),
            Field(Numbers(levels), b";LV="),
            Field(Words(batch.names, parents), b";PS=", missing=b""),
            Field(Labels("sb", batch.bubbles), b";SB="),
            b"\t" + ":".join(self._formats).encode(),
            self._columns(batch),
            b"\n",
        ]
        return format_block(template, np.arange(len(batch))).pool.data

    def _columns(self, batch: Batch) -> Field:
        """Return the sample columns, each behind its tab."""
        n_records, n_samples = len(batch), len(self._header.samples)
        parts: list[Field | bytes] = []
        calls, ploidies = batch.calls, self._header.ploidies
        if calls is not None and ploidies is not None:
            numbers = [".", *map(str, range(np.diff(batch.bounds).max()))]
            joiner = "|" if batch.depths is None else "/"
            words = Texts.of(mark + number for number in numbers for mark in ("\t", joiner))
            is_later = np.ones(calls.shape[1], dtype=np.int32)
            is_later[offsets_of(ploidies)[:-1]] = 0
            items = Words(words, (2 * calls + 2 + is_later).astype(np.int32).ravel())
            step = calls.shape[1] if batch.depths is None else int(ploidies[0])
            starts: Array = np.arange(0, calls.size, step)
            genotype = Field(Lists(items, starts, starts + step), between=b"")
            if batch.depths is None:
                return genotype
            parts.append(genotype)
        assert batch.depths is not None
        # One row for each record and sample, and in it one item for each allele.
        firsts, stops = (x.repeat(n_samples) for x in (batch.bounds[:-1], batch.bounds[1:]))
        samples = np.tile(np.arange(n_samples), n_records).repeat(stops - firsts)
        depths, bounds = batch.depths[spans(firsts, stops), samples], offsets_of(stops - firsts)
        known, depths = ~np.isnan(depths), np.rint(np.nan_to_num(depths))
        any_known = np.logical_or.reduceat(known, bounds[:-1])
        totals = Numbers.where(any_known, np.add.reduceat(depths, bounds[:-1]))
        each_depth = _spelled(Numbers.where(known, depths))
        parts += [
            _listed(each_depth, bounds[:-1], bounds[1:], b":" if parts else b"\t"),
            b":",
            Field(totals),
        ]
        starts = np.arange(n_records) * n_samples
        cells = format_block(parts, np.arange(n_records * n_samples))
        return _listed(cells, starts, starts + n_samples, b"")._replace(between=b"")


def _spelled(column: Numbers) -> Texts:
    return format_block([Field(column)], np.arange(len(column.values)))


def _listed(texts: Texts, starts: Array, stops: Array, before: bytes) -> Field:
    return Field(Lists(Words(texts, np.arange(len(texts), dtype=np.int32)), starts, stops), before)


def distinct_names(names: Texts, spell: Callable[[Texts, bytes], Texts], special: bytes) -> Texts:
    """Encode names. If that makes two alike, as `a;b` and `a%3Bb`, encode `%` too."""
    spelled = spell(names, special)
    if spelled is names or len(spelled.numbered()[1]) == len(names):
        return spelled
    return spell(names, special + b"%")


def as_contigs(names: Texts, special: bytes) -> Texts:
    def escape_first(name: str) -> str:
        return f"%{ord(name[0]):02X}{name[1:]}" if ord(name[0]) in NOT_FIRST_IN_CONTIGS else name

    return percent_encoded(names, special).escaped(NOT_FIRST_IN_CONTIGS, escape_first)


def _sample_of(source: str) -> str:
    """Name a sample for the file of its graph."""
    stem, suffix = os.path.splitext(os.path.basename(source))
    return (os.path.splitext(stem)[0] if suffix in COMPRESSIONS else stem).strip("<>") or "graph"
