"""A bubble is in a repeat if its neighbourhood says so, whatever the rest of the graph is like."""

import random

import numpy as np
import pytest
from support import random_bases

import gfatools_sb as sb
from gfatools_sb.depth.repeats import in_repeats


class Sketch:
    """A graph that is drawn piece by piece. Each method returns the segment that it ends in."""

    def __init__(self):
        self.lengths, self.depths, self.links = {}, {}, []

    def segment(self, length, depth, *after):
        name = f"s{len(self.lengths)}"
        self.lengths[name], self.depths[name] = length, depth
        self.links += [(before, "+", name, "+", 0) for before in after]
        return name

    def chain(self, depth, *after, bubbles=1, share=0.5, allele=30, shared=200):
        last = self.segment(shared, depth, *after)
        for _ in range(bubbles):
            alleles = [self.segment(allele, depth * part, last) for part in (share, 1 - share)]
            last = self.segment(shared, depth, *alleles)
        return last

    def repeat(self, depth, copies=2, **shape):
        feeders = [self.segment(50_000, depth) for _ in range(copies)]
        last = self.chain(copies * depth, *feeders, **shape)
        return [self.segment(50_000, depth, last) for _ in range(copies)]

    def flags(self, **options):
        return flags(sb.Graph.from_links(self.lengths, self.links, self.depths), **options)


def flags(graph, **options):
    bubbles = sb.find_superbubbles(graph, **options)
    return in_repeats(bubbles.forest)[bubbles.ids].tolist()


@pytest.mark.parametrize("view", ["segment", "junction"])
@pytest.mark.parametrize("depth", [0.001, 1, 6000])
def test_a_repeat_and_a_mixture_are_told_apart_at_any_depth_beside_any_other(depth, view):
    sketch = Sketch()
    sketch.repeat(depth, bubbles=20)
    sketch.chain(2 * depth, bubbles=20)
    sketch.segment(5_000_000, 30)
    assert sketch.flags(view=view) == [True] * 20 + [False] * 20


def test_a_repeat_at_the_end_of_a_contig_is_judged_from_its_other_side():
    sketch = Sketch()
    sketch.chain(20, sketch.segment(50_000, 10), sketch.segment(50_000, 10))
    assert sketch.flags() == [True]


def test_a_shallow_flank_does_not_hide_a_repeat():
    sketch = Sketch()
    sketch.repeat(10)
    sketch.depths["s2"] = sketch.depths["s5"] = 8
    assert sketch.flags() == [True]


def test_long_alleles_that_feed_a_variant_do_not_make_it_a_repeat():
    sketch = Sketch()
    last = sketch.segment(50_000, 20)
    last = sketch.chain(20, *(sketch.segment(5_000, 10, last) for _ in range(2)))
    sketch.segment(50_000, 20, *(sketch.segment(5_000, 10, last) for _ in range(2)))
    assert sketch.flags() == [False] * 3


def test_strains_that_share_little_are_no_repeat():
    sketch = Sketch()
    sketch.chain(20, bubbles=500, allele=200, shared=20)
    assert sketch.flags() == [False] * 500


def test_a_deep_amplicon_is_no_repeat():
    sketch = Sketch()
    sketch.segment(10_000, 20, sketch.chain(2000, sketch.segment(10_000, 20)))
    assert sketch.flags() == [False]


def test_tips_do_not_keep_a_walk_inside_a_repeat():
    sketch = Sketch()
    sketch.repeat(3, bubbles=40)
    for shared in [name for name, length in sketch.lengths.items() if length == 200]:
        sketch.segment(20, 2, shared)
        sketch.links.append((sketch.segment(20, 2), "+", shared, "+", 0))
    assert sketch.flags(ignore_tips=30) == [True] * 40


def test_a_bubble_in_a_tandem_repeat_is_flagged_and_the_loop_is_not():
    sketch = Sketch()
    last = sketch.chain(30, sketch.segment(50_000, 10))
    sketch.links.append((last, "+", "s1", "+", 0))
    sketch.segment(50_000, 10, last)
    assert sketch.flags(tangles=True) == [False, True]


@pytest.mark.parametrize("unknown", [np.nan, 0, np.inf])
def test_a_segment_without_a_depth_is_passed_over(unknown):
    sketch = Sketch()
    sketch.repeat(10, bubbles=5)
    sketch.depths["s3"] = sketch.depths["s9"] = unknown
    assert sketch.flags() == [True] * 5
    sketch.depths = dict.fromkeys(sketch.depths, unknown)
    assert sketch.flags() == [False] * 5


def test_a_graph_without_bubbles_has_no_flags():
    sketch = Sketch()
    sketch.segment(100, 1)
    assert sketch.flags() == []


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_only_the_difference_between_copies_is_flagged_in_a_graph_of_two_strains(view, tmp_path):
    rng = random.Random(1)
    a, b, c, left, right = (random_bases(rng, n) for n in (9000, 9000, 9000, 400, 400))
    strains = [f"{a}{left}A{right}{b[:4000]}{x}{b[4000:]}{left}C{right}{c}" for x in "GT"]
    (tmp_path / "strains.fa").write_text("".join(f">s\n{strain}\n" for strain in strains))
    graph = sb.build(tmp_path / "strains.fa", k=31, d=1)
    assert sorted(flags(graph, view=view)) == [False, True]
