"""Call variants from reads, with no mapper: on a reference, or on the reads' own consensus."""

import argparse
from typing import Any

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    add_memory_options,
    add_reads_option,
    at_least,
    default_of,
    share,
)
from gfatools_sb.errors import UsageError, quoted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument(
        "files",
        nargs="*",
        metavar="READS",
        help="one sample's FASTA or FASTQ files, compressed or not, or - for standard input",
    )
    frame.add_output_arguments(parser, frame.OF_VARIANTS)
    parser.add_argument("--sample", metavar="NAME", help="its name (default: from the first file)")
    add_reads_option(parser, "a sample and its reads")
    reference = parser.add_mutually_exclusive_group(required=True)
    reference.add_argument("--ref-fasta", metavar="FILE", help="the reference genome")
    reference.add_argument(
        "--consensus", metavar="FILE", help="with no reference: make one, and write it here"
    )
    parser.add_argument(
        "--min-af",
        type=share,
        default=default_of(sb.call, "min_af"),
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
    parser.add_argument(
        "--graph", dest="graph_out", metavar="FILE", help="also write the annotated graph here"
    )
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
    if not (args.files or args.reads):
        raise UsageError("no reads are given: name their files, or use --reads NAME=FILE")
    if args.files and args.sample in args.reads:
        raise UsageError(f"two samples are named {quoted(args.sample)}")
    reads = {args.sample or None: args.files, **args.reads} if args.files else args.reads
    more: dict[str, Any] = {
        "consensus": (args.consensus, "consensus"),
        "graph": (args.graph_out, "graph"),
        "mask": (args.mask, "other"),
    }
    given = [name for name, (path, _) in more.items() if path is not None]
    names = "min_af", "ploidy", "circular", "k", "d", "memory", "tmp_dir"
    with frame.opened(args, frame.OF_VARIANTS, *more.values()) as (out, *others):
        options = {name: getattr(args, name) for name in names}
        options.update(zip(given, others, strict=True))
        calls = sb.call(reads, args.ref_fasta, **options)
        sb.write(calls, out, format=args.format)
    frame.summarise(args, None, *next_step.after_vcf(args.output))
