"""From reads to variants: build, clean, find, place, and count the reads of each allele."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from io import BytesIO
from typing import BinaryIO, NamedTuple

import numpy as np

from gfatools_sb import progress
from gfatools_sb.annotators.reference import place
from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.repeats import in_repeats
from gfatools_sb.depth.shares import ERROR_MAX_SHARE
from gfatools_sb.edit import clean as cleaning
from gfatools_sb.errors import quoted, warn
from gfatools_sb.graph.arrays import Floats
from gfatools_sb.graph.store import Graph
from gfatools_sb.readers.sequences import Genome
from gfatools_sb.reference.aligned import align_genome
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.builder import build_with_facts, checked_k
from gfatools_sb.variants import filters
from gfatools_sb.variants.depths import ReadBatches
from gfatools_sb.variants.genotypes import genotypes
from gfatools_sb.variants.joining import reference_batches, without_reference_depth
from gfatools_sb.variants.read_stats import ReadStats
from gfatools_sb.variants.records import Judge, VariantFinder, Verdicts
from gfatools_sb.variants.sites import Loci, Sites
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of
from gfatools_sb.writers.vcf import write_found

# What is left of tips after cleaning are alleles with a gap in their reads.
TIP_MAX_BASES = 1_000
# What cleaning and placing take at their peak.
BYTES_A_SEGMENT = 400
BYTES_A_BASE = 6


class Settings(NamedTuple):
    """The user's choices. None leaves one to the reads."""

    k: int | None = None
    d: int | None = None
    min_af: float = 0.05
    memory: str | None = None
    tmp_dir: str | None = None


class Called(NamedTuple):
    """What a run has found."""

    bubbles: Bubbles
    k: int
    d: int
    stats: Mapping[str, ReadStats]
    verdicts: Mapping[str, int]


def call(
    samples: Mapping[str, ReadBatches],
    reference: Genome | BinaryIO,
    out: BinaryIO,
    settings: Settings,
) -> Called:
    """Write the samples' variants as VCF, on a genome or on a consensus that goes to a file."""
    genome = reference if isinstance(reference, Genome) else None
    k, stats = None if settings.k is None else checked_k(settings.k), {}
    for name, reads in samples.items():
        stats[name] = ReadStats.of(reads, k, genome and genome.bases)
        for problem in stats[name].problems():
            warn(f"sample {quoted(name)} {problem}")
    k = k or min(each.best_k() for each in stats.values())
    stats = {name: each.for_graph(k) for name, each in stats.items()}
    depths = [each.depth for each in stats.values()]
    d = settings.d or _solid_count(depths, settings.min_af)

    min_share = settings.min_af * min(depths) / max(sum(depths), 1)
    graph = _clean_graph(samples, genome, settings._replace(k=k, d=d), min_share)
    consensus = None if isinstance(reference, Genome) else reference
    bubbles = find_superbubbles(graph, weak=True, ignore_tips=TIP_MAX_BASES, consensus=consensus)
    if genome:
        placed = align_genome(bubbles.forest, bubbles.measures, genome)
        # A bubble in a repeat could be a difference in any of the copies.
        ids = placed.passes.sides >> 1
        placed = replace(placed, passes=placed.passes.take(np.bincount(ids)[ids] == 1))
        bubbles = Bubbles.of(*place(bubbles.forest, placed), bubbles.options)

    rules: list[filters.Judge] = []

    def judge(loci: Loci) -> Judge:
        in_repeat = in_repeats(bubbles.forest)[loci.ids]
        rules.append(filters.Judge(list(stats.values()), settings.min_af, in_repeat))
        return Judge(filters.FILTERS, partial(_verdicts, rules[0], settings.min_af))

    aligner = cache(partial(Aligner, bubbles.graph))
    walks = {name: _walks(bubbles.graph, reads, aligner) for name, reads in samples.items()}
    write_found(VariantFinder(bubbles, atomize=True, reads=walks, judge=judge), out)
    return Called(bubbles, k, d, stats, rules[0].tally())


def _walks(
    graph: Graph, reads: Callable[[int], Iterable[bytes]], aligner: Callable[[], Aligner]
) -> Iterator[Alignments]:
    for text in reads(1):
        fasta = BytesIO(b"".join(b">r\n%s\n" % read for read in text.split()))
        yield from alignments_of(graph, fasta, aligner=aligner, may_be_empty=True)


def _verdicts(rules: filters.Judge, min_af: float, sites: Sites) -> Verdicts:
    """Judge each record by its deepest ALT, against all its other alleles."""
    assert sites.depths is not None and sites.forward_depths is not None
    firsts, totals = sites.bounds[:-1], np.nan_to_num(sites.depths).sum(axis=1)
    totals[firsts] = totals[sites.sequences.holding(b"*")] = -1
    best = np.lexsort((-totals, sites.owners()))[firsts]

    def paired(depths: Floats) -> Floats:
        depths = np.nan_to_num(depths)
        pairs = [np.add.reduceat(depths, firsts) - depths[best], depths[best]]
        return np.stack(pairs, axis=1).reshape(2 * len(sites), -1)

    alleles = np.stack([firsts, best], axis=1).ravel()
    kept, fails = rules(
        Sites(
            sites.rows,
            sites.starts,
            2 * np.arange(len(sites) + 1),
            sites.sequences.take(alleles),
            sites.walks.take(alleles),
            calls=np.arange(len(sites)),  # to tell which are kept
            depths=paired(sites.depths),
            forward_depths=paired(sites.forward_depths),
        )
    )
    assert kept.calls is not None
    sites = replace(sites, calls=genotypes(sites, min_af))
    return Verdicts(sites.take(kept.calls), fails)


def _solid_count(depths: list[float], min_af: float) -> int:
    """Return a `d` that keeps the rarest alleles wanted, and drops most errors of deep reads."""
    return int(max(2, min_af * min(depths) / 3, min(sum(depths) / 100, min(depths) / 5)))


def _clean_graph(
    samples: Mapping[str, ReadBatches], genome: Genome | None, settings: Settings, min_share: float
) -> Graph:
    k, d, _, memory, tmp_dir = settings
    assert k is not None and d is not None

    def batches(k: int) -> Iterator[bytes]:
        for reads in samples.values():
            yield from reads(k)
        for batch in reference_batches(genome.bases, k) if genome else ():
            yield from [batch] * d

    graph, kept = build_with_facts(batches, k, d, False, memory, tmp_dir).graph, []
    Budget(memory).require(_peak_bytes(graph), f"the variants of {graph.n_segments:,} unipaths")
    with progress.task("Cleaning"):
        if genome:
            graph, path = without_reference_depth(graph, genome.bases, k, d)
            kept.append(path)
        return cleaning.clean(
            graph, cleaning.Settings(min_share=min(min_share, ERROR_MAX_SHARE)), kept
        )


def _peak_bytes(graph: Graph) -> int:
    return BYTES_A_SEGMENT * graph.n_segments + BYTES_A_BASE * len(graph.sequences.pool)
