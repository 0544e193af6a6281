"""The sequences of GenBank and GFF3 files as FASTA. Each line keeps its number, for errors."""

import re
from collections.abc import Iterator

from gfatools_sb.errors import quoted
from gfatools_sb.readers.source import Source

GENBANK_START = re.compile(rb"LOCUS[ \t]")
GFF_START = re.compile(rb"##gff-version")
FIRST_HEADER = re.compile(rb"^>", re.MULTILINE)


def gff_as_fasta(source: Source) -> Iterator[bytes]:
    """Yield what follows the features."""
    blocks = source.blocks()
    for block in blocks:
        header = FIRST_HEADER.search(block)
        start = header.start() if header else len(block)
        yield b"\n" * block.count(b"\n", 0, start) + block[start:]
        if header:
            yield from blocks
            return
    raise source.error(None, "is GFF with no sequences: it has no ##FASTA section")


def genbank_as_fasta(source: Source) -> Iterator[bytes]:
    """Yield each record, named as GFF files name it: by its VERSION, or else by its LOCUS."""
    locus: list[bytes] = []
    version: list[bytes] = []
    bases: list[bytes] | None = None
    number = n_written = locus_line = origin_line = 0
    for block in source.blocks():
        for line in block[:-1].split(b"\n"):
            number += 1
            if line.startswith(b"//") and locus:
                if not bases:
                    cause = f"the GenBank record {quoted(locus[1])} has no sequence under ORIGIN"
                    raise source.error(locus_line, cause)
                text = b"\n".join([*bases, b""]).translate(None, b"0123456789 ")
                name = version[0] if version else _locus_name(locus, len(text) - len(bases))
                yield b"\n" * (origin_line - 1 - n_written) + b">" + name + b"\n" + text
                locus, version, bases, n_written = [], [], None, number - 1
            elif GENBANK_START.match(line):
                if locus:
                    raise source.error(number, "the GenBank record before has no // at its end")
                locus, locus_line = [*line.split(), b"", b""], number
            elif bases is not None:
                bases.append(line)
            elif line.startswith(b"VERSION"):
                version = [word for word in line.split()[1:2] if word not in (b".", b"unknown")]
            elif line.startswith(b"ORIGIN") and locus:
                bases, origin_line = [], number
    if locus:
        raise source.error(number, "the last GenBank record has no //: the file is cut short")


def _locus_name(words: list[bytes], length: int) -> bytes:
    """Prokka leaves no blank between a long name and the length."""
    return words[1].removesuffix(b"%d" % length) if words[2] == b"bp" else words[1]
