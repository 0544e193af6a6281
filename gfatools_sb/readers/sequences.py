"""Sequences from a FASTA file: a genome, or those of a graph whose file has only lengths."""

import os
from copy import copy
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np

from gfatools_sb.errors import counted, quoted
from gfatools_sb.graph.arrays import NONE, Counts, Growing, ids_of
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.readers.collector import warn_of
from gfatools_sb.readers.queries import pieces_of, whole_records
from gfatools_sb.readers.source import Source


class Genome(NamedTuple):
    """The sequences of a FASTA file."""

    file: str
    names: Texts
    bases: Texts


def with_sequences(graph: Graph, source: Source) -> Graph:
    """Return the graph with the sequences that it lacks, each from the record of its name."""
    names, sequences, lines = _records(source)
    segments = graph.names.find(names)
    used = ids_of((segments != NONE) & (segments < graph.n_defined))
    if not len(used):
        example = f", such as {quoted(graph.names[0])}" if graph.n_segments else ""
        raise source.error(None, f"no record is named as a segment of the graph is{example}")
    record_of = np.full(graph.n_segments, NONE, dtype=np.int32)
    record_of[segments[used][::-1]] = used[::-1]
    for record in used[record_of[segments[used]] != used][:1]:
        raise source.error(int(lines[record]), f"{quoted(names[record])} is given twice")

    stated, sizes = graph.lengths[segments[used]], sequences.sizes()[used]
    for at in ids_of((stated > 0) & (stated != sizes))[:1]:
        cause = f"has {counted(int(sizes[at]), 'base')}, and its segment has {stated[at]:,}"
        raise source.error(int(lines[used[at]]), f"{quoted(names[used[at]])} {cause}")

    own = graph.sequences
    lacking = own.sizes() == 0
    lacking[graph.empty] = False
    filled = lacking & (record_of != NONE)
    left = ids_of((lacking & ~filled)[: graph.n_defined])
    if len(left):
        what = f"of the graph with no record here, such as {quoted(graph.names[left[0]])}"
        warn_of(source, len(left), "segment", what, None)
    merged = (own + sequences).take(np.where(filled, len(own) + record_of, np.arange(len(own))))
    lengths = np.where(filled, merged.sizes(), graph.lengths)
    origin = copy(graph.origin)
    origin.supplied = merged
    origin.inputs += (source.file,)
    return replace(graph, lengths=lengths, origin=origin)


def read_genome(fasta: str | os.PathLike[str] | IO[Any]) -> Genome:
    """Read a FASTA, GenBank or GFF3 file whose sequences have distinct names."""
    source = Source(fasta, keep=False)
    names, sequences, lines = _records(source)
    numbers = names.numbered()[0]
    for record in ids_of((numbers != np.arange(len(names))) | (names.sizes() == 0))[:1]:
        cause = (
            f"{quoted(names[record])} is given twice" if names[record] else "a record has no name"
        )
        raise source.error(int(lines[record]), cause)
    return Genome(source.name, names, sequences)


def _records(source: Source) -> tuple[Texts, Texts, Counts]:
    """Return the first word of each header, each sequence, and the line of each header."""
    names, sequences, lines = GrowingTexts(), GrowingTexts(), Growing(np.int64)
    for batch, own in whole_records(pieces_of(source, is_genome=True)):
        names.extend(batch.names)
        sequences.extend(batch.bases)
        lines.extend(own)
    return names.take(), sequences.take(), lines.take()
