"""The options that point at a part of the graph."""

import argparse

from gfatools_sb.api.selection import Selection, check_region, select
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.cli.detection import features_of
from gfatools_sb.cli.options import at_least


def add_selection_options(parser: argparse.ArgumentParser) -> None:
    """Add `--region`, `--near` and `--context`."""
    group = parser.add_argument_group("selection (all that any of these point at)")
    group.add_argument(
        "--region",
        action="append",
        default=[],
        metavar="NAME:START-END",
        help="these bases of a path or of the reference, counted from 1; "
        "with --gff, also a feature's name (repeatable)",
    )
    group.add_argument(
        "--near",
        action="append",
        default=[],
        metavar="FASTA",
        help="what these sequences touch, once aligned; GAF serves too (repeatable)",
    )
    group.add_argument(
        "--context",
        type=at_least(0),
        default=0,
        metavar="N",
        help="also what lies within N links (default: 0)",
    )


def is_given(args: argparse.Namespace) -> bool:
    """Tell whether anything is pointed at. A region that is ill-formed is refused."""
    for region in args.region:
        check_region(region, features_of(args))
    return bool(args.region or args.near)


def selection_of(bubbles: Bubbles, args: argparse.Namespace) -> Selection:
    """Return what the options point at."""
    return select(bubbles, args.region, args.near, features_of(args))
