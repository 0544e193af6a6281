"""The options, the steps and the summary that all commands that detect share."""

import argparse
from typing import TYPE_CHECKING

import numpy as np

from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.cli import display, next_step
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import at_least
from gfatools_sb.cli.reading import graph_rows
from gfatools_sb.depth.cause import has_errors
from gfatools_sb.detect.find import DETECTORS, VIEWS
from gfatools_sb.errors import counted
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.tips import error_tips
from gfatools_sb.text.columns import Words
from gfatools_sb.writers.colours import SCHEMES
from gfatools_sb.writers.output import Target

if TYPE_CHECKING:
    from gfatools_sb.readers.gff import Features

# The summary suggests `clean` when at least this share of the segments are tips.
COMMON_TIPS = 0.05
# It does so too when at least this share of the bubbles are errors.
COMMON_ERRORS = 0.2


def add_detection_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that choose and shape the detection."""
    group = parser.add_argument_group("detection")
    group.add_argument(
        "--algorithm",
        choices=DETECTORS,
        default="linear",
        help="the same bubbles either way; onodera is the paper's search (default: linear)",
    )
    group.add_argument(
        "--view",
        choices=VIEWS,
        default="segment",
        help="junction is the paper's view, for de Bruijn graphs (default: segment)",
    )
    group.add_argument(
        "--weak", action="store_true", help="also bubbles whose exit links back to their entrance"
    )
    group.add_argument(
        "--tangles", action="store_true", help="also loops and inversions (implies --weak)"
    )
    group.add_argument(
        "--ignore-tips",
        type=at_least(0),
        default=0,
        metavar="BP",
        help="dead ends of at most BP bases do not break a bubble",
    )
    group.add_argument(
        "--ref",
        action="append",
        default=[],
        metavar="NAME",
        help="give coordinates on this path or walk: a name, a prefix or a pattern (repeatable)",
    )
    group.add_argument(
        "--ref-fasta", metavar="FILE", help="give coordinates on the sequences of this FASTA file"
    )
    group.add_argument(
        "--gff", metavar="FILE", help="add the column genes, from these features of the reference"
    )
    group.add_argument(
        "--absolute",
        action="store_true",
        help="where a reference is named like chr6:100-900, give coordinates on chr6",
    )
    group.add_argument(
        "--annotator",
        action="append",
        default=[],
        metavar="NAME",
        help="add an annotator's columns: cause, copies, or a plugin's (repeatable)",
    )


def add_colour_option(parser: argparse.ArgumentParser) -> None:
    """Add `--colour`."""
    parser.add_argument(
        "--colour",
        "--color",
        choices=SCHEMES,
        help="what the bubbles' colours show, in a picture or in Bandage",
    )


def annotators_of(args: argparse.Namespace) -> list[str]:
    """Return the annotators that were asked for, and those that other options need."""
    needs_cause = getattr(args, "colour", None) == "cause" or getattr(args, "cause", None)
    return [*args.annotator, *(["cause"] if needs_cause else [])]


def features_of(args: argparse.Namespace) -> "Features | None":
    """Return the features of `--gff`. It is read only once, as it may be a pipe."""
    if args.gff is not None and "features" not in args:
        from gfatools_sb.readers.gff import read_gff

        args.features = read_gff(args.gff)
    return getattr(args, "features", None)


def reads_again(args: argparse.Namespace) -> bool:
    """Tell whether the detection needs more of the graph's file than its topology."""
    return bool(args.ref or args.ref_fasta or annotators_of(args))


def find_bubbles(
    graph: Graph, args: argparse.Namespace, consensus: Target | None = None
) -> Bubbles:
    """Detect as the options say."""
    return find_superbubbles(
        graph,
        algorithm=args.algorithm,
        view=args.view,
        weak=args.weak,
        tangles=args.tangles,
        ignore_tips=args.ignore_tips,
        ref=args.ref,
        ref_fasta=args.ref_fasta,
        consensus=consensus,
        absolute=args.absolute,
        gff=features_of(args),
        annotators=annotators_of(args),
    )


def summarise(
    bubbles: Bubbles,
    args: argparse.Namespace,
    *more: Row,
    format: str = "",
    edited: Graph | None = None,
) -> None:
    """Show what was read and found, the command's own rows, and the next step.

    The command wrote either the bubbles in `format`, or an `edited` graph.
    """
    if args.quiet:
        return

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
    hint = None if bubbles.options.ignore_tips else _hint_at_tips(bubbles.graph)
    if edited is None and not hint and has_errors(forest, COMMON_ERRORS):
        hint = "many of the bubbles are sequencing errors"
    if hint:
        display.summary([*rows, ("hint", hint), *more, *next_step.clean_first(args)])
        return
    if edited is None:
        display.summary([*rows, *more, *next_step.after_finding(bubbles, args, format)])
    else:
        display.summary([*rows, *more, *next_step.after_editing(edited, args)])


def _tally(bubbles: Bubbles, name: str) -> str:
    column = bubbles.table[name]
    if not isinstance(column, Words):
        return ""
    values = column.values[bubbles.ids]
    counts = {word: np.count_nonzero(values == i) for i, word in enumerate(column.texts)}
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)


def _hint_at_tips(graph: Graph) -> str | None:
    longest, share = error_tips(graph)
    if share < COMMON_TIPS:
        return None
    return f"{share:.0%} of the segments are tips, which hide bubbles: try --ignore-tips {longest}"
