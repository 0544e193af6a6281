"""Words of DNA, sought on both strands."""

from collections.abc import Iterable

import numpy as np

from gfatools_sb.graph.arrays import Array, Bytes, Counts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.variants import _words

COMPLEMENT = np.frombuffer(bytes.maketrans(b"ACGTUacgtu", b"TGCAAtgcaa"), dtype=np.uint8)
IS_BASE = np.isin(np.arange(256), list(b"ACGTUacgtu"))


def word_set(pool: Bytes, starts: Counts, size: int) -> tuple[_words.Words, int, Array]:
    """Return the set of the words at `starts` and their reverse complements, and its size.

    Also return two rows of indices into the set: for each word, and for its reverse complement.
    """
    mirrored = COMPLEMENT[pool[::-1]]
    keys = [_words.keys(pool, starts, size), _words.keys(mirrored, len(pool) - size - starts, size)]
    distinct, indices = np.unique(np.concatenate(keys), return_inverse=True)
    return _words.Words(distinct, size), len(distinct), indices.reshape(2, -1)


def count_words(words: _words.Words, n_words: int, texts: Iterable[bytes]) -> Counts:
    """Return how often the texts hold each word of a set."""
    counts = np.zeros(n_words, dtype=np.int64)
    for found, _ in ordered_map(words.find, texts):
        np.add.at(counts, found, 1)
    return counts
