"""Write bubbles, variants, walks or a graph, whole or not at all."""

from typing import TYPE_CHECKING, Any, BinaryIO, Protocol, cast, runtime_checkable

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.writers import choose
from gfatools_sb.writers.guards import kind_of
from gfatools_sb.writers.output import Planned, Target, outputs

if TYPE_CHECKING:
    from gfatools_sb.variants.table import Variants
    from gfatools_sb.walks.table import Walks


@runtime_checkable
class Writable(Protocol):
    """A result that is made of the others and writes itself, as that of `strains` does."""

    formats: tuple[str, ...]
    graph: Graph

    def write(self, out: BinaryIO, format: str) -> None:
        """Write in one of `formats`. It may have options of its own."""


def write(
    bubbles: "Bubbles | Variants | Walks | Graph | Writable",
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
    result, formats = bubbles, formats_of(bubbles)
    if isinstance(result, Bubbles) and not (format or choose.format_of(target)):
        raise UsageError(f"the format of {target} cannot be told from its name; give format=")
    if isinstance(result, Graph) and "align" in options:
        formats = choose.OF_WALKS
    format = choose.format_among(target, ("fasta",) if options.get("paths") else formats, format)
    origin = (result if isinstance(result, Graph) else result.graph).origin
    plans = [Planned(target, kind_of(format, formats is choose.OF_WALKS))]
    if isinstance(result, Writable) and plans[0].kind == "graph":  # it is no copy of the input
        plans = [Planned(target, "other")]
    if isinstance(result, Graph) and (removed := options.pop("removed", None)) is not None:
        plans.append(Planned(removed, "other"))
    limit = using_threads(origin.most_threads if threads is None else threads)
    with limit, recording(origin.inputs), outputs(*plans) as (out, *tables):
        if isinstance(result, Bubbles):
            choose.write_format(result, out, format, **options)
        elif isinstance(result, Writable):
            result.write(out, format, **options)
        elif formats is choose.OF_WALKS:
            from gfatools_sb.api.align import write_aligned, write_walks

            writer: Any = write_aligned if isinstance(result, Graph) else write_walks
            writer(result, out, format, **options)
        elif isinstance(result, Graph):
            _write_graph(result, out, format, tables, **options)
        else:
            from gfatools_sb.writers.vcf import write_table

            write_table(cast("Variants", result), out, **options)


def formats_of(result: object) -> tuple[str, ...]:
    """Return the formats that a result can be written in, with the default first."""
    if isinstance(result, Bubbles | Graph):
        return choose.OF_GRAPHS if isinstance(result, Graph) else choose.OF_BUBBLES
    if isinstance(result, Writable):
        return result.formats

    from gfatools_sb.variants.table import Variants
    from gfatools_sb.walks.table import Walks

    if isinstance(result, Variants | Walks):
        return choose.OF_WALKS if isinstance(result, Walks) else choose.OF_VARIANTS
    raise TypeError(f"expected Bubbles, Variants, Walks or a Graph, not {type(result).__name__}")


def _write_graph(
    graph: Graph,
    out: BinaryIO,
    format: str,
    tables: list[BinaryIO],
    paths: bool = False,
    **options: Any,
) -> None:
    """Write the graph, and to each of `tables` what its last edit removed."""
    from gfatools_sb.api.edits import tell_losses
    from gfatools_sb.api.find import find_superbubbles
    from gfatools_sb.bubbles.excerpt import Excerpt
    from gfatools_sb.graph.derived import Derived, removals_of
    from gfatools_sb.writers.edited.text import Losses
    from gfatools_sb.writers.graph import write_graph, write_paths
    from gfatools_sb.writers.removed import write_removed

    origin, losses = graph.origin, Losses()
    if tables and not (isinstance(origin, Derived) and origin.removals):
        raise UsageError("removed goes with a graph that pop() or clean() returned")
    if paths:
        write_paths(graph, out, **options)
    elif format not in ("svg", "png"):
        losses = write_graph(graph, out, format, **options)
    elif isinstance(origin, Excerpt):
        choose.write_format(origin.bubbles, out, format, part=graph, **options)
    else:
        needed = ["cause"] if options.get("colour") == "cause" else []
        choose.write_format(find_superbubbles(graph, annotators=needed), out, format, **options)
    for table in tables:
        write_removed(removals_of(graph), losses.dropped, table)
    if not isinstance(origin, Excerpt):
        tell_losses(losses)
