"""Input as a stream: a file or a pipe, compressed or not, in any Unicode encoding."""

import codecs
import io
import os
import select
import sys
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, Literal

from gfatools_sb import progress
from gfatools_sb.errors import Error, InputError, located
from gfatools_sb.graph.texts import decode, encode
from gfatools_sb.ledger import InputFile, Place, Role, note, status_of, version_of

try:
    from isal.isal_zlib import crc32
except ImportError:  # xopen brings isal only on the processors that it supports
    from zlib import crc32

CHANGED = "has changed since it was first opened; try again when nothing is writing to it"
# Large enough to hide the cost of Python, small enough to stay in the processor's cache.
CHUNK_BYTES = 1 << 20
POLL_MILLISECONDS = 200

Compression = Literal["gz", "bz2", "xz", "zst"]
COMPRESSIONS: dict[bytes, Compression] = {
    b"\x1f\x8b": "gz",
    b"BZh": "bz2",
    b"\xfd7zXZ\x00": "xz",
    b"\x28\xb5\x2f\xfd": "zst",
    b"\x50\x2a\x4d\x18": "zst",  # pzstd starts with a skippable frame
}
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# With no mark, the zero bytes of the first ASCII characters tell the encoding.
ZERO_PATTERNS = {
    "x000x000": "utf-32-le",
    "000x000x": "utf-32-be",
    "x0x0x0x0": "utf-16-le",
    "0x0x0x0x": "utf-16-be",
}


class Source:
    """One input. A file can be read any number of times, and so can a pipe that is kept.

    Every pass yields the same bytes, or fails before it yields one that differs.
    """

    ends_in_line_feed = True
    """Known once `pieces` has reached the end."""

    def __init__(
        self, where: Place, *, keep: bool = True, role: Role | None = None, record: bool = True
    ) -> None:
        self.file = InputFile(where, role)
        """Its entry in the ledger, which is made here if `record` is set."""
        if record:
            note(self.file)
        self.name = self.file.name
        self.keep = keep
        """Whether to copy a pipe to a temporary file while it is first read."""
        self.overlap: int | None = None
        """The overlap that the user set, for formats that do not state it."""
        self.path = self.file.path
        """The absolute path of the file, if it is known."""
        self._identity: tuple[int, int, int, int] | None = None
        self._reopens = False
        self._checksums: dict[int, tuple[int, int]] = {}
        """The size and CRC of each chunk of the file, from the pass that reached it first."""
        self._copy: IO[bytes] | None = None
        self._stream: IO[Any] | None = None
        if not isinstance(where, str | os.PathLike):
            self._stream = where
        elif where == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            self._stream = sys.stdin.buffer
        self._first_read: Iterator[bytes] | None = self._read()
        self._start = next(self._first_read, b"")
        self.head = b"".join(self._as_text([self._start], whole=False))
        """The start of the text, up to a mebibyte, by which readers know their format."""

    def __getstate__(self) -> dict[str, Any]:
        """A file is pickled by its name, and a pipe by its content."""
        content = None if self._copy is None else b"".join(_replay(self._copy))
        return vars(self) | {"_copy": content, "_stream": None, "_first_read": None, "head": b""}

    def __setstate__(self, state: dict[str, Any]) -> None:
        content = state["_copy"]
        vars(self).update(state, _copy=None if content is None else io.BytesIO(content))

    def error(self, line: int | None, message: str) -> InputError:
        """Return an error that names this input and the line."""
        return InputError(located(self.name, line, message))

    def data(self) -> Iterator[bytes]:
        """Yield the content from its start, decompressed and otherwise untouched."""
        if self._first_read is not None:
            chunks = chain([self._start], self._first_read)
            self._first_read, self._start = None, b""
            return self._copied(chunks) if self.keep and not self._reopens else chunks
        if self._reopens:
            return self._read()
        if self._copy is None:
            raise self.error(None, "a pipe cannot be read twice")
        return _replay(self._copy)

    def text(self) -> Iterator[bytes]:
        """Yield the content as UTF-8 with line feeds, in chunks that may end anywhere."""
        return self._as_text(self.data())

    def pieces(self) -> Iterator[bytes]:
        """Yield the text in pieces of bounded size, most of them runs of whole lines.

        A line longer than a chunk has pieces to itself, and only its last ends in a line feed.
        """
        rest, in_long_line = b"", False
        for chunk in self.text():
            if in_long_line:
                cut = chunk.find(b"\n") + 1
                yield chunk[:cut] if cut else chunk
                if not cut:
                    continue
                chunk, in_long_line = chunk[cut:], False
            cut = chunk.rfind(b"\n") + 1
            if cut:
                yield rest + memoryview(chunk)[:cut]
                rest = b""
            rest += chunk[cut:]
            if len(rest) >= CHUNK_BYTES:
                yield rest
                rest, in_long_line = b"", True
        self.ends_in_line_feed = not (rest or in_long_line)
        if rest or in_long_line:
            yield rest + b"\n"

    def blocks(self) -> Iterator[bytes]:
        """Yield the text as runs of whole lines, each ended by a line feed."""
        pieces = self.pieces()
        for piece in pieces:
            yield b"".join(through_line_end(piece, pieces))

    def lines(self) -> Iterator[str]:
        """Yield the lines one by one, without their ends."""
        for block in self.blocks():
            yield from decode(block[:-1]).split("\n")

    def _read(self) -> Iterator[bytes]:
        try:
            with ExitStack() as stack:
                stream, size = self._open(stack)
                advance = stack.enter_context(progress.task(f"Reading {self.name}", size))
                yield from self._decompressed(self._unchanged(stream, _chunks(stream, advance)))
        except OSError as error:
            raise self.error(None, f"cannot be read: {error.strerror or error}") from None
        except UnicodeError as error:
            raise self.error(None, f"cannot be read as text: {error}") from None

    def _open(self, stack: ExitStack) -> tuple[IO[Any], int | None]:
        stream = self._stream
        if stream is None:
            assert self.path is not None
            stream = stack.enter_context(open(self.path, "rb"))  # noqa: SIM115
        identity = _identity(stream)
        if self._identity not in (None, identity):
            raise self.error(None, CHANGED)
        self._identity = identity
        if identity is None or stream is self._stream:
            return stream, None
        # Opening /dev/fd/N again need not start from the beginning.
        self._reopens = not str(self.path).startswith(("/dev/fd/", "/dev/stdin"))
        return stream, identity[2] if self._reopens else None

    def _unchanged(self, stream: IO[Any], chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Check each chunk after it is read. Size and time alone can miss a change."""
        for number, chunk in enumerate(chunks):
            if self._identity is not None and _identity(stream) != self._identity:
                raise self.error(None, CHANGED)
            if self._reopens:
                checksum = (len(chunk), crc32(chunk))
                if self._checksums.setdefault(number, checksum) != checksum:
                    raise self.error(None, CHANGED)
            yield chunk

    def _decompressed(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        compression = next((c for m, c in COMPRESSIONS.items() if first.startswith(m)), None)
        if compression is None:
            yield from chunks
            return

        from xopen import xopen

        packed = io.BufferedReader(ChunkStream(chunks), CHUNK_BYTES)
        try:
            with xopen(packed, "rb", threads=0, format=compression) as stream:
                yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
        except EOFError:
            raise self.error(
                None, "the compressed data ends early: the file is cut short"
            ) from None
        except (Error, MemoryError):
            raise
        except Exception as error:  # each decompressor has error classes of its own
            raise self.error(None, f"the compressed data is damaged: {error}") from None

    def _copied(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        import tempfile

        try:
            copy = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, lambda: copy.raw.close())
            for chunk in chunks:
                copy.write(chunk)
                yield chunk
            copy.flush()
        except OSError as error:
            raise self.error(
                None, f"no temporary copy can be made: {error.strerror}. Set TMPDIR, or name a file"
            ) from None
        self._copy = copy

    def _as_text(self, chunks: Iterable[bytes], whole: bool = True) -> Iterator[bytes]:
        after_return = False
        for chunk in self._as_utf8(iter(chunks), whole):
            if after_return and chunk:
                chunk, after_return = chunk.removeprefix(b"\n"), False
            if b"\r" in chunk:
                after_return = chunk.endswith(b"\r")
                chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if chunk:
                yield chunk

    def _as_utf8(self, chunks: Iterator[bytes], whole: bool) -> Iterator[bytes]:
        first = next(chunks, b"")
        marked = (e for mark, e in BYTE_ORDER_MARKS.items() if first.startswith(mark))
        zeros = "".join("x" if byte else "0" for byte in first[:8])
        encoding = next(marked, ZERO_PATTERNS.get(zeros))
        if encoding is None:
            yield first.removeprefix(codecs.BOM_UTF8)
            yield from chunks
            return
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for chunk in chain([first], chunks):
                yield decoder.decode(chunk).encode()
            decoder.decode(b"", final=whole)
        except UnicodeError:
            raise self.error(None, f"starts as {encoding.upper()} text, but is damaged") from None


class ChunkStream(io.RawIOBase):
    """Chunks as a file, for libraries that want one."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def through_line_end(first: bytes, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Yield `first`, and then pieces until one ends in a line feed."""
    piece = first
    yield piece
    while not piece.endswith(b"\n"):
        piece = next(pieces)
        yield piece


def _identity(stream: IO[Any]) -> tuple[int, int, int, int] | None:
    return version_of(status_of(stream))


def _chunks(stream: IO[Any], advance: progress.Advance) -> Iterator[bytes]:
    """Yield full chunks, however little a pipe gives at a time: the first must tell the format."""
    read = _interruptible(stream)
    while True:
        parts, size = [], 0
        while size < CHUNK_BYTES and (part := encode(read(CHUNK_BYTES - size))):
            parts.append(part)
            size += len(part)
        advance(size)
        yield b"".join(parts)
        if size < CHUNK_BYTES:
            return


def _interruptible(stream: IO[Any]) -> Callable[[int], Any]:
    """Return a `read` that waits for a stalled pipe a moment at a time.

    Python would not act on a signal that came just before a read until that read returned.
    """
    if not isinstance(stream, io.BufferedReader) or not isinstance(stream.raw, io.FileIO):
        return stream.read
    if not hasattr(select, "poll"):  # as on some builds for macOS
        return stream.read
    waiting = select.poll()
    waiting.register(stream, select.POLLIN)

    def read(size: int) -> bytes:
        while not waiting.poll(POLL_MILLISECONDS):
            pass
        return stream.read1(size)

    return read


def _replay(copy: IO[bytes]) -> Iterator[bytes]:
    position = 0
    while True:
        copy.seek(position)
        chunk = copy.read(CHUNK_BYTES)
        if not chunk:
            return
        position += len(chunk)
        yield chunk
