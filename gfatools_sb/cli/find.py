"""Write a report of the bubbles."""

import argparse
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, BinaryIO

from gfatools_sb import plugins
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.cli import detection, filters, selection
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import (
    SampleReads,
    add_graph_arguments,
    add_output_option,
    add_sequences_option,
    at_least,
)
from gfatools_sb.cli.reading import open_report, read_with_sequences
from gfatools_sb.errors import UsageError, counted
from gfatools_sb.writers.choose import format_of, write_format
from gfatools_sb.writers.guards import kind_of
from gfatools_sb.writers.output import Planned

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
    add_output_option(parser)
    parser.add_argument(
        "--format",
        metavar="NAME",
        help=f"{', '.join(plugins.BUILT_IN['writers'])} or a plugin's "
        "(default: by the suffix of -o, or else bed)",
    )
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
    parser.add_argument(
        "--reads",
        action=SampleReads,
        default={},
        metavar="NAME=FILE[,FILE]",
        help="in VCF, a sample whose reads, or GAF, are counted for each allele (repeatable)",
    )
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
    with warnings.catch_warnings(action="ignore"):  # a broken plugin is for `run` to tell of
        format = [format_of(["", *seen.output][-1]) or "bed", *seen.format][-1]
        if format in plugins.BUILT_IN["writers"] and not seen.help:
            return
        for entry in plugins.entries("writers"):
            if entry.entry_point and (seen.help or entry.name == format):
                _declare(parser, entry)


def _declare(parser: argparse.ArgumentParser, entry: plugins.Entry) -> None:
    group = parser.add_argument_group(f"--format {entry.name}")
    with plugins.answerable("writers", entry.name):
        declared = dict(getattr(entry.load(), "options", {}))
        for name, settings in declared.items():
            # Where `find` has a flag of that name, the writer gets its value.
            with suppress(argparse.ArgumentError):
                flag = "--" + name.replace("_", "-")
                group.add_argument(flag, **{"default": None, **settings, "dest": name})
    parser.set_defaults(plugin_options=list(declared))


def run(args: argparse.Namespace) -> None:
    """Detect, and write in the chosen format."""
    format = args.format or format_of(args.output) or "bed"
    plugins.load("writers", format)
    names = [*FORMAT_OPTIONS, *args.plugin_options]
    options = {name: value for name in names if (value := getattr(args, name)) not in (None, {})}
    for name in options:
        if name not in args.plugin_options and format not in FORMAT_OPTIONS[name]:
            formats = " or ".join(FORMAT_OPTIONS[name])
            raise UsageError(f"--{name.replace('_', '-')} goes with --format {formats}")

    selects = selection.is_given(args)
    if args.context and not selects:
        raise UsageError("--context goes with --near or --region")
    again = format not in TOPOLOGY_ONLY or detection.reads_again(args)
    again = again or selects or bool(args.consensus)
    if not again:
        bytes(REUSED_BLOCK_BYTES)
    wanted = filters.filter_of(args)
    makes_consensus = args.consensus and not (args.ref or args.ref_fasta)
    more = [Planned(args.consensus, "consensus")] if makes_consensus else []
    with open_report(args, *more, kind=kind_of(format)) as (out, *consensus):
        graph = read_with_sequences(args, again=again)
        bubbles = detection.find_bubbles(graph, args, next(iter(consensus), args.consensus))
        if selects:
            bubbles = selection.selection_of(bubbles, args).rows_of(bubbles, args.context)
        bubbles = wanted.apply(bubbles)
        remarks = _write(bubbles, out, format, options)
    detection.summarise(bubbles, args, *remarks, format=format)


def _write(bubbles: Bubbles, out: BinaryIO, format: str, options: dict[str, Any]) -> list[Row]:
    """Write, and return what the summary should say of that."""
    if format != "vcf":
        write_format(bubbles, out, format, **options)
        return []
    from gfatools_sb.writers.vcf import finder_of, write_found

    finder = finder_of(bubbles, **options)
    write_found(finder, out)
    if not finder.haplotypes or not (n_places := len(finder.haplotypes.forks_outside)):
        return []
    advice = "if a dead end hides one, try --ignore-tips BP"
    advice += "" if bubbles.options.tangles else "; for loops and inversions, --tangles"
    places = counted(n_places, "place")
    return [("no record", f"the paths differ at {places} where no bubble is: {advice}")]
