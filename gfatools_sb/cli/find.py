"""Write a report of the bubbles."""

import argparse
import warnings
from collections.abc import Sequence
from contextlib import suppress

import gfatools_sb as sb
from gfatools_sb import plugins
from gfatools_sb.cli import detection, filters, frame, selection
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_reads_option,
    add_sequences_option,
    at_least,
    declare,
)
from gfatools_sb.errors import UsageError

# The formats that each of their options belongs to.
FORMAT_OPTIONS = {
    "colour": ("csv", "gfa", "svg", "png"),
    "sample": ("multiqc", "vcf"),
    "atomize": ("vcf",),
    "reads": ("vcf",),
    "max_alleles": ("fasta", "vcf"),
    "flank": ("fasta",),
}
# These need only the topology, so a piped graph is not copied to disk for them.
TOPOLOGY_ONLY = ("bed", "json", "csv", "multiqc")
# Once glibc has freed a block of this size, the most that it takes note of, it reuses smaller ones
# and the kernel need not clear new pages. That saves a tenth of the time, for some 15 MiB.
REUSED_BLOCK_BYTES = 31 << 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    frame.add_output_arguments(parser, frame.OF_BUBBLES)
    parser.add_argument(
        "--sample",
        metavar="NAME",
        help="the sample's name in MultiQC or VCF (default: from GRAPH's path)",
    )
    detection.add_colour_option(parser)
    add_sequences_option(parser)
    parser.add_argument(
        "--max-alleles",
        type=at_least(1),
        metavar="N",
        help="in FASTA, a bubble with more paths gives only its shortest, longest and "
        "best-covered; in VCF, N of its routes (default: 100)",
    )
    parser.add_argument(
        "--flank",
        type=at_least(0),
        metavar="BP",
        help="in FASTA, bases to add from the entrance and the exit (default: the overlap)",
    )
    parser.add_argument(
        "--consensus",
        metavar="FILE",
        help="write the best-covered path of each chain here, and take that as the reference",
    )
    parser.add_argument(
        "--atomize",
        action="store_true",
        default=None,
        help="in VCF, write each SNP and indel once, as its own record",
    )
    add_reads_option(parser, "in VCF, a sample whose reads, or GAF, are counted for each allele")
    selection.add_selection_options(parser)
    filters.add_filter_options(parser)
    detection.add_detection_options(parser)
    parser.set_defaults(plugin_options=[])


def add_plugin_arguments(parser: argparse.ArgumentParser, argv: Sequence[str]) -> None:
    """Add the options of the installed writer that `argv` chooses; for help, those of them all."""
    glance = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for flags in (["--format"], ["-o", "--output"], ["-h", "--help"]):
        glance.add_argument(*flags, nargs="?", const="", action="append", default=[])
    seen = glance.parse_known_args(argv)[0]
    # A broken plugin and a wrong format are for `run` to tell of.
    with warnings.catch_warnings(action="ignore"), suppress(UsageError):
        last = argparse.Namespace(output=["", *seen.output][-1], format=[None, *seen.format][-1])
        if (
            format := frame.format_of(last, frame.OF_BUBBLES)
        ) in frame.OF_BUBBLES and not seen.help:
            return
        for entry in plugins.entries("writers"):
            if entry.entry_point and (seen.help or entry.name == format):
                with plugins.answerable("writers", entry.name):
                    names = declare(parser, f"--format {entry.name}", entry.load())
                parser.set_defaults(plugin_options=names)


def run(args: argparse.Namespace) -> None:
    """Detect, and write in the chosen format."""
    format = frame.format_of(args, frame.OF_BUBBLES)
    names = [*FORMAT_OPTIONS, *args.plugin_options]
    options = {name: value for name in names if (value := getattr(args, name)) not in (None, {})}
    for name in options:
        if name not in args.plugin_options and format.rstrip("12") not in FORMAT_OPTIONS[name]:
            formats = " or ".join(FORMAT_OPTIONS[name])
            raise UsageError(f"--{name.replace('_', '-')} goes with --format {formats}")

    needs_more = args.region or args.near or args.consensus or detection.reads_again(args)
    if topology_only := format in TOPOLOGY_ONLY and not needs_more:
        bytes(REUSED_BLOCK_BYTES)
    wanted = filters.filter_of(args)
    made = None if args.ref or args.ref_fasta else args.consensus
    with frame.opened(args, frame.OF_BUBBLES, (made, "consensus")) as (out, *consensus):
        bubbles = detection.find_bubbles(
            frame.read(args, topology_only),
            args,
            consensus=next(iter(consensus), args.consensus),
            region=args.region,
            near=args.near,
            context=args.context,
        )
        bubbles = wanted.apply(bubbles)
        sb.write(bubbles, out, format=format, **options)
    detection.summarise(bubbles, args)
