"""From reads to their unipath graph."""

import os
from collections.abc import Iterable

from gfatools_sb import progress
from gfatools_sb.errors import counted
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.unipath.budget import spell_size
from gfatools_sb.unipath.builder import Built, build_with_facts
from gfatools_sb.unipath.reads import Reads


def build(
    reads: Input | Iterable[Input],
    k: int = 27,
    d: int = 3,
    *,
    forward_only: bool = False,
    memory: int | str | None = None,
    tmp_dir: str | os.PathLike[str] | None = None,
    threads: int | None = None,
) -> Graph:
    """Return the unipath graph of the k-mers that the reads hold at least `d` times.

    `reads` is a FASTA or FASTQ file (a path or an open file, compressed or not), or several. Both
    strands count together, unless `forward_only`. `memory` caps what the build takes, in bytes or
    like `"4G"`; partitions that do not fit wait in `tmp_dir`.
    """
    with using_threads(threads), recording() as read:
        inputs = Reads(reads)
        built = build_with_facts(inputs.batches, k, d, forward_only, memory, tmp_dir)
    built.graph.origin.inputs, built.graph.origin.most_threads = tuple(read), built.threads
    progress.tell(*_summary(built, inputs.n_records, k, d))
    return built.graph


def _summary(built: Built, n_reads: int, k: int, d: int) -> list[progress.Row]:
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
