"""The options, the steps and the summary that all commands that detect share."""

import argparse
from typing import Any

import gfatools_sb as sb
from gfatools_sb.cli import frame, next_step
from gfatools_sb.cli.options import (
    DETECTORS,
    SCHEMES,
    VIEWS,
    at_least,
)
from gfatools_sb.progress import Row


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
        help="add an annotator's columns: cause, change, copies, or a plugin's (repeatable)",
    )


def add_colour_option(parser: argparse.ArgumentParser, *more: str) -> None:
    """Add `--colour`."""
    parser.add_argument(
        "--colour",
        "--color",
        choices=(*SCHEMES, *more),
        help="what the bubbles' colours show, in a picture or in Bandage",
    )


def annotators_of(args: argparse.Namespace) -> list[str]:
    """Return the annotators that were asked for, and those that other options need."""
    needs_cause = getattr(args, "colour", None) == "cause" or getattr(args, "cause", None)
    return [*args.annotator, *(["cause"] if needs_cause else [])]


def reads_again(args: argparse.Namespace) -> bool:
    """Tell whether the detection needs more of the graph's file than its topology."""
    return bool(args.ref or args.ref_fasta or annotators_of(args))


def find_bubbles(graph: sb.Graph, args: argparse.Namespace, **more: Any) -> sb.Bubbles:
    """Detect as the options say."""
    return sb.find_superbubbles(
        graph,
        algorithm=args.algorithm,
        view=args.view,
        weak=args.weak,
        tangles=args.tangles,
        ignore_tips=args.ignore_tips,
        ref=args.ref,
        ref_fasta=args.ref_fasta,
        absolute=args.absolute,
        gff=args.gff,
        annotators=annotators_of(args),
        **more,
    )


def summarise(
    bubbles: sb.Bubbles, args: argparse.Namespace, *more: Row, edited: sb.Graph | None = None
) -> None:
    """Show the summary, and the next step after writing the bubbles or else an `edited` graph."""
    if args.quiet:
        return
    if hint := frame.sign_of_errors(bubbles, only_tips=edited is not None):
        frame.summarise(args, bubbles, ("hint", hint), *more, *next_step.clean_first(args))
    elif edited is None:
        frame.summarise(args, bubbles, *more, *next_step.after_finding(bubbles, args))
    else:
        frame.summarise(args, bubbles, *more, *next_step.after_editing(edited, args))
