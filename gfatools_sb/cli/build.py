"""Make the unipath graph of reads, through a succinct de Bruijn graph, and write it as GFA1."""

import argparse

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    add_memory_options,
    at_least,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `build`."""
    parser.add_argument(
        "reads",
        nargs="+",
        metavar="READS",
        help="FASTA or FASTQ files, compressed or not, or - for standard input",
    )
    frame.add_output_arguments(parser, frame.OF_GRAPHS)
    parser.add_argument(
        "-k", type=at_least(0), default=27, help="the k-mer length, from 3 to 63 (default: 27)"
    )
    parser.add_argument(
        "-d",
        type=at_least(1),
        default=3,
        help="keep the k-mers seen at least D times (default: 3; use 1 for genomes)",
    )
    parser.add_argument(
        "--forward-only",
        action="store_true",
        help="keep a k-mer apart from its reverse complement, as the paper does",
    )
    add_memory_options(parser)


def run(args: argparse.Namespace) -> None:
    """Build the graph and write it."""
    # Not even FASTA may replace FASTA here, which could be reads.
    with frame.opened(args, frame.OF_GRAPHS, kind="other") as (out,):
        graph = sb.build(
            args.reads,
            args.k,
            args.d,
            forward_only=args.forward_only,
            memory=args.memory,
            tmp_dir=args.tmp_dir,
        )
        sb.write(graph, out, format=args.format)
    frame.summarise(args, None, *next_step.after_building(args))
