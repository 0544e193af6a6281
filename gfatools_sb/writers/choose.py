"""The one rule that chooses an output's format, and the writer of bubbles for each."""

from collections.abc import Sequence
from typing import Any, BinaryIO, Protocol

from gfatools_sb import plugins
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError, quoted
from gfatools_sb.writers.output import Target, checked, uncompressed_name

# What each kind of result can be written as, with its default first.
VERSIONS = ("gfa1", "gfa2")
OF_BUBBLES = (*plugins.BUILT_IN["writers"], *VERSIONS)
OF_GRAPHS = ("gfa", *VERSIONS, "fasta", "svg", "png")
OF_WALKS = ("gaf", "fasta", "gfa", *VERSIONS)
OF_VARIANTS = ("vcf",)
# `.tsv` asks for the first of these that is on offer.
TAB_SEPARATED = ("tsv", "bed", "gaf")
# Suffixes that name a format, though no writer of bubbles has them.
OTHER_SUFFIXES = {
    *("gfa1", "gfa2", "gaf", "tsv", "gam", "paf", "sam", "bam", "cram", "bcf", "fq", "fastq"),
    *("faa", "fastg", "lastgraph", "gff", "gff3", "gtf", "gb", "gbk", "gbz", "vg", "og", "dot"),
    *("pdf", "jpg", "jpeg", "gif", "tif", "tiff", "eps", "xml", "yaml", "yml", "xls", "xlsx"),
}


class Writer(Protocol):
    """Writes bubbles in one format.

    It may have `suffixes`, the file endings that ask for it, and `options`, which maps keywords of
    `write` to the settings that argparse's `add_argument` takes.
    """

    def write(self, bubbles: Bubbles, out: BinaryIO, **options: Any) -> None:
        """Write to `out`, and leave it open."""


def write_format(bubbles: Bubbles, out: BinaryIO, format: str, **options: Any) -> None:
    """Have the named writer write to an open output."""
    if format in VERSIONS:
        format, options = "gfa", options | {"version": int(format[-1])}
    writer: Writer = plugins.load("writers", format)
    with plugins.answerable("writers", format):
        writer.write(bubbles, out, **options)


def format_of(target: Target) -> str | None:
    """Return the format that a file's name asks for, if any."""
    file_name = uncompressed_name(target)
    if "." not in file_name:
        return None
    for format, suffixes in plugins.SUFFIXES.items():
        if file_name.endswith(suffixes):
            return format
    for entry in plugins.entries("writers"):
        if entry.entry_point and file_name.endswith(tuple(getattr(entry.load(), "suffixes", ()))):
            return entry.name
    suffix = file_name.rpartition(".")[2]
    return suffix if suffix in OTHER_SUFFIXES else None


def format_among(target: Target, formats: Sequence[str], given: str | None = None) -> str:
    """Return the format that was `given`, or that the target's name asks for, or else the first.

    Where all of OF_BUBBLES are on offer, so are the installed writers.
    """
    named = format_of(target) if given in (None, "gfa") else None
    if named == "tsv":
        named = next((x for x in TAB_SEPARATED if x in formats), named)
    format = named if named in VERSIONS else given or named or formats[0]
    if format in formats:
        return format
    if set(formats) >= set(OF_BUBBLES):
        formats = [*formats, *(x.name for x in plugins.entries("writers") if x.entry_point)]
        if format in formats or given:
            plugins.load("writers", format)
            return format
    checked(target)  # if the name is a slip onto an input, that is what to say
    asked = quoted(given) if given else f"{format}, which the name of the output asks for"
    raise UsageError(f"this cannot be written as {asked}; choose from {', '.join(formats)}")
