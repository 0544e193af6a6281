"""Edits: each returns a new Graph, which can be edited again, searched or written."""

import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gfatools_sb import progress
from gfatools_sb.api.selection import Near, select
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit import extract as extracting
from gfatools_sb.edit import pop as popping
from gfatools_sb.errors import UsageError, counted, expect, located, quoted, warn
from gfatools_sb.graph.derived import Derived, Lineage, Removals, removals_of, with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.reference.named import reference_paths
from gfatools_sb.writers.edited.text import Losses

if TYPE_CHECKING:
    from gfatools_sb.api.depths import DepthInputs


def extract(
    bubbles: Bubbles,
    context: int = 0,
    *,
    ids: str | Sequence[str] = (),
    segments: str | Sequence[str] = (),
    region: str | Sequence[str] = (),
    near: Near = (),
) -> Graph:
    """Return the subgraph of the rows, or of those that `ids` such as `sb12`, `ch3` and `cc1` name.

    It also has the named `segments`, what `region` and `near` point at, and all within `context`
    links of any of these.
    """
    expect(bubbles, Bubbles, "find_superbubbles")
    if operator.index(context) < 0:
        raise UsageError(f"context is a number of links, and cannot be {context}")
    with recording(bubbles.graph.origin.inputs) as read:
        also = select(bubbles, region, near).segments
    also |= extracting.segments_named(bubbles.graph, _listed(segments))
    if len(ids):
        is_named, is_chained, in_components = extracting.named(bubbles, _listed(ids))
        bubbles = bubbles[is_named[bubbles.ids]]
        also |= in_components | extracting.between(bubbles[is_chained[bubbles.ids]])
    piece = extracting.extract(bubbles, context, also)
    sizes = [counted(len(bubbles), "bubble")] * bool(len(bubbles) or not piece.n_segments)
    progress.tell(("extracted", ", ".join([*sizes, counted(piece.n_segments, "segment")])))
    return with_inputs(piece, read)


def pop(bubbles: Bubbles, merge: bool = True, *, check_reference: bool = False) -> Graph:
    """Return the graph with each row collapsed to its best-covered path, and its runs merged.

    `check_reference` warns if that changes the sequence of a reference path.
    """
    expect(bubbles, Bubbles, "find_superbubbles")
    with progress.task("Popping bubbles"):
        popped = popping.pop(bubbles, merge)
    if check_reference and bubbles.reference and isinstance(popped.origin, Derived):
        losses, references = Losses.of_paths(popped.origin), bubbles.reference.path_names
        if changed := [path for path in losses.rerouted + losses.dropped if path in references]:
            example = f"{counted(len(changed), 'reference path')}, such as {quoted(changed[0])}"
            warn(located(popped.origin.name, None, f"popping changes the sequence of {example}"))

    removals, lineage = removals_of(popped), Lineage.of(popped)
    n_segments, n_tips = np.bincount(removals.kind_of, minlength=2).tolist()
    n_popped, n_hairpins = (int(removals.figures[key]) for key in ("popped", "hairpins"))
    left = f" ({counted(n_hairpins, 'hairpin')} left)" if n_hairpins else ""
    progress.tell(("popped", counted(n_popped, "bubble") + left))
    counts = {"segment": n_segments, "tip segment": n_tips, "bare link": len(removals.links[0])}
    progress.tell(*(("removed", counted(n, noun)) for noun, n in counts.items() if n), joined=True)
    if len(runs := lineage.parts.sizes()[lineage.merged]):
        progress.tell(("merged", f"{counted(runs.sum(), 'segment')} into {len(runs):,}"))
    return popped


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
    references = reference_paths(graph, _listed(ref))
    with using_threads(threads), progress.task("Cleaning"):
        cleaned = cleaning.clean(graph, cleaning.Settings(collapse, min_depth, max_tip), references)
    if (share := cleaning.long_share_removed(cleaned)) > cleaning.WARNING_MIN_LONG_SHARE:
        cause = f"cleaning removes {share:.0%} of the bases in long segments, which are no errors"
        warn(located(graph.origin.name, None, f"{cause}; --removed FILE lists them"))
    progress.tell(("before", _size(graph)), *_reasons(removals_of(cleaned)))
    progress.tell(("after", _size(cleaned)))
    return cleaned


def tell_losses(losses: Losses) -> None:
    """Report what an edit did to paths and other records, which shows only as they are written."""
    for label, count, noun, fate in (
        ("removed", losses.n_records, "other record", ""),
        ("paths", len(losses.rerouted), "path", " rerouted (sequence changed)"),
        ("paths", losses.n_lengthened, "path", " lengthened to whole merged segments"),
        ("paths", len(losses.dropped), "path", " dropped"),
    ):
        if count:
            progress.tell((label, counted(count, noun) + fate), joined=True)


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _size(graph: Graph) -> str:
    bases = int(graph.lengths.sum())
    return f"{counted(graph.n_defined, 'segment')}, {bases:,} bp, N50 {graph.n50():,} bp"


def _reasons(removals: Removals) -> list[progress.Row]:
    rows, lengths = [], removals.graph.lengths[removals.segments]
    for number, kind in enumerate(removals.kinds):
        if len(own := lengths[removals.kind_of == number]):
            rows.append((f"{kind}s", f"{counted(len(own), 'segment')} removed, {np.sum(own):,} bp"))
    if n_links := len(removals.links[0]):
        rows.append(("bare links", f"{n_links:,} removed"))
    return rows or [("removed", "nothing")]
