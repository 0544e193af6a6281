"""Write bubbles or a graph, whole or not at all."""

from typing import Any

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import UsageError
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.writers.choose import format_of, write_format
from gfatools_sb.writers.guards import kind_of
from gfatools_sb.writers.output import Planned, Target, outputs


def write(
    bubbles: Bubbles | Graph,
    target: Target,
    *,
    format: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> None:
    """Write bubbles, or a graph, to a path, whole or not at all, or to an open file.

    The format is by default the one of the path's suffix, and for a graph else GFA. `options` are
    the format's own. No file that was read to make them is replaced, except the graph's own by GFA.
    """
    if not isinstance(bubbles, Bubbles | Graph):
        raise TypeError(f"expected Bubbles or a Graph, not {type(bubbles).__name__}")
    format = format or format_of(target) or ("gfa" if isinstance(bubbles, Graph) else None)
    if format is None:
        raise UsageError(f"the format of {target} cannot be told from its name; give format=")
    graph = bubbles if isinstance(bubbles, Graph) else bubbles.graph
    files = outputs(Planned(target, kind_of(format)))
    with using_threads(threads), recording(graph.origin.inputs), files as (out,):
        if format == "vcf" and options.get("reads"):
            from gfatools_sb.unipath.reads import read_batches

            options["reads"] = read_batches(options["reads"])
        if isinstance(bubbles, Bubbles):
            write_format(bubbles, out, format, **options)
        else:
            from gfatools_sb.writers.graph import default_version, write_graph

            format = default_version(bubbles, target) if format == "gfa" else format
            write_graph(bubbles, out, format, **options)
