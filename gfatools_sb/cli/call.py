"""Call variants from reads, with no mapper: on a reference, or on the reads' own consensus."""

import argparse
from collections import Counter

from gfatools_sb.api.call import MIN_AF, Calls, call, sample_of
from gfatools_sb.api.write import write
from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import SampleReads, add_memory_options, add_output_option, at_least
from gfatools_sb.errors import UsageError, counted, quoted
from gfatools_sb.writers.guards import Kind
from gfatools_sb.writers.mask import write_mask
from gfatools_sb.writers.output import Planned, outputs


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
        default=MIN_AF,
        metavar="SHARE",
        help="call alleles that have this share of some sample's depth (default: %(default)s)",
    )
    parser.add_argument(
        "--ploidy",
        type=int,
        choices=(1, 2),
        default=2,
        help="with 1, genotypes are haploid, and a mixed site has none (default: 2)",
    )
    parser.add_argument(
        "--circular", action="store_true", help="the reference's sequences are circles"
    )
    parser.add_argument(
        "--mask", metavar="FILE", help="write as BED where nothing could be called, and why"
    )
    parser.add_argument("--graph", metavar="FILE", help="also write the annotated graph here")
    parser.add_argument(
        "-k",
        type=at_least(0),
        help="the assembly's k-mer length (default: 31, or less for short reads)",
    )
    parser.add_argument(
        "-d", type=at_least(1), help="assemble the k-mers seen at least D times (default: 2)"
    )
    add_memory_options(parser)


def run(args: argparse.Namespace) -> None:
    """Call, and write all the outputs together or not at all."""
    files = _files_by_sample(args)
    kinds: dict[str, Kind] = {"consensus": "consensus", "graph": "graph", "mask": "other"}
    more = {x: Planned(path, kind) for x, kind in kinds.items() if (path := getattr(args, x))}
    names = "min_af", "ploidy", "circular", "k", "d", "memory", "tmp_dir"
    with outputs(args.output, *more.values()) as (out, *others):
        opened = dict(zip(more, others, strict=True))
        options = {name: getattr(args, name) for name in names}
        options |= {name: opened.get(name) for name in ("consensus", "graph")}
        calls = call(files, args.ref_fasta, **options)
        write(calls, out, format="vcf")
        if args.mask:
            write_mask(calls.mask, calls.header, opened["mask"])
    if not args.quiet:
        display.summary([*_summary(calls, bool(args.consensus)), *next_step.after_vcf(args.output)])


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
    name = args.sample or sample_of(args.files[0])
    if name in args.reads:
        raise UsageError(f"two samples are named {quoted(name)}; name the first with --sample")
    return {name: args.files, **args.reads}


def _summary(calls: Calls, is_consensus: bool) -> list[Row]:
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
