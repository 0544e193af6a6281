"""The array types of the package, and a few operations that NumPy lacks."""

from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray
else:  # numpy.typing is slow to import
    NDArray = np.ndarray

Array: TypeAlias = NDArray[Any]
Bytes: TypeAlias = NDArray[np.uint8]
Flags: TypeAlias = NDArray[np.bool_]
Ids: TypeAlias = NDArray[np.int32]
Counts: TypeAlias = NDArray[np.int64]
Depths: TypeAlias = NDArray[np.float32]
Floats: TypeAlias = NDArray[np.float64]
Symbols: TypeAlias = NDArray[np.uint32]

NONE = -1

Scalar = TypeVar("Scalar", bound=np.generic)


def ids_of(flags: Array) -> Ids:
    """Return the indices of the true entries."""
    return np.flatnonzero(flags).astype(np.int32)


def sorted_set(values: "NDArray[Scalar]") -> "NDArray[Scalar]":
    """Like a plain `np.unique`, which from NumPy 2.3 hashes, and is tens of times slower."""
    ordered = np.sort(values, axis=None)
    is_first = np.ones(len(ordered), dtype=bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return ordered[is_first]


def offsets_of(sizes: Array) -> Counts:
    """Return where each of a row of pieces starts, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def spans(starts: Array, stops: Array) -> Counts:
    """Return the ranges `start:stop`, one after another."""
    sizes = stops - starts
    offsets = offsets_of(sizes)
    indices: Counts = np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
    return indices


def constant(value: int, count: int) -> Ids:
    """Return a column of one value that takes no memory."""
    return np.broadcast_to(np.int32(value), (count,))


def is_constant(column: Array) -> bool:
    """Tell whether a column came from `constant`."""
    return column.strides == (0,)


class Growing(Generic[Scalar]):
    """A column that is filled a piece at a time."""

    def __init__(self, dtype: type[Scalar]) -> None:
        self._room: NDArray[Scalar] = np.empty(0, dtype=dtype)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def extend(self, piece: Array) -> None:
        """Append the values of `piece`."""
        count = self._count + len(piece)
        if count > len(self._room):
            # Pages that are never written cost nothing, so spare room is cheap.
            room = np.empty(4 * count, dtype=self._room.dtype)
            room[: self._count] = self._room[: self._count]
            self._room = room
        self._room[self._count : count] = piece
        self._count = count

    def take(self) -> "NDArray[Scalar]":
        """Hand over the column, and start again empty."""
        column = self._room[: self._count]
        self._room, self._count = np.empty(0, dtype=column.dtype), 0
        return column
