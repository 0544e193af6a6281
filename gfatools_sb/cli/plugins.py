"""List the installed readers, annotators, writers and commands, and the package of each."""

import argparse

from gfatools_sb import plugins
from gfatools_sb.cli import frame
from gfatools_sb.cli.commands import COMMANDS
from gfatools_sb.errors import printable

FORMATS = ("text", "tsv")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    frame.add_output_arguments(parser, FORMATS)


def run(args: argparse.Namespace) -> None:
    """Load each plugin, so that a broken one shows."""
    rows = [("kind", "name", "package", "state")]
    for group in plugins.BUILT_IN:
        taken = set(COMMANDS if group == "commands" else ())
        for entry in plugins.entries(group):
            # Readers are chosen by content, so only the others need a name of their own.
            hidden = entry.name in taken and group != "readers"
            state = "broken" if entry.load() is None else "name taken" if hidden else "ok"
            taken.update([entry.name] if state == "ok" else [])
            rows.append((group[:-1], printable(entry.name), printable(entry.package), state))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    with frame.opened(args, FORMATS) as (out,):
        for row in rows:
            line = (
                "\t".join(row) if args.format == "tsv" else "  ".join(map(str.ljust, row, widths))
            )
            out.write(f"{line.rstrip()}\n".encode())
