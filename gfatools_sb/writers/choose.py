"""Write bubbles in any format: find its writer, and give it an output."""

from collections.abc import Sequence
from typing import Any, BinaryIO, Protocol

from gfatools_sb import plugins
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.writers.output import Target, uncompressed_name

# Suffixes that name a format, and ask for no writer of bubbles.
OTHER_FORMATS = (
    *("gaf", "gam", "paf", "sam", "bam", "cram", "bcf", "fq", "fastq", "fastg", "gff", "gff3"),
    "pdf",
)


class Writer(Protocol):
    """Writes bubbles in one format.

    It may have `suffixes`, the file endings that ask for it, and `options`, which maps keywords of
    `write` to the settings that argparse's `add_argument` takes.
    """

    def write(self, bubbles: Bubbles, out: BinaryIO, **options: Any) -> None:
        """Write to `out`, and leave it open."""


def write_format(bubbles: Bubbles, out: BinaryIO, format: str, **options: Any) -> None:
    """Have the named writer write to an open output."""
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
    return None


def format_among(target: Target, formats: Sequence[str]) -> str:
    """Return the one of `formats` that a file's name asks for, and the first if it asks for none.

    `.tsv` is taken for no format, as it may be any table.
    """
    _, dot, suffix = uncompressed_name(target).rpartition(".")
    if not dot or suffix == "tsv":
        return formats[0]
    format = suffix if suffix in OTHER_FORMATS else format_of(target) or formats[0]
    if format not in formats:
        raise UsageError(f"this cannot be written as .{suffix}; choose from {', '.join(formats)}")
    return format
