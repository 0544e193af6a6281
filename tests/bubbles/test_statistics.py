"""Each statistic, on a graph small enough to work out by hand."""

import pytest
from naive import random_sketch
from support import graph_of

import gfatools_sb as sb
from gfatools_sb.bubbles.statistics import statistics

DIAMOND = "s>a>t s>b>t"
THREE_WAYS = "s>a>t s>b>t s>c>t"


def figures(walks, lengths=None, depths=None, overlap=0, **options):
    return statistics(sb.find_superbubbles(graph_of(walks, lengths, depths, overlap), **options))


def fan(stem, n_arms):
    return " ".join(f"{stem}s>{stem}{i}>{stem}t" for i in range(n_arms))


def test_graph_counts_each_link_once_and_each_lone_segment_as_a_component():
    graph = figures(f"{DIAMOND} t->a- x>y- lone ring>ring", {"lone": 7})["graph"]
    assert (graph.pop("n50"), graph.pop("circular_components")) == (100, 1)
    assert graph == {"segments": 8, "links": 6, "bases": 707, "components": 4, "dead_ends": 6}


@pytest.mark.parametrize("seed", range(40))
def test_components_agree_with_merging_sets(seed):
    sketch = random_sketch(seed).without({str(1 + seed % 3), "4"})
    group = {name: frozenset([name]) for name in sketch.lengths}
    for v, w in sketch.links:
        merged = group[v[:-1]] | group[w[:-1]]
        group.update(dict.fromkeys(merged, merged))
    found = statistics(sb.find_superbubbles(sketch.graph()))
    assert found["graph"]["components"] == len(set(group.values()))


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_tips_are_the_dead_ends_of_up_to_2k_bases_off_a_branch(view):
    walks = "s>m>n>t s>short s>long back>n"
    lengths = {"short": 22, "long": 23, "back": 11}
    motifs = figures(walks, lengths, overlap=10, view=view)["motifs"]
    assert (motifs["tips"], motifs["tip_max_length"]) == (2, 22)
    motifs = figures(walks, lengths, overlap=10, view=view, ignore_tips=30)["motifs"]
    assert (motifs["tips"], motifs["tip_max_length"]) == (3, 30)


def test_tips_have_any_length_where_there_is_no_k_and_a_forked_one_counts_twice():
    motifs = figures(f"{DIAMOND} r>s r>fork>x fork>y", {"x": 10**6})["motifs"]
    assert (motifs["tips"], motifs["tip_max_length"]) == (2, None)


def test_the_ends_of_a_contig_are_no_tips():
    assert figures(DIAMOND, {"s": 12, "t": 12}, overlap=10)["motifs"]["tips"] == 0


def test_ordinary_bubbles_have_no_branch_inside():
    walks = f"{DIAMOND} t>i>u t>u u>v>x>z u>w>z v>y>z"
    assert figures(walks)["motifs"]["ordinary_bubbles"] == 2


def test_ordinary_bubbles_of_the_junction_view_have_size_two():
    walks = "r>a>t r>b>t s>a>u s>b>u"
    assert figures(walks)["motifs"]["ordinary_bubbles"] == 0
    assert figures(walks, view="junction")["motifs"]["ordinary_bubbles"] == 1


@pytest.mark.parametrize(
    ("changed", "expected"),
    [({}, 1), ({"x": 4.1}, 0), *(({name: 19}, 0) for name in "abcd"), ({"d": float("nan")}, 0)],
)
@pytest.mark.parametrize("walks", ["a>b c>d a>x>d", "b->a- c>d a>x->d"])
def test_a_cross_link_is_a_fifth_as_deep_as_the_routes_that_it_joins(walks, changed, expected):
    depths = dict.fromkeys("abcd", 20) | {"x": 4} | changed
    assert figures(walks, depths=depths)["motifs"]["cross_links"] == expected


@pytest.mark.parametrize(
    "walks", [DIAMOND, f"{DIAMOND} s>u", "s>b>u>t s>a>t", "s>b>t s>a", "s>a>t"]
)
def test_a_thin_arm_tip_or_stretch_is_no_cross_link(walks):
    depths = dict.fromkeys("sbtu", 50) | {"a": 1}
    assert figures(walks, depths=depths)["motifs"]["cross_links"] == 0


def test_cross_links_are_unknown_without_depth():
    assert figures("a>b c>d a>x>d")["motifs"]["cross_links"] is None


def test_bubbles_are_counted_by_type_depth_and_chain():
    walks = f"{DIAMOND} t>i>u t>u u>v>x>z>e u>w>e v>y>z h>p>h-"
    assert figures(walks)["bubbles"] == {
        "count": 5,
        "by_type": {"simple": 2, "indel": 1, "super": 1, "hairpin": 1},
        "by_depth": [4, 1],
        "chains": 3,
        "longest_chain": 3,
        "bases_inside": 900,  # a b i v w x y z, and p once
        "share_of_bases": 900 / 1400,
    }


def test_sizes_fall_in_the_papers_bins():
    sizes = [4, 9, 10, 19, 20, 39, 40, 59, 60, 200]
    bins = figures(" ".join(fan(f"f{size}_", size - 2) for size in sizes))["sizes"]
    assert [(b["min"], b["max"], b["count"]) for b in bins] == [
        *[(2, 2, 0), (3, 9, 2), (10, 19, 2), (20, 29, 1)],
        *[(30, 39, 1), (40, 49, 1), (50, 59, 1), (60, None, 2)],
    ]


def test_sizes_count_junctions_in_the_junction_view():
    bins = figures(f"{fan('f', 20)} s>a>x>t a>y>t s>b>t", view="junction")["sizes"]
    assert [b["count"] for b in bins] == [1, 1, 0, 0, 0, 0, 0, 0]


def test_similar_paths_have_a_ratio_strictly_under_1_05_in_a_bubble_of_size_five():
    walks = " ".join([fan("a", 3), fan("b", 3), fan("c", 3), "cs>ct", fan("d", 2), fan("e", 2)])
    ratios = figures(walks, {"a0": 104, "b0": 105, "e0": 200})["len_ratio"]
    assert (ratios["large"], ratios["similar"], ratios["share"]) == (3, 1, 1 / 3)
    assert [b["count"] for b in ratios["bins"]] == [1, 1, 1, 0, 0, 0, 1]
    assert ratios["undefined"] == 1


def test_r_and_the_visits_in_the_segment_view():
    # On each strand a, b and c have one parent. The search from s visits four, the others one.
    assert figures(THREE_WAYS, algorithm="onodera")["search"] == pytest.approx(
        {
            "vertices": 10,
            "edges": 12,
            "p": 0.6,
            "r": 0.72,
            "predicted_per_search": 1 / 0.28,
            "visited": 16,
            "visited_per_search": 1.6,
        }
    )


@pytest.mark.parametrize(("more", "ignore_tips"), [("", 0), (" s>x", 5), (" s>x>y x>z", 9)])
def test_r_in_the_junction_view_counts_dead_ends_but_not_ignored_tips(more, ignore_tips):
    # On each strand: a start, two junctions and an end. The second and last have one parent.
    lengths = {name: 3 for name in "xyz" if name in more}
    search = figures(THREE_WAYS + more, lengths, view="junction", ignore_tips=ignore_tips)["search"]
    assert (search["vertices"], search["edges"], search["p"], search["r"]) == (8, 10, 0.5, 0.625)
    assert search["visited"] is search["visited_per_search"] is None


def test_r_of_one_predicts_nothing():
    search = figures("a>b>c>a")["search"]
    assert (search["r"], search["predicted_per_search"]) == (1, None)


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_an_empty_graph_has_counts_of_zero_and_no_shares(view):
    found = figures("", view=view, algorithm="onodera")
    assert not any(found["graph"].values())
    assert found["bubbles"]["share_of_bases"] is found["len_ratio"]["share"] is None
    assert found["search"]["r"] is found["search"]["visited_per_search"] is None
