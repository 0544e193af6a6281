"""Write bubbles in any format: find its writer, and give it an output."""

from typing import Any, BinaryIO, Protocol

from gfatools_sb import plugins
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.writers.output import Target, uncompressed_name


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
