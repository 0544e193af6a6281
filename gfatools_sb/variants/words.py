"""Words of DNA, sought on both strands."""

from collections.abc import Iterable

import numpy as np

from gfatools_sb.graph.arrays import Array, Bytes, Counts
from gfatools_sb.graph.bases import COMPLEMENT
from gfatools_sb.graph.texts import Texts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.variants import _words

IS_BASE = np.isin(np.arange(256), list(b"ACGTUacgtu"))


def word_keys(pool: Bytes, starts: Counts, size: int) -> Array:
    """Return two rows of keys: of the word at each start, and of its reverse complement."""
    mirrored, mirrored_starts = COMPLEMENT[pool[::-1]], len(pool) - size - starts
    return np.stack([_words.keys(pool, starts, size), _words.keys(mirrored, mirrored_starts, size)])


def word_set(pool: Bytes, starts: Counts, size: int) -> tuple[Array, Array]:
    """Return the distinct keys of some words on both strands, and `word_keys` as indices there."""
    distinct, indices = np.unique(word_keys(pool, starts, size), return_inverse=True)
    return distinct, indices.reshape(2, -1)


def count_words(keys: Array, size: int, texts: Iterable[bytes]) -> Array:
    """Return how often the texts hold each word, given their distinct keys."""
    counts = np.zeros(len(keys), dtype=np.uint32)
    for found, _ in ordered_map(_words.Words(keys, size).find, texts):
        np.add.at(counts, found, np.uint32(1))
    return counts


def copies_of(words: Texts, size: int, texts: Iterable[bytes]) -> Counts:
    """Return how often the texts hold each of some words, on either strand."""
    keys, (forward, reverse) = word_set(words.pool, words.offsets[:-1], size)
    counts = count_words(keys, size, texts).astype(np.int64)
    copies: Counts = counts[forward] + counts[reverse] * (forward != reverse)
    return copies
