"""Both detectors, in both views and with every option, against the naive definitions."""

import io
import random
import warnings
from collections import Counter

import naive
import pytest
from naive import Sketch, canonical, ends, flip, random_sketch

import gfatools_sb as sb
from gfatools_sb.detect.find import detect
from gfatools_sb.graph.view import View

ALGORITHMS = ("linear", "onodera")


def segment_rows(sketch, weak=False):
    arcs = sketch.arcs()
    found = naive.superbubbles(arcs, weak)
    rows = {}
    for (s, t), vertices in found.items():
        walks = naive.walks(arcs, s, t)
        lengths = [
            sum(sketch.lengths[w[:-1]] for _, w, _ in walk[:-1]) - sum(arc[2] for arc in walk)
            for walk in walks
        ]
        steps = {len(walk) for walk in walks}
        kind = "simple" if steps == {2} else "indel" if steps == {1, 2} else "super"
        rows[canonical(s, t)] = (
            "hairpin" if s == flip(t) else kind,
            len(vertices),
            len(walks),
            min(lengths),
            max(lengths),
            sum(vertices < other for other in found.values()),
            {v[:-1] for v in vertices - {s, t}},
        )
    return rows


def measures(b):
    return b.type, b.size, b.n_paths, b.min_len, b.max_len, b.depth


def our_rows(graph, **options):
    bubbles = sb.find_superbubbles(graph, **options)
    rows = {ends(b): (*measures(b), set(b.segments)) for b in bubbles}
    assert len(rows) == len(bubbles)
    return rows


@pytest.mark.parametrize("weak", [False, True])
def test_detectors_match_definition_1(weak):
    seen = Counter()
    for seed in range(2000):
        sketch = random_sketch(seed)
        expected, graph = segment_rows(sketch, weak), sketch.graph()
        for algorithm in ALGORITHMS:
            assert our_rows(graph, algorithm=algorithm, weak=weak) == expected, seed
        seen.update(row[0] for row in expected.values())
        seen["nested"] += any(row[5] for row in expected.values())
    assert min(seen[kind] for kind in ("simple", "indel", "super", "hairpin", "nested")) > 50


def junction_rows(sketch, weak=False, dropped=()):
    arcs = [arc for arc in naive.junction_arcs(sketch) if arc[2][:-1] not in dropped]
    overlap = next(iter(sketch.links.values()), 0)
    rows = set()
    for (s, t), vertices in naive.superbubbles(arcs, weak).items():
        walks = naive.walks(arcs, s, t)
        lengths = [sum(sketch.lengths[a[2][:-1]] - overlap for a in w) - overlap for w in walks]
        inside = frozenset(arc[2][:-1] for walk in walks for arc in walk)
        rows.add((len(vertices), len(walks), min(lengths), max(lengths), inside))
    return rows


def our_junction_rows(graph, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the junction view joins")
        bubbles = sb.find_superbubbles(graph, view="junction", **options)
    rows = {(b.size, b.n_paths, b.min_len, b.max_len, frozenset(b.segments)) for b in bubbles}
    assert len(rows) == len(bubbles)
    return rows


def de_bruijn_like(seed):
    """A sketch with its links drawn out into segments, so that its junctions stay apart."""
    sketch = random_sketch(seed, same_overlap=True)
    if seed % 3 == 0:
        return sketch
    lengths, links = dict(sketch.lengths), {}
    for number, ((v, w), overlap) in enumerate(sketch.links.items()):
        if (seed + number) % 7:
            lengths[f"e{number}"] = 4 + number % 5
            links |= {(v, f"e{number}+"): overlap, (f"e{number}+", w): overlap}
        else:
            links[v, w] = overlap
    return Sketch(lengths, links)


@pytest.mark.parametrize("weak", [False, True])
def test_junction_view_matches_definition_1_on_the_unipath_graph(weak):
    total = 0
    for seed in range(600):
        sketch = de_bruijn_like(seed)
        expected, graph = junction_rows(sketch, weak), sketch.graph()
        for algorithm in ALGORITHMS:
            assert our_junction_rows(graph, algorithm=algorithm, weak=weak) == expected, seed
        total += len(expected)
    assert total > 300


def test_ignoring_tips_equals_deleting_them_and_loses_no_bubble():
    gained = 0
    for seed in range(800):
        sketch, longest = random_sketch(seed), 5 + seed % 25
        tips = naive.tips(sketch.arcs(), lambda v, s=sketch: s.lengths[v[:-1]], longest)
        graph = sketch.graph()
        expected, before = segment_rows(sketch.without({v[:-1] for v in tips})), our_rows(graph)
        for algorithm in ALGORITHMS:
            assert our_rows(graph, algorithm=algorithm, ignore_tips=longest) == expected, seed
        assert before.keys() <= expected.keys(), seed
        gained += len(expected) - len(before)
    assert gained > 100


def test_ignoring_tips_in_the_junction_view_equals_deleting_them():
    gained = 0
    for seed in range(400):
        sketch, longest = de_bruijn_like(seed), 8 + seed % 25
        overlap = next(iter(sketch.links.values()), 0)
        arcs = [(j, v, overlap) for j, _, v in naive.junction_arcs(sketch) if len(j) > 1]
        arcs += [(v, j, overlap) for _, j, v in naive.junction_arcs(sketch) if len(j) > 1]

        def length_of(v, sketch=sketch, overlap=overlap):
            return sketch.lengths[v[:-1]] if isinstance(v, str) else overlap

        tips = {v[:-1] for v in naive.tips(arcs, length_of, longest) if isinstance(v, str)}
        graph = sketch.graph()
        found, before = our_junction_rows(graph, ignore_tips=longest), our_junction_rows(graph)
        assert found == junction_rows(sketch, dropped=tips), seed
        assert before <= found, seed
        gained += len(found) - len(before)
    assert gained > 30


def test_line_order_names_and_strands_do_not_matter():
    for seed in range(600):
        rng, sketch = random.Random(seed), random_sketch(seed)
        names = [rng.choice([f"utg{i}", str(1000003 * i), f"0{i}"]) for i in range(40)]
        renamed = dict(zip(sketch.lengths, names, strict=False))
        moved = {}
        for name, new_name in renamed.items():
            moved[name + "+"] = new_name + rng.choice("+-")
            moved[name + "-"] = flip(moved[name + "+"])
        lines = Sketch(
            {renamed[name]: length for name, length in sketch.lengths.items()},
            {(moved[v], moved[w]): overlap for (v, w), overlap in sketch.links.items()},
        ).lines()
        rng.shuffle(lines)
        expected = {
            canonical(moved[s], moved[t]): (*row[:-1], {renamed[name] for name in row[-1]})
            for (s, t), row in our_rows(sketch.graph()).items()
        }
        assert our_rows(sb.read(io.StringIO("".join(lines)))) == expected, seed


def test_the_linear_detector_walks_at_most_twice_as_many_vertices_as_there_are():
    for seed in range(3000):
        view = View.of_segments(random_sketch(seed).graph())
        assert view.n_vertices / 2 <= detect(view, "linear", False)[2] <= 2 * view.n_vertices, seed


def test_the_linear_detector_walks_a_chain_of_bubbles_on_one_strand():
    links = {(f"s{i}+", f"{x}{i}+"): 0 for i in range(20) for x in "ab"}
    links |= {(f"{x}{i}+", f"s{i + 1}+"): 0 for i in range(20) for x in "ab"}
    lengths = {v[:-1]: 5 for link in links for v in link}
    entrances, _, walked = detect(View.of_segments(Sketch(lengths, links).graph()), "linear", False)
    assert (len(entrances), walked) == (20, len(lengths))


def test_only_the_papers_search_is_quadratic_on_a_spine_with_a_shared_sink():
    n = 300
    links = {(f"{i}+", f"{i + 1}+"): 0 for i in range(n - 1)}
    links |= {(f"{name}+", "sink+"): 0 for name in [*range(n), "outside"]}
    # Listed from its far end, the worst order for sweeps that start wherever the file does.
    graph = Sketch(
        dict.fromkeys(["sink", *map(str, reversed(range(n))), "outside"], 5), links
    ).graph()
    assert sb.find_superbubbles(graph, algorithm="onodera").visited > n * n / 2
    assert detect(View.of_segments(graph), "linear", False)[2] <= 4 * (n + 2)
