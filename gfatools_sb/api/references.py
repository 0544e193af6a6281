"""References that are not the graph's own paths: a FASTA file to read, or one to write."""

import numpy as np

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import measure
from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import InputFile, note
from gfatools_sb.readers.sequences import read_genome
from gfatools_sb.reference.aligned import align_genome
from gfatools_sb.text.rows import each, format_rows
from gfatools_sb.variants.consensus import consensus_paths
from gfatools_sb.writers.guards import CONSENSUS_MARK
from gfatools_sb.writers.output import Planned, Target, outputs


def placed_on(forest: Forest, fasta: Target) -> Reference:
    """Read a genome, and place the bubbles on it."""
    return align_genome(forest, measure(forest), read_genome(fasta))


def consensus_of(forest: Forest, target: Target | None) -> Reference:
    """Make a reference of the best-covered paths, and write it as FASTA."""
    graph = forest.view.graph
    reference = Reference.of_paths(forest, list(consensus_paths(_without_tangles(forest))))
    for path in reference.paths if not graph.bases.has_sequence.all() else ():
        graph.spell(path.steps)  # which names the sequence that is lacking
    headers = each(Texts.of(reference.names), b">", f"{CONSENSUS_MARK}\n".encode())
    template = [headers, each(reference.sequences)]
    assert target is not None
    with outputs(Planned(target, "consensus")) as (out,):
        out.writelines(format_rows([*template, b"\n"], np.arange(len(reference.names))))
    if target != "-":
        note(InputFile(target, "consensus"))  # the bubbles' coordinates mean nothing without it
    return reference


def _without_tangles(forest: Forest) -> Forest:
    """A tangle has no best-covered path, so the consensus is that of the bubbles alone."""
    if not forest.tangles.any():
        return forest
    bubbles = ~forest.tangles
    return grow_forest(forest.view, forest.entrances[bubbles], forest.exits[bubbles])
