"""Put genes, genomes or reads on the graph, and write where they lie."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.options import add_graph_arguments, add_output_option, add_sequences_option
from gfatools_sb.cli.reading import graph_rows, open_report, read_with_sequences
from gfatools_sb.graph.texts import Texts
from gfatools_sb.parallel import ordered_map
from gfatools_sb.readers.queries import announced
from gfatools_sb.walks.aligner import MIN_IDENTITY, Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of
from gfatools_sb.writers.walks import KINDS, WalkWriter, format_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    parser.add_argument(
        "queries", nargs="+", metavar="SEQUENCES", help="FASTA or FASTQ files, or GAF to convert"
    )
    add_output_option(parser)
    parser.add_argument(
        "--format",
        choices=KINDS,
        help="fasta has the graph's own bases, and gfa the graph with each piece as a path "
        "(default: by the suffix of -o, or else gaf)",
    )
    parser.add_argument(
        "--min-identity",
        type=_share,
        default=MIN_IDENTITY,
        metavar="SHARE",
        help=f"leave out pieces with a smaller share of matches (default: {MIN_IDENTITY})",
    )
    parser.add_argument(
        "--all", action="store_true", help="also a query's other places, as for a gene's copies"
    )
    add_sequences_option(parser)


@dataclass
class _Tally:
    """Counts of the queries that have a line, and of the lines."""

    aligned: int = 0
    in_pieces: int = 0
    other_places: int = 0

    def add(self, found: Alignments) -> None:
        primary = found.queries[~found.is_secondary]
        n_pieces = np.bincount(primary - primary[:1])
        self.aligned += int(np.count_nonzero(n_pieces))
        self.in_pieces += int(np.count_nonzero(n_pieces > 1))
        self.other_places += found.n_rows - len(primary)


def run(args: argparse.Namespace) -> None:
    """Align and write, a batch at a time."""
    format, tally = format_for(args.output, args.format), _Tally()
    aligners: list[Aligner] = []  # GAF alone needs none

    def aligner() -> Aligner:
        aligners.append(Aligner(graph, args.min_identity, args.all))
        return aligners[0]

    def batches() -> Iterator[Alignments]:
        for found in alignments_of(graph, args.queries, aligner=aligner):
            tally.add(found)
            yield found

    with open_report(args, kind=KINDS[format]) as (out,):
        # A wrong name should not wait for the graph. Standard input is announced only once.
        if named := [file for file in args.queries if file != "-"]:
            announced(named)
        graph = read_with_sequences(args)
        writer = WalkWriter(graph, format)
        lines: Iterator[Texts] = ordered_map(writer.lines, batches())
        writer.write(lines, out)
    if args.quiet:
        return

    n_absent = sum(each.n_queries - each.n_aligned for each in aligners)
    rows = [*graph_rows(graph), ("queries", f"{tally.aligned + n_absent:,}")]
    rows += [("not in graph", f"{n_absent:,}"), ("in pieces", f"{tally.in_pieces:,}")]
    rows += [("other places", f"{tally.other_places:,}")] if args.all else []
    if n_bounded := sum(each.n_bounded for each in aligners):
        rows.append(("cut short", f"{n_bounded:,}, in tangles: a better walk may exist"))
    display.summary(rows + (next_step.after_aligning(graph, args, format) if tally.aligned else []))


def _share(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a share from 0 to 1, such as 0.9")
