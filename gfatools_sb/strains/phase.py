"""Which allele each strain has, and how far its sequence can be followed.

Along a chain this is a hidden Markov model. A site's **state** gives each strain an allele. The
alleles' depths are evidence for a state, and reads that span two sites for a pair of states.
**Twins** are strains whose shares are too alike to tell whose an allele is. Only spanning reads can
join a twin's alleles from one site to the next.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from gfatools_sb.strains.mixture import ERROR_RATE, Mixture, tempered
from gfatools_sb.strains.sites import Array, Site, Spans

# The least chance at which an allele is given to a strain, or joined to the one before.
SURE = 0.9
# Strains are twins if a site's reads favour the right one by less than this log likelihood.
TWINS_MAX_EVIDENCE = 1.5
# A site is left out if its best state falls this far short of a perfect fit, in log likelihood.
MOST_MISFIT = 8
MOST_ALLELES, MOST_STATES = 4, 16


class Piece(NamedTuple):
    """A stretch of one strain."""

    strain: int
    chain: str
    vertices: Array
    is_sure: bool
    """False if it may as well be of the strain's twin."""


def twins_of(shares: Array, depths: Array) -> Array:
    """Return for each strain the first of its twins, or itself. `depths` is by sample."""
    a, b = shares[:, :, None] + ERROR_RATE, shares[:, None, :] + ERROR_RATE
    alike = np.tensordot(depths, (a - b) * np.log(a / b), axes=1) < TWINS_MAX_EVIDENCE
    firsts: Array = np.linalg.matrix_power(alike, len(alike)).argmax(axis=1)
    return firsts


def pieces_of(sites: list[Site], spans: Spans, mixture: Mixture, twins: Array) -> Iterator[Piece]:
    """Yield the pieces of all strains. At a sequencing error all take the deepest allele; a
    repeat, or a site that no state explains, ends every piece."""
    together = twins[:, None] == twins
    shares, n_twins = mixture.shares @ (together / together.sum(axis=0)), together.sum(axis=0)
    priors = mixture.weights[:-1] + 1e-3
    if (n_twins > 1).any():  # the fit's split of weights between twins is arbitrary
        priors[1:-1] = priors[1:-1].mean()
    run: list[tuple[Site, Array, Array]] = []
    for site in sites:
        states = None if site.cause == "repeat" else _states(site, shares, np.log(priors))
        if run and (states is None or run[-1][0].walks[0][-1] != site.walks[0][0]):
            yield from _pieces(run, spans, shares, n_twins)
            run = []
        run += [] if states is None else [(site, *states)]
    if run:
        yield from _pieces(run, spans, shares, n_twins)


@cache
def _all_states(n_alleles: int, n_strains: int) -> tuple[Array, Array]:
    """Return the alleles by state and strain, and flags by state, allele and strain."""
    states = np.array(list(product(range(n_alleles), repeat=n_strains)))
    return states, states[:, None] == np.arange(n_alleles)[:, None]


def _states(site: Site, shares: Array, log_priors: Array) -> tuple[Array, Array] | None:
    """Return the likeliest states of a site and their relative chances, or None if none fits."""
    n_strains = shares.shape[1]
    n_alleles = 1 if site.cause == "error" else min(len(site.walks), n_strains, MOST_ALLELES)
    states, has = _all_states(n_alleles, n_strains)
    counts = tempered(site.counts[:, :n_alleles]).T
    expected = (has @ shares.T + ERROR_RATE) / (1 + n_alleles * ERROR_RATE)
    logs = (counts * np.log(expected)).sum(axis=(1, 2))
    perfect = (counts * np.log((counts + 1e-9) / (counts.sum(axis=0) + 1e-9))).sum()
    if not counts.any() or perfect - logs.max() > MOST_MISFIT + len(shares):
        return None
    # Two alleles have opposite patterns of one weight, so the sum counts the prior twice.
    logs += log_priors[has @ (1 << np.arange(n_strains))].sum(axis=1) / 2
    best = np.argsort(-logs, kind="stable")[:MOST_STATES]
    return states[best], np.exp(logs[best] - logs.max())


def _linked(
    left: Site, lefts: Array, right: Site, rights: Array, spans: Spans, shares: Array
) -> Array:
    """Return for each pair of states how much likelier it makes the reads that span both sites."""
    lasts = np.array([walk[-2] for walk in left.walks])[lefts]
    firsts = np.array([walk[1] for walk in right.walks])[rights]
    logs = np.zeros((len(lefts), len(rights)))
    for (before, after), counts in spans.get(int(right.walks[0][0]), {}).items():
        one, other = (lasts == before) * shares[:, None], (firsts == after).T
        apart = one.sum(axis=2)[..., None] * (shares @ other)[:, None]
        ratios = np.divide(one @ other, apart, out=np.ones_like(apart), where=apart > 0)
        logs += np.tensordot(counts, np.log(ERROR_RATE + (1 - ERROR_RATE) * ratios), axes=1)
    chances: Array = np.exp(np.maximum(logs - logs.max(), -50))
    return chances


def _pieces(
    run: list[tuple[Site, Array, Array]], spans: Spans, shares: Array, n_twins: Array
) -> Iterator[Piece]:
    """Decode a run of sites, in which each exit is the next entrance."""
    steps = [_linked(*a[:2], *b[:2], spans, shares) * b[2] for a, b in pairwise(run)]
    forward, backward = [run[0][2]], [np.ones(len(run[-1][2]))]
    for step, back in zip(steps, reversed(steps), strict=True):
        forward.append(_normalised(forward[-1] @ step))
        backward.append(_normalised(back @ backward[-1]))

    open_pieces: dict[int, tuple[list[Array], bool]] = {}
    state, mean_shares = 0, shares.mean(axis=0)
    for at, ((site, states, _), later) in enumerate(zip(run, reversed(backward), strict=True)):
        alone = _normalised(forward[at] * later)
        onward = _normalised(steps[at - 1][state] * later) if at else alone
        state = int(onward.argmax())
        same = states == states[state]
        chances, joins, alleles = alone @ same, onward @ same, states[state].tolist()
        for strain, allele in enumerate(alleles):
            walk, is_sure = site.walks[allele], bool(chances[strain] >= SURE)
            is_known = chances[strain] * n_twins[strain] >= SURE
            is_known &= alleles.count(allele) == 1 or site.inner.isdisjoint(walk.tolist())
            is_known &= site.coverage > 1 - mean_shares[strain] / 2
            if strain in open_pieces:
                parts, was_sure = open_pieces[strain]
                if is_known and was_sure == is_sure and (is_sure or joins[strain] >= SURE):
                    parts.append(walk[1:])
                    continue
                yield Piece(strain, site.chain, np.concatenate(parts), open_pieces.pop(strain)[1])
            if is_known:
                open_pieces[strain] = [walk], is_sure
    for strain, (parts, is_sure) in open_pieces.items():
        yield Piece(strain, run[0][0].chain, np.concatenate(parts), is_sure)


def _normalised(chances: Array) -> Array:
    scaled: Array = chances / chances.sum()
    return scaled
