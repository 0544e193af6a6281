"""Bins of bytes that stay in memory while they fit, and go to a temporary file beyond that.

The file never has a name, so the system removes it however the process ends.
"""

import mmap
import os
import tempfile
import threading
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Self

import numpy as np

from gfatools_sb.errors import OutputError
from gfatools_sb.graph.arrays import Array, Bytes, Counts

# macOS refuses a single read or write of 2 GiB or more.
IO_BYTES = 1 << 30
HUGE_PAGES = "/sys/kernel/mm/transparent_hugepage"


class Scratch:
    """The folder for temporary files. One that the user names is tried at once."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self.folder = None if folder is None else os.fspath(folder)
        self.n_bytes = 0
        """How much has been written there."""
        if folder is not None:
            self.new_file().close()

    def new_file(self) -> IO[bytes]:
        """Open an empty file."""
        with self.failures():
            return tempfile.TemporaryFile(dir=self.folder, buffering=0)

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Turn a failure of the disk into an error that names the folder."""
        try:
            yield
        except OSError as error:
            raise OutputError(
                f"{self.folder or tempfile.tempdir or 'TMPDIR'}: cannot hold temporary files: "
                f"{error.strerror or error}. Choose another --tmp-dir, or raise --memory"
            ) from None


class Bins:
    """Each bin has an equal slot of `room` bytes, which is written out whenever it overflows.

    Threads may add side by side, or read side by side.
    """

    def __init__(self, n_bins: int, room: int, scratch: Scratch) -> None:
        self._slot = max(room // n_bins // mmap.PAGESIZE, 1) * mmap.PAGESIZE
        # Unlike the heap, a map costs only the pages in use, and gives them back when told.
        try:
            self._map = mmap.mmap(-1, self._slot * n_bins, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
        except OSError:
            raise MemoryError from None
        if hasattr(mmap, "MADV_NOHUGEPAGE") and os.path.isdir(HUGE_PAGES):
            self._map.madvise(mmap.MADV_NOHUGEPAGE)
        self._filled = [0] * n_bins
        self._extents = [array("q") for _ in range(n_bins)]
        """For each bin, the offset and the size of each of its pieces in the file."""
        self._scratch = scratch
        self._file: IO[bytes] | None = None
        self._file_size = 0
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Give back the memory and the file."""
        self._map.close()
        if self._file:
            self._file.close()

    @property
    def held(self) -> int:
        """The bytes that are in memory."""
        return sum(self._filled)

    def size(self, number: int) -> int:
        """Return the bytes in a bin."""
        return self._filled[number] + sum(self._extents[number][1::2])

    def add(self, rows: Array, starts: Counts, stops: Counts, first: int = 0) -> None:
        """Append `rows[starts[i]:stops[i]]` to bin `first + i`."""
        if not len(rows):
            return
        data, width = rows.data.cast("B"), rows.nbytes // len(rows)
        bounds = zip((starts * width).tolist(), (stops * width).tolist(), strict=True)
        filled, slot = self._filled, self._slot
        with self._lock:
            for number, (start, stop) in enumerate(bounds, first):
                if filled[number] + stop - start > slot:
                    self._write_out(number, data[start:stop])
                elif stop > start:
                    at = number * slot + filled[number]
                    self._map[at : at + stop - start] = data[start:stop]
                    filled[number] += stop - start

    def put(self, number: int, rows: Array) -> None:
        """Append to one bin."""
        self.add(rows, np.array([0]), np.array([len(rows)]), number)

    def pieces(self, number: int) -> Iterator[Bytes]:
        """Yield a bin in order, cut only where one addition ended and the next began."""
        extents = self._extents[number]
        for offset, size in zip(extents[::2], extents[1::2], strict=True):
            with self._scratch.failures():
                piece = self._read(offset, size)
            yield np.frombuffer(piece, dtype=np.uint8)
        if filled := self._filled[number]:
            at = number * self._slot
            yield np.frombuffer(self._map[at : at + filled], dtype=np.uint8)

    def whole(self, *numbers: int) -> Bytes:
        """Return a copy of some bins, one after another."""
        data, at = np.empty(sum(map(self.size, numbers)), dtype=np.uint8), 0
        for number in numbers:
            for piece in self.pieces(number):
                data[at : at + len(piece)] = piece
                at += len(piece)
        return data

    def drop(self, number: int) -> None:
        """Empty a bin, and give back its memory."""
        self._filled[number], self._extents[number] = 0, array("q")
        self._map.madvise(mmap.MADV_DONTNEED, number * self._slot, self._slot)

    def evict(self) -> None:
        """Move everything to the file."""
        for number, filled in enumerate(self._filled):
            if filled:
                self._write_out(number, memoryview(b""))
        self._map.madvise(mmap.MADV_DONTNEED)

    def _write_out(self, number: int, more: memoryview) -> None:
        self._file = self._file or self._scratch.new_file()
        at, start = number * self._slot, self._file_size
        for rest in (memoryview(self._map[at : at + self._filled[number]]), more):
            while rest:
                with self._scratch.failures():
                    written = os.pwrite(self._file.fileno(), rest[:IO_BYTES], self._file_size)
                self._file_size += written
                rest = rest[written:]
        self._extents[number].extend((start, self._file_size - start))
        self._scratch.n_bytes += self._file_size - start
        self._filled[number] = 0

    def _read(self, offset: int, size: int) -> bytes:
        assert self._file is not None
        parts, end = [], offset + size
        while offset < end:
            parts.append(os.pread(self._file.fileno(), min(end - offset, IO_BYTES), offset))
            if not parts[-1]:
                raise OSError("a file came back shorter than it was written")
            offset += len(parts[-1])
        return b"".join(parts)
