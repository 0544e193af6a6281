"""From sequences to their table of walks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from io import BytesIO
from typing import BinaryIO, cast

import numpy as np

from gfatools_sb import progress
from gfatools_sb.errors import UsageError, expect, quoted
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import encode
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import ordered_map, using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.text.rows import BLOCK_ROWS
from gfatools_sb.walks.aligner import MIN_IDENTITY, Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of
from gfatools_sb.walks.table import Walks, no_alignments
from gfatools_sb.writers.walks import WalkWriter


def align(
    graph: Graph,
    sequences: Input | Iterable[Input] | Mapping[str, str],
    *,
    min_identity: float = MIN_IDENTITY,
    all: bool = False,
    threads: int | None = None,
) -> Walks:
    """Align the sequences of files, or of a mapping from their names. GAF is read as it is."""
    expect(graph, Graph, "read")
    is_mapping = isinstance(sequences, Mapping)
    files = _as_fasta(cast(Mapping[str, str], sequences)) if is_mapping else sequences
    aligner = partial(Aligner, graph, min_identity, bool(all))
    with using_threads(threads), recording(graph.origin.inputs) as read:
        batches = list(alignments_of(graph, files, aligner=aligner, may_be_empty=True))
    return Walks(with_inputs(graph, read), Alignments.joined(batches or [no_alignments()]))


def write_walks(walks: Walks, out: BinaryIO, format: str) -> None:
    """Write the rows of a table."""
    writer = WalkWriter(walks.graph, format)
    blocks = (walks.ids[at : at + BLOCK_ROWS] for at in range(0, len(walks), BLOCK_ROWS))
    if format == "fasta":
        _ = walks.graph.bases  # loaded once, and not by each thread
    writer.write(ordered_map(lambda ids: writer.lines(walks.alignments.take(ids)), blocks), out)


def write_aligned(
    graph: Graph,
    out: BinaryIO,
    format: str,
    *,
    align: Input | Iterable[Input],
    min_identity: float = MIN_IDENTITY,
    all: bool = False,
) -> None:
    """Align and write a batch at a time, so that any number of reads takes the same memory."""
    aligners: list[Aligner] = []  # GAF alone needs none
    counts: Counter[str] = Counter()

    def aligner() -> Aligner:
        aligners.append(Aligner(graph, min_identity, bool(all)))
        return aligners[0]

    def batches() -> Iterator[Alignments]:
        for found in alignments_of(graph, align, aligner=aligner):
            primary = found.queries[~found.is_secondary]
            n_pieces = np.bincount(primary - primary[:1])
            counts["queries"] += int(np.count_nonzero(n_pieces))
            counts["in pieces"] += int(np.count_nonzero(n_pieces > 1))
            counts["other places"] += found.n_rows - len(primary)
            yield found

    writer = WalkWriter(graph, format)
    writer.write(ordered_map(writer.lines, batches()), out)
    counts["not in graph"] = sum(each.n_queries - each.n_aligned for each in aligners)
    counts["queries"] += counts["not in graph"]
    labels = ["queries", "not in graph", "in pieces", *["other places"] * bool(all)]
    progress.tell(*((label, f"{counts[label]:,}") for label in labels))
    if n_bounded := sum(each.n_bounded for each in aligners):
        progress.tell(("cut short", f"{n_bounded:,}, in tangles: a better walk may exist"))


def _as_fasta(sequences: Mapping[str, str]) -> BytesIO:
    """As a file, they get the checks that any file gets."""
    for name in map(str, sequences):
        if name.split() != [name]:
            raise UsageError(f"{quoted(name)} cannot name a query, as it is not one word")
    texts = ((name, x.decode() if isinstance(x, bytes) else x) for name, x in sequences.items())
    return BytesIO(encode("".join(f">{name}\n{bases}\n" for name, bases in texts)))
