"""Many strings in one byte pool: names, sequences, the words of a column."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, overload

import numpy as np

from gfatools_sb.graph import _texts
from gfatools_sb.graph.arrays import NONE, Array, Bytes, Counts, Growing, Ids, offsets_of


def encode(text: str | bytes) -> bytes:
    """Return UTF-8. Bytes of a file that were not UTF-8 come back as they were."""
    return text if isinstance(text, bytes) else text.encode(errors="surrogateescape")


def decode(data: bytes) -> str:
    """The inverse of `encode`."""
    return data.decode(errors="surrogateescape")


class Texts:
    """A read-only list of strings. String `i` is `pool[offsets[i]:offsets[i + 1]]`."""

    def __init__(self, pool: Bytes, offsets: Counts) -> None:
        self.pool = pool
        self.offsets = offsets

    @classmethod
    def of(cls, strings: Iterable[str | bytes]) -> "Texts":
        """Pool Python strings."""
        encoded = [encode(string) for string in strings]
        sizes = np.fromiter(map(len, encoded), dtype=np.int64, count=len(encoded))
        return cls(np.frombuffer(b"".join(encoded), dtype=np.uint8), offsets_of(sizes))

    @classmethod
    def cut(cls, data: bytes | Bytes, starts: Array, stops: Array) -> "Texts":
        """Pool the pieces `data[start:stop]`."""
        return cls(*_texts.gather(data, starts.astype(np.int64), stops.astype(np.int64)))

    @classmethod
    def blank(cls, count: int) -> "Texts":
        """Return `count` empty strings."""
        return cls(np.empty(0, dtype=np.uint8), np.zeros(count + 1, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...

    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return list(self.take(np.arange(*index.indices(len(self)))))
        return decode(self.raw(index))

    def __iter__(self) -> Iterator[str]:
        return map(decode, self.each_raw())

    def __reduce__(self) -> tuple[Any, ...]:
        return Texts, (self.pool, self.offsets)

    def __repr__(self) -> str:
        return f"<{len(self):,} strings>"

    def __add__(self, other: "Texts") -> "Texts":
        offsets = np.concatenate([self.offsets, other.offsets[1:] + len(self.pool)])
        return Texts(np.concatenate([self.pool, other.pool]), offsets)

    def raw(self, index: int) -> bytes:
        """Return one string as bytes."""
        index = range(len(self))[index]
        return self.pool[self.offsets[index] : self.offsets[index + 1]].tobytes()

    def each_raw(self) -> Iterator[bytes]:
        """Yield the strings as bytes."""
        pool = self.pool.data
        return (pool[start:stop].tobytes() for start, stop in pairwise(self.offsets.data))

    def sizes(self) -> Counts:
        """Return the length of each string, in bytes."""
        return np.diff(self.offsets)

    def take(self, indices: Array) -> "Texts":
        """Return the strings at `indices`."""
        return Texts.cut(self.pool, self.offsets[:-1][indices], self.offsets[1:][indices])

    def find(self, wanted: "Texts") -> Ids:
        """Return the index of each wanted string, or NONE. Ours must all differ."""
        found = _texts.find_numbers(self.by_number, wanted.pool, wanted.offsets)
        others = np.flatnonzero(found == NONE)
        if len(others):
            wanted = wanted if len(others) == len(wanted) else wanted.take(others)
            found[others] = self._index.find(wanted.pool, wanted.offsets)
        return found

    def numbered(self) -> "tuple[Ids, Texts]":
        """Number the distinct strings as they come. Return each string's number, and them."""
        distinct = _texts.Interner()
        return distinct.add(self.pool, self.offsets), Texts(*distinct.contents())

    @cached_property
    def by_number(self) -> Ids:
        """The index of each string that is a small plain number, which spares it the hashing."""
        return _texts.by_number(self.pool, self.offsets)

    @cached_property
    def _index(self) -> _texts.Interner:
        index = _texts.Interner()
        index.add(self.pool, self.offsets)
        return index

    def holding(self, special: bytes) -> Ids:
        """Return the indices of the strings that hold one of the `special` bytes."""
        return _texts.holding(self.pool, self.offsets, special)

    def escaped(self, special: bytes, escape: Callable[[str], str]) -> "Texts":
        """Apply `escape` to the strings that hold one of the `special` bytes."""
        affected = self.holding(special)
        if not len(affected):
            return self
        indices = np.arange(len(self))
        indices[affected] = len(self) + np.arange(len(affected))
        return (self + Texts.of(escape(self[i]) for i in affected.tolist())).take(indices)


class GrowingTexts:
    """Texts that are filled a piece at a time."""

    def __init__(self) -> None:
        self._pool = Growing(np.uint8)
        self._offsets = Growing(np.int64)
        self._offsets.extend(np.zeros(1, dtype=np.int64))

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def extend(self, piece: Texts) -> None:
        """Append the strings of `piece`."""
        self._offsets.extend(piece.offsets[1:] + len(self._pool))
        self._pool.extend(piece.pool)

    def take(self) -> Texts:
        """Hand over the strings. Call it once."""
        return Texts(self._pool.take(), self._offsets.take())
