"""A block of GFA as arrays of lines and fields, for the jobs that drop or rewrite lines."""

from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import Array, Bytes, Counts, Flags
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text import _lines

count_lines = _lines.count_lines


class Cells(NamedTuple):
    """One field of some lines: the pieces `data[start:stop]`."""

    data: Bytes
    starts: Counts
    stops: Counts

    def texts(self) -> Texts:
        """Return the fields."""
        return Texts.cut(self.data, self.starts, self.stops)

    def integers(self) -> Counts:
        """Return the whole number that each field starts with, or -1."""
        return _lines.integers(self.data, self.starts, self.stops)

    def whole_numbers(self) -> Counts:
        """Return the fields that are whole numbers, and -1 for the others."""
        return _lines.whole_numbers(self.data, self.starts, self.stops)

    def sizes(self) -> Counts:
        """Return the bytes in each field."""
        return self.stops - self.starts

    def are(self, byte: bytes) -> Flags:
        """Flag the fields that are this one character."""
        flags: Flags = (self.sizes() == 1) & (self.data[self.starts] == ord(byte))
        return flags

    def take(self, rows: Array) -> "Cells":
        """Return the fields of some of the lines."""
        return Cells(self.data, self.starts[rows], self.stops[rows])

    def where(self, chosen: Flags, other: "Cells") -> "Cells":
        """Return this field of the chosen lines, and another of the rest."""
        starts = np.where(chosen, self.starts, other.starts)
        return Cells(self.data, starts, np.where(chosen, self.stops, other.stops))


class LineBlock:
    """Whole lines, and which of them are to be written, as they are or in new words."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.data: Bytes = np.frombuffer(text, dtype=np.uint8)
        self.offsets = _lines.line_offsets(text)
        starts = self.offsets[:-1]
        is_record = self.data[np.minimum(starts + 1, self.offsets[1:] - 1)] == ord("\t")
        self.letters: Bytes = self.data[starts] * is_record
        """The record type of each line; 0 if it does not start with one character and a tab."""
        self.kept: Flags = np.ones(len(starts), dtype=bool)
        self._new: list[tuple[Array, Texts]] = []

    def having(self, letters: bytes) -> Counts:
        """Return the lines of some record types."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(letters)] = True
        return np.flatnonzero(wanted[self.letters])

    def texts(self) -> Texts:
        """Return the lines as they came, with their ends."""
        return Texts(self.data, self.offsets)

    def line(self, number: int) -> bytes:
        """Return one line, without its end."""
        return self.text[self.offsets[number] : self.offsets[number + 1] - 1]

    def fields(self, lines: Array, count: int) -> list[Cells]:
        """Return the first fields of some lines, the record type being the first."""
        starts, stops = _lines.fields(self.text, self.offsets[lines], self._ends(lines), count)
        return [Cells(self.data, *bounds) for bounds in zip(starts, stops, strict=True)]

    def after(self, lines: Array, starts: Counts) -> Texts:
        """Return the rest of each line, from a tab up to the line feed."""
        return Texts.cut(self.data, starts, self._ends(lines))

    def tags(self, lines: Array, starts: Counts, apart: bytes = b"") -> tuple[Texts, Cells]:
        """Return the tags of each line from a tab on, each behind its tab; and apart from them,
        the value of the one that starts with `apart`."""
        pool, offsets, found = _lines.tags(self.text, starts, self._ends(lines), apart)
        return Texts(pool, offsets), Cells(self.data, *found)

    def replace(self, lines: Array, texts: Texts) -> None:
        """Give lines new text, line feeds included."""
        if len(lines):
            self._new.append((lines, texts))

    def result(self) -> bytes:
        """Return the lines that are kept, as they now read."""
        if not self._new and self.kept.all():
            return self.text
        texts, chosen = self.texts(), np.arange(len(self.kept))
        for lines, new in self._new:
            chosen[lines] = len(texts) + np.arange(len(new))
            texts += new
        return texts.take(chosen[self.kept]).pool.tobytes()

    def _ends(self, lines: Array) -> Counts:
        ends: Counts = self.offsets[lines + 1] - 1
        return ends
