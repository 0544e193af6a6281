"""A graph or its bubbles in a few labelled lines, as every command's summary begins."""

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import counted
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import error_tips
from gfatools_sb.progress import Row
from gfatools_sb.text.columns import Words

# The summary suggests `clean` when at least this share of the segments are tips.
COMMON_TIPS = 0.05
# It does so too when at least this share of the bubbles are errors.
COMMON_ERRORS = 0.2


def graph_rows(graph: Graph) -> list[Row]:
    """Return the rows of a summary that describe the graph."""
    origin = graph.origin
    sizes = f"{counted(graph.n_defined, 'segment')}, "
    sizes += counted(graph.n_links, "link")
    rows = [("graph", f"{origin.name} ({origin.format + ', ' if origin.format else ''}{sizes})")]
    if origin.ignored:
        rows.append(("not links", ", ".join(counted(n, x) for x, n in origin.ignored.items())))
    return rows


def bubble_rows(bubbles: Bubbles) -> list[Row]:
    """Return the rows that describe the graph and what was found in it."""
    forest, types = bubbles.forest, _tally(bubbles, "type")
    rows = graph_rows(bubbles.graph)
    rows.append(("bubbles", f"{len(bubbles):,}" + (f" ({types})" if types else "")))
    if len(bubbles) < len(forest):
        rows.append(("left out", f"{len(forest) - len(bubbles):,}"))
    elif len(bubbles):
        nested = int((forest.levels > 0).sum())
        rows.append(("chains", f"{forest.chains.max() + 1:,}"))
        rows += [("nested", f"{nested:,}, to level {forest.levels.max()}")] if nested else []
    if bubbles.options.weak:
        rows.append(("weak", f"{bubbles['weak'].sum():,}"))
    if "cause" in bubbles.table and len(bubbles):
        rows.append(("causes", _tally(bubbles, "cause")))
    if bubbles.n_on_reference is not None:
        rows.append(("reference", f"passes {counted(bubbles.n_on_reference, 'bubble')}"))
    rows += bubbles.reference.remarks if bubbles.reference else []
    if bubbles.visited is not None:
        rows.append(("visited", f"{bubbles.visited:,} vertices"))
    if bubbles.options.ignore_tips:
        rows.append(("tips", f"{counted(len(forest.view.tips), 'segment')} ignored"))
    return rows


def sign_of_errors(bubbles: Bubbles, only_tips: bool) -> str | None:
    """Say why the graph should be cleaned, if it should."""
    longest, share = (0, 0.0) if bubbles.options.ignore_tips else error_tips(bubbles.graph)
    if share >= COMMON_TIPS:
        advice = f"try --ignore-tips {longest}"
        return f"{share:.0%} of the segments are tips, which hide bubbles: {advice}"
    if only_tips or not (bubbles.graph.depths > 0).any():
        return None

    from gfatools_sb.depth.cause import has_errors

    is_noisy = has_errors(bubbles.forest, COMMON_ERRORS)
    return "many of the bubbles are sequencing errors" if is_noisy else None


def _tally(bubbles: Bubbles, name: str) -> str:
    column = bubbles.table[name]
    if not isinstance(column, Words):
        return ""
    values = column.values[bubbles.ids]
    counts = {word: np.count_nonzero(values == i) for i, word in enumerate(column.texts)}
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
