"""What we say on standard error. rich is slow to import, so it loads only for a terminal."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from gfatools_sb.errors import printable
from gfatools_sb.progress import Row

if TYPE_CHECKING:
    from rich.console import Console

STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold"}

_console: "Console | None" = None


def on_terminal() -> bool:
    """Tell whether a person is watching standard error."""
    return sys.stderr is not None and sys.stderr.isatty()


def console() -> "Console":
    """Return the console of standard error. It takes no text for markup."""
    from rich.console import Console

    global _console
    if _console is None:
        _console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    return _console


def problem(level: str, message: str) -> None:
    """Show an `error`, a `warning` or a `note`, on one line."""
    message = printable(message)
    if on_terminal():
        from rich.text import Text

        console().print(Text.assemble((f"{level}: ", STYLES[level]), message), soft_wrap=True)
    else:
        _plain(f"{level}: {message}")


def summary(rows: Sequence[Row]) -> None:
    """Show labelled facts about a finished job."""
    rows = [(label, printable(text)) for label, text in rows]
    if not on_terminal():
        width = max(len(label) for label, _ in rows)
        _plain("\n".join(f"{label:<{width}}  {text}" for label, text in rows))
        return

    from rich.table import Table

    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold cyan")
    table.add_column(overflow="fold")
    for row in rows:
        table.add_row(*row)
    console().print(table)


def _plain(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # a closed log must not fail the job
            print(text, file=sys.stderr)
