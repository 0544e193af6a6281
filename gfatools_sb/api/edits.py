"""Edits: each returns a new Graph, which can be edited again, searched or written."""

import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit import extract as extracting
from gfatools_sb.edit import pop as popping
from gfatools_sb.errors import UsageError, expect, located, warn
from gfatools_sb.graph.store import Graph
from gfatools_sb.parallel import using_threads
from gfatools_sb.reference.named import reference_paths

if TYPE_CHECKING:
    from gfatools_sb.api.depths import DepthInputs


def extract(bubbles: Bubbles, context: int = 0) -> Graph:
    """Return the subgraph of all the rows, and of the segments within `context` links of it."""
    expect(bubbles, Bubbles, "find_superbubbles")
    if operator.index(context) < 0:
        raise UsageError(f"context is a number of links, and cannot be {context}")
    return extracting.extract(bubbles, context)


def pop(bubbles: Bubbles, merge: bool = True) -> Graph:
    """Return the graph with each row collapsed to its best-covered path, and its runs merged."""
    expect(bubbles, Bubbles, "find_superbubbles")
    with progress.task("Popping bubbles"):
        return popping.pop(bubbles, merge)


def clean(
    graph: Graph,
    *,
    collapse: bool = False,
    min_depth: float | None = None,
    max_tip: int | None = None,
    ref: str | Sequence[str] = (),
    depths: "DepthInputs | None" = None,
    threads: int | None = None,
) -> Graph:
    """Return the graph without its sequencing errors. The arguments are the command's options."""
    from gfatools_sb.edit import clean as cleaning

    expect(graph, Graph, "read")
    if min_depth is not None and not min_depth >= 0:
        raise UsageError(f"the least depth is a number from 0 up, not {min_depth}")
    if max_tip is not None and operator.index(max_tip) < 0:
        raise UsageError(f"the longest tip is a length, and cannot be {max_tip}")
    if depths is not None:
        from gfatools_sb.api.depths import with_depths

        with using_threads(threads):
            graph = with_depths(graph, depths)
    if graph.n_segments and not (graph.depths > 0).any():
        cause = "has no depths, so only short tips are removed. Give depths with --depths TABLE"
        warn(located(graph.origin.name, None, cause))
    references = reference_paths(graph, [ref] if isinstance(ref, str) else ref)
    with using_threads(threads), progress.task("Cleaning"):
        cleaned = cleaning.clean(graph, cleaning.Settings(collapse, min_depth, max_tip), references)
    if (share := cleaning.long_share_removed(cleaned)) > cleaning.WARNING_MIN_LONG_SHARE:
        cause = f"cleaning removes {share:.0%} of the bases in long segments, which are no errors"
        warn(located(graph.origin.name, None, f"{cause}; --removed FILE lists them"))
    return cleaned
