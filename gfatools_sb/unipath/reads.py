"""Reads as text in which anything but a base ends a sequence."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from gfatools_sb.readers.queries import Input, SequenceFiles

BATCH_BYTES = 1 << 20


def read_batches(
    samples: Mapping[str, Input | Iterable[Input]],
) -> dict[str, Callable[[int], Iterator[bytes]]]:
    """Return for each sample what yields its reads, given k."""
    return {name: Reads(files).batches for name, files in samples.items()}


class Reads(SequenceFiles):
    """The bases of several inputs. A chromosome is never held whole."""

    def batches(self, k: int) -> Iterator[bytes]:
        """Yield texts of bounded size that together hold each k-mer of the reads once."""
        rest = b""
        for _, pieces in self._files():
            for piece in pieces:
                self.n_records += len(piece.lines)
                rest += piece.bases
                start = 0
                while len(rest) - start >= BATCH_BYTES + k:
                    yield rest[start : start + BATCH_BYTES + k - 1]
                    start += BATCH_BYTES
                rest = rest[start:]
        yield rest
