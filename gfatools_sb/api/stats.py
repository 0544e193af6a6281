"""The figures of `stats --json`."""

import copy

from gfatools_sb import progress
from gfatools_sb.bubbles.statistics import PAPER, Figures, component_table, statistics
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import expect
from gfatools_sb.version import __version__

SCHEMA_VERSION = 1


def stats(bubbles: Bubbles, *, components: bool = False) -> Figures:
    """Return the dictionary that `stats --json` writes, for the rows given.

    With `components`, return the columns of `stats --components` instead, as arrays.
    """
    expect(bubbles, Bubbles, "find_superbubbles")
    if components:
        return component_table(bubbles)
    with progress.task("Counting motifs"):
        return {
            "schema_version": SCHEMA_VERSION,
            "program": f"gfatools-sb {__version__}",
            "options": bubbles.options.as_json(),
            **statistics(bubbles),
            "paper": copy.deepcopy(PAPER),
        }
