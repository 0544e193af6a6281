"""Alignments from any mix of files: GAF is read, and sequences are aligned."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

from gfatools_sb.errors import quoted
from gfatools_sb.graph.store import Graph
from gfatools_sb.readers.queries import (
    Input,
    Queries,
    announced,
    holds_sequences,
    is_blank,
    opened,
    report_empty,
)
from gfatools_sb.readers.source import Source
from gfatools_sb.walks.aligner import Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.gaf import holds_gaf, read_gaf


def holds_walks(source: Source) -> bool:
    """Return whether a file holds sequences or GAF, rather than, say, a table."""
    return holds_gaf(source) or holds_sequences(source)


def alignments_of(
    graph: Graph,
    inputs: Input | Iterable[Input],
    *,
    aligner: Callable[[], Aligner] | None = None,
    may_be_empty: bool = False,
) -> Iterator[Alignments]:
    """Yield the alignments of each input in turn. No two queries share a number.

    `aligner` is called once at most, when the first input comes that is not GAF.
    """
    files, the_aligner = announced(inputs), cache(aligner or partial(Aligner, graph))
    empty, n_queries = [], 0
    for source in map(opened, files):
        if is_blank(source):
            empty.append(source.name)
        elif holds_gaf(source):
            first = n_queries
            for batch in read_gaf(graph, source):
                n_queries = first + int(batch.queries[-1]) + 1
                yield batch._replace(queries=batch.queries + first)
        elif holds_sequences(source):
            queries = Queries(source)
            shift = n_queries - the_aligner().n_queries
            for batch in the_aligner().batches(queries.batches()):
                yield batch._replace(queries=batch.queries + shift)
            n_queries += queries.n_records
        else:
            start = quoted(source.head.lstrip().partition(b"\n")[0], 30)
            raise source.error(None, f"is neither FASTA, FASTQ nor GAF: it starts with {start}")
    if not may_be_empty:
        report_empty(empty, len(files))
