"""Run `find --tangles` beside `find` and BubbleFinder's `snarls`, and compare what they find.

python tests/bench/tangles.py FOLDER

FOLDER has dbg.gfa and pan.gfa, as `peers.py` leaves them.
"""

from collections import Counter

from measure import OURS, arguments, in_turn


def flipped(vertex):
    return vertex[:-1] + "+-"[vertex[-1] == "+"]


def our_sites(report):
    """Return the type of each site, by the two segment ends that face into it."""
    with open(report) as lines:
        rows = (line.split("\t", 9) for line in lines if line[0] != "#")
        return {frozenset((row[6], flipped(row[7]))): row[8] for row in rows}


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
    print(f"  only theirs: {len(theirs - ours.keys()):,} of {len(theirs):,}")
    return ours, theirs


if __name__ == "__main__":
    (folder,) = arguments(__doc__, 0)
    for name in ("dbg.gfa", "pan.gfa"):
        compare(folder / name)
