"""The copies of a tandem repeat, from the depths in its loop."""

import pytest
from support import graph_of

import gfatools_sb as sb


def copies(links, **segments):
    """Each segment is given as its length and depth."""
    arcs = [(a, "+", b, "+", 0) for a, b in map(str.split, links.split(","))]
    lengths, depths = ({name: both[i] for name, both in segments.items()} for i in (0, 1))
    graph = sb.Graph.from_links(lengths, arcs, depths)
    found = sb.find_superbubbles(graph, tangles=True, annotators="copies")
    return {row.entrance[:-1]: row.copies for row in found if row.type == "loop"}


@pytest.mark.parametrize("depth", [0.5, 3000])
def test_a_loop_is_compared_with_its_own_flanks(depth):
    flank, far = (500, depth), (10**6, 30)
    segments = {"s": flank, "t": flank, "r": (100, 4 * depth), "u": (50, 3 * depth), "far": far}
    assert copies("s r, r u, u r, r t", **segments) == {"s": 4}


def test_a_cycle_takes_the_shorter_allele_of_a_bubble_in_it():
    links = "s r, r a, r b, a q, b q, q r, q t"
    inner = {"r": (10, 50), "q": (10, 50), "a": (80, 50), "b": (300, 0)}
    assert copies(links, s=(500, 10), t=(500, 10), **inner) == {"s": 5}


def test_a_loop_on_one_allele_gives_its_cycle_to_the_site_around_it():
    links = "s a, a r, r r, r b, b t, s t"
    ends = dict.fromkeys("st", (500, 10)) | dict.fromkeys("ab", (1, 10))
    assert copies(links, r=(100, 30), **ends) == {"s": 4, "a": 3}


@pytest.mark.parametrize("inside, flanks", [(float("nan"), 10), (float("inf"), 10), (30, 0)])
def test_a_loop_without_depths_has_no_copies(inside, flanks):
    ends = dict.fromkeys("st", (500, flanks))
    assert copies("s r, r r, r t", r=(100, inside), **ends) == {"s": None}


def test_a_loop_shallower_than_its_flanks_has_one_copy():
    assert copies("s r, r r, r t", s=(500, 30), t=(500, 30), r=(100, 3)) == {"s": 1}


def test_the_cycle_is_found_where_the_segment_with_most_reads_is_not_on_it():
    links = "s a, s b, a r, b q, r q, q r, q t, r t"
    ends = dict.fromkeys("st", (500, 10))
    assert copies(links, a=(1000, 10), b=(1000, 0), r=(50, 50), q=(50, 40), **ends) == {"s": 5}


def test_each_of_many_nested_loops_is_counted():
    n, links, segments = 300, [], {"core": (10, 10)}
    for i in range(n):
        first, last = (f"s{i + 1}", f"t{i + 1}") if i + 1 < n else ("core", "core")
        links += [f"s{i} a{i}", f"a{i} {first}", f"{last} b{i}", f"b{i} a{i}", f"b{i} t{i}"]
        segments |= {f"{x}{i}": (10, 10) for x in "sabt"}
    assert copies(",".join(links), **segments) == {f"s{i}": 1 for i in range(n)}


def test_the_way_through_a_loop_may_turn_back_inside_a_nested_tangle():
    # A walk passes u, turns round at x, and passes u again on its other strand.
    walks = "s>u>a>x>x->a->u->t x>b>u"
    graph = graph_of(walks, depths=dict.fromkeys("stuaxb", 10))
    found = sb.find_superbubbles(graph, tangles=True, annotators="copies")
    assert found[0].type == "loop" and found[0].copies == 1
