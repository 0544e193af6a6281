"""Components in `stats` and `extract`, and the paths' sequences from `convert`."""

import json
import os
import random
import re
import subprocess

import pytest
from naive_gfa import tabbed
from support import DIAMOND, FIXTURES, gfa, graph_of, needs, read_text, run

import gfatools_sb as sb
from gfatools_sb.bubbles.statistics import component_table

THREE = gfa(
    f"p+ p+, {DIAMOND}", p="A" * 10 + "\tDP:f:60", s="ACGTAC\tDP:f:10", t="ACGT\tDP:f:20", lone="A"
).encode()


def test_components_are_listed_largest_first():
    assert run("stats", "-", "--components", stdin=THREE).stdout.decode().splitlines() == [
        "#name\tsegments\tbases\tn50\tdepth\tdead_ends\tcircular\tbubbles",
        "cc1\t4\t18\t4\t14.0\t2\tno\t1",
        "cc2\t1\t10\t10\t60.0\t0\tyes\t0",
        "cc3\t1\t1\t1\t.\t2\tno\t0",
    ]
    rows = json.loads(run("stats", "-", "--components", "--json", stdin=THREE).stdout)
    assert [(row["name"], row["depth"]) for row in rows] == [
        ("cc1", 14),
        ("cc2", 60),
        ("cc3", None),
    ]
    figures = sb.stats(sb.find_superbubbles(read_text(THREE)))["graph"]
    assert (figures["components"], figures["circular_components"], figures["n50"]) == (3, 1, 6)


def test_an_empty_graph_has_no_components():
    assert not any(map(len, component_table(sb.find_superbubbles(graph_of(""))).values()))


@pytest.mark.parametrize(
    ("walks", "expected"),
    [
        ("a>a", "yes"),
        ("s>a>t>s s>b->t", "yes"),
        ("large>repeat>small>repeat->large", "yes"),
        ("a>a a>a-", "yes"),
        ("a", "no"),
        ("a>b>a b>tip", "no"),
        ("a>b>b- a->a", "no"),
        ("a>a a>bridge>b b>b", "no"),
    ],
)
def test_circular_means_that_one_closed_walk_passes_every_segment(walks, expected):
    assert component_table(sb.find_superbubbles(graph_of(walks)))["circular"].tolist() == [expected]


def test_each_n50_is_that_of_the_component_alone():
    rng = random.Random(2)
    parts = [[f"{n}_{i}" for i in range(rng.randint(1, 6))] for n in range(200)]
    lengths = {name: rng.randint(0, 4) for part in parts for name in part}
    table = component_table(sb.find_superbubbles(graph_of(" ".join(map(">".join, parts)), lengths)))
    alone = [graph_of(">".join(part), {x: lengths[x] for x in part}) for part in parts]
    found = zip(table["bases"], table["n50"], strict=True)
    assert sorted(found) == sorted((graph.lengths.sum(), graph.n50()) for graph in alone)


@needs("Bandage")
def test_bandage_agrees():
    graph, env = FIXTURES / "spades-raw.gfa", os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    info = subprocess.run(["Bandage", "info", graph], capture_output=True, text=True, env=env)
    theirs = dict(re.findall(r"(.+): +(\d+)", info.stdout))
    ours = sb.stats(sb.find_superbubbles(sb.read(graph)))["graph"]
    labels = {"components": "Connected components", "n50": "N50 (bp)", "dead_ends": "Dead ends"}
    assert [ours[key] for key in labels] == [int(theirs[label]) for label in labels.values()]


def test_extract_takes_the_names_of_components():
    done = run("extract", "-", "cc1,cc3", stdin=THREE)
    assert set(read_text(done.stdout).names) == {"s", "a", "b", "t", "lone"}
    assert "1 bubble, 5 segments" in done.stderr
    assert "has 3 components" in run("extract", "-", "cc4", stdin=THREE, status=1).stderr


def test_paths_are_spelled_without_overlaps_and_with_gaps():
    text = tabbed("""
        S a GATTACA | S b CAGG | S c TTC | L a + b + 2M | J b + c - 3
        P one a+,b+;c- * | P back b-,a- * | W x 1 chr 0 9 >a>b | W x 1 chr 20 23 >c""").encode()
    written = run("convert", "-", "--paths", "--format", "fasta", stdin=text).stdout
    assert written.decode().split() == [
        *(">one", "GATTACAGGNNNGAA", ">back", "CCTGTAATC"),
        *(">x#1#chr", "GATTACAGG", ">x#1#chr:20-23", "TTC"),
    ]
    assert "has no paths" in run("convert", "-", "--paths", stdin=THREE, status=1).stderr
    assert "FASTA" in run("convert", "-", "--paths", "--to=gfa2", stdin=text, status=2).stderr
    broken = text + b"P\tlost\ta+,z+\t*\n"
    assert "lacks" in run("convert", "-", "--paths", stdin=broken, status=1).stderr
