"""Outputs that appear whole or not at all.

A file is written under a temporary name beside its target, and renamed once every output of the
job is complete. Pipes and devices cannot be renamed onto, so they are written directly.

Files are compared by device and inode, which sees through links and the shell's redirections.
"""

import codecs
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from typing import IO, Any, BinaryIO, Literal, NamedTuple, TypeAlias, cast

from gfatools_sb.errors import OutputError, ReaderGone, UsageError
from gfatools_sb.ledger import noted, recording, status_of
from gfatools_sb.writers.guards import Guard, Kind

Target: TypeAlias = str | os.PathLike[str] | IO[Any]

COMPRESSIONS: dict[str, Literal["gz", "bz2", "xz", "zst"]] = {
    ".gz": "gz",
    ".bgz": "gz",
    ".bz2": "bz2",
    ".xz": "xz",
    ".zst": "zst",
}
# These name a descriptor that is already open, even when a regular file is behind it.
DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


class Planned(NamedTuple):
    """A target, and the kind of thing that it is to hold. A bare target is of the kind "other"."""

    target: Target
    kind: Kind


def uncompressed_name(target: Target) -> str:
    """Return a target's file name in lower case, less the suffix that asks for compression."""
    name = target if isinstance(target, str | os.PathLike) else getattr(target, "name", "")
    file_name = os.path.basename(str(name)).lower()
    stem, suffix = os.path.splitext(file_name)
    return stem if suffix in COMPRESSIONS else file_name


@contextmanager
def outputs(*targets: Target | Planned) -> Iterator[list[BinaryIO]]:
    """Open files (`-` is standard output), and put them in place if the block ends well.

    No output may be a file that the job has read or goes on to read, and none of those may change
    meanwhile. `guards` has the rules.
    """
    files, guard = checked(*targets)
    try:
        for file in files:
            file.open()
        with recording(listener=guard.admit):
            yield [cast(BinaryIO, file) for file in files]
        for file in files:
            file.finish()
        guard.check_unchanged()
        for file in files:
            file.put_in_place()
    except BrokenPipeError as error:
        if any(file.path for file in files):
            raise BrokenPipeError from error
        raise ReaderGone from error
    finally:
        for file in files:
            file.discard()


def checked(*targets: Target | Planned) -> tuple[list["_Output"], Guard]:
    """Refuse outputs that would destroy something. Nothing is opened."""
    plans = [x if isinstance(x, Planned) else Planned(x, "other") for x in targets]
    files = [_Output(*plan) for plan in plans]
    guard = Guard(files)
    for source in noted():
        guard.admit(source)
    n_to_stdout = sum(plan.target == "-" for plan in plans)
    if n_to_stdout > 1 or any(a.collides_with(b) for a, b in combinations(files, 2)):
        raise UsageError("two outputs go to the same place; give each a file of its own")
    guard.check_contents()
    return files, guard


class _AsBytes:
    """Lets a file that is open for text take bytes."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        self.flush = stream.flush

    def write(self, data: memoryview) -> None:
        self._stream.write(self._decoder.decode(data))


class _Output(io.BufferedIOBase):
    """One output, whose failures name it."""

    def __init__(self, target: Target, kind: Kind) -> None:
        self.kind = kind
        self.path: str | None = None
        """The regular file to replace or create."""
        self._temporary: str | None = None
        self._layers: list[Any] = []
        """What we opened and must close, innermost first."""
        self._stream: Any = None
        if not isinstance(target, str | os.PathLike):
            self.name = str(getattr(target, "name", "<stream>"))
            self._stream = target
        elif target == "-":
            if sys.stdout is None:
                raise OutputError("standard output is closed")
            self.name, self._stream = "<stdout>", sys.stdout.buffer
        else:
            self.name = os.fspath(target)
            special = os.path.exists(self.name) and not os.path.isfile(self.name)
            if not special and not os.path.abspath(self.name).startswith(DESCRIPTORS):
                self.path = os.path.realpath(self.name)
        self.status = status_of(self.name if self._stream is None else self._stream)
        """Of the file that is there now."""

    def collides_with(self, other: "_Output") -> bool:
        if self.status and other.status:
            # A terminal or /dev/null can take any number of outputs.
            is_device = stat.S_ISCHR(self.status.st_mode)
            return os.path.samestat(self.status, other.status) and not is_device
        return self.path is not None and self.path == other.path

    def open(self) -> None:
        if self._stream is not None:
            with self._failures():
                try:  # wrappers, such as those of tempfile, do not tell by their class
                    self._stream.write(b"")
                except TypeError:
                    self._stream = _AsBytes(self._stream)
            return
        with self._failures():
            if self.path is None:
                self._layers.append(open(self.name, "ab"))  # noqa: SIM115
            else:
                self._open_temporary(self.path)
            compression = COMPRESSIONS.get(os.path.splitext(self.name)[1].lower())
            if compression == "gz":
                from gfatools_sb.writers.bgzf import BgzfWriter

                self._layers.append(BgzfWriter(self._layers[0]))
            elif compression:
                from xopen import xopen

                self._layers.append(xopen(self._layers[0], "wb", threads=0, format=compression))
        self._stream = self._layers[-1]

    def _open_temporary(self, path: str) -> None:
        if self.name.endswith(os.sep) or not self.name:
            raise OutputError(f'"{self.name}" is not the name of a file')
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise OutputError(f"{self.name}: cannot be written: it is read-only")
        self._temporary = os.path.join(os.path.dirname(path), f".sb-{os.urandom(6).hex()}.part")
        self._layers.append(open(self._temporary, "xb"))  # noqa: SIM115
        with suppress(OSError):  # no file yet, or a file system without modes
            os.chmod(self._temporary, stat.S_IMODE(os.stat(path).st_mode))

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        with self._failures():
            rest = memoryview(data).cast("B")
            size = len(rest)
            while rest:  # an unbuffered stream may take only a part
                taken = self._stream.write(rest)
                rest = rest[len(rest) if taken is None else taken :]
        return size

    def finish(self) -> None:
        with self._failures():
            if not self._layers:
                self._stream.flush()
            for layer in reversed(self._layers):
                layer.close()

    def put_in_place(self) -> None:
        if self._temporary and self.path:
            with self._failures():
                os.replace(self._temporary, self.path)
            self._temporary = None

    def discard(self) -> None:
        if self._temporary:
            with suppress(OSError):
                os.unlink(self._temporary)
        # Innermost first, so that a compressed pipe gets no trailer and shows as cut short.
        for layer in self._layers:
            with suppress(OSError, ValueError):
                layer.close()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = error.strerror or error
            raise OutputError(f"{self.name}: cannot be written: {cause}") from None
