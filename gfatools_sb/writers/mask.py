"""The mask of `call`, as BED."""

from collections.abc import Iterable
from typing import BinaryIO

from gfatools_sb.calling.mask import Masked
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.text.formulas import guarded
from gfatools_sb.variants.table import NOT_IN_NAMES, Header, percent_encoded
from gfatools_sb.writers.vcf import NOT_IN_CONTIGS, as_contigs, distinct_names


def write_mask(mask: Iterable[Masked], header: Header, out: BinaryIO) -> None:
    """Write the intervals, with sequences and samples named as in the VCF."""
    spelled = distinct_names(header.chroms, as_contigs, NOT_IN_CONTIGS)
    chroms = dict(zip(header.chroms, spelled, strict=True))
    spelled = guarded(distinct_names(Texts.of(header.samples), percent_encoded, NOT_IN_NAMES))
    samples = dict(zip(header.samples, spelled, strict=True))
    out.write(b"#chrom\tstart\tend\tsample\treason\n")
    for chrom, start, end, sample, reason in mask:
        out.write(encode(f"{chroms[chrom]}\t{start}\t{end}\t{samples[sample]}\t{reason}\n"))
