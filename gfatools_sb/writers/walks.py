"""Alignments as GAF, as the graph's bases in FASTA, or as paths of the graph in GFA."""

import re
from collections.abc import Iterable
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

from gfatools_sb.errors import InputError, located, quoted
from gfatools_sb.gfa.paths import step_lists
from gfatools_sb.graph.paths import DistinctNames, Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.columns import Numbers
from gfatools_sb.text.rows import Field, Template, each, format_block
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.table import Walks, along_queries, bases_of
from gfatools_sb.writers.guards import PIECE_MARK

GAF_TAGS = {"NM": b"\tNM:i:", "cg": b"\tcg:Z:", "tp": b"\ttp:A:"}
NOT_IN_GAF_PATHS = b"<> \v\f"
NOT_IN_PATH_NAMES = re.compile(r"^[*=]|[^!-~]|(?<=[+-]),|^$")


class WalkWriter:
    """Writes batches of alignments. Give `write` what `lines` makes of each, on any thread."""

    def __init__(self, graph: Graph, format: str) -> None:
        self._graph, self._format = graph, format
        for segment in graph.names.holding(NOT_IN_GAF_PATHS)[:1] if format == "gaf" else ():
            cause = (
                f"GAF cannot name segment {quoted(graph.names[segment])}, which has a blank, "
                "< or >; rename it, or write FASTA or GFA"
            )
            raise InputError(located(graph.origin.name, None, cause))

    def lines(self, found: Alignments) -> Texts:
        """Return the text of each row. For GFA that is its query's name, a tab and its steps."""
        make = {"gaf": self._gaf, "fasta": self._fasta}.get(self._format, self._path)
        return format_block(make(found), np.arange(found.n_rows))

    def write(self, batches: Iterable[Texts], out: BinaryIO) -> None:
        """Write the lines of all the batches."""
        if not self._format.startswith("gfa"):
            out.writelines(lines.pool.data for lines in batches)
            return

        from gfatools_sb.writers.graph import write_graph

        graph, is_gfa2, batches = self._graph, self._format == "gfa2", iter(batches)
        first = list(islice(batches, 1))  # so that a wrong input fails before anything is written
        write_graph(graph, out, "gfa2" if is_gfa2 else "gfa1")
        taken = {*graph.names, *graph.path_names(), *graph.origin.other_names(graph)}
        distinct, line = DistinctNames(taken), "O\t{}\t{}\n" if is_gfa2 else "P\t{}\t{}\t*\n"
        for lines in chain(first, batches):
            paths = (text.split("\t") for text in lines)
            named = (line.format(distinct(NOT_IN_PATH_NAMES.sub("_", a)), b) for a, b in paths)
            out.write(Texts.of(named).pool.data)

    def _gaf(self, found: Alignments) -> Template:
        (_, queries), *others = Walks(self._graph, found).table.items()
        fields = (Field(column, GAF_TAGS.get(name, b"\t"), missing=b"") for name, column in others)
        return [Field(queries), *fields, b"\n"]

    def _fasta(self, found: Alignments) -> Template:
        rows, is_first = np.arange(found.n_rows), np.diff(found.queries, prepend=-1) != 0
        ranks = rows - np.maximum.accumulate(rows * is_first) + 1
        return [
            b">",
            each(found.names),
            Field(Numbers.where(~is_first, ranks), b".", missing=b""),
            Field(Numbers(found.query_starts + 1), PIECE_MARK),
            Field(Numbers(found.query_ends), b"-"),
            Field(Numbers(found.query_lengths), b"/", b"\n"),
            each(bases_of(self._graph, found)),
            b"\n",
        ]

    def _path(self, found: Alignments) -> Template:
        paths = Paths.of([""] * found.n_rows, along_queries(found))
        letters = np.full(found.n_rows, ord("O" if self._format == "gfa2" else "P"), np.uint8)
        return [each(found.names), b"\t", each(step_lists(self._graph, paths, letters))]
