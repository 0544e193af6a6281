"""The chance that a weak branch is a sequencing error, from its reads and its competitor's.

A branch has a true **share** of the reads at its place, and the number that it got is binomial.
A branch whose true share is under a few percent is an error. How common each share is differs
between samples, so that is learned from all the branches (empirical Bayes):

    branches  █▄
              ███▄▁          ▁▄█▄    ▄█         errors, a strain at 20%, and an even mixture
              ─────────┬──────────────────▶ true share, on a log scale
                 ERROR_MAX_SHARE

So two reads of twenty are an error in a pure sample, and an allele where a strain has a tenth of
the reads. Only shares are learned, so one model serves genomes of any depth in one graph.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import Array, Counts, Floats

ERROR_MAX_SHARE = 0.05
SHARES = np.geomspace(1e-4, 0.5, 36)
# What is expected before any branch is seen: the shares of errors are log-normal with this median
# and spread. That expectation counts as this many errors, beside one real allele.
PRIOR_ERROR_SHARE = 0.002
PRIOR_SPREAD = 1.2
PRIOR_ERRORS = 10
# Assemblers drop branches with few reads. That cutoff is taken to be the fewest reads that any
# branch has, but at most this: a higher minimum is chance.
MOST_CUTOFF = 3
EM_ROUNDS = 100
# Some short reads end within a branch, so it has about this many reads for each unit of depth.
READS_PER_DEPTH = 1.3
# Deeper places are scaled down to this many reads. Their shares are certain enough.
MOST_READS = 2_000


class ShareModel(NamedTuple):
    """How common each of SHARES is among the branches of one graph."""

    weights: Floats
    error_max_share: float
    cutoff: int
    """The assembler dropped the branches with fewer reads, so the binomials are truncated here."""

    @classmethod
    def fit(
        cls, depths: Array, competing: Array, error_max_share: float = ERROR_MAX_SHARE
    ) -> "ShareModel":
        """Learn from branches, by expectation maximisation."""
        reads, totals, which = _cells(depths, competing)
        cutoff = int(reads.min(initial=MOST_CUTOFF)) if len(reads) else 1
        n_branches, likelihoods = np.bincount(which), _likelihoods(reads, totals, cutoff)
        errors = np.exp(-0.5 * (np.log(SHARES / PRIOR_ERROR_SHARE) / PRIOR_SPREAD) ** 2)
        alleles = error_max_share <= SHARES
        prior = weights = PRIOR_ERRORS * errors / errors.sum() + alleles / alleles.sum()
        for _ in range(EM_ROUNDS):
            weights = prior + weights * (n_branches / (likelihoods @ weights) @ likelihoods)
        return cls(weights, error_max_share, cutoff)

    def error_chances(self, depths: Array, competing: Array) -> Floats:
        """Return for each branch the probability that it is an error."""
        reads, totals, which = _cells(depths, competing)
        posterior = _likelihoods(reads, totals, self.cutoff) * self.weights
        chances: Floats = posterior[:, self.error_max_share > SHARES].sum(1) / posterior.sum(1)
        return chances[which]


def _cells(depths: Array, competing: Array) -> tuple[Counts, Counts, Counts]:
    """Turn depths into pairs of counts: a branch's reads, and all the reads at its place.

    Return the distinct pairs as two columns, and for each branch the index of its pair.
    """
    scales = np.minimum(MOST_READS / (depths + competing), 1)
    own, others = (depths * scales).round(1), READS_PER_DEPTH * competing * scales
    # A depth of just 2 comes from two reads, and one of 2.1 takes a third.
    reads = np.maximum(np.ceil(own), np.floor(READS_PER_DEPTH * own)).clip(1).astype(np.int64)
    totals = reads + np.rint(others).astype(np.int64)
    cells, which = np.unique(reads << 32 | totals, return_inverse=True)
    return cells >> 32, cells & 0xFFFFFFFF, which


def _likelihoods(reads: Counts, totals: Counts, cutoff: int) -> Floats:
    """Return a row for each pair, in proportion to its binomial probability under each share."""
    logs = np.outer(reads, np.log(SHARES)) + np.outer(totals - reads, np.log1p(-SHARES))
    logs -= np.log(_at_least(cutoff, totals.clip(cutoff)))
    likelihoods: Floats = np.exp(logs - logs.max(axis=1, keepdims=True))
    return likelihoods


def _at_least(least: int, totals: Counts) -> Floats:
    """Return for each total and share the binomial probability of `least` reads or more."""
    # The least-th read of the branch comes after j others with a negative binomial probability.
    others = np.arange(totals.max(initial=least) - least + 1)
    log_ways = np.append(0, np.cumsum(np.log((others[1:] + least - 1) / others[1:])))
    logs = log_ways[:, None] + least * np.log(SHARES) + np.outer(others, np.log1p(-SHARES))
    chances: Floats = np.cumsum(np.exp(logs), axis=0)[totals - least]
    return chances
