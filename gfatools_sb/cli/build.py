"""Make the unipath graph of reads, through a succinct de Bruijn graph, and write it as GFA1."""

import argparse

from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import add_memory_options, add_output_option, at_least
from gfatools_sb.errors import counted
from gfatools_sb.parallel import using_threads
from gfatools_sb.unipath.budget import spell_size
from gfatools_sb.unipath.builder import Built, build_with_facts
from gfatools_sb.unipath.reads import Reads
from gfatools_sb.writers.graph import write_graph
from gfatools_sb.writers.output import outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `build`."""
    parser.add_argument(
        "reads",
        nargs="+",
        metavar="READS",
        help="FASTA or FASTQ files, compressed or not, or - for standard input",
    )
    add_output_option(parser)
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
    with outputs(args.output) as (output,):
        reads = Reads(args.reads)
        built = build_with_facts(
            reads.batches, args.k, args.d, args.forward_only, args.memory, args.tmp_dir
        )
        with using_threads(built.threads):
            write_graph(built.graph, output, "gfa1")
    if not args.quiet:
        rows = _summary(built, reads.n_records, args.k, args.d)
        display.summary([*rows, *next_step.after_building(args.output)])


def _summary(built: Built, n_reads: int, k: int, d: int) -> list[Row]:
    tally, size, graph = built.tally, built.size, built.graph
    lengths = graph.lengths
    rows = [
        ("reads", f"{n_reads:,}, with {counted(tally.n_kmers, f'{k}-mer')}"),
        ("solid k-mers", f"{tally.n_solid:,} of {tally.n_distinct:,} distinct, at -d {d}"),
        (
            "succinct graph",
            f"{size.n_bits / size.n_edges:.2f} bits per edge: {counted(size.n_edges, 'edge')}, "
            f"and {size.n_dummies:,} dummy edges whose bits are included",
        ),
        ("unipaths", f"{graph.n_segments:,}, with {counted(graph.n_links, 'link')}"),
        ("length", f"{lengths.sum():,} bp, N50 {graph.n50():,} bp, longest {lengths.max():,} bp"),
    ]
    if built.spilled_bytes:
        rows.append(("temporary files", spell_size(built.spilled_bytes)))
    return rows
