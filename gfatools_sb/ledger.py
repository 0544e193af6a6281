"""The ledger of the files that a job reads, so that no output can replace one.

Each `Source` notes its file here, and `outputs` checks all that is noted, before it opened or
after. A Python object keeps what was noted while it was made:

    with recording(graph.origin.inputs) as read:
        ...                                    # open any number of Sources
    graph = with_inputs(graph, read)

A worker thread has no ledger, so open a `Source` on the thread that runs the job.
"""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO, Any, Literal, TypeAlias

from gfatools_sb.errors import UsageError

Place: TypeAlias = str | os.PathLike[str] | IO[Any]
Role: TypeAlias = Literal["graph", "consensus"]


def status_of(place: Place | None) -> os.stat_result | None:
    """Return the status of the file behind a path or an open file, if there is one."""
    with suppress(AttributeError, OSError, ValueError):
        if isinstance(place, str | os.PathLike):
            return os.stat(place)
        if place is not None:
            return os.fstat(place.fileno())
    return None


def version_of(status: os.stat_result | None) -> tuple[int, int, int, int] | None:
    """Return the device, inode, size and time of change of a regular file."""
    if status is None or not stat.S_ISREG(status.st_mode):
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


class InputFile:
    """A file that is read. One with a `role` may be replaced by a new one of that role."""

    def __init__(self, place: Place, role: Role | None = None) -> None:
        self.role, self.is_stdin = role, place == "-"
        status = status_of(sys.stdin if self.is_stdin else place)
        self._version = version_of(status)
        self.path: str | None = None
        """The absolute path, if it is known."""
        if self.is_stdin:
            self.name = "<stdin>"
        elif isinstance(place, str | os.PathLike):
            self.name = os.fspath(place)
            self.path = os.path.abspath(self.name)
        else:
            name = getattr(place, "name", None)
            self.name = name if isinstance(name, str) else "<stream>"
            if status and (named := status_of(self.name)) and os.path.samestat(status, named):
                self.path = os.path.abspath(self.name)

    def version_now(self) -> tuple[int, int, int, int] | None:
        """Return the version of the file as it is now, if it can be found."""
        return version_of(status_of(sys.stdin if self.is_stdin else self.path))

    def is_file(self, status: os.stat_result | None) -> bool:
        """Tell whether a regular file is the one that was read, or the one now at its path.

        The inode alone would not do: that of a deleted file is soon given to another.
        """
        version, now = version_of(status), self.version_now()
        if version is None:
            return False
        return version == self._version or (now is not None and version[:2] == now[:2])


Listener: TypeAlias = Callable[[InputFile], None]
_pages: ContextVar[tuple[tuple[list[InputFile], Listener | None], ...]] = ContextVar(
    "ledger", default=()
)


def noted() -> list[InputFile]:
    """Return the files that the job has read so far."""
    return list(dict.fromkeys(file for files, _ in _pages.get() for file in files))


def note(file: InputFile) -> None:
    """Enter a file in every recording that is under way."""
    if file.is_stdin:
        for other in noted():
            if other.is_stdin and not (file.role and file.role == other.role):
                raise UsageError("two inputs cannot both be standard input")
    for files, listener in _pages.get():
        files.append(file)
        if listener:
            listener(file)


@contextmanager
def recording(
    earlier: Iterable[InputFile] = (), listener: Listener | None = None
) -> Iterator[list[InputFile]]:
    """Give a list of the `earlier` files and those noted within. `listener` is told of each new."""
    files = list(earlier)
    token = _pages.set((*_pages.get(), (files, listener)))
    try:
        yield files
    finally:
        _pages.reset(token)
