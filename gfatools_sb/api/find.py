"""From a graph to its table of bubbles."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from gfatools_sb import plugins, progress
from gfatools_sb.annotators import Annotator
from gfatools_sb.annotators.reference import place
from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.bubbles.table import Bubbles, Options
from gfatools_sb.detect.find import DETECTORS, VIEWS, detect, make_view
from gfatools_sb.detect.tangles import find_tangles
from gfatools_sb.errors import UsageError, expect, warn
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.store import Graph
from gfatools_sb.ledger import InputFile, note, recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.reference.choose import choose

if TYPE_CHECKING:
    from gfatools_sb.api.selection import Near
    from gfatools_sb.writers.output import Target

Annotating: TypeAlias = str | Callable[[Bubbles], Mapping[str, Any]]
"""The name of an annotator, or a function that returns columns by name."""


def find_superbubbles(
    graph: Graph,
    *,
    algorithm: Literal["linear", "onodera"] = "linear",
    view: Literal["segment", "junction"] = "segment",
    weak: bool = False,
    tangles: bool = False,
    ignore_tips: int = 0,
    ref: str | Sequence[str] = (),
    ref_fasta: "Target | None" = None,
    consensus: "Target | None" = None,
    absolute: bool = False,
    gff: "Target | None" = None,
    annotators: Annotating | Iterable[Annotating] = (),
    region: str | Sequence[str] = (),
    near: "Near" = (),
    context: int = 0,
    threads: int | None = None,
) -> Bubbles:
    """Find the superbubbles of a graph. The arguments are the command line's options."""
    expect(graph, Graph, "read")
    if algorithm not in DETECTORS:
        raise UsageError(f"algorithm is {' or '.join(DETECTORS)}, not {algorithm!r}")
    if view not in VIEWS:
        raise UsageError(f"view is {' or '.join(VIEWS)}, not {view!r}")
    if ignore_tips < 0:
        raise UsageError(f"ignore_tips is a length, and cannot be {ignore_tips}")
    if tangles and view != "segment":
        raise UsageError("tangles lie between two segments, so --tangles needs the segment view")
    tips, weak = operator.index(ignore_tips), bool(weak or tangles)
    options = Options(view, weak, tips, _as_tuple(ref), bool(absolute), bool(tangles))
    given = {"--ref": ref or None, "--ref-fasta": ref_fasta, "--consensus": consensus}
    if len(flags := [flag for flag, value in given.items() if value is not None]) > 1:
        warn(f"{flags[0]} gives the reference, so {' and '.join(flags[1:])} can have no effect")
    listed = [annotators] if isinstance(annotators, str) or callable(annotators) else annotators
    chosen = [_annotator(each) for each in dict.fromkeys(listed or ())]
    selects = bool(region) or not (isinstance(near, list | tuple) and not near)
    if context and not selects:
        raise UsageError("--context goes with --near or --region")

    with using_threads(threads), recording(graph.origin.inputs) as read:
        if options.ref and ref_fasta is not None:
            note(InputFile(ref_fasta))  # it goes unread, but was given as an input
        with progress.task("Finding bubbles"):
            searched = make_view(graph, options)
            entrances, exits, visited = detect(searched, algorithm, options.weak)
        with progress.task("Measuring bubbles"):
            forest = grow_forest(searched, entrances, exits, find_tangles if tangles else None)

        reference = choose(forest, options, ref_fasta, consensus is not None)
        if reference and consensus is not None and not options.ref and ref_fasta is None:
            from gfatools_sb.writers.fasta import write_consensus

            write_consensus(reference, consensus)
        bubbles = Bubbles.of(*place(forest, reference), options)
        if gff is not None:
            from gfatools_sb.annotators.genes import genes_of
            from gfatools_sb.readers.gff import read_gff

            bubbles.features = read_gff(gff)
            bubbles.table["genes"] = genes_of(bubbles, bubbles.features)
        if algorithm == "onodera":
            bubbles.visited = visited
        for annotate in chosen:
            bubbles = annotate(bubbles)
        if selects:
            from gfatools_sb.api.selection import select

            bubbles = select(bubbles, region, near).rows_of(bubbles, context)
    bubbles.graph = with_inputs(graph, read)
    return bubbles


def _annotator(given: Annotating) -> Callable[[Bubbles], Bubbles]:
    """Return what adds an annotator's columns. The user's own function fails with its own error."""
    if not isinstance(given, str):
        return lambda bubbles: bubbles.with_columns(given(bubbles))
    plugin: Annotator = plugins.load("annotators", given)

    def annotate(bubbles: Bubbles) -> Bubbles:
        with progress.task(f"Annotating: {given}"), plugins.answerable("annotators", given):
            return bubbles.with_columns(plugin.annotate(bubbles))

    return annotate


def _as_tuple(names: str | Sequence[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names or ()))
