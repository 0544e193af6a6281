"""The lines of a GFA file, read again for each job that needs more than the topology."""

from collections.abc import Iterator
from itertools import chain

from gfatools_sb.graph.origin import GfaText, Lines
from gfatools_sb.readers.gfa.tidy import tidy
from gfatools_sb.readers.source import Source, through_line_end


class SourceText(GfaText):
    """The text of a source. The first reading fills in the attributes."""

    def __init__(self, source: Source) -> None:
        self._source, self.name = source, source.name
        self.version = 1
        self.headers: list[bytes] = []
        self.untidy = False

    def blocks(self) -> Iterator[bytes]:
        return map(self._tidied, self._source.blocks())

    def pieces(self) -> Iterator[Lines | bytes]:
        pieces = self._source.pieces()
        for piece in pieces:
            line = through_line_end(piece, pieces)
            if piece.endswith(b"\n"):
                yield Lines(self._tidied(piece))
            elif piece.startswith(b"S\t"):
                yield from map(self._tidied_rest, _long_segment(line))
            elif piece[1:2] == b"\t" and piece[:1].isalpha() and piece[:1] not in b"HLE":
                yield from (part.removesuffix(b"\n") for part in line)
                yield Lines(piece[:2] + b"\n", stand_in=2)
            else:
                yield Lines(self._tidied(b"".join(line)))

    def _tidied_rest(self, piece: Lines | bytes) -> Lines | bytes:
        return piece._replace(text=self._tidied(piece.text)) if isinstance(piece, Lines) else piece

    def _tidied(self, block: bytes) -> bytes:
        return tidy(block)[0] if self.untidy else block


def _long_segment(line: Iterator[bytes]) -> Iterator[Lines | bytes]:
    """Pass on an S line up to the end of its sequence, and then its tags behind a stand-in."""
    first = next(line)
    fields = first.split(b"\t", 4)
    at = 3 if len(fields) > 3 and fields[2].isdigit() else 2
    if len(fields) != at + 1 or b":" in fields[at][:5] or len(fields[at]) < 5 or b" " in first:
        yield Lines(b"".join(chain([first], line)))  # what is long is not the sequence
        return
    stand_in = b"\t".join([*fields[:at], b"*"])
    bases = len(fields[at])
    yield first
    for part in line:
        sequence = part.partition(b"\t")[0].partition(b" ")[0].removesuffix(b"\n")
        bases += len(sequence)
        yield sequence
        if len(sequence) < len(part):
            rest = b"".join(chain([part[len(sequence) :]], line))
            yield Lines(stand_in + rest, len(stand_in), bases)
