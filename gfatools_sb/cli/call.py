"""Call variants from reads, with no mapper: on a reference, or on the reads' own consensus."""

import argparse
import os
import re

from gfatools_sb.api.call import Called, Settings, call
from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import SampleReads, add_memory_options, add_output_option, at_least
from gfatools_sb.errors import UsageError, counted, quoted
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.sequences import read_genome
from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.reads import Reads
from gfatools_sb.writers.choose import write_format
from gfatools_sb.writers.output import Planned, outputs

# What follows the sample's name in that of a file of reads, as in S1_R1_001.fastq.gz.
AFTER_SAMPLE = re.compile(r"([._]R?[12](_001)?)?(\.f(ast|n)?[aq])?(\.(b?gz|bz2|xz|zst))?$", re.I)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument(
        "files",
        nargs="*",
        metavar="READS",
        help="one sample's FASTA or FASTQ files, compressed or not, or - for standard input",
    )
    add_output_option(parser)
    parser.add_argument("--sample", metavar="NAME", help="its name (default: from the first file)")
    parser.add_argument(
        "--reads",
        action=SampleReads,
        default={},
        metavar="NAME=FILE[,FILE]",
        help="a sample and its reads (repeatable)",
    )
    reference = parser.add_mutually_exclusive_group(required=True)
    reference.add_argument("--ref-fasta", metavar="FILE", help="the reference genome")
    reference.add_argument(
        "--consensus", metavar="FILE", help="with no reference: make one, and write it here"
    )
    parser.add_argument(
        "--min-af",
        type=_share,
        default=Settings().min_af,
        metavar="SHARE",
        help="call alleles that have this share of some sample's depth (default: %(default)s)",
    )
    parser.add_argument("--graph", metavar="FILE", help="also write the annotated graph here")
    parser.add_argument(
        "-k", type=at_least(0), help="the k-mer length (default: by the reads' length and depth)"
    )
    parser.add_argument(
        "-d", type=at_least(1), help="keep the k-mers seen at least D times (default: by depth)"
    )
    add_memory_options(parser)


def run(args: argparse.Namespace) -> None:
    """Call, and write the VCF, the consensus and the graph together or not at all."""
    files = _files_by_sample(args)
    samples = {name: Reads(own, again=True) for name, own in files.items()}
    settings = Settings(args.k, args.d, args.min_af, args.memory, args.tmp_dir)
    more = [Planned(args.consensus, "consensus")] if args.consensus else []
    more += [Planned(args.graph, "graph")] if args.graph else []
    with (
        outputs(args.output, *more) as (out, *others),
        using_threads(Budget(args.memory).threads),
    ):
        reference = read_genome(args.ref_fasta) if args.ref_fasta else others.pop(0)
        batches = {name: reads.batches for name, reads in samples.items()}
        called = call(batches, reference, out, settings)
        for graph_out in others:
            write_format(called.bubbles, graph_out, "gfa", colour="type")
    if not args.quiet:
        display.summary([*_summary(called, samples), *next_step.after_vcf(args.output)])


def _share(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a share from 0 to 1")


def _files_by_sample(args: argparse.Namespace) -> dict[str, list[str]]:
    if not args.files:
        if not args.reads:
            raise UsageError("no reads are given: name their files, or use --reads NAME=FILE")
        return dict(args.reads)
    first = "" if args.files[0] == "-" or args.files[0].startswith("/dev/") else args.files[0]
    name = args.sample or AFTER_SAMPLE.sub("", os.path.basename(first)) or "sample"
    if name in args.reads:
        raise UsageError(f"two samples are named {quoted(name)}; name the first with --sample")
    return {name: args.files, **args.reads}


def _summary(called: Called, samples: dict[str, Reads]) -> list[Row]:
    rows, bubbles = [], called.bubbles
    for name, stats in called.stats.items():
        reads = f"{counted(samples[name].n_records, 'read')} of {stats.length:,} bases"
        rows.append(("sample", f"{name}: {reads}, k-mer depth {stats.depth:,.0f}"))
    graph = f"{counted(bubbles.graph.n_segments, 'segment')} at -k {called.k} -d {called.d}"
    rows += [("clean graph", graph), ("bubbles", f"{len(bubbles):,}")]
    rows += bubbles.reference.remarks if bubbles.reference else []
    verdicts = (f"{n:,} {name}" for name, n in called.verdicts.items() if n or name == "PASS")
    return [*rows, ("variants", ", ".join(verdicts))]
