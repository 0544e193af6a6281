"""Build the reference that the options ask for: its walks, and where they traverse bubbles."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import measure
from gfatools_sb.bubbles.reference import Reference
from gfatools_sb.bubbles.table import Bubbles, Options
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.derived import Lineage
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.texts import decode
from gfatools_sb.ledger import Place
from gfatools_sb.reference import named
from gfatools_sb.reference.consensus import consensus_paths

HAS_RANGES = "the reference is a range of a longer sequence; --absolute gives coordinates on that"
HAS_PIECES = "these paths are pieces of scaffolds; for those, use --ref-fasta scaffolds.fasta"
NO_REFERENCE = (
    "VCF needs a reference: name the graph's own paths with --ref NAME, give a genome with "
    "--ref-fasta FILE, or have one made with --consensus FILE. The graph declares none "
    "(rGFA's rank 0, or an RS:Z header)"
)
REFERENCE_SAMPLES = re.compile(rb"\tRS:Z:([^\t]*)")


def choose(
    forest: Forest, options: Options, fasta: Place | None = None, consensus: bool = False
) -> Reference | None:
    """Return the first that is given: `options.ref`, a genome, the consensus, rGFA's rank 0."""
    if options.ref or (fasta is None and not consensus):
        paths = named.reference_paths(forest.view.graph, options.ref)
        return of_own_paths(forest, paths, options.absolute) if paths else None
    if fasta is None:
        return Reference.of_paths(forest, consensus_paths(forest))
    from gfatools_sb.readers.sequences import read_genome
    from gfatools_sb.reference.aligned import align_genome

    return align_genome(forest, measure(forest), read_genome(fasta))


def declared(bubbles: Bubbles) -> Reference:
    """Return the paths of the samples that an RS:Z header names. There must be some."""
    graph = bubbles.graph
    text = Lineage.of(graph).source.origin.gfa
    listed = REFERENCE_SAMPLES.findall(b"\t".join(text.headers if text else ()))
    samples = set(decode(b" ".join(listed)).split())
    batches = graph.path_batches(lambda x: named.haplotype_of(x)[0] in samples) if samples else ()
    if not (paths := [path for batch in batches for path in batch.each(graph)]):
        raise UsageError(NO_REFERENCE)
    return of_own_paths(bubbles.forest, paths, bubbles.options.absolute)


def of_own_paths(forest: Forest, paths: Sequence[Path], absolute: bool) -> Reference:
    """Return some of the graph's paths as the reference."""
    names, remarks = frozenset(path.name for path in paths), []
    if absolute:
        paths = named.on_their_sequences(forest.view.graph, paths)
    elif any(split_range(name)[0] != name for name in names):
        remarks.append(("hint", HAS_RANGES))
    if paths and named.SPADES_CONTIG.match(paths[0].name):
        remarks.append(("hint", HAS_PIECES))
    reference = Reference.of_paths(forest, named.each_once(paths))
    return replace(reference, path_names=names, remarks=remarks)
