"""From a graph and its reads to strains, or to the reason why they cannot be told."""

import operator
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import gfatools_sb as sb
from gfatools_sb.errors import UsageError, counted, expect, warn
from gfatools_sb.strains.mixture import MOST_STRAINS, Mixture, best_mixture, tempered
from gfatools_sb.strains.phase import pieces_of, twins_of
from gfatools_sb.strains.result import Strains
from gfatools_sb.strains.sites import Array, Site, evidence_of

# A fit needs this depth, summed over the samples, and this many likely variants of two alleles.
LEAST_DEPTH = 10
LEAST_SITES = 10
# With fewer likely variants than this, a further strain can hardly show.
AMPLE_SITES = 50
# A pure sample has about one bubble that passes for a variant in this many bases, or fewer.
BASES_PER_STRAY_SITE = 50_000
# No number of strains is given if a larger share of the sites fits none of their patterns.
MOST_OUTLIERS = 0.25
# Between these quantiles, one species' segments differ by less than this in depth and in GC.
DEPTH_QUANTILES, SPECIES_DEPTH_RATIO = (0.15, 0.85), 2.5
GC_QUANTILES, SPECIES_GC = (0.2, 0.8), 0.1
LONG_SEGMENT = 200
# In fewer bases than this, one genome's own islands of GC can be that far apart.
GC_LEAST_BASES = 100_000


def strains(
    graph: sb.Graph,
    reads: Any = None,
    strains: int | None = None,
    *,
    ref: str | Sequence[str] = (),
    ref_fasta: Any = None,
    consensus: Any = None,
) -> Strains:
    """Tell how many strains the samples hold, in what shares, and with which alleles.

    `reads` maps each sample's name to its files or Walks, or is one sample's; without it
    the graph's depths are one sample.
    `strains` fixes the number. The reference is only for VCF.
    """
    expect(graph, sb.Graph, "read")
    if strains is not None and not 1 <= operator.index(strains) <= MOST_STRAINS:
        raise UsageError(f"the number of strains is from 1 to {MOST_STRAINS}, not {strains}")
    placed = sb.find_superbubbles(graph, ref=ref, ref_fasta=ref_fasta, consensus=consensus)
    if reads is not None and not isinstance(reads, Mapping):
        reads = {"sample": reads}
    samples = list(reads or ["sample"])
    graph, sites, spans, has_reads = evidence_of(placed.graph, reads or {})
    # Without depths in the graph, no bubble has a cause.
    real = "variant" if (graph.depths > 0).any() else "unknown"
    # Fit only sites of two alleles. With a third, the two deepest hold only some of the strains,
    # and their ratio would look like a further strain.
    counts = np.array([x.counts[:, :2] for x in sites if x.cause == real and len(x.walks) == 2])
    counts = counts.reshape(-1, len(samples), 2)
    causes = ", ".join(
        f"{n:,} {cause}" for cause, n in Counter(x.cause for x in sites).most_common()
    )
    remarks = [("bubbles", causes or "0")]

    depths = np.median(counts.sum(axis=2), axis=0) if len(counts) else np.zeros(len(samples))
    number, doubt = _first_look(graph, sites, len(counts), depths.sum(), strains)
    if reads and not has_reads:
        doubt = "too little depth: none of the reads lies in the graph"
    mixture = Mixture(np.ones((len(samples), 1)), np.ones(3), 0)
    if not doubt and number != 1:
        mixture = best_mixture(counts, number)
        if number is None and mixture.weights[-1] > MOST_OUTLIERS:
            doubt = "the alleles' shares do not fit a few strains; --strains N fits N all the same"
    _warn_of_species(graph, sites, mixture.shares.mean(axis=0))
    if doubt:
        remarks.append(("strains", f"cannot tell: {doubt}"))
        return Strains(placed, graph, samples, np.zeros((0, len(samples))), [], remarks)

    n_strains = mixture.shares.shape[1]
    why = ": no second strain shows in the graph's bubbles" * (n_strains == 1)
    if n_strains > 1 and len(counts) < AMPLE_SITES:
        why = f" or more: {len(counts)} bubbles are too few to rule out others"
    why = ", as asked" if strains else why
    remarks.append(("strains", f"{n_strains}{why}"))
    twins = twins_of(mixture.shares, tempered(depths[:, None])[:, 0])
    pieces = list(pieces_of(sites, spans, mixture, twins))
    remarks.append(("pieces", f"{len(pieces):,}"))
    for first in np.flatnonzero(np.bincount(twins) > 1):
        *others, last = (f"strain{at + 1}" for at in np.flatnonzero(twins == first))
        names = f"{', '.join(others)} and {last}"
        end = "where no read spans two bubbles" if reads else "at each bubble without --reads"
        text = f"the shares of {names} are too alike to tell their alleles apart, so pieces end "
        remarks.append(("short pieces", f"{text}{end}, and may be of either"))
    shares = mixture.shares.T.copy()
    if n_strains > 1:
        shares[:, counts.sum(axis=(0, 2)) == 0] = np.nan
    return Strains(placed, graph, samples, shares, pieces, remarks)


def _first_look(
    graph: sb.Graph, sites: list[Site], n_real: int, depth: float, asked: int | None
) -> tuple[int | None, str]:
    """Return the number of strains, or None if the fit must find it; and why it cannot be told,
    or "". `n_real` counts the likely variants, and `asked` is the user's number."""
    if asked == 1 or (asked and depth):
        return asked, ""
    causes, n_bases = Counter(site.cause for site in sites), int(graph.lengths.sum())
    if causes["error"] > max(n_real, LEAST_SITES):
        return None, "most bubbles are sequencing errors; clean the graph first"
    too_few = f"too few bubbles, with {counted(n_real, 'likely variant')}"
    if n_real < LEAST_SITES and (graph.depths > 0).any():
        depth = _quantiles(np.nan_to_num(graph.depths), graph.lengths, [0.5])[0]
    if not depth and not (graph.depths > 0).any():
        return None, "too little depth: the graph has none, so give --reads that lie in it"
    if depth < LEAST_DEPTH:
        shallow = f"too little depth: {depth:.1f}, where {LEAST_DEPTH} is needed"
        return None, f"{too_few}, and {shallow}" if n_real < LEAST_SITES else shallow
    n_strays = n_bases / BASES_PER_STRAY_SITE
    if not asked and n_real < LEAST_SITES and n_real + 1 <= n_strays:
        return 1, ""
    # Some copies of repeats pass for variants.
    if n_real < max(LEAST_SITES, causes["repeat"] / 2):
        return None, too_few
    return None, ""


def _warn_of_species(graph: sb.Graph, sites: list[Site], shares: Array) -> None:
    """Warn if the segments outside bubbles differ in depth or in GC as one species' do not."""
    lengths, depths = graph.lengths.copy(), np.nan_to_num(graph.depths)
    for site in sites:
        lengths[np.concatenate([walk[1:-1] for walk in site.walks]) >> 1] = 0
    if not lengths.any():
        return
    low, high = _quantiles(depths, lengths, DEPTH_QUANTILES)
    # What only one strain has is as deep as that strain.
    is_one_strain = np.isclose(low, high * shares, rtol=0.25).any()
    signs = [f"depths of {low:.0f} to {high:.0f}"] * bool(
        high > SPECIES_DEPTH_RATIO * low > 0 and not is_one_strain
    )
    long = np.flatnonzero(lengths >= LONG_SEGMENT)
    if lengths[long].sum() >= GC_LEAST_BASES:
        texts = (graph.sequences[at].upper() for at in long.tolist())
        gc = np.array([(x.count("G") + x.count("C")) / max(len(x), 1) for x in texts])
        low, high = _quantiles(gc, lengths[long], GC_QUANTILES)
        signs += [f"{low:.0%} to {high:.0%} GC"] * bool(high - low > SPECIES_GC)
    if signs:
        text = f"segments outside bubbles have {' and '.join(signs)}: if the graph holds several "
        warn(f"{text}species, extract one first")


def _quantiles(values: Array, lengths: Array, quantiles: Sequence[float]) -> Array:
    found: Array = np.quantile(values, quantiles, weights=lengths + 1e-9, method="inverted_cdf")
    return found
