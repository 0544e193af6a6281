"""Write bubbles, variants, walks or a graph, whole or not at all."""

from typing import Any

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import ordered_map, using_threads
from gfatools_sb.text.rows import BLOCK_ROWS
from gfatools_sb.variants.table import Variants
from gfatools_sb.walks.table import Walks
from gfatools_sb.writers.choose import format_among, format_of, write_format
from gfatools_sb.writers.guards import kind_of
from gfatools_sb.writers.output import Planned, Target, outputs


def write(
    bubbles: Bubbles | Variants | Walks | Graph,
    target: Target,
    *,
    format: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> None:
    """Write a table or a graph to a path, whole or not at all, or to an open file.

    The format is by default the one of the path's suffix, and else VCF for variants, GAF for walks
    and GFA for a graph. `options` are the format's own. No file that was read to make them is
    replaced, except the graph's own by GFA.
    """
    if isinstance(bubbles, Variants):
        _write_variants(bubbles, target, format, **options)
        return
    if isinstance(bubbles, Walks):
        with using_threads(threads):
            _write_walks(bubbles, target, format, **options)
        return
    if not isinstance(bubbles, Bubbles | Graph):
        raise TypeError(
            f"expected Bubbles, Variants, Walks or a Graph, not {type(bubbles).__name__}"
        )
    format = format or format_of(target) or ("gfa" if isinstance(bubbles, Graph) else None)
    if format is None:
        raise UsageError(f"the format of {target} cannot be told from its name; give format=")
    if isinstance(bubbles, Graph) and format in ("svg", "png"):
        from gfatools_sb.api.find import find_superbubbles

        bubbles = find_superbubbles(bubbles, threads=threads)
    graph = bubbles if isinstance(bubbles, Graph) else bubbles.graph
    files = outputs(Planned(target, kind_of(format)))
    with using_threads(threads), recording(graph.origin.inputs), files as (out,):
        if isinstance(bubbles, Bubbles):
            write_format(bubbles, out, format, **options)
        else:
            from gfatools_sb.writers.graph import default_version, write_graph

            format = default_version(bubbles, target) if format == "gfa" else format
            write_graph(bubbles, out, format, **options)


def _write_variants(variants: Variants, target: Target, format: str | None) -> None:
    from gfatools_sb.writers.vcf import write_table

    if (format or format_among(target, ["vcf"])) != "vcf":
        raise UsageError(f"variants are written as vcf, not as {format}")
    with recording(variants.graph.origin.inputs), outputs(Planned(target, kind_of("vcf"))) as files:
        write_table(variants, *files)


def _write_walks(walks: Walks, target: Target, format: str | None) -> None:
    from gfatools_sb.writers.walks import KINDS, WalkWriter, format_for

    format = format_for(target, format)
    writer = WalkWriter(walks.graph, format)
    blocks = (walks.ids[at : at + BLOCK_ROWS] for at in range(0, len(walks), BLOCK_ROWS))
    with recording(walks.graph.origin.inputs), outputs(Planned(target, KINDS[format])) as (out,):
        if format == "fasta":
            _ = walks.graph.bases  # loaded once, and not by each thread
        writer.write(ordered_map(lambda ids: writer.lines(walks.alignments.take(ids)), blocks), out)
