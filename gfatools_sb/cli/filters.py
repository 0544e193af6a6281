"""The filters that `find`, `extract` and `pop` share."""

import argparse
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

import gfatools_sb as sb
from gfatools_sb.cli.options import (
    CAUSES,
    TANGLE_TYPES,
    TYPES,
    at_least,
)
from gfatools_sb.errors import UsageError


class Filter(NamedTuple):
    """Conditions that must all hold. A bubble's length is that of its longest path."""

    types: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    min_size: int | None = None
    max_size: int | None = None
    min_len: int | None = None
    max_len: int | None = None
    top_level: bool = False

    def is_set(self) -> bool:
        """Tell whether there is any condition."""
        return self != Filter()

    def apply(self, bubbles: sb.Bubbles) -> sb.Bubbles:
        """Return the rows that pass."""
        if not self.is_set():
            return bubbles
        passing = np.ones(len(bubbles), dtype=bool)
        for column, words in (("type", self.types), ("cause", self.causes)):
            if words:
                passing &= np.isin(bubbles[column].astype(str), words)
        for column, least, most in (
            ("size", self.min_size, self.max_size),
            ("max_len", self.min_len, self.max_len),
        ):
            if least is not None:
                passing &= ~(bubbles[column] < least)  # so a loop, which has NaN, passes
            if most is not None:
                passing &= bubbles[column] <= most
        if self.top_level:
            passing &= bubbles["depth"] == 0
        return bubbles[passing]


def add_filter_options(parser: argparse.ArgumentParser) -> None:
    """Add the filters."""
    group = parser.add_argument_group("filters (a bubble must pass all; none renames it)")
    for flag, words in (("--type", TYPES), ("--cause", CAUSES)):
        group.add_argument(
            flag,
            type=_some_of(words),
            action="extend",
            metavar="LIST",
            help=f"any of {', '.join(words)} (by commas, or repeated)",
        )
    for flag, unit, purpose in (
        ("--min-size", "N", "at least N vertices, entrance and exit included"),
        ("--max-size", "N", "at most N vertices"),
        ("--min-len", "BP", "a longest path (max_len) of at least BP bases"),
        ("--max-len", "BP", "a longest path of at most BP bases"),
    ):
        group.add_argument(flag, type=at_least(0), metavar=unit, help=purpose)
    group.add_argument("--top-level", action="store_true", help="not nested in another bubble")


def filter_of(args: argparse.Namespace) -> Filter:
    """Return the filter that the options spell."""
    for measure in ("size", "len"):
        least, most = getattr(args, f"min_{measure}"), getattr(args, f"max_{measure}")
        if least is not None and most is not None and least > most:
            raise UsageError(f"--min-{measure} {least} is more than --max-{measure} {most}")
    if not args.tangles and (named := [word for word in args.type or () if word in TANGLE_TYPES]):
        raise UsageError(f"--type {named[0]} goes with --tangles")
    return Filter(
        tuple(args.type or ()),
        tuple(args.cause or ()),
        args.min_size,
        args.max_size,
        args.min_len,
        args.max_len,
        args.top_level,
    )


def _some_of(words: Sequence[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        chosen = [word.strip() for word in text.split(",")]
        for word in chosen:
            if word not in words:
                raise argparse.ArgumentTypeError(f"{word!r} is none of {', '.join(words)}")
        return chosen

    return parse
