"""Run `find --tangles` beside `find` and BubbleFinder's `snarls`, and compare what they find.

python tests/bench/tangles.py FOLDER

FOLDER has dbg.gfa and pan.gfa, as `peers.py` leaves them.
"""

import random
from collections import Counter, deque

from measure import OURS, arguments, in_turn

import gfatools_sb as sb

SAMPLE = 1000


def flipped(vertex):
    return vertex[:-1] + "+-"[vertex[-1] == "+"]


def our_sites(report):
    """Return the type of each site, by the two segment ends that face into it."""
    with open(report) as lines:
        rows = (line.split("\t", 9) for line in lines if line[0] != "#")
        return {frozenset((row[6], flipped(row[7]))): row[8] for row in rows}


def what_it_holds(graph, ends):
    """Search a snarl from one of its ends, until there is a reason why it is no site."""
    if len(ends) > 2:
        return "a line of several ends"
    ends = [2 * graph.index(end[:-1]) + (end[-1] == "-") for end in ends]
    seen, waiting = {*ends, ends[0] ^ 1, ends[1] ^ 1}, deque(ends)
    while waiting:
        after = graph.successors(waiting.popleft()).tolist()
        if not after:
            return "a dead end"
        new = {v ^ flip for v in after for flip in (0, 1)} - seen
        seen |= new
        waiting += new
    return "no segment" if len(seen) == 4 else "no dead end"


def compare(graph):
    report, snarls = graph.with_name("out.bed"), graph.with_name("out.txt")
    commands = {
        "find": [*OURS, "find", graph, "-o", "/dev/null", "-t", 2],
        "find --tangles": [*OURS, "find", graph, "--tangles", "-o", report, "-t", 2],
        "BubbleFinder snarls": ["BubbleFinder", "snarls", "-j", 2, "-g", graph, "-o", snarls],
    }
    costs = in_turn(commands, 3, [report, snarls])
    print(graph.name)
    for label, cost in costs.items():
        print(f"  {label:<20} {cost} {cost.seconds / costs['find'].seconds:5.1f} x find")

    ours = our_sites(report)
    # A line of several ends stands for every pair of them.
    lines = [frozenset(line.split()) for line in snarls.read_text().splitlines() if " " in line]
    line_of = {end: line for line in lines for end in line if len(line) > 2}
    theirs = set(lines)
    lacking = [x for x in ours if x not in theirs and not x <= line_of.get(min(x), frozenset())]
    print("  ours:", dict(Counter(ours.values())))
    print("  only ours:", dict(Counter(ours[site] for site in lacking)))
    more, loaded = sorted(map(sorted, theirs - ours.keys())), sb.read(graph)
    some = random.Random(1).sample(more, min(len(more), SAMPLE))
    kinds = Counter(what_it_holds(loaded, ends) for ends in some)
    print(f"  only theirs: {len(more):,} of {len(theirs):,}; of a sample: {dict(kinds)}")


if __name__ == "__main__":
    (folder,) = arguments(__doc__, 0)
    for name in ("dbg.gfa", "pan.gfa"):
        compare(folder / name)
