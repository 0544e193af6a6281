"""The SNPs and indels between two sequences."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from rapidfuzz.distance.Prefix import similarity as n_shared

from gfatools_sb.graph.bases import other_strand

# A gap of n bases costs GAP_OPEN + n * GAP_EXTEND, so one long indel beats many short ones.
MISMATCH = 4
GAP_OPEN = 6
GAP_EXTEND = 0.5
# An alignment has as many cells as the product of the two lengths. One of over SPLIT_SHARE of
# MOST_CELLS is split at a word of ANCHOR_BASES that each sequence has once. If there is no such
# word and it has over MOST_CELLS, the two are not aligned and make a single change.
MOST_CELLS = 1 << 24
SPLIT_SHARE = 1 / 64
ANCHOR_BASES = 24
# Unrelated sequences, as in an inversion, make a single change. Shorter ones than this never do.
UNLIKE_MIN_BASES = 12
# Score a match as 1, a mismatch as -1 and a gap as -3. Two sequences are related if their score
# is at least this share of the shorter one's length.
ALIKE_MIN_SHARE = 0.15

Change = tuple[int, int, bytes]
"""The bases `start:stop` of the reference, and what stands in their place."""


def changes(reference: bytes, allele: bytes, most_cells: int = MOST_CELLS) -> Iterator[Change]:
    """Yield each SNP and indel that turns the reference into the allele."""
    waiting = [(0, reference, allele)]
    while waiting:
        at, old, new = waiting.pop()
        tail = n_shared(old[::-1], new[::-1])
        old, new = old[: len(old) - tail], new[: len(new) - tail]
        head = n_shared(old, new)
        at, old, new = at + head, old[head:], new[head:]
        n_cells = len(old) * len(new)
        if n_cells > SPLIT_SHARE * most_cells and (anchor := _anchor(old, new)):
            i, j = anchor
            waiting += [(at + i, old[i:], new[j:]), (at, old[:i], new[:j])]
        elif 0 < n_cells <= most_cells and (found := _aligned(old, new)):
            yield from ((at + start, at + stop, bases) for start, stop, bases in found)
        elif old or new:
            yield at, at + len(old), new


def _anchor(old: bytes, new: bytes) -> tuple[int, int] | None:
    starts = range(0, len(old) - ANCHOR_BASES, max(ANCHOR_BASES, len(old) // 200))
    for start in sorted(starts, key=lambda start: abs(2 * start - len(old))):
        word = old[start : start + ANCHOR_BASES]
        if new.count(word) == 1 == old.count(word):
            return start + ANCHOR_BASES // 2, new.index(word) + ANCHOR_BASES // 2
    return None


def _mismatches(at: int, old: bytes, new: bytes) -> list[Change]:
    pairs = enumerate(zip(old, new, strict=True), at)
    return [(i, i + 1, bytes([b])) for i, (a, b) in pairs if a != b]


def _aligned(old: bytes, new: bytes) -> list[Change] | None:
    """Return the changes of the best alignment, or None if the two are unlike."""
    # Equal lengths take two gaps or none, so a few mismatches cannot be beaten.
    if len(old) == len(new) and MISMATCH * len(found := _mismatches(0, old, new)) <= 2 * GAP_OPEN:
        return found
    shorter, found, score = min(len(old), len(new)), [], 0
    if shorter >= UNLIKE_MIN_BASES and new == other_strand(old):
        return None
    for (i, j), (next_i, next_j) in pairwise(_aligner().align(old, new)[0].coordinates.T.tolist()):
        if next_i > i and next_j > j:
            snps = _mismatches(i, old[i:next_i], new[j:next_j])
            found, score = found + snps, score + next_i - i - 2 * len(snps)
        else:
            found, score = [*found, (i, next_i, new[j:next_j])], score - 3
    return found if shorter < UNLIKE_MIN_BASES or score >= ALIKE_MIN_SHARE * shorter else None


@cache
def _aligner() -> Any:
    from Bio.Align import PairwiseAligner

    return PairwiseAligner(  # type: ignore[no-untyped-call]
        mode="global",
        match_score=0,
        mismatch_score=-MISMATCH,
        open_gap_score=-GAP_OPEN - GAP_EXTEND,
        extend_gap_score=-GAP_EXTEND,
    )


def n_shared_by_all(alleles: list[bytes]) -> int:
    """Count the bases with which all the alleles begin."""
    return n_shared(min(alleles), max(alleles))
