"""The records of a FASTA file whose headers list links, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import partial

import numpy as np

from gfatools_sb.errors import quoted
from gfatools_sb.graph.arrays import Array, Counts, Depths, Flags, offsets_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.topology import MAX_LENGTH, MAX_NAME_BYTES
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers import _fasta
from gfatools_sb.readers._headers import Headers
from gfatools_sb.readers.source import Source

Fault = IntEnum("Fault", "FINE BAD_NAME LONG_NAME BAD_LINK NO_SEMICOLON WIDER_FASTG", start=0)
COMPLAINTS = {
    Fault.BAD_NAME: "has no name, or a blank or a control character in it",
    Fault.LONG_NAME: f"has a name longer than {MAX_NAME_BYTES:,} bytes, the limit",
    Fault.BAD_LINK: "has a link that cannot be read; is the file cut short?",
    Fault.NO_SEMICOLON: "does not end in a semicolon; is the file cut short?",
    Fault.WIDER_FASTG: "uses [ or ~ of the full FASTG specification. "
    "We read FASTG as SPAdes and MEGAHIT write it",
}
BRACKETS = (
    "a sequence has a [...] construct of the full FASTG specification. "
    "We read FASTG as SPAdes and MEGAHIT write it"
)


@dataclass
class FastaRecords:
    """The columns of a block. Lines and records count from the block's start."""

    text: bytes
    rows: Counts
    """Where each header starts and stops, its line, and the length of its sequence."""
    n_lines: int
    stray: int
    """The place of the first byte that belongs in no sequence, or -1."""
    names: Counts
    """Where each name starts and stops, and where the part of it that links use starts."""
    links: Counts
    """The record and its strand; where the target's name starts and stops, and its strand."""
    stated: Counts
    """The length that each header gives, or -1."""
    reverse: Flags
    """Whether a record is the other strand of its segment."""
    counted: Flags
    """Whether a depth is still a total over the k-mers."""
    depths: Depths
    fault: int

    def cut(self, starts: Array, stops: Array) -> Texts:
        """Return pieces of the text."""
        return Texts.cut(self.text, starts, stops)

    def sequences(self, chosen: Array, reverse: bool) -> Texts:
        """Return the sequences of some records, or their reverse complements."""
        rows = self.rows[chosen]
        return Texts(_fasta.join(self.text, rows, reverse), offsets_of(rows[:, 3]))

    def complaint(self) -> tuple[int, str] | None:
        """Return the line at fault and what is wrong with it, if there is one."""
        if self.fault:
            start, stop, line, _ = self.rows[len(self.names)].tolist()
            header = quoted(self.text[start - 1 : stop])
            return line, f"the header {header} {COMPLAINTS[Fault(self.fault)]}"
        if self.stray >= 0:
            byte = self.text[self.stray : self.stray + 1]
            damage = f"{quoted(byte)} cannot be part of a sequence; the file is damaged"
            return self.n_lines, BRACKETS if byte == b"[" else damage
        for record in np.flatnonzero(np.maximum(self.stated, self.rows[:, 3]) > MAX_LENGTH)[:1]:
            name = quoted(self.text[self.names[record, 0] : self.names[record, 1]])
            too_long = f"segment {name} is longer than {MAX_LENGTH:,} bases, the limit"
            return int(self.rows[record, 2]), too_long
        return None


def records_of(source: Source, headers: type[Headers]) -> Iterator[tuple[int, FastaRecords]]:
    """Yield each block with the number of its first line. Threads scan ahead."""
    first_line = 1
    for records in ordered_map(partial(_scan, headers), whole_records(source)):
        if complaint := records.complaint():
            raise source.error(first_line + complaint[0], complaint[1])
        yield first_line, records
        first_line += records.n_lines


def _scan(headers: type[Headers], text: bytes) -> FastaRecords:
    rows, n_lines, stray = _fasta.split(text)
    return FastaRecords(text, rows, n_lines, stray, **headers(text, rows, MAX_NAME_BYTES).found)


def whole_records(source: Source) -> Iterator[bytes]:
    """Yield the text in blocks that end where a record does."""
    held: list[bytes | memoryview] = []
    for chunk in source.text():
        cut = chunk.rfind(b"\n>") + 1
        if cut:
            block, held = b"".join([*held, memoryview(chunk)[:cut]]), []
            yield block
        held.append(chunk[cut:])
    yield b"".join([*held, b"\n"])
