"""The alleles of each bubble, or a consensus, as FASTA.

>sb1_2 path=s+,b-,t+ n_paths=2
>sb2_1 path=t+,c+,e+,g+,u+ n_paths=4096 only=shortest,best_covered
"""

from typing import BinaryIO
from urllib.parse import quote

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.alleles import SAMPLES, AlleleOptions
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import counted, located, warn
from gfatools_sb.graph.arrays import Ids
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.columns import Labels, Lists, Numbers, Words
from gfatools_sb.text.rows import Field, Template, each, format_block, format_rows
from gfatools_sb.writers.guards import CONSENSUS_MARK
from gfatools_sb.writers.output import Planned, Target, outputs

# What a path is a sample of, with one bit for each of SAMPLES.
SAMPLED_AS = Texts.of(
    ",".join(word for bit, word in enumerate(SAMPLES) if bits >> bit & 1) for bits in range(8)
)
IN_PATHS = ",% \v\f"


def write(
    bubbles: Bubbles, out: BinaryIO, *, max_alleles: int = 100, flank: int | None = None
) -> None:
    """Write every path of a bubble that has at most `max_alleles`, and three of any other.

    `flank` is by default each bubble's largest overlap.
    """
    options = AlleleOptions(max_alleles, flank)
    if not len(bubbles):
        return
    finder = bubbles.allele_finder
    names = bubbles.graph.names.escaped(
        IN_PATHS.encode(), lambda name: "".join(quote(c) if c in IN_PATHS else c for c in name)
    )

    n_empty: list[int] = []

    def records(ids: Ids) -> memoryview:
        rows, paths, sequences, sampled_as, *_ = finder.alleles(ids, options)
        assert sampled_as is not None
        n_empty.append(int(np.count_nonzero(sequences.sizes() == 0)))
        bounds, alleles = paths.offsets.astype(np.int32), np.arange(len(rows))
        template: Template = [
            Field(Labels("sb", ids[rows]), before=b">"),
            Field(Numbers(alleles - np.searchsorted(rows, rows) + 1), before=b"_"),
            Field(Lists(Words(names, paths.steps, True), bounds[:-1], bounds[1:]), b" path="),
            Field(Numbers(bubbles.measures.n_paths[ids[rows]], True), b" n_paths=", missing=b""),
            Field(Words(SAMPLED_AS, sampled_as), before=b" only=", missing=b""),
            Field(Words(sequences, alleles), before=b"\n", after=b"\n"),
        ]
        return format_block(template, alleles).pool.data

    batches = finder.batches(bubbles.ids, options)
    with progress.task("Writing alleles"):
        out.writelines(ordered_map(records, batches))
    if any(n_empty) and getattr(out, "name", "<stream>") != "<stream>":  # else nothing to index
        cause = "with no bases; samtools faidx refuses an empty record, and --flank 1 avoids it"
        warn(located(bubbles.graph.origin.name, None, f"{counted(sum(n_empty), 'allele')} {cause}"))


def write_consensus(reference: Reference, target: Target) -> None:
    """Write a reference of our own making, marked as such."""
    headers = each(Texts.of(reference.names), b">", f"{CONSENSUS_MARK}\n".encode())
    template: Template = [headers, each(reference.sequences), b"\n"]
    with outputs(Planned(target, "consensus")) as (out,):
        out.writelines(format_rows(template, np.arange(len(reference.names))))
    if target != "-":
        note(InputFile(target, "consensus"))  # the bubbles' coordinates mean nothing without it
