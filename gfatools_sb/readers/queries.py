"""Files of sequences: reads, genes and genomes, as FASTA, FASTQ, GenBank or GFF3."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import IO, Any, NamedTuple, TypeAlias, cast

import numpy as np

from gfatools_sb.errors import InputError, UsageError, counted, located, quoted, warn
from gfatools_sb.graph.arrays import Counts
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.readers._reads import Malformed, Parser, Stray
from gfatools_sb.readers.annotated import GENBANK_START, GFF_START, genbank_as_fasta, gff_as_fasta
from gfatools_sb.readers.source import Source

Input: TypeAlias = str | os.PathLike[str] | IO[Any] | Source

BATCH_BASES = 1 << 20
# So much of a file tells its format.
HEAD_BYTES = 256
BLANKS = b" \t\n"
SAM_HEADER = re.compile(rb"@(HD\tVN|SQ\tSN):")
# These letters are no IUPAC code of a base. They make up a third of an average protein.
ONLY_AMINO_ACIDS = b"EFILPQefilpq"
PROTEIN_MIN_SHARE = 0.1


class SequenceBatch(NamedTuple):
    """Whole records."""

    names: Texts
    """The first word of each header."""
    bases: Texts
    """As in the file, without line breaks."""
    first: int = 0
    """The number of the first among all the queries, once an aligner has counted them."""


class Piece(NamedTuple):
    """What a chunk of a file holds. It may start and end amid a record."""

    bases: bytes
    names: bytes
    """A line feed follows each name, as it does each record's bases."""
    lines: Counts
    """Of the headers."""


def files_of(inputs: Input | Iterable[Input]) -> list[Input]:
    """Return one file, or several, as a list."""
    is_one = isinstance(inputs, str | os.PathLike | Source) or hasattr(inputs, "read")
    return cast(list[Input], [inputs] if is_one else list(cast(Iterable[Input], inputs)))


def announced(inputs: Input | Iterable[Input]) -> list[Input]:
    """Enter the files in the ledger. A mistake in the last name should not wait for the others."""
    files = files_of(inputs)
    if not files:
        raise UsageError("no file of reads is given")
    for each in files:
        if not isinstance(each, Source):
            note(InputFile(each))
        if isinstance(each, str | os.PathLike) and each != "-":
            try:
                os.stat(each)
            except OSError as error:
                raise InputError(f"{os.fspath(each)}: cannot be read: {error.strerror}") from None
    return files


def opened(file: Input, keep: bool = False) -> Source:
    """Open a file that was announced."""
    return file if isinstance(file, Source) else Source(file, keep=keep, record=False)


def is_blank(source: Source) -> bool:
    """Tell whether a file has nothing but blanks. If its start has nothing else, it is read."""
    return not source.head.strip(BLANKS) and not any(x.strip(BLANKS) for x in source.text())


def report_empty(empty: list[str], n_files: int) -> None:
    """Refuse files that all lack reads, and warn if some do."""
    if len(empty) == n_files:
        raise InputError(f"{', '.join(empty)}: there are no reads")
    if empty:
        warn(f"{counted(len(empty), 'file')} without reads, first {empty[0]}")


class SequenceFiles:
    """Several inputs. To be read `again`, a pipe is copied to disk."""

    def __init__(
        self, inputs: Input | Iterable[Input], again: bool = False, *, may_be_empty: bool = False
    ) -> None:
        self.inputs = announced(inputs)
        self.n_records = 0
        """How many the latest pass has read."""
        self._again, self._may_be_empty = again, may_be_empty
        self._sources: list[Source] = []

    def files(self) -> Iterator[tuple[Source, Iterator[Piece]]]:
        """Yield each file that is not empty, with its pieces."""
        empty, is_first = [], not self._sources
        self.n_records = 0
        for number, each in enumerate(self.inputs):
            if number == len(self._sources):
                self._sources.append(opened(each, self._again))
            source = self._sources[number]
            source.head = source.head.lstrip(BLANKS)[:HEAD_BYTES]
            if is_blank(source):
                empty.append(source.name)
            else:
                yield source, pieces_of(source, warns=is_first)
        if not self._may_be_empty and (is_first or len(empty) == len(self.inputs)):
            report_empty(empty, len(self.inputs))


class Queries(SequenceFiles):
    """The DNA or RNA sequences of several inputs, with their names."""

    def batches(self) -> Iterator[SequenceBatch]:
        """Yield the records in order, about a million bases at a time."""
        for source, pieces in self.files():
            for batch, lines in whole_records(pieces):
                _refuse_protein(source, batch, lines)
                self.n_records += len(lines)
                yield batch


def holds_sequences(source: Source) -> bool:
    """Tell whether a file starts as those do that `pieces_of` reads, or refuses by their format."""
    start = source.head.lstrip(BLANKS)
    if start.startswith(b";"):  # a comment of FASTA, or a table's empty first heading
        return b"\n>" in start
    is_annotated = (GENBANK_START.match(start) and b" bp" in start) or GFF_START.match(start)
    return start.startswith((b">", b"@", b"BAM\1", b"CRAM")) or bool(is_annotated)


def pieces_of(source: Source, *, is_genome: bool = False, warns: bool = True) -> Iterator[Piece]:
    """Parse a file in bounded memory. Reads may hold an alignment's gaps, and a genome may not."""
    start = source.head.lstrip(BLANKS)[:HEAD_BYTES]
    is_fastq = start.startswith(b"@") and not SAM_HEADER.match(start) and not is_genome
    if is_fastq or start.startswith((b">", b";")):
        chunks = source.text()
    elif GENBANK_START.match(start):
        chunks = genbank_as_fasta(source)
    elif GFF_START.match(start):
        chunks = gff_as_fasta(source)
    elif is_genome:
        raise source.error(None, "is not FASTA: it does not start with >")
    elif start.startswith((b"BAM\1", b"CRAM", b"@")):
        raise source.error(None, "holds alignments. Pipe it through `samtools fastq`")
    else:
        first = quoted(start.partition(b"\n")[0], 30)
        raise source.error(None, f"is neither FASTA nor FASTQ: it starts with {first}")

    parser = Parser(is_fastq, dropped=b"*") if is_genome else Parser(is_fastq, kept=b"-.*")
    try:
        for chunk in chunks:
            yield Piece(*parser.feed(chunk))
        yield Piece(*parser.feed(b"", True))
    except Malformed as error:
        line, cause = error.args
        raise source.error(line, f"record {parser.n_records + 1:,}{cause}") from None
    except Stray as error:
        line, byte = error.args
        if is_genome:
            raise source.error(line, f"{quoted(byte)} cannot be part of a sequence") from None
        cause = f"record {parser.n_records + 1:,} has {quoted(byte)} in its sequence"
        raise source.error(line, cause) from None
    except InputError as error:
        if is_genome or not start.startswith((b">", b";", b"@")):
            raise
        # Say how far reading had come when a disk or a decompressor failed.
        raise InputError(f"{error} (somewhere after record {parser.n_records:,})") from None
    if parser.n_glued and warns:
        cause = f"{counted(parser.n_glued, 'header')} amid a line of bases, read as a new record"
        advice = "were files joined with no line end between them?"
        warn(located(source.name, parser.first_glued, f"{cause}; {advice}"))


def whole_records(pieces: Iterable[Piece]) -> Iterator[tuple[SequenceBatch, Counts]]:
    """Yield batches of records, and the line of each one's header."""
    held: list[Piece] = []
    size = 0
    for piece in pieces:
        held.append(piece)
        size += len(piece.bases) + len(piece.names)
        if size >= BATCH_BASES and b"\n" in piece.bases:
            batch, lines, rest = _split(held)
            held, size = [rest], len(rest.bases)
            yield batch, lines
    if any(piece.bases for piece in held):
        yield _split(held)[:2]


def _split(pieces: list[Piece]) -> tuple[SequenceBatch, Counts, Piece]:
    """Return the records that are complete, their lines, and what follows them."""
    bases, rest_of_bases = _lines(b"".join(piece.bases for piece in pieces))
    names, rest_of_names = _lines(b"".join(piece.names for piece in pieces), len(bases))
    lines = np.concatenate([piece.lines for piece in pieces])
    rest = Piece(rest_of_bases, rest_of_names, lines[len(bases) :])
    return SequenceBatch(names, bases), lines[: len(bases)], rest


def _lines(text: bytes, count: int | None = None) -> tuple[Texts, bytes]:
    stops = np.flatnonzero(np.frombuffer(text, dtype=np.uint8) == ord("\n"))[:count]
    return Texts.cut(text, np.append(0, stops[:-1] + 1), stops), text[stops[-1] + 1 :]


def _refuse_protein(source: Source, batch: SequenceBatch, lines: Counts) -> None:
    for record in batch.bases.holding(ONLY_AMINO_ACIDS).tolist():
        letters = batch.bases.raw(record)
        if sum(map(letters.count, ONLY_AMINO_ACIDS)) >= PROTEIN_MIN_SHARE * len(letters):
            cause = f"{quoted(batch.names[record])} is a protein; only DNA or RNA can be aligned"
            raise source.error(int(lines[record]), cause)
