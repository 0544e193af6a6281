"""Tangles against their definition, written naively, and against the answers for real graphs."""

import random
from collections import Counter, defaultdict
from itertools import combinations

import naive
import pytest
from naive import canonical, ends, flip, random_sketch
from support import SHARED, graph_of, needs_shared

import gfatools_sb as sb


def piece_around(end, links, cut):
    """The segment ends joined to one when some segments are cut. `7+` is where 7+ is left."""
    found, waiting = {end}, [end]
    while waiting:
        v = waiting.pop()
        new = {*links[v], *([] if v[:-1] in cut else [flip(v)])} - found
        found |= new
        waiting += new
    return found


def sites(sketch, in_bubbles):
    """`{(entrance, exit): interior segments}`, by cutting each two segments in turn."""
    links = defaultdict(list)
    for v, w, _ in sketch.arcs():
        links[v].append(flip(w))
    never_interior = set()
    for component in {frozenset(piece_around(v, links, ())) for v in sketch.vertices()}:
        if all(flip(end) in piece_around(end, links, {end[:-1]}) for end in component):
            outside = [x for x in sketch.lengths if x + "+" in component and x not in in_bubbles]
            never_interior |= {max(outside, key=sketch.lengths.get, default=None)}

    found = {}
    for s, back in combinations(sketch.vertices(), 2):
        cut = {s[:-1], back[:-1]}
        piece = piece_around(s, links, cut)
        inside = {v[:-1] for v in piece} - cut
        if (
            len(cut) == 2
            and {v for v in piece if v[:-1] in cut} == {s, back}
            and inside
            and not inside & never_interior
            and all(piece_around(s, links, cut | {x}) == piece for x in inside)
        ):
            found[canonical(s, flip(back))] = inside
    return found


def measures(sketch, s, t, inside):
    """The type, the size, and the number and lengths of the walks from `s` to `t`."""
    arcs = [
        (v, w, overlap)
        for v, w, overlap in sketch.arcs()
        if (v[:-1] in inside or v in (s, flip(t))) and (w[:-1] in inside or w in (t, flip(s)))
    ]
    children, parents = defaultdict(list), defaultdict(list)
    for v, w, _ in arcs:
        children[v].append(w)
        parents[w].append(v)
    passed = naive.reachable(s, children, None) & naive.reachable(t, parents, None)
    has_cycle = not naive.is_acyclic({v for arc in arcs for v in arc[:2]}, arcs)
    inverts = any({x + "+", x + "-"} <= passed for x in inside)
    head = "loop" if has_cycle else "inversion" if inverts else "tangle", len(inside) + 2
    if not passed:
        return *head, 0, None, None

    arcs = [arc for arc in arcs if {*arc[:2]} <= passed]
    shortest = {s: -sketch.lengths[s[:-1]]}
    for v, w, overlap in arcs * len(passed):
        if v in shortest:
            length = shortest[v] + sketch.lengths[v[:-1]] - overlap
            shortest[w] = min(length, shortest.get(w, length))
    if not naive.is_acyclic(passed, arcs):
        return *head, None, shortest[t], None
    lengths = [
        sum(sketch.lengths[v[:-1]] - overlap for v, _, overlap in walk) - sketch.lengths[s[:-1]]
        for walk in naive.walks(arcs, s, t)
    ]
    return *head, len(lengths), min(lengths), max(lengths)


def tangled_sketch(seed):
    """A random sketch in which some segments are inverted, repeated or folded back."""
    sketch, rng = random_sketch(seed), random.Random(seed)
    for _ in range(rng.choice([0, 1, 1, 2])):
        v, arcs, kind = rng.choice(sketch.vertices()), sketch.arcs(), rng.random()
        new = [(v, v)] if kind < 0.2 else [(v, flip(v))] if kind < 0.3 else []
        if not new:
            new = [(u, flip(v)) for u, w, _ in arcs if w == v]
            new += [(flip(v), w) for u, w, _ in arcs if u == v]
        sketch.links |= {canonical(*link): rng.randint(0, 3) for link in new}
    return sketch


def check(sketch, found, seen):
    tangles = [b for b in found if b.type in ("loop", "inversion", "tangle")]
    bubbles = [b for b in found if b not in tangles]
    expected = sites(sketch, {name for b in bubbles for name in b.segments})
    for b in bubbles:
        expected.pop(ends(b), None)
    assert {ends(b): set(b.segments) for b in tangles} == expected
    assert len(tangles) == len(expected)
    for b in tangles:
        ours = b.type, b.size, b.n_paths, b.min_len, b.max_len
        assert ours == measures(sketch, b.entrance, b.exit, set(b.segments))

    interiors = {b.name: set(b.segments) for b in found}
    for one, other in combinations(interiors.values(), 2):
        assert one <= other or other <= one or not one & other
    for b in found:
        assert not b.parent or interiors[b.name] <= interiors[b.parent]
        if b.type != "hairpin":
            around = {name for name, inside in interiors.items() if interiors[b.name] < inside}
            assert len(around) <= b.depth <= len(around) + any(x.type == "hairpin" for x in found)
    seen.update(b.type for b in tangles)
    seen.update(f"{b.type} nested" for b in found if b.parent in {t.name for t in tangles})
    return bubbles


def test_tangles_match_their_definition_and_sites_never_cross():
    seen = Counter()
    for seed in range(2000):
        sketch = tangled_sketch(seed)
        graph = sketch.graph()
        try:
            bubbles = check(sketch, sb.find_superbubbles(graph, tangles=True), seen)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}") from error
        assert {*map(ends, bubbles)} == {*map(ends, sb.find_superbubbles(graph, weak=True))}
        seen["no dead end"] += {v for v, _, _ in sketch.arcs()} == {*sketch.vertices()}
    kinds = "loop", "inversion", "tangle", "simple nested", "loop nested", "no dead end"
    assert min(seen[kind] for kind in kinds) > 20, seen


def test_ignored_tips_do_not_break_a_tangle():
    seen = Counter()
    for seed in range(400):
        sketch = tangled_sketch(seed)
        graph = sketch.graph()
        found = sb.find_superbubbles(graph, tangles=True, ignore_tips=9)
        tips = {graph.names[segment] for segment in found.forest.view.tips}
        check(sketch.without(tips), found, seen)
        seen["more"] += len(found) > len(sb.find_superbubbles(graph, tangles=True))
    assert min(seen["loop"], seen["more"]) > 20


def test_loops_nested_a_hundred_thousand_deep_need_no_recursion():
    n = 100_000
    walks = [f"a{i}>a{i + 1} b{i + 1}>b{i} b{i + 1}>a{i + 1}" for i in range(n)]
    found = sb.find_superbubbles(graph_of(" ".join([*walks, f"a{n}>b{n}"])), tangles=True)
    assert (len(found), found["depth"].max(), set(found["type"])) == (n, n - 1, {"loop"})


@needs_shared
@pytest.mark.parametrize("answers", sorted(SHARED.glob("tangles/*.tsv")), ids=lambda p: p.stem)
def test_real_graphs_have_the_known_tangles(answers):
    rows = [line.split("\t") for line in answers.read_text().splitlines()[1:]]
    found = sb.find_superbubbles(sb.read(SHARED / "corpus" / f"{answers.stem}.gz"), tangles=True)
    ours = {ends(b): set(b.segments) for b in found if b.type in ("loop", "inversion", "tangle")}
    # The answers lack the one site whose exit links back to its entrance.
    assert [ours.pop(ends(b)) for b in found if b.weak] in ([], [{"contig_49", "contig_60"}])
    assert ours == {canonical(s, t): set(inside.split(",")) for s, t, inside in rows}
