"""gfapy's rules for what the lines of a GFA file say of each other, in linear time.

gfapy searches all the links of a segment for each new link and each step, and a whole path for each
line that comes after it. So it only parses links, paths and groups, and we look them up in tables.
It connects the other records itself.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import gfapy

from gfatools_sb.errors import quoted

TAKEN = "the name or link is taken by the line {0}"
UNDEFINED = "segment {0} is named but never defined"
NO_LINK = "no link {0} exists for the path {1}"
NO_ITEM = "{0} is named but never defined, in the group {1}"
IN_ITSELF = "the group {0} is an item of itself"
OTHER_TAG = "the tag {0} has another value on an earlier line of the group"
NOT_ALLOWED = "{1} is not allowed in the field {0}"

KEPT_CHARACTERS = 300  # of a line, which is more than a message quotes
# What gfapy's pattern for steps accepts. Its own takes exponential time to refuse.
STEPS = re.compile(r"[!-)+-<>-~][!-~]*[+-]")
FLIPPED = {"+": "-", "-": "+"}

Ends = tuple[str, str, str, str]  # from, its strand, to, its strand


class Fault(Exception):
    """Its arguments are one of the messages above, and what fills it."""


def filled(words: str, *parts: str) -> str:
    """Return a message with pieces of the file in it."""
    return words.format(*(p if p.isdigit() else quoted(p.replace("\t", " ")) for p in parts))


class StrictGfa:
    """Stands for `gfapy.Gfa` at its strictest, as far as adding lines and validating go."""

    def __init__(self, version: str) -> None:
        self._version = version
        self._gfa = gfapy.Gfa(version=version, vlevel=3)
        self._own = ("L\t", "P\t") if version == "gfa1" else ("O\t", "U\t")
        self._segments_named: dict[str, None] = {}
        # For each overlap between two ends, the line. A link stands here for both its strands.
        self._links: dict[Ends, dict[str, tuple[str, bool]]] = {}
        self._groups: dict[str, str] = {}  # GFA1's paths too
        self._group_tags: dict[tuple[str, str], object] = {}
        # The first line that needs each link, and each item.
        self._steps: dict[tuple[Ends, str], str] = {}
        self._items: dict[str, str] = {}

    def add_line(self, text: str) -> None:
        """Raise a `Fault` or an error of gfapy's if the line is bad, or repeats another."""
        start = text[:KEPT_CHARACTERS]
        if not text.startswith(self._own):
            fields = text.split("\t", 4)
            if fields[0] in ("S", "E", "G") and len(fields) > 1 and fields[1] in self._groups:
                raise Fault(TAKEN, self._groups[fields[1]])
            self._gfa.add_line(text)
            if fields[0] == "C" and self._version == "gfa1":
                self._segments_named |= dict.fromkeys(fields[1:4:2])
            return
        if text[0] == "P" and text.count("\t") >= 3:
            steps = text.split("\t", 3)[2]
            if not STEPS.fullmatch(steps):
                raise Fault(NOT_ALLOWED, "segment_names", steps)
        line = gfapy.Line(text, vlevel=3, version=self._version)
        if text[0] == "L":
            self._add_link(line, start)
        elif text[0] == "P":
            self._add_path(line, start)
        else:
            self._add_group(line, start)

    def validate(self) -> None:
        """Raise the first fault of the file as a whole."""
        for name in self._segments_named:
            segment = self._gfa.segment(name)
            if segment is None or segment.virtual:
                raise Fault(UNDEFINED, name)
        self._gfa.validate()
        for (ends, overlap), path in self._steps.items():
            if self._link_like(ends, overlap) is None:
                raise Fault(NO_LINK, " ".join(["L", *ends, overlap]), path)
        for name, group in self._items.items():
            if name not in self._groups and self._gfa.line(name) is None:
                raise Fault(NO_ITEM, name, group)

    def _link_like(self, ends: Ends, overlap: str) -> tuple[str, bool] | None:
        """Return a link's line, and whether it is a mirror image. `*` fits any overlap."""
        known = self._links.get(ends, {})
        if overlap == "*":
            return next(iter(known.values()), None)
        return known.get(overlap) or known.get("*")

    def _add_link(self, link: Any, start: str) -> None:
        ends = (link.from_segment, link.from_orient, link.to_segment, link.to_orient)
        overlap = str(link.overlap)
        if earlier := self._link_like(ends, overlap):
            text, mirrored = earlier
            if not (mirrored and overlap in self._links[ends]):
                raise Fault(TAKEN, text)
            return
        mirror = (ends[2], FLIPPED[ends[3]], ends[0], FLIPPED[ends[1]])
        self._links.setdefault(ends, {})[overlap] = start, False
        self._links.setdefault(mirror, {})[_mirrored(overlap)] = start, True
        self._segments_named |= dict.fromkeys(ends[::2])

    def _add_path(self, path: Any, start: str) -> None:
        if path.name in self._groups:
            raise Fault(TAKEN, self._groups[path.name])
        self._claim(path.name, start)
        steps = [(step.line, step.orient) for step in path.segment_names]
        self._segments_named |= dict.fromkeys(name for name, _ in steps)
        for step in _links_of(steps, [str(overlap) for overlap in path.overlaps]):
            self._steps.setdefault(step, start)

    def _add_group(self, group: Any, start: str) -> None:
        """Lines with one name make one group."""
        if not gfapy.is_placeholder(group.name):
            self._claim(group.name, start)
            if self._groups[group.name][0] != group.record_type:
                raise Fault(TAKEN, self._groups[group.name])
            for tag in group.tagnames:
                if self._group_tags.setdefault((group.name, tag), group.get(tag)) != group.get(tag):
                    raise Fault(OTHER_TAG, tag)
        for item in group.items:
            name = item if isinstance(item, str) else item.line
            if name == group.name:
                raise Fault(IN_ITSELF, name)
            self._items.setdefault(name, start)

    def _claim(self, name: str, start: str) -> None:
        other = self._gfa.line(name)
        if other is not None and not other.virtual:
            raise Fault(TAKEN, str(other))
        self._groups.setdefault(name, start)


def _links_of(steps: list[tuple[str, str]], overlaps: list[str]) -> Iterator[tuple[Ends, str]]:
    """Yield the links that a path needs. With as many overlaps as steps, it is a circle."""
    if len(steps) == len(overlaps) > 1:
        steps = [*steps, steps[0]]
    for number, (left, right) in enumerate(pairwise(steps)):
        yield left + right, overlaps[number if len(overlaps) > 1 else 0]


@lru_cache(maxsize=1024)
def _mirrored(overlap: str) -> str:
    return str(gfapy.Alignment(overlap, version="gfa1").complement())
