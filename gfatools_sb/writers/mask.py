"""The mask of `call`, as BED."""

from collections.abc import Iterable
from typing import BinaryIO

from gfatools_sb.calling.mask import Masked
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.text.formulas import guarded
from gfatools_sb.variants.table import NOT_IN_NAMES, percent_encoded


def write_mask(mask: Iterable[Masked], out: BinaryIO) -> None:
    """Write the intervals by sequence and position, with samples named as in the VCF."""
    rows = sorted(mask, key=lambda row: row[:3])
    samples = guarded(percent_encoded(Texts.of(row.sample for row in rows), NOT_IN_NAMES))
    out.write(b"#chrom\tstart\tend\tsample\treason\n")
    for (chrom, start, end, _, reason), sample in zip(rows, samples, strict=True):
        out.write(encode(f"{chrom}\t{start}\t{end}\t{sample}\t{reason}\n"))
