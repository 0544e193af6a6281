"""Run `find` beside the peers on PATH, and print time, memory and our time by phase.

python tests/bench/peers.py FOLDER --pangenome chr6.C4.gfa

FOLDER keeps the graphs between runs, and needs 4 GB. chr6.C4.gfa is in the `test` folder of
pangenome/odgi. The peers are BubbleFinder, BubbleGun and gfatools.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import graphs
from measure import OURS, in_turn, measure

THREADS = "2"
CASES = ("dbg", "dbg10", "pan", "names", "gzip", "paths", "startup")


def bubblegun(graph):
    out = graph.with_name("bubblegun.json")
    cost = measure(["BubbleGun", "-g", graph, "bchains", "--bubble_json", out], cwd=graph.parent)
    return cost, sum(len(chain["bubbles"]) for chain in json.loads(out.read_text()).values())


def segments_agree(graph):
    theirs = subprocess.run(["gfatools", "stat", graph], capture_output=True, text=True).stdout
    ours = subprocess.run([*OURS, "find", graph, "-o", "/dev/null"], capture_output=True, text=True)
    return f"{int(re.search(r'segments: ([0-9]+)', theirs)[1]):,} segments" in ours.stderr


def compare(name, graph, repeats):
    """Print one graph's figures. Return whether the counts agree."""
    outputs = [graph.with_name(f"out.{suffix}") for suffix in ("bed", "gfa", "tsv", "txt")]
    report, annotated, junctions, pairs = outputs
    ours = [graph, "-t", THREADS, "-o"]
    compared = {
        "find": [*OURS, "find", *ours, report],
        "BubbleFinder": ["BubbleFinder", "ultrabubbles", "-j", THREADS, "-g", graph, "-o", pairs],
    }
    others = {"annotate": [*OURS, "annotate", *ours, annotated]}
    if name.startswith("dbg"):
        others["junction view"] = [*OURS, "find", "--view=junction", *ours, junctions]
    if name == "dbg":
        others["gfatools stat"] = ["gfatools", "stat", graph]
    costs, counts = {}, {}
    # Apart, or the disk would still be taking the annotated graph while `find` runs.
    for commands, written in ((compared, [report, pairs]), (others, [annotated, junctions])):
        os.sync()
        at_hand = {label: words for label, words in commands.items() if shutil.which(words[0])}
        costs |= in_turn(at_hand, repeats, written)
    if "BubbleFinder" in costs:
        counts["BubbleFinder"] = int(pairs.read_text().partition("\n")[0])
    if name == "dbg" and shutil.which("BubbleGun"):  # it would take many minutes on the others
        costs["BubbleGun"], counts["BubbleGun"] = bubblegun(graph)
    with open(report, "rb") as lines:
        types = [line.split(b"\t", 9)[8] for line in lines][1:]
    hairpins = types.count(b"hairpin")

    megabytes = graph.stat().st_size / 1e6
    print(f"\n{name}: {megabytes:.0f} MB, {len(types):,} bubbles, {hairpins} hairpins")
    for label, cost in costs.items():
        count = f"{counts[label]:,} bubbles" if label in counts else ""
        ratio = cost.seconds / costs["find"].seconds
        print(f"  {label:<14} {cost} {cost.cpu_seconds:6.2f} CPU s {ratio:5.1f} x find  {count}")
    phases = [sys.executable, Path(__file__).with_name("phases.py"), graph]
    print("  phases (s):   ", subprocess.check_output(phases, text=True).strip(), flush=True)
    same_segments = "gfatools stat" not in costs or segments_agree(graph)
    return same_segments and all(count == len(types) - hairpins for count in counts.values())


def with_and_without_paths(pangenome, folder, repeats):
    commands = {}
    for paths in (False, True):
        graph = graphs.copies(pangenome, 300, folder / f"pan300-{paths}.gfa", paths=paths)
        label = f"{graph.stat().st_size / 1e6:.0f} MB, {'with' if paths else 'no'} P lines"
        commands[label] = [*OURS, "find", graph, "-o", "/dev/null", "-t", THREADS]
    print()
    for label, cost in in_turn(commands, repeats).items():
        print(f"{label:<24} {cost}")


def startup():
    small = Path(__file__).parents[2] / "fixtures/spades.gfa"
    commands = {"find": [*OURS, "find", small], "numpy": [sys.executable, "-c", "import numpy"]}
    cost, floor = (cost.seconds for cost in in_turn(commands, 31).values())
    print(f"\nsmall graph {cost:.3f} s, import numpy {floor:.3f} s: {cost / floor:.2f} x")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pangenome", type=Path, help="without it, the pan cases are left out")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=CASES, default=CASES)
    args = parser.parse_args()
    folder = args.folder.resolve()
    folder.mkdir(exist_ok=True)

    def tenfold(file_name, **options):
        return graphs.copies(graphs.de_bruijn(folder), 10, folder / file_name, **options)

    makers = {
        "dbg": lambda: graphs.de_bruijn(folder),
        "dbg10": lambda: tenfold("dbg10.gfa"),
        "names": lambda: tenfold("names.gfa", name=b"utg%06dl"),
        "gzip": lambda: graphs.compressed(tenfold("dbg10.gfa")),
    }
    if args.pangenome:
        makers["pan"] = lambda: graphs.copies(args.pangenome, 2000, folder / "pan.gfa")
    chosen = [name for name in args.only if name in makers]
    agreed = [compare(name, makers[name](), args.repeats) for name in chosen]
    if "paths" in args.only and args.pangenome:
        with_and_without_paths(args.pangenome, folder, args.repeats)
    if "startup" in args.only:
        startup()
    sys.exit(None if all(agreed) else "the counts differ")


if __name__ == "__main__":
    main()
