"""From reads to variants.

Each sample's reads and its assembly are aligned to the reference, which gives candidates. Those and
the reference make a graph. The reads are aligned to that, and its bubbles are judged by them.
"""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb import progress
from gfatools_sb.annotators.reference import place
from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.api.write import write
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.calling import assembly, candidates, judge
from gfatools_sb.calling import mask as masking
from gfatools_sb.calling.error_rates import ErrorRates
from gfatools_sb.calling.pileup import Pileup
from gfatools_sb.errors import InputError, UsageError, counted, located, quoted, warn
from gfatools_sb.graph.bases import AS_VCF
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.depths import supplied
from gfatools_sb.readers.queries import Input, Queries, files_of
from gfatools_sb.readers.sequences import read_genome
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.builder import checked_k
from gfatools_sb.unipath.reads import kmer_texts
from gfatools_sb.variants.changes import Change
from gfatools_sb.variants.records import Judge, VariantFinder
from gfatools_sb.variants.sites import Loci
from gfatools_sb.variants.table import Variants
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.writers.fasta import write_consensus
from gfatools_sb.writers.mask import write_mask
from gfatools_sb.writers.output import Target, outputs

MIN_AF = 0.05
# Candidates are taken from this part of the least share wanted, as the first count is rough.
CANDIDATE_SHARE = 0.6
# What follows the sample's name in that of a file of reads, as in S1_R1_001.fastq.gz.
AFTER_SAMPLE = re.compile(r"([._]R?[12](_001)?)?(\.f(ast|n)?[aq])?(\.(b?gz|bz2|xz|zst))?$", re.I)
# Reads are of another species if under this share of them align, and cover under this share.
SPECIES_MIN_SHARE = 0.2
# Reads are noisy if this share of their bases differs from every allele.
NOISY_SHARE = 0.04
LONG_READ_BASES = 500


class Sample(NamedTuple):
    """What a run has seen of one sample."""

    name: str
    n_reads: int
    n_aligned: int
    depth: float
    """The median, over the bases that have reads."""
    masked_share: float


class _Look(NamedTuple):
    """What the first pass has seen of one sample."""

    evidence: judge.Evidence
    n_reads: int
    n_aligned: int
    read_length: float


class Calls(Variants):
    """The variants of `call`, and where it could not look."""

    mask: list[masking.Masked]
    """In the reference's order."""
    sample_facts: list[Sample]


def call(
    reads: Input | Iterable[Input] | Mapping[Any, Input | Iterable[Input]],
    ref_fasta: Target | None = None,
    *,
    consensus: Target | None = None,
    graph: Target | None = None,
    mask: Target | None = None,
    sample: str | None = None,
    min_af: float = MIN_AF,
    ploidy: int = 2,
    circular: bool = False,
    k: int | None = None,
    d: int | None = None,
    memory: int | str | None = None,
    tmp_dir: str | None = None,
    threads: int | None = None,
) -> Calls:
    """Call variants from one sample's files of reads, or from a mapping of samples to theirs.

    A sample under the key None is named for its first file. The other arguments are the command's
    options. The result also has `mask`.
    """
    if (ref_fasta is None) == (consensus is None):
        raise UsageError("give either a reference as ref_fasta, or a file to write as consensus")
    if ploidy not in (1, 2) or not 0 <= min_af <= 1:
        raise UsageError(f"ploidy is 1 or 2, and min_af a share; not {ploidy} and {min_af}")
    if d is not None and d < 1:
        raise UsageError(f"d is at least 1, not {d}")
    reads = _by_sample(reads if isinstance(reads, Mapping) else {sample or None: reads})
    if not reads:
        raise UsageError("no sample is given")
    assembler = assembly.Assembler(k if k is None else checked_k(k), d or 2, memory, tmp_dir)
    with using_threads(threads), using_threads(Budget(memory).threads), recording() as read:
        is_one = len(reads) == 1
        samples = {name: Queries(x, True, may_be_empty=not is_one) for name, x in reads.items()}
        if consensus is None:
            assert ref_fasta is not None
            names, bases = _reference(ref_fasta)
        else:
            names, bases = _consensus(list(samples.values()), assembler)
        bases = Texts(AS_VCF[bases.pool], bases.offsets)
        variation, looks = _candidates(samples, names, bases, assembler, min_af, circular)
        bubbles = _bubbles(variation.graph, variation, bases)
        covers = [masking.Covered(bases, variation, graph is not None) for _ in samples]
        calls = _judged(bubbles, samples, looks, covers, min_af, ploidy)
        _add_mask(calls, bases, looks, covers)
        if consensus is not None:
            assert bubbles.reference
            write_consensus(bubbles.reference, consensus)
        if graph is not None:
            depths = np.sum([cover.segment_depths for cover in covers], axis=0)
            bubbles = _bubbles(supplied(variation.graph, depths), variation, bases)
            write(bubbles, graph, format="gfa", colour="type")
        if mask is not None:
            with outputs(mask) as (out,):
                write_mask(calls.mask, calls.header, out)
    calls.graph = with_inputs(calls.graph, read)
    progress.tell(*_summary(calls, consensus is not None))
    return calls


def _by_sample(reads: Mapping[Any, Input | Iterable[Input]]) -> dict[str, list[Input]]:
    samples = {}
    for key, given in reads.items():
        files = files_of(given)
        name = sample_of(files[0] if files else "") if key is None else key
        if name in samples:
            raise UsageError(f"two samples are named {quoted(name)}; name the first with --sample")
        samples[name] = files
    return samples


def sample_of(file: Any) -> str:
    """Name a sample for its first file of reads."""
    path = os.fspath(file) if isinstance(file, str | os.PathLike) else "-"
    path = "" if path == "-" or path.startswith("/dev/") else path
    return AFTER_SAMPLE.sub("", os.path.basename(path)) or "sample"


def _reference(file: Target) -> tuple[Texts, Texts]:
    """Return the names and bases of the sequences that have some."""
    source, names, bases = read_genome(file)
    if not len(bases.pool):
        raise InputError(located(source, None, "has no bases"))
    return names.take(bases.sizes() > 0), bases.take(bases.sizes() > 0)


def _consensus(samples: list[Queries], assembler: assembly.Assembler) -> tuple[Texts, Texts]:
    lengths = [x.bases.sizes().mean() for reads in samples if (x := next(reads.batches(), None))]

    def texts(k: int) -> Iterator[bytes]:
        return (text for reads in samples for text in kmer_texts(reads, k))

    graph = assembler.fitting(min(lengths, default=0)).graph(texts, collapse=True)
    names, bases = assembly.consensus(graph)
    if not len(names):
        raise InputError(f"the reads assemble into nothing of {assembly.CONSENSUS_MIN_BASES} bases")
    return names, bases


def _candidates(
    samples: Mapping[str, Queries],
    names: Texts,
    bases: Texts,
    assembler: assembly.Assembler,
    min_af: float,
    circular: bool,
) -> tuple[candidates.VariationGraph, list[_Look]]:
    segments = {str(n): sequence for n, sequence in enumerate(bases)}
    loops = [(name, "+", name, "+", 0) for name in segments if circular]
    aligner = Aligner(Graph.from_links(segments, loops))
    changes, looks = set[Change](), []
    for reads in samples.values():
        with progress.task("Finding candidates"):
            pileup = Pileup(bases, aligner, reads.batches())
            own = set(candidates.in_reads(pileup, CANDIDATE_SHARE * min(min_af, MIN_AF)))
            changes.update(candidates.over_origins(pileup) if circular else ())
        length = pileup.n_bases / max(pileup.n_reads, 1)
        if pileup.n_aligned:
            graph = assembler.fitting(length).graph(partial(kmer_texts, reads))
            own.update(candidates.in_contigs(bases, aligner, assembly.contigs(graph, aligner)))
        changes.update(x for x in own if candidates.is_plausible(pileup, x))
        evidence = judge.Evidence(ErrorRates.fit(pileup), pileup.depths, pileup.in_repeat)
        looks.append(_Look(evidence, pileup.n_reads, pileup.n_aligned, length))
    return candidates.VariationGraph(names, bases, changes, circular), looks


def _bubbles(graph: Graph, variation: candidates.VariationGraph, bases: Texts) -> Bubbles:
    found = find_superbubbles(graph, weak=True)
    reference = replace(Reference.of_paths(found.forest, variation.paths), given=bases)
    return Bubbles.of(*place(found.forest, reference), found.options)


def _judged(
    bubbles: Bubbles,
    samples: Mapping[str, Queries],
    looks: list[_Look],
    covers: list[masking.Covered],
    min_af: float,
    ploidy: int,
) -> Calls:
    aligner, evidence = Aligner(bubbles.graph, counts_ties=False), [x.evidence for x in looks]
    walks = {
        name: cover.trimmed(aligner.batches(reads.batches()))
        for (name, reads), cover in zip(samples.items(), covers, strict=True)
    }

    def make_judge(loci: Loci) -> Judge:
        return Judge(judge.FILTERS, partial(judge.verdicts, loci, evidence, min_af, ploidy), ploidy)

    with progress.task("Counting the reads of each allele"):
        finder = VariantFinder(bubbles, atomize=True, reads=walks, judge=make_judge)
        return Calls(bubbles.graph, finder.header, finder.all_records())


def _add_mask(
    calls: Calls, bases: Texts, looks: list[_Look], covers: list[masking.Covered]
) -> None:
    calls.mask, calls.sample_facts = [], []
    names, in_gap = calls.header.chroms, candidates.gaps_of(bases)
    for n, (name, look, cover) in enumerate(zip(calls.header.samples, looks, covers, strict=True)):
        is_filtered, depths = masking.filtered(bases, calls.batch, n), cover.depths()
        reasons = cover.reasons(in_gap, look.evidence.in_repeat, is_filtered)
        calls.mask += masking.intervals(names, bases, name, reasons)
        depth = float(np.median(depths[depths > 0])) if depths.any() else 0.0
        masked_share = int(np.count_nonzero(reasons)) / len(reasons)
        facts = Sample(name, look.n_reads, look.n_aligned, depth, masked_share)
        calls.sample_facts.append(facts)
        if problem := _problem(facts, look.read_length, cover.n_edits / max(cover.n_columns, 1)):
            warn(f"sample {quoted(name)} {problem}")
    order = {name: n for n, name in enumerate(names)}
    calls.mask.sort(key=lambda row: (order[row.chrom], row.start))


def _problem(sample: Sample, read_length: float, error_rate: float) -> str | None:
    """Say what will make the calls few or poor."""
    if not sample.n_reads:
        return "has no reads, and so no genotypes"
    if (
        sample.n_aligned < SPECIES_MIN_SHARE * sample.n_reads
        and sample.masked_share > 1 - SPECIES_MIN_SHARE
    ):
        return (
            f"has only {sample.n_aligned / sample.n_reads:.1%} of its reads on the reference: "
            "is it of another species? With no close reference, use --consensus FILE"
        )
    if read_length > LONG_READ_BASES and error_rate > NOISY_SHARE:
        return (
            f"has noisy long reads: {error_rate:.0%} of their bases are errors. "
            "Such reads need a mapper, and a caller made for them"
        )
    if sample.depth < masking.LEAST_DEPTH:
        return (
            f"has too little depth: about {sample.depth:.0f} reads for each base, "
            f"and under {masking.LEAST_DEPTH} many variants are missed"
        )
    return None


def _summary(calls: Calls, is_consensus: bool) -> list[progress.Row]:
    rows, lengths = [], calls.header.lengths.values
    if is_consensus:
        rows.append(("consensus", f"{lengths.sum():,} bp in {counted(len(lengths), 'sequence')}"))
    for name, n_reads, n_aligned, depth, masked in calls.sample_facts:
        reads = f"{counted(n_reads, 'read')}, {n_aligned / max(n_reads, 1):.0%} aligned"
        rows.append(("sample", f"{name}: {reads}, depth {depth:,.0f}"))
        rows.append(("masked", f"{masked:.1%} of the reference could not be called"))
    counts = Counter({"PASS": 0})
    counts.update(name for verdict in calls["filter"] for name in verdict.split(";"))
    return [*rows, ("variants", ", ".join(f"{n:,} {name}" for name, n in counts.items()))]
