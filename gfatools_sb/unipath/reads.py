"""Reads as text in which anything but a base ends a sequence."""

from collections.abc import Iterator

from gfatools_sb.readers.queries import SequenceFiles

BATCH_BYTES = 1 << 20


class Reads(SequenceFiles):
    """The bases of several inputs. A chromosome is never held whole."""

    def batches(self, k: int) -> Iterator[bytes]:
        """Yield `kmer_texts`."""
        return kmer_texts(self, k)


def kmer_texts(reads: SequenceFiles, k: int) -> Iterator[bytes]:
    """Yield texts of bounded size that together hold each k-mer of the reads once."""
    rest = b""
    for _, pieces in reads.files():
        for piece in pieces:
            reads.n_records += len(piece.lines)
            rest += piece.bases
            start = 0
            while len(rest) - start >= BATCH_BYTES + k:
                yield rest[start : start + BATCH_BYTES + k - 1]
                start += BATCH_BYTES
            rest = rest[start:]
    yield rest
