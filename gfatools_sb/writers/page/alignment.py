"""A bubble's alleles in columns, with the long dull stretches folded away.

GATTACA-[ 412 ]CCATG        the first allele is the one that the others are aligned to
GATCACAT[ 412 ]CC--G
"""

from itertools import pairwise

import numpy as np

from gfatools_sb.variants.changes import MOST_CELLS, changes

GAP = b"-"
# Columns shown on each side of a place where the alleles start or cease to differ.
CONTEXT = 15
MOST_COLUMNS = 600
# The more alleles a page has, the smaller the alignments that each is split into.
PAGE_CELLS = 1 << 31
FEWEST_CELLS = 1 << 17


def aligned(alleles: list[bytes], n_on_page: int = 1) -> list[bytes]:
    """Return the alleles with gaps, so that all have one length."""
    most_cells = min(max(PAGE_CELLS // n_on_page, FEWEST_CELLS), MOST_CELLS)
    first = alleles[0]
    rows, insertions = [bytearray(first) for _ in alleles], dict[int, list[bytes]]()
    for number, allele in enumerate(alleles):
        for start, stop, bases in changes(first, allele, most_cells) if number else ():
            rows[number][start:stop] = bases[: stop - start].ljust(stop - start, GAP)
            if more := bases[stop - start :]:
                insertions.setdefault(stop, [b""] * len(alleles))[number] += more
    parts: list[list[bytes | bytearray]] = [[] for _ in alleles]
    for start, stop in pairwise([0, *sorted(insertions), len(first)]):
        inserted = insertions.pop(stop, [b""] * len(alleles))
        width = max(map(len, inserted))
        for own, row, bases in zip(parts, rows, inserted, strict=True):
            own += [row[start:stop], bases.ljust(width, GAP)]
    return [b"".join(own) for own in parts]


def folded(rows: list[bytes]) -> list[list[str] | int]:
    """Return runs of columns, each as a text for every row, and the counts of those left out."""
    width = len(rows[0])
    table = np.frombuffer(b"".join(rows), dtype=np.uint8).reshape(len(rows), width)
    states = (table != table[0]).view(np.uint8) + 2 * (table == ord(GAP)).view(np.uint8)
    edges = np.flatnonzero(np.diff(states, prepend=np.uint8(0), append=np.uint8(0)).any(axis=0))
    runs: list[list[int]] = []
    for edge in edges[:MOST_COLUMNS].tolist() or [0]:
        if not runs or edge - runs[-1][1] > 2 * CONTEXT:
            runs.append([edge - CONTEXT if edge > 2 * CONTEXT else 0, 0])
        runs[-1][1] = edge + CONTEXT if width - edge > 2 * CONTEXT else width

    pieces: list[list[str] | int] = []
    done, room = 0, MOST_COLUMNS
    for start, stop in runs:
        if room > 0:
            stop = min(stop, start + room)
            pieces += [start - done, [row[start:stop].decode("latin-1") for row in rows]]
            done, room = stop, room - (stop - start)
    return [piece for piece in [*pieces, width - done] if piece]
