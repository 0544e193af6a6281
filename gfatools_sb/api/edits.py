"""Edits: each returns a new Graph, which can be edited again, searched or written."""

import operator

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.edit import extract as extracting
from gfatools_sb.edit import pop as popping
from gfatools_sb.errors import UsageError, expect
from gfatools_sb.graph.store import Graph


def extract(bubbles: Bubbles, context: int = 0) -> Graph:
    """Return the subgraph of all the rows, and of the segments within `context` links of it."""
    expect(bubbles, Bubbles, "find_superbubbles")
    if operator.index(context) < 0:
        raise UsageError(f"context is a number of links, and cannot be {context}")
    return extracting.extract(bubbles, context)


def pop(bubbles: Bubbles, merge: bool = True) -> Graph:
    """Return the graph with each row collapsed to its best-covered path, and its runs merged."""
    expect(bubbles, Bubbles, "find_superbubbles")
    with progress.task("Popping bubbles"):
        return popping.pop(bubbles, merge)
