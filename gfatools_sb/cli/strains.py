"""Tell how many strains the samples hold, in what shares, and which alleles each has."""

import argparse
from typing import Any

import gfatools_sb as sb
from gfatools_sb.cli import frame
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_reads_option,
    add_sequences_option,
    at_least,
)
from gfatools_sb.errors import UsageError

FORMATS = ("tsv", "fasta", "gfa", "gfa1", "gfa2", "vcf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, FORMATS)
    add_reads_option(parser, "a sample and its reads, or GAF; by default the graph's depths")
    parser.add_argument("--strains", type=at_least(1), metavar="N", help="fix their number")
    add_sequences_option(parser)
    group = parser.add_argument_group("for VCF")
    reference = group.add_mutually_exclusive_group()
    reference.add_argument(
        "--ref",
        action="append",
        default=[],
        metavar="NAME",
        help="a path of the graph (repeatable)",
    )
    reference.add_argument("--ref-fasta", metavar="FILE", help="a genome")
    reference.add_argument(
        "--consensus", metavar="FILE", help="make a reference, and write it here"
    )
    group.add_argument("--atomize", action="store_true", help="a record for each SNP and indel")


def run(args: argparse.Namespace) -> None:
    """Fit, and write the shares, the sequences or the variants."""
    format = frame.format_of(args, FORMATS)
    if args.atomize and format != "vcf":
        raise UsageError("--atomize goes with --format vcf")
    # This GFA lacks the input's paths and tags, so it may not replace the input.
    kind: Any = "other" if format.startswith("gfa") else None
    with frame.opened(args, FORMATS, (args.consensus, "consensus"), kind=kind) as (out, *consensus):
        frame.protect(*(file for files in args.reads.values() for file in files))
        graph = frame.read(args)
        found = sb.strains(
            graph,
            args.reads,
            args.strains,
            ref=args.ref,
            ref_fasta=args.ref_fasta,
            consensus=next(iter(consensus), None),
        )
        sb.write(found, out, format=args.format, atomize=args.atomize)
    frame.summarise(args, graph, *found.remarks)
