"""The options that point at a part of the graph."""

import argparse

from gfatools_sb.api.selection import Selection, check_region, select
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.cli import filters
from gfatools_sb.cli.detection import features_of
from gfatools_sb.cli.options import at_least
from gfatools_sb.edit.extract import ID, between, named, part_of, segments_named
from gfatools_sb.errors import UsageError, quoted
from gfatools_sb.graph.arrays import Flags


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
    """Tell whether anything is pointed at. A region that is ill-formed is refused."""
    for region in args.region:
        check_region(region, features_of(args))
    return bool(args.region or args.near)


def selection_of(bubbles: Bubbles, args: argparse.Namespace) -> Selection:
    """Return what the options point at."""
    return select(bubbles, args.region, args.near, features_of(args))


def ids_given(args: argparse.Namespace) -> list[str]:
    """Return the IDs, which commas may part too. One that is ill-formed is refused."""
    ids = [name for listed in args.ids for name in listed.replace(",", " ").split()]
    for name in ids:
        if not ID.fullmatch(name):
            raise UsageError(
                f"{quoted(name)} is no name of a bubble, a chain or a component, "
                "as sb12, ch3 or cc1 is"
            )
    return ids


def chosen_part(bubbles: Bubbles, args: argparse.Namespace) -> tuple[Bubbles, Flags]:
    """Return the chosen rows, and flag all the segments of the part, with its context."""
    wanted, ids = filters.filter_of(args), ids_given(args)
    listed, chained, also = named(bubbles, ids)
    chosen = wanted.apply(bubbles if wanted.is_set() and not ids else bubbles[listed[bubbles.ids]])
    also |= between(chosen[chained[chosen.ids]]) | segments_named(bubbles.graph, args.segment)
    also |= selection_of(bubbles, args).segments
    return chosen, part_of(chosen, args.context, also)
