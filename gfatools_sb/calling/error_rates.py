"""How often one sample's reads err, learned from the reads themselves.

Errors are of several **kinds**: each swap of one base for another, and a base more or less in a
homopolymer of each length. Their rate differs from place to place, so the count of one kind at a
place is beta-binomial. A few places hold a real variant instead, in any share of the reads. That
mixture is fitted for each kind, and gives the chance that a count is an error.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from gfatools_sb.calling.pileup import Pileup
from gfatools_sb.graph.arrays import Array, Counts, Floats, spans
from gfatools_sb.walks.aligner import CODES

N_SWAPS = 16
LONGEST_RUN = 9
"""Longer homopolymers count as this long."""
INSERTED, DELETED = N_SWAPS, N_SWAPS + LONGEST_RUN
"""Plus a homopolymer's length less 1, these are the kinds of a base more and a base less."""
N_KINDS = DELETED + LONGEST_RUN
# The beta distributions that are tried: their means, and their concentrations (alpha + beta).
MEANS = np.geomspace(3e-6, 0.4, 24)
CONCENTRATIONS = np.geomspace(15, 15_000, 7)
# What is expected before any read is seen.
PRIOR_RATE = 1e-3
PRIOR_VARIANTS = 1e-3
# A deeper place is scaled down to this many reads.
MOST_READS = 300
SAMPLED_BASES = 200_000
EM_ROUNDS = 8


class ErrorRates(NamedTuple):
    """Columns by kind."""

    choices: Counts
    """An index into the means and concentrations that are tried."""
    variants: Floats
    """The share of places that have a real variant."""

    @classmethod
    def fit(cls, pileup: Pileup) -> "ErrorRates":
        """Learn from a sample of the covered places."""
        kinds, counts, depths = _observations(pileup)
        means, concentrations = _tried()
        choices, variants = np.zeros(N_KINDS, dtype=np.int64), np.zeros(N_KINDS)
        # With a shape far under 1, most places have no error and a few have many. That would
        # explain a rare strain's variants away, so it takes more evidence than a shape far over 1.
        shapes = np.log(means * concentrations)
        unevenness = shapes**2 / np.where(shapes < 0, 2, 8)
        for kind in range(N_KINDS):
            own = kinds == kind
            keys, n_places = np.unique(_cells(counts[own], depths[own]), return_counts=True)
            wrong, real = np.exp(_log_error(slice(None), keys)), _real(keys)
            shares = np.full((len(wrong), 1), PRIOR_VARIANTS)
            for _ in range(EM_ROUNDS):
                found = (shares * real / (shares * real + (1 - shares) * wrong)) @ n_places
                shares = (found[:, None] + 1) / (n_places.sum() + 1 / PRIOR_VARIANTS)
            scores = np.log(shares * real + (1 - shares) * wrong) @ n_places
            # Long homopolymers are few, so each is expected to be somewhat worse than the last.
            is_longer = kind > INSERTED and kind != DELETED
            expected = 2 * means[choices[kind - 1]] if is_longer else PRIOR_RATE
            scores -= np.log(means / expected) ** 2 / 2 + unevenness
            choices[kind] = scores.argmax()
            variants[kind] = shares[choices[kind], 0]
        return cls(choices, variants)

    def qualities(self, kinds: Array, counts: Array, depths: Array) -> Floats:
        """Return the Phred-scaled chance that each count is an error."""
        keys, shares = _cells(counts, depths), self.variants[kinds]
        odds = np.log(shares / (1 - shares) * _real(keys)) - _log_error(self.choices[kinds], keys)
        qualities: Floats = np.logaddexp(0, odds) * 10 / np.log(10)
        return qualities * (counts > 0)


def swap_kinds(old: Array, new: Array) -> Counts:
    """Return the kind of each swap of letters. One and its complement are of one kind."""
    kinds = 4 * CODES[old].clip(max=3).astype(np.int64) + CODES[new].clip(max=3)
    either: Counts = np.minimum(kinds, N_SWAPS - 1 - kinds)
    return either


def _observations(pileup: Pileup) -> tuple[Counts, Counts, Counts]:
    """Return the kind, the count and the depth of each error that could be seen at some places."""
    pool, covered = pileup.reference.pool, np.flatnonzero(pileup.depths)
    at = covered[:: len(covered) // SAMPLED_BASES + 1]
    at = at[CODES[pool[at]] < 4]
    old = pool[at].repeat(3)
    new = (CODES[old] + np.tile([1, 2, 3], len(at))) % 4
    kinds = [swap_kinds(old, np.frombuffer(b"ACGT", dtype=np.uint8)[new])]
    counts = [_counts_at(pileup.snps, pileup.snp_counts, 4 * at.repeat(3) + new)]
    depths = [pileup.depths[at].repeat(3)]

    at = at[pool[at] != pool[at - 1]]
    ahead = pool.take(spans(at, at + LONGEST_RUN), mode="clip").reshape(-1, LONGEST_RUN)
    lengths = np.logical_and.accumulate(ahead == pool[at, None], axis=1).sum(axis=1)
    for first, size in ((INSERTED, 0), (DELETED, 1)):
        seen = sorted(
            (start, count)
            for (start, stop, bases), count in pileup.others.items()
            if stop - start == size and bases == pool[start : start + 1 - size].tobytes()
        )
        starts, n_reads = np.array(seen, dtype=np.int64).reshape(-1, 2).T
        kinds.append(first + lengths - 1)
        counts.append(_counts_at(starts, n_reads, at))
        depths.append(pileup.depths[at])
    return np.concatenate(kinds), np.concatenate(counts), np.concatenate(depths)


def _counts_at(keys: Array, counts: Array, wanted: Array) -> Counts:
    at = np.searchsorted(keys, wanted)
    return np.where(np.append(keys, -1)[at] == wanted, np.append(counts, 0)[at], 0)


def _cells(counts: Array, depths: Array) -> Counts:
    """Return each count and its depth as one number."""
    depths = np.maximum(np.maximum(depths, counts), 1)
    scales = np.minimum(MOST_READS / depths, 1)
    cells: Counts = (np.rint(depths * scales) * 2**16 + np.rint(counts * scales)).astype(np.int64)
    return cells


@cache
def _tried() -> tuple[Floats, Floats]:
    means, concentrations = np.meshgrid(MEANS, CONCENTRATIONS)
    return means.ravel(), concentrations.ravel()


@cache
def _tables() -> tuple[Floats, ...]:
    """Return logs of rising factorials, by beta distribution and length: of its two parameters, of
    their sum, and of 1."""
    means, concentrations = _tried()
    starts = means * concentrations, (1 - means) * concentrations, concentrations, np.ones(1)
    logs = (np.log(x[:, None] + np.arange(MOST_READS)) for x in starts)
    return tuple(np.pad(np.cumsum(x, axis=1), ((0, 0), (1, 0))) for x in logs)


def _log_error(choices: Array | slice, cells: Counts) -> Floats:
    """Return the log of the beta-binomial probability."""
    wrong, right, both, (factorials,) = _tables()
    k, n = cells & 0xFFFF, cells >> 16
    ways = factorials[n] - factorials[k] - factorials[n - k]
    logs: Floats = ways + wrong[choices, k] + right[choices, n - k] - both[choices, n]
    return logs


def _real(cells: Counts) -> Floats:
    """Return the probability for a real variant. Half of those are in nearly all reads."""
    k, n = cells & 0xFFFF, cells >> 16
    chances: Floats = (1 / (n + 1) + (n - k <= n // 10) / (n // 10 + 1)) / 2
    return chances
