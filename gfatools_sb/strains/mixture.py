"""How many strains, and in what shares: a mixture of binomials, fitted to the reads of two alleles.

A **pattern** says which strains have a site's first allele, with a bit for each strain. That
allele's share of a sample's reads is then the sum of those strains' shares:

    shares     strain1 0.5   strain2 0.3   strain3 0.2
    pattern    1             0             1              0.7 of the reads

A site follows one pattern in all samples, or else is an outlier, with any share in each.
"""

from math import lgamma, log
from typing import NamedTuple

import numpy as np

from gfatools_sb.strains.sites import Array

MOST_STRAINS = 6
ERROR_RATE = 0.01
# Real allele shares vary more than sampling explains, so a site's reads in one sample are scaled
# down: however many they are, they count as fewer than this.
MOST_READS = 150
# One more strain must raise the log likelihood by this much for each site, beyond BIC's penalty.
LEAST_GAIN = 0.04
FITTED_SITES = 2_000
N_STARTS, FIRST_ROUNDS, ROUNDS = 24, 12, 150


class Mixture(NamedTuple):
    """A fitted model."""

    shares: Array
    """By sample and strain."""
    weights: Array
    """The part of the sites that follows each pattern, and last that of the outliers."""
    log_likelihood: float


def tempered(counts: Array) -> Array:
    """Scale counts down to the independent reads that they are worth. Alleles are the last axis."""
    scaled: Array = counts / (1 + counts.sum(axis=-1, keepdims=True) / MOST_READS)
    return scaled


def best_mixture(counts: Array, n_strains: int | None) -> Mixture:
    """Fit `n_strains`, or else one, and one more for as long as that gains more than its penalty.

    `counts` is by site, sample and allele.
    """
    counts = tempered(counts[:: len(counts) // FITTED_SITES + 1])
    (n_sites, n_samples, _), best = counts.shape, _fitted(counts, n_strains or 1)
    for more in range(2, MOST_STRAINS + 1) if n_strains is None else ():
        larger = _fitted(counts, more)
        penalty = (n_samples + 2 ** (more - 2)) * log(n_sites) / 2 + LEAST_GAIN * n_sites
        if larger.log_likelihood - best.log_likelihood < penalty:
            break
        best = larger
    return best


def _fitted(counts: Array, n_strains: int) -> Mixture:
    """Start from several guesses, and go on with the best. The commonest strain comes first."""
    log_gamma = np.vectorize(lgamma)
    beta = log_gamma(counts + 1).sum(axis=2) - log_gamma(counts.sum(axis=2) + 2)
    as_outliers, random = beta.sum(axis=1), np.random.default_rng(0)
    rarer = (counts[..., 1] + 1) / (counts.sum(axis=2) + 2)
    weights = np.full(2**n_strains + 1, 1 / (2**n_strains + 1))
    starts = []
    for _ in range(N_STARTS if n_strains > 1 else 1):
        # A site's rarer allele is often one strain's own, and so has that strain's shares.
        guess = rarer[random.integers(len(counts), size=n_strains)].T
        guess[:, 0] = np.maximum(1 - guess[:, 1:].sum(axis=1), guess[:, 0])
        start = Mixture(guess / guess.sum(axis=1, keepdims=True), weights, 0)
        starts.append(_improved(start, counts, as_outliers, FIRST_ROUNDS))
    best = max(starts, key=lambda x: x.log_likelihood)
    shares, weights, total = _improved(best, counts, as_outliers, ROUNDS)
    order = np.argsort(-shares.sum(axis=0), kind="stable")
    renumbered = _patterns(n_strains) @ (1 << order)
    return Mixture(shares[:, order], weights[[*renumbered, -1]], total)


def _patterns(n_strains: int) -> Array:
    return np.arange(2**n_strains)[:, None] >> np.arange(n_strains) & 1


def _improved(mixture: Mixture, counts: Array, as_outliers: Array, rounds: int) -> Mixture:
    """Run rounds of expectation maximisation."""
    shares, weights, total = mixture
    firsts, seconds = counts[..., 0], counts[..., 1]
    has_first = ERROR_RATE + (1 - 2 * ERROR_RATE) * _patterns(shares.shape[1])
    for _ in range(rounds):
        expected = has_first @ shares.T
        logs = firsts @ np.log(expected).T + seconds @ np.log(1 - expected).T
        logs = np.column_stack([logs, as_outliers]) + np.log(weights + 1e-12)
        chances = np.exp(logs - (peaks := logs.max(axis=1, keepdims=True)))
        sums = chances.sum(axis=1, keepdims=True)
        chances, total = chances / sums, float((peaks + np.log(sums)).sum())
        # Which allele is called the first means nothing, so a pattern and its opposite are alike.
        weights = chances.mean(axis=0)
        weights[:-1] = (weights[:-1] + weights[-2::-1]) / 2
        own = chances[:, :-1].T
        pull = (own @ firsts / expected).T @ has_first
        pull += (own @ seconds / (1 - expected)).T @ (1 - has_first)
        reads = shares * pull + 1e-9
        shares = reads / reads.sum(axis=1, keepdims=True)
    return Mixture(shares, weights, total)
