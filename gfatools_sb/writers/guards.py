"""What an output may not replace: an input of the job, or data that a slip has put in its way.

In `build -o *.fq` the shell makes the first file of reads the output, and so it is no input.
Only its content can save it.
"""

import os
import re
from collections.abc import Iterable, Sequence
from typing import Literal, Protocol, TypeAlias

from gfatools_sb import plugins
from gfatools_sb.errors import InputError, UsageError
from gfatools_sb.ledger import InputFile

Kind: TypeAlias = Literal["graph", "fasta", "consensus", "pieces", "other"]
"""What an output holds. "graph" is GFA that may take the place of the graph that was read.
"pieces" is the FASTA of `align`, whose inputs are FASTA too."""

# FASTQ or SAM, BAM and CRAM.
START_OF_READS = re.compile(rb"\s*@|BAM\x01|CRAM")
START_OF_FASTA = re.compile(rb"\s*[>;]")
CONSENSUS_MARK = " consensus by gfatools-sb"
"""Ends each header of a consensus."""
PIECE_MARK = b" query_bases="
"""Follows the name in each header of aligned pieces."""
UNMARKED_HEADER = re.compile(r">ch\d+")


class Output(Protocol):
    """An output, before anything is written to it."""

    name: str
    kind: Kind
    path: str | None
    status: os.stat_result | None


def kind_of(format: str, of_walks: bool = False) -> Kind:
    """Return the kind of an output in a format. A plugin's may be FASTA, for all that we know."""
    if format in ("gfa", "gfa1", "gfa2"):
        return "graph"
    if format == "fasta":
        return "pieces" if of_walks else "fasta"
    return "other" if format in (*plugins.BUILT_IN["writers"], "gaf", "tsv", "text") else "fasta"


class Guard:
    """Keeps a job's outputs off its inputs, and notices an input that changes."""

    def __init__(self, outputs: Sequence[Output]) -> None:
        self._outputs = outputs
        self._versions: dict[InputFile, object] = {}

    def admit(self, file: InputFile) -> None:
        """Refuse an input that is also an output, unless a whole new one is to take its place."""
        self._versions[file] = file.version_now()
        for output in self._outputs:
            if file.is_file(output.status) and not (output.path and output.kind == file.role):
                raise UsageError(
                    f"the output {output.name} would overwrite the input {file.name}; "
                    "name another file"
                )

    def check_contents(self) -> None:
        """Refuse to replace a file that cannot be an earlier output of the same kind."""
        for output in self._outputs:
            if not (output.path and output.status):
                continue
            is_own_graph = any(
                x.role == "graph" and x.is_file(output.status) for x in self._versions
            )
            if not is_own_graph and (objection := _objection(output.path, output.kind)):
                raise UsageError(
                    f"the output {output.name} {objection}, and this would overwrite it; "
                    "name another file, or delete that one"
                )

    def check_unchanged(self) -> None:
        """Fail if an input has changed since it was admitted."""
        for file, then in self._versions.items():
            if then and file.version_now() not in (None, then):
                raise InputError(
                    f"{file.name}: has changed during the run; "
                    "try again when nothing is writing to it"
                )


def _objection(path: str, kind: Kind) -> str | None:
    """Say why an existing file must stay, if it must."""
    from gfatools_sb.readers.source import Source

    try:
        source = Source(path, keep=False, record=False)
        if START_OF_READS.match(source.head):
            return "holds reads"
        is_fasta = START_OF_FASTA.match(source.head)
        if kind == "consensus":
            is_ours = _is_consensus(source.lines()) if is_fasta else not source.head.strip()
            return None if is_ours else "is not a consensus that gfatools-sb wrote"
        if kind == "pieces" and PIECE_MARK in source.head.partition(b"\n")[0]:
            return None
        return "holds FASTA sequences" if is_fasta and kind != "fasta" else None
    except InputError:
        return "cannot be read and may hold reads"


def _is_consensus(lines: Iterable[str]) -> bool:
    """Tell whether each record is marked, or is `ch1` or the like on one line, as it once was."""
    is_marked, n_lines = False, 1
    for line in filter(None, lines):
        if line.startswith(">"):
            is_marked, n_lines = line.endswith(CONSENSUS_MARK), 0
            if not is_marked and not UNMARKED_HEADER.fullmatch(line):
                return False
        elif (n_lines := n_lines + 1) > 1 and not is_marked:
            return False
    return True
