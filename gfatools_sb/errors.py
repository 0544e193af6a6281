"""Errors and warnings. Each message says where, what, and if possible what to do."""

import warnings
from importlib import import_module
from typing import Any


class Error(Exception):
    """Any failure that is the input's, the output's or the caller's, and not a defect of ours."""


class InputError(Error):
    """The input cannot be read, or lacks what the job needs."""


class OutputError(Error):
    """An output cannot be written."""


class UsageError(Error, ValueError):
    """An option has a value that makes no sense."""


class ReaderGone(BrokenPipeError):
    """The reader of a pipe has had enough, as `head` does, and no other output is lost by it."""


class InputWarning(UserWarning):
    """The input is odd, and the job went on."""


def located(source: str, line: int | None, message: str) -> str:
    """Put `file:line:` before a message."""
    return f"{source}: {message}" if line is None else f"{source}:{line}: {message}"


def warn(message: str) -> None:
    """Issue an InputWarning. Callers give one for each kind of oddity, with a count."""
    warnings.warn(message, InputWarning, stacklevel=2)


def expect(value: object, kind: type, maker: str) -> None:
    """Refuse an argument of another type, and name a function that returns the right one."""
    if not isinstance(value, kind):
        found = type(value).__name__
        raise TypeError(f"expected the {kind.__name__} that {maker}() returns, not {found}")


def optional_library(name: str) -> Any:
    """Import a library that is an extra of the package, or say how to get it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(
            f"this needs {name}: pip install 'gfatools-sb[{name}]'", name=name
        ) from error


def counted(count: int, noun: str) -> str:
    """Spell `1 link` or `1,200 links`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str | bytes, limit: int = 80) -> str:
    """Quote a piece of the user's file, short and free of control characters."""
    if isinstance(text, bytes):
        text = text[: 4 * limit + 4].decode(errors="replace")
    return f'"{printable(text[:limit])}{"..." if len(text) > limit else ""}"'


def printable(text: str) -> str:
    """Spell out the characters that a terminal would act on or could not show."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
