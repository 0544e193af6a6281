"""`keep` and `merge`, the edits that a script can build its own from."""

import pickle
import random

import numpy as np
import pytest
from support import DIAMOND, gfa, random_bases, read_text, written

import gfatools_sb as sb
from gfatools_sb import keep, merge

TEXT = (
    gfa(DIAMOND, s="AAAA\txx:Z:first", a="C\txx:Z:arm", b="G", t="TTTT")
    + "P\tp\ts+,a+,t+\t*\nP\tq\ts+,b+,t+\t*\n"
)


def spelled(graph):
    return {name: graph.spell(steps) for name, steps in graph.paths.items()}


@pytest.mark.parametrize(
    "segments",
    [
        [True, True, False, True],
        np.array([True, True, False, True]),
        np.array([True, True, False, True], dtype=object),
        [3, 0, 1, 0],
        np.array([0, 1, 3], dtype=np.uint8),
        {"t", "a", "s"},
        np.array(["s", "a", "t"]),
        dict.fromkeys("sat").keys(),
    ],
)
def test_a_mask_numbers_and_names_choose_alike(segments):
    graph = read_text(TEXT)
    for given in (segments, iter(segments)):
        kept = keep(graph, given)
        assert (list(kept.names), kept.n_links) == (["s", "a", "t"], 2)


def test_one_name_one_number_or_none():
    graph = read_text(gfa("ab+ a+, a+ b+"))
    assert list(keep(graph, "ab").names) == list(keep(graph, np.int32(0)).names) == ["ab"]
    assert read_text(written(merge(keep(graph, [])), "gfa") + b"S\tx\tA\n").n_segments == 1


@pytest.mark.parametrize(
    ("segments", "error", "words"),
    [
        ([True], ValueError, "mask has 1 value, and the graph has 4 segments"),
        (["s", "z"], sb.InputError, 'no segment "z"'),
        ([4], ValueError, "no segment number 4"),
        (-1, ValueError, "no segment number -1"),
        ([0.5], TypeError, "a mask, whole numbers, or names"),
        (["s", 1], TypeError, "a mask, whole numbers, or names"),
        ([[0, 1]], TypeError, "a mask, whole numbers, or names"),
        (b"\1", TypeError, "not as bytes"),
    ],
)
def test_a_wrong_choice_is_explained(segments, error, words):
    with pytest.raises(error, match=words):
        keep(read_text(TEXT), segments)


@pytest.mark.filterwarnings("ignore::gfatools_sb.errors.InputWarning")
def test_a_segment_that_only_a_link_names_can_be_chosen_by_name():
    graph = read_text(TEXT + "L\tt\t+\tabsent\t+\t0M\n")
    assert list(keep(graph, set(graph.names) - {"s", "a"}).names) == ["b", "t", "absent"]


def test_paths_are_cut_and_tags_stay():
    mask = np.array([True, True, False, True])
    kept = keep(read_text(TEXT), mask)
    mask[:] = False
    text = written(kept, "gfa")
    assert b"S\ta\tC\txx:Z:arm" in text
    pieces = {"p": "AAAACTTTT", "q:0-4": "AAAA", "q:5-9": "TTTT"}
    assert spelled(kept) == spelled(read_text(text)) == pieces
    assert spelled(pickle.loads(pickle.dumps(kept))) == pieces


def test_a_run_is_merged_up_to_the_end_of_a_path():
    text = gfa("a+ b- 1M, b- c+ 1M", a="GAT", b="GGA", c="CTT")
    assert list(merge(read_text(text)).sequences) == ["GATCCTT"]
    merged = merge(read_text(text + "P\tp\ta+,b-\t*\n"))
    assert (list(merged.sequences), spelled(merged)) == (["GATCC", "CTT"], {"p": "GATCC"})


def test_edits_follow_one_another():
    graph = read_text(gfa(f"r+ s+, {DIAMOND}, t+ u+, t+ tip+", a="C", b="G", u="GG\txx:Z:end"))
    merged = merge(graph)
    assert b"xx:Z:end" in written(merged, "gfa")
    bubbles = sb.find_superbubbles(merge(keep(merged, set(merged.names) - {"tip"})))
    assert (len(bubbles), bubbles.graph.n_segments) == (1, 4)
    assert merge(keep(sb.extract(bubbles), ["a"])).n_segments == 1
    assert merge(sb.pop(bubbles, merge=False)).lengths.tolist() == [15]


@pytest.mark.parametrize("seed", range(30))
def test_merging_changes_what_no_path_spells(seed):
    generator = random.Random(seed)
    segments = {f"s{i}": random_bases(generator, 5) for i in range(20)}
    walks = [[x + generator.choice("+-") for x in generator.sample([*segments], 6)] for _ in "pq"]
    links = ", ".join(f"{walk[i]} {walk[i + 1]}" for walk in walks for i in range(5))
    paths = "".join(f"P\tp{i}\t{','.join(walk[i:])}\t*\n" for i, walk in enumerate(walks))
    graph = read_text(gfa(links, **segments) + paths)
    for _ in range(2):
        merged = merge(graph)
        assert spelled(merged) == spelled(read_text(written(merged, "gfa"))) == spelled(graph)
        graph = keep(merged, [generator.random() < 0.8 for _ in merged.names])
