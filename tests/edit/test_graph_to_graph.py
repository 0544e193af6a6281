"""An edit's Graph is the one that its GFA reads back as, and can be edited again."""

import io
import pickle
import random
import warnings

import numpy as np
import pytest
from naive_gfa import Parsed, as_gfa2, command, de_bruijn_gfa, sketch_gfa, tabbed, with_paths
from support import FIXTURES, read_text, run, written

import gfatools_sb as sb


def random_text(seed):
    text = de_bruijn_gfa(seed) if seed % 2 else sketch_gfa(seed, blunt=seed % 4 == 0)
    if seed % 3 == 0 and seed % 4 != 2:
        return with_paths(as_gfa2(text), seed, "O")
    if seed % 3 == 1:  # the ends of paths would keep many runs from merging
        return text
    return with_paths(with_paths(text, seed), seed + 1, "W")


def random_edit(graph, rng):
    if rng.random() < 0.4:
        kept = sb.keep(graph, [rng.random() < 0.9 for _ in graph.names])
        return sb.merge(kept) if rng.random() < 0.8 else kept
    bubbles = sb.find_superbubbles(graph, ignore_tips=rng.choice([0, 12]), weak=rng.random() < 0.5)
    chosen = bubbles[np.array([rng.random() < 0.5 for _ in bubbles], dtype=bool)]
    if rng.random() < 0.25:
        return sb.extract(chosen, context=rng.randint(0, 3))
    return sb.pop(chosen, merge=rng.random() < 0.8)


def contents(graph):
    paths = {name: steps.tolist() for name, steps in graph.paths.items()}
    columns = [graph.lengths, *graph.arcs[:3]]
    return list(graph.names), list(graph.sequences), [c.tolist() for c in columns], paths


@pytest.mark.filterwarnings("ignore:.*holds no segments")
def test_an_edited_graph_equals_the_one_read_back_from_its_gfa():
    n_merged_twice = 0
    for seed in range(55):
        rng, graph = random.Random(seed), read_text(random_text(seed))
        first = set(graph.names)
        for _ in range(4):
            before, graph = set(graph.names), random_edit(graph, rng)
            back = read_text(written(graph, "gfa"))
            assert contents(back) == contents(graph), seed
            # With no link left, a file cannot tell the k that turns its KC tags into depths.
            assert not graph.n_links or back.depths == pytest.approx(graph.depths, abs=1e-3), seed
            reports = (written(sb.find_superbubbles(g), "bed") for g in (graph, back))
            assert len(set(reports)) == 1, seed
            n_merged_twice += bool(before - first - set(graph.names) and set(graph.names) - before)
        assert contents(pickle.loads(pickle.dumps(graph))) == contents(graph), seed
    assert n_merged_twice > 3


@pytest.mark.filterwarnings("ignore:.*may have made it stale")
def test_two_edits_keep_unknown_tags_and_records_and_name_the_first_parts():
    text = tabbed("""
        H VN:Z:1.0 | X note | S s AA | S a C | S b G | S m TT | S c A | S t GG | S u T zz:i:1
        S v C | L s + a + 0M | L s + b + 0M | L a + m + 0M | L b + m + 0M | L m + c + 0M
        L c + t + 0M | L m + t + 0M | L t + u + 0M yy:i:2 | L t + v + 0M
        P p s+,b+,m+,t+,u+ * xx:i:3""")
    bubbles = sb.find_superbubbles(read_text(text))
    twice = sb.pop(sb.find_superbubbles(sb.pop(bubbles[:1])))
    assert written(twice, "gfa").decode() == tabbed("""
        H VN:Z:1.0 | X note | S merged2 AACTTAGG LN:i:8 or:Z:s+,a+,m+,c+,t+ | S u T zz:i:1 | S v C
        L merged2 + u + 0M yy:i:2 | L merged2 + v + 0M | P p merged2+,u+ * xx:i:3""")


@pytest.mark.parametrize("name", ["spades.gfa", "abyss.gfa2", "velvet.LastGraph"])
def test_write_gives_the_bytes_of_the_command(name):
    graph = sb.read(FIXTURES / name)
    bubbles = sb.find_superbubbles(graph)
    simple = bubbles[bubbles["type"] == "simple"]
    for result, job in (
        (sb.pop(bubbles), "pop --all"),
        (sb.extract(simple, context=1), "extract --type=simple --context=1"),
        (graph, "convert"),
    ):
        out = io.BytesIO()
        with warnings.catch_warnings(action="ignore"):
            sb.write(result, out)
        assert out.getvalue() == run(*job.split(), FIXTURES / name).stdout


@pytest.mark.parametrize(("tags", "depth"), [("DP:f:4 DP:f:40", "4.0"), ("DP:f:x DP:f:40", "40.0")])
def test_reading_and_merging_agree_on_a_repeated_tag_and_an_odd_overlap(tags, depth):
    text = tabbed(f"S a GATTAC {tags} | S b TTACGG {tags} | L a + b + 2M2")
    assert read_text(text).depths[0] == float(depth)
    assert command("pop", text)[0] == tabbed(f"S merged1 GATTACGG LN:i:8 DP:f:{depth} or:Z:a+,b+")
    assert Parsed(command("convert", text, "--to=gfa2")[0]).overlaps["a+", "b+"] == 4
