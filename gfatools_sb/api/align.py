"""From sequences to their table of walks."""

from collections.abc import Iterable, Mapping
from functools import partial
from io import BytesIO
from typing import cast

from gfatools_sb.errors import UsageError, expect, quoted
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import encode
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.walks.aligner import MIN_IDENTITY, Aligner
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of
from gfatools_sb.walks.table import Walks, no_alignments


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


def _as_fasta(sequences: Mapping[str, str]) -> BytesIO:
    """As a file, they get the checks that any file gets."""
    for name in map(str, sequences):
        if name.split() != [name]:
            raise UsageError(f"{quoted(name)} cannot name a query, as it is not one word")
    texts = ((name, x.decode() if isinstance(x, bytes) else x) for name, x in sequences.items())
    return BytesIO(encode("".join(f">{name}\n{bases}\n" for name, bases in texts)))
