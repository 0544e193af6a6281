"""The options that point at a part of the graph."""

import argparse
import re
from typing import Any

import gfatools_sb as sb
from gfatools_sb.cli import filters
from gfatools_sb.cli.options import (
    at_least,
)
from gfatools_sb.errors import UsageError, quoted


def add_part_arguments(parser: argparse.ArgumentParser) -> None:
    """Add all that `chosen_part` reads: IDs, `--segment`, the selections and the filters."""
    ids = parser.add_argument(
        "ids",
        nargs="+",
        default=[],
        metavar="ID",
        help="bubbles, chains and components, such as sb12 ch3 cc1 "
        "(default: all that pass the filters)",
    )
    ids.required = False  # with nargs="*", no option could stand between GRAPH and the first ID
    parser.add_argument(
        "--segment",
        action="append",
        default=[],
        metavar="NAME",
        help="also this segment (repeatable)",
    )
    add_selection_options(parser)
    filters.add_filter_options(parser)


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
    """Tell whether any part is named or pointed at."""
    return bool(ids_given(args) or args.segment or args.region or args.near)


def ids_given(args: argparse.Namespace) -> list[str]:
    """Return the IDs, which commas may part too. One that is ill-formed is refused."""
    ids = [name for listed in args.ids for name in listed.replace(",", " ").split()]
    for name in ids:
        if not re.fullmatch(r"(sb|ch|cc)[1-9][0-9]{0,17}", name):
            raise UsageError(
                f"{quoted(name)} is no name of a bubble, a chain or a component, "
                "as sb12, ch3 or cc1 is"
            )
    return ids


def chosen_part(bubbles: sb.Bubbles, args: argparse.Namespace, near: list[Any]) -> sb.Graph:
    """Return the subgraph that the options choose. `near` is the files of `--near`, or Walks."""
    wanted, ids = filters.filter_of(args), ids_given(args)
    rows = wanted.apply(bubbles) if ids or wanted.is_set() else bubbles[:0]
    return sb.extract(
        rows, args.context, ids=ids, segments=args.segment, region=args.region, near=near
    )
