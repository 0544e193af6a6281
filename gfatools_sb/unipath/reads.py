"""FASTA and FASTQ files as text in which anything but a base ends a sequence."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from string import ascii_letters
from typing import IO, Any, TypeAlias, cast

from gfatools_sb.errors import InputError, UsageError, counted, quoted, warn
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.readers.source import Source
from gfatools_sb.unipath._fastq import FastqParser, Malformed

Input: TypeAlias = str | os.PathLike[str] | IO[Any]

BATCH_BYTES = 1 << 20
# So much of a file tells its format.
HEAD_BYTES = 256
BLANKS = b" \t\n"
# Besides letters, a sequence may hold the gaps and stops of an alignment.
IN_SEQUENCE = (ascii_letters + "-.*").encode()
# A header becomes this byte, which no file can smuggle in: `Source.text` turns it into a line feed.
HEADER = b"\r"
HEADER_LINE = re.compile(rb"\n>[^\n]*")
COMMENT_LINE = re.compile(rb"\n;[^\n]*")


def files_of(reads: Input | Iterable[Input]) -> list[Input]:
    """Return one file of reads, or several, as a list."""
    is_one = isinstance(reads, str | os.PathLike) or hasattr(reads, "read")
    return cast(list[Input], [reads] if is_one else list(cast(Iterable[Input], reads)))


def read_batches(
    samples: Mapping[str, Input | Iterable[Input]],
) -> dict[str, Callable[[int], Iterator[bytes]]]:
    """Return for each sample what yields its reads, given k."""
    return {name: Reads(files_of(files)).batches for name, files in samples.items()}


class Reads:
    """The sequences of several inputs. To be read `again`, a pipe is copied to disk."""

    def __init__(self, inputs: Sequence[Input], again: bool = False) -> None:
        if not inputs:
            raise UsageError("no file of reads is given")
        # A mistake in the last name should not wait for all the other files.
        for each in inputs:
            note(InputFile(each))
            if isinstance(each, str | os.PathLike) and each != "-":
                try:
                    os.stat(each)
                except OSError as error:
                    raise InputError(
                        f"{os.fspath(each)}: cannot be read: {error.strerror}"
                    ) from None
        self.inputs = inputs
        self.n_records = 0
        self._again = again
        self._sources: list[Source] = []

    def batches(self, k: int) -> Iterator[bytes]:
        """Yield texts of bounded size that together hold each k-mer of the reads once."""
        rest = b""
        for piece in self._pieces():
            rest += piece
            start = 0
            while len(rest) - start >= BATCH_BYTES + k:
                yield rest[start : start + BATCH_BYTES + k - 1]
                start += BATCH_BYTES
            rest = rest[start:]
        yield rest

    def _pieces(self) -> Iterator[bytes]:
        empty, is_first = [], not self._sources
        self.n_records = 0
        for number, each in enumerate(self.inputs):
            if number == len(self._sources):
                self._sources.append(Source(each, keep=self._again, record=False))
            source = self._sources[number]
            start = source.head = source.head.lstrip(BLANKS)[:HEAD_BYTES]
            if start.startswith((b">", b";")):
                yield from self._fasta(source)
            elif start.startswith(b"@") and not re.match(rb"@(HD\tVN|SQ\tSN):", start):
                yield from self._fastq(source)
            elif start.startswith((b"BAM\1", b"CRAM", b"@")):
                raise source.error(None, "holds alignments. Pipe it through `samtools fastq`")
            elif start or any(chunk.strip(BLANKS) for chunk in source.text()):
                first = quoted(start.partition(b"\n")[0], 30)
                raise source.error(None, f"is neither FASTA nor FASTQ: it starts with {first}")
            else:
                empty.append(source.name)
            yield b"\n"
        if len(empty) == len(self.inputs):
            raise InputError(f"{', '.join(empty)}: there are no reads")
        if empty and is_first:
            warn(f"{counted(len(empty), 'file')} without reads, first {empty[0]}")

    def _fasta(self, source: Source) -> Iterator[bytes]:
        """Stream the bases, so that a chromosome is never held whole."""
        line, first = 1, self.n_records

        def record() -> int:
            return self.n_records - first

        # Stands for the unfinished line of the chunk before, unless that is amid a sequence.
        lead = b"\n"
        for chunk in _naming_record(source.text(), record):
            text = lead + chunk
            lines = HEADER_LINE.sub(b"\n" + HEADER, text)
            if b";" in lines:
                lines = COMMENT_LINE.sub(b"\n", lines)
            if lead == b"\n>":  # that header is counted already
                lines = lines.replace(HEADER, b"", 1)
            if stray := lines.translate(None, IN_SEQUENCE + BLANKS + HEADER)[:1]:
                before = lines[: lines.index(stray)]
                self.n_records += before.count(HEADER)
                raise source.error(
                    line + before.count(b"\n") - bool(lead),
                    f"record {record():,} has {quoted(stray)} in its sequence",
                )
            self.n_records += lines.count(HEADER)
            line += chunk.count(b"\n")
            last = text[text.rfind(b"\n") :][:2] if b"\n" in text else b""
            lead = last if last in (b"\n", b"\n>", b"\n;") else b""
            yield lines.translate(None, BLANKS)
        if lead == b"\n>":
            raise source.error(
                line, f"record {record():,} ends in its header: the file is cut short"
            )

    def _fastq(self, source: Source) -> Iterator[bytes]:
        parser = FastqParser()
        try:
            yield from map(parser.feed, _naming_record(source.text(), lambda: parser.n_records))
            parser.finish()
        except Malformed as error:
            line, cause = error.args
            raise source.error(line, f"record {parser.n_records + 1:,}: {cause}") from None
        self.n_records += parser.n_records


def _naming_record(chunks: Iterator[bytes], record: Callable[[], int]) -> Iterator[bytes]:
    """Say how far reading had come when a disk or a decompressor failed."""
    try:
        yield from chunks
    except InputError as error:
        raise InputError(f"{error} (somewhere after record {record():,})") from None
