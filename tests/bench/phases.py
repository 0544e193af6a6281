"""Print the seconds that each phase of `find` takes.

    python tests/bench/phases.py GRAPH [ALGORITHM [VIEW]]

The report is written beside GRAPH, and removed.
"""

import os
import sys
import time

from gfatools_sb.annotators.reference import place
from gfatools_sb.api.read import read
from gfatools_sb.api.write import write
from gfatools_sb.bubbles.nesting import grow_forest
from gfatools_sb.bubbles.table import Bubbles, Options
from gfatools_sb.detect.find import detect, make_view


def phases(path, algorithm="linear", view="segment"):
    times = {}

    def timed(phase, work, *args, **options):
        started = time.perf_counter()
        result = work(*args, **options)
        times[phase] = times.get(phase, 0) + time.perf_counter() - started
        return result

    options = Options(view)
    searched = timed("detect", make_view, timed("read", read, path), options)
    entrances, exits, _ = timed("detect", detect, searched, algorithm, False)
    forest = timed("nest", grow_forest, searched, entrances, exits)
    bubbles = timed("measure", Bubbles.of, *timed("nest", place, forest, None), options)
    timed("write", write, bubbles, report := f"{path}.phases.bed")
    os.remove(report)
    return times


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    print(", ".join(f"{phase} {seconds:.2f}" for phase, seconds in phases(*sys.argv[1:]).items()))
