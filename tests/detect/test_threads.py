"""The threaded steps on a graph with every shape, in which no thread's part stands alone."""

import random
import re

import numpy as np
import pytest
from naive import random_sketch
from support import read_text, written

import gfatools_sb as sb
from gfatools_sb import parallel
from gfatools_sb.detect._linear import Sweeper, sampled_offsets
from gfatools_sb.detect.find import detect
from gfatools_sb.graph.arrays import NONE, ids_of
from gfatools_sb.graph.view import View


@pytest.mark.filterwarnings("ignore:.*the junction view joins")
@pytest.mark.parametrize("view", ["segment", "junction"])
def test_any_number_of_threads_gives_the_same_report(view, monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_A_THREAD", 16)
    lines = [
        re.sub(r"\t(\d+)(?=\t[*+-])", rf"\t{seed}_\1", line)
        for seed in range(1500)
        for line in random_sketch(
            4 * seed if view == "junction" else seed, view == "junction"
        ).lines()
    ]
    lines += [line for line in lines[::3] if line.startswith("L")]
    random.Random(0).shuffle(lines)

    def report(threads, algorithm):
        with parallel.using_threads(threads):
            graph = read_text("".join(lines))
            bubbles = sb.find_superbubbles(graph, algorithm=algorithm, view=view, weak=True)
            return graph.n_links, written(bubbles, "bed")

    expected = report(1, "onodera")
    assert expected[1].count(b"\n") > 300
    for threads in (2, 3, 8):
        assert report(threads, "linear") == expected


def test_sweepers_that_take_turns_at_random_miss_no_bubble():
    for seed in range(2000):
        rng, view = random.Random(seed), View.of_segments(random_sketch(seed).graph())
        n = view.n_vertices
        status, exit_of = np.zeros(n, np.uint8), np.full(n, NONE, np.int32)
        shared = view.rows, sampled_offsets(view.offsets), True, status, exit_of
        busy = [Sweeper(*shared, v, v + 1) for v in range(n)]
        while busy:
            if not (sweeper := rng.choice(busy)).advance(1):
                busy.remove(sweeper)
        entrances, exits, _ = detect(view, "onodera", True)
        assert ids_of(exit_of != NONE).tolist() == entrances.tolist(), seed
        assert exit_of[entrances].tolist() == exits.tolist(), seed
