"""The subgraph of bubbles and chains."""

import random

import pytest
from naive_gfa import (
    Parsed,
    as_gfa2,
    command,
    de_bruijn_gfa,
    find,
    gfapy_accepts,
    sketch_gfa,
    tabbed,
    with_paths,
)

CHAIN = tabbed("""
    S before TT | S s AC | S a A | S b C | S m GG | S between T
    S n CC | S c G | S t AA | S after G
    L before + s + 0M | L s + a + 0M | L s + b + 0M | L a + m + 0M | L b + m + 0M
    L m + between + 0M | L between + n + 0M | L n + c + 0M | L c + t + 0M | L n + t + 0M
    L t + after + 0M""")


def extracted(text, *args):
    return Parsed(command("extract", text, *args)[0])


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_the_subgraph_is_the_annotated_lines_of_the_bubble_and_its_context(view):
    for seed in range(60):
        text = de_bruijn_gfa(seed) if view == "junction" else sketch_gfa(seed)
        text, context = as_gfa2(text) if seed % 2 else text, seed % 3
        bubbles = find(text, view=view)
        if not len(bubbles):
            continue
        bubble = random.Random(seed).choice(list(bubbles))
        ends = (
            bubble.entrance + bubble.exit if view == "junction" else [bubble.entrance, bubble.exit]
        )
        whole = Parsed(command("annotate", text, "--view", view)[0])
        names = {*bubble.segments, *(end[:-1] for end in ends)}
        for _ in range(context):
            names |= {w[:-1] for v, w in whole.overlaps if v[:-1] in names}

        def named(row):
            listed = {"S": row[1:2], "L": row[1:4:2], "E": [name[:-1] for name in row[2:4]]}
            return set(listed.get(row[0], ()))

        part = extracted(text, bubble.name, "--context", context, "--view", view)
        assert part.rows == [row for row in whole.rows if named(row) <= names], seed


@pytest.mark.parametrize("letter", "PWO")
def test_paths_are_cut_to_the_stretches_that_their_names_give(letter):
    n_cut = 0
    for seed in range(50):
        text = de_bruijn_gfa(seed)
        text = with_paths(as_gfa2(text) if letter == "O" else text, seed, letter)
        output = command("extract", text, "--type=simple", "--context", seed % 2)[0]
        whole, part = Parsed(text), Parsed(output)
        spelled = {
            key[2] if letter == "W" else key: whole.spell(s) for key, s in whole.paths.items()
        }
        for key, steps in part.paths.items():
            if letter == "W":
                name, start, end = key[2], int(key[3]) - 100, int(key[4]) - 100
            else:
                name, _, place = key.partition(":")
                start, end = map(int, place.split("-")) if place else (0, None)
            assert part.spell(steps) == spelled[name][start:end], seed
            n_cut += key not in whole.paths
        inside = [s for steps in whole.paths.values() for s in steps if s[:-1] in part.sequences]
        assert [step for steps in part.paths.values() for step in steps] == inside
        assert letter == "W" or seed > 25 or gfapy_accepts(output), seed
    assert n_cut > 20


def test_a_chain_brings_the_segments_between_its_bubbles():
    assert [*extracted(CHAIN, "ch1").sequences] == ["s", "a", "b", "m", "between", "n", "c", "t"]
    assert "between" not in extracted(CHAIN, "sb1,sb2").sequences
    part = extracted(CHAIN, "--type=indel", "ch1")
    assert [*part.sequences] == ["n", "c", "t"] and part.tags["c"]["bi"] == "sb2"


def test_pieces_of_a_path_have_different_names_and_their_own_overlaps_and_jumps():
    text = CHAIN + tabbed("P p after-;s+,a+;m+,between+ 5J,0M,.,0M | P p:6-11 s+ *")
    assert extracted(text, "sb1").of("P") == [
        ["P", "p:6-11.2", "s+,a+;m+", "0M,."],
        ["P", "p:6-11", "s+", "*"],
    ]


def test_no_record_is_left_dangling():
    text = CHAIN + tabbed(
        "C s + a + 0 1M | C t + a + 0 1M | J m + n + * | A s 0 + r | A t 0 + r | X y"
    )
    assert (
        extracted(text, "sb1").of("CJAX") == Parsed(tabbed("C s + a + 0 1M | A s 0 + r | X y")).rows
    )
    text = as_gfa2(CHAIN) + tabbed("""
        U u v_w_e1_e7_g1_g2 | U v t_s | U w t | G g1 a+ b+ 5 * | G g2 a+ t+ 5 *
        F s r+ 0 1 0 1 * | F t r+ 0 1 0 1 *""")
    output = command("extract", text, "sb1")[0]
    expected = tabbed("G g1 a+ b+ 5 * | F s r+ 0 1 0 1 * | U u v_e1_g1 | U v s")
    assert Parsed(output).of("GFU") == Parsed(expected).rows
    assert gfapy_accepts(output)


@pytest.mark.parametrize(
    ("ids", "status", "message"),
    [
        (["sb3"], 1, 'there is no "sb3": with these options the graph has 2 bubbles in 1 chain'),
        (["sb1", "ch2"], 1, 'there is no "ch2"'),
        (["sb0"], 2, '"sb0" is no name of a bubble, a chain or a component'),
        ([], 2, "name the bubbles or chains"),
    ],
)
def test_a_wrong_id_is_an_error_and_nothing_is_written(ids, status, message):
    output, messages = command("extract", CHAIN, *ids, status=status)
    assert output is None and message in messages


@pytest.mark.parametrize(
    ("args", "segments"),
    [
        ("--segment m", "m"),
        ("--segment m --segment after --context 1", "a b m between t after"),
        ("--region p:1-2", "before"),
        ("--region p:2-3", "before s"),
        ("--region p:5-5 --context 1", "s a m"),
        ("--region h#1#chr:1,002-1,003", "n c"),
        ("sb2 --segment before", "before n c t"),
    ],
)
def test_segments_and_regions_are_extracted_with_their_context(args, segments):
    text = CHAIN + tabbed("P p before+,s+,a+,m+ * | W h 1 chr 1000 1005 >n>c>t")
    assert [*extracted(text, *args.split()).sequences] == segments.split()


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        ("--segment x", 1, 'has no segment "x"'),
        ("--region q:1-2", 1, 'no path matches "q"'),
        ("--region p:8-9", 1, "it runs from 1 to 4"),
        ("--region p:0-2", 2, "is no region"),
        ("--region p", 2, "is no region"),
    ],
)
def test_a_wrong_segment_or_region_is_an_error(args, status, message):
    text = CHAIN + tabbed("P p before+,s+ *")
    output, messages = command("extract", text, *args.split(), status=status)
    assert output is None and message in messages
