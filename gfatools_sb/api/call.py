"""From reads to variants.

Each sample's reads and its assembly are aligned to the reference, which gives candidates. Those and
the reference make a graph. The reads are aligned to that, and its bubbles are judged by them.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gfatools_sb import progress
from gfatools_sb.annotators.reference import place
from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.calling import assembly, candidates, judge, mask
from gfatools_sb.calling.error_rates import ErrorRates
from gfatools_sb.calling.pileup import Pileup
from gfatools_sb.errors import InputError, UsageError, quoted, warn
from gfatools_sb.graph.bases import AS_VCF
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input, Queries, files_of
from gfatools_sb.readers.sequences import read_genome
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.builder import checked_k
from gfatools_sb.unipath.reads import kmer_texts
from gfatools_sb.variants.changes import Change
from gfatools_sb.variants.records import Judge, VariantFinder
from gfatools_sb.variants.table import Variants
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.writers.fasta import write_consensus
from gfatools_sb.writers.output import Target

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


class Calls(Variants):
    """The variants of `call`, and where it could not look."""

    bubbles: Bubbles
    """Those of the graph of the reference and all candidates."""
    mask: list[mask.Masked]
    sample_facts: list[Sample]


def call(
    reads: Input | Iterable[Input] | Mapping[str, Input | Iterable[Input]],
    ref_fasta: Target | None = None,
    *,
    consensus: Target | None = None,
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

    The other arguments are the command's options. The result also has `mask`.
    """
    if (ref_fasta is None) == (consensus is None):
        raise UsageError("give either a reference as ref_fasta, or a file to write as consensus")
    if ploidy not in (1, 2) or not 0 <= min_af <= 1:
        raise UsageError(f"ploidy is 1 or 2, and min_af a share; not {ploidy} and {min_af}")
    if not isinstance(reads, Mapping):
        files = files_of(reads)
        reads = {sample or sample_of(files[0] if files else ""): files}
    assembler = assembly.Assembler(k if k is None else checked_k(k), d or 2, memory, tmp_dir)
    with using_threads(threads), using_threads(Budget(memory).threads), recording() as read:
        is_one = len(reads) == 1
        samples = {name: Queries(x, True, may_be_empty=not is_one) for name, x in reads.items()}
        if consensus is None:
            assert ref_fasta is not None
            _, names, bases = read_genome(ref_fasta)
        else:
            names, bases = _consensus(list(samples.values()), assembler)
        bases = Texts(AS_VCF[bases.pool], bases.offsets)
        calls = _calls(samples, names, bases, assembler, min_af, ploidy, circular)
        if consensus is not None:
            assert calls.bubbles.reference
            write_consensus(calls.bubbles.reference, consensus)
    calls.graph = calls.bubbles.graph = with_inputs(calls.graph, read)
    return calls


def sample_of(file: Any) -> str:
    """Name a sample for its first file of reads."""
    path = os.fspath(file) if isinstance(file, str | os.PathLike) else "-"
    path = "" if path == "-" or path.startswith("/dev/") else path
    return AFTER_SAMPLE.sub("", os.path.basename(path)) or "sample"


def _consensus(samples: list[Queries], assembler: assembly.Assembler) -> tuple[Texts, Texts]:
    lengths = [x.bases.sizes().mean() for reads in samples if (x := next(reads.batches(), None))]

    def texts(k: int) -> Iterator[bytes]:
        return (text for reads in samples for text in kmer_texts(reads, k))

    graph = assembler.fitting(min(lengths, default=0)).graph(texts, collapse=True)
    names, bases = assembly.consensus(graph)
    if not len(names):
        raise InputError(f"the reads assemble into nothing of {assembly.CONSENSUS_MIN_BASES} bases")
    return names, bases


def _calls(
    samples: Mapping[str, Queries],
    names: Texts,
    bases: Texts,
    assembler: assembly.Assembler,
    min_af: float,
    ploidy: int,
    circular: bool,
) -> Calls:
    segments = {str(n): sequence for n, sequence in enumerate(bases)}
    loops = [(name, "+", name, "+", 0) for name in segments if circular]
    aligner = Aligner(Graph.from_links(segments, loops))
    changes, evidence, first_looks = set[Change](), [], []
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
        evidence.append(judge.Evidence(ErrorRates.fit(pileup), pileup.depths, pileup.in_repeat))
        first_looks.append((pileup.n_reads, pileup.n_aligned, length))

    variation = candidates.VariationGraph(names, bases, changes, circular)
    found = find_superbubbles(variation.graph, weak=True)
    reference = replace(Reference.of_paths(found.forest, variation.paths), given=bases)
    bubbles = Bubbles.of(*place(found.forest, reference), found.options)
    aligner = Aligner(variation.graph, counts_ties=False)
    covers = {name: mask.Covered(bases, variation) for name in samples}
    walks = {x: covers[x].trimmed(aligner.batches(reads.batches())) for x, reads in samples.items()}

    def make_judge(loci: Any) -> Judge:
        return Judge(judge.FILTERS, partial(judge.verdicts, loci, evidence, min_af, ploidy), ploidy)

    with progress.task("Counting the reads of each allele"):
        finder = VariantFinder(bubbles, atomize=True, reads=walks, judge=make_judge)
        calls = Calls(variation.graph, finder.header, finder.all_records())

    calls.bubbles, calls.mask, calls.sample_facts = bubbles, [], []
    in_gap = candidates.gaps_of(bases)
    for (name, cover), seen, look in zip(covers.items(), evidence, first_looks, strict=True):
        reasons, depths = cover.reasons(in_gap, seen.in_repeat), cover.depths()
        calls.mask += mask.intervals(names, bases, name, reasons)
        depth = float(np.median(depths[depths > 0])) if depths.any() else 0.0
        facts = Sample(name, *look[:2], depth, np.count_nonzero(reasons) / len(reasons))
        calls.sample_facts.append(facts)
        if problem := _problem(facts, look[2], cover.n_edits / max(cover.n_columns, 1)):
            warn(f"sample {quoted(name)} {problem}")
    return calls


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
    if sample.depth < mask.LEAST_DEPTH:
        return (
            f"has too little depth: about {sample.depth:.0f} reads for each base, "
            f"and under {mask.LEAST_DEPTH} many variants are missed"
        )
    return None
