"""Words of DNA, sought on both strands."""

import numpy as np

from gfatools_sb.graph.arrays import Array, Bytes, Counts
from gfatools_sb.variants import _words

COMPLEMENT = np.frombuffer(bytes.maketrans(b"ACGTUacgtu", b"TGCAAtgcaa"), dtype=np.uint8)


def word_set(pool: Bytes, starts: Counts, size: int) -> tuple[_words.Words, int, Array]:
    """Return the set of the words at `starts` and their reverse complements, and its size.

    Also return two rows of indices into the set: for each word, and for its reverse complement.
    """
    mirrored = COMPLEMENT[pool[::-1]]
    keys = [_words.keys(pool, starts, size), _words.keys(mirrored, len(pool) - size - starts, size)]
    distinct, indices = np.unique(np.concatenate(keys), return_inverse=True)
    return _words.Words(distinct, size), len(distinct), indices.reshape(2, -1)
