import math
from itertools import pairwise

import pytest
from support import DIAMOND, FIXTURES, bubbles_in, gfa, read_text, written

import gfatools_sb as sb
from gfatools_sb.readers import collector

CLEAN = gfa(DIAMOND)
GFA2_SEGMENTS = "S\ta\t10\t*\nS\tb\t8\t*\n"


def links_of(graph):
    sources, targets, overlaps = graph.links
    spell = [name + sign for name in graph.names for sign in "+-"]
    ends = zip(sources, targets, overlaps, strict=True)
    return [(spell[v], spell[w], overlap) for v, w, overlap in ends]


@pytest.mark.parametrize(
    "text",
    [
        "".join(sorted(CLEAN.splitlines(keepends=True))),
        "H\tVN:Z:1.2\nH\tsp:Z:SPAdes\nH\n" + CLEAN,
        CLEAN + "A\ts\t0\t+\tread\nx\tanything\nsome words\n\n# note\n",
        CLEAN + "J\ta\t+\tt\t-\t*\nC\ts\t+\ta\t+\t0\t4M\nP\tp\ts+,t+\t*\n",
        CLEAN + "L\ta\t-\ts\t-\t0M\nL\ts\t+\ta\t+\t0M\n",
        CLEAN.replace("\n", "\t\n"),
        CLEAN.replace("\n", " \n"),
        CLEAN.replace("\t0M", ""),
        CLEAN.replace("0M", "*"),
        CLEAN.replace("0M", "RC:i:4"),
        CLEAN.replace("ACGT", "*\tLN:i:4\tCL:z:green\tjunk"),
        CLEAN.replace("ACGT", "LN:i:4"),
        CLEAN.replace("ACGT", "MKVL"),
        CLEAN.replace("L\ts", "\ufeffL\ts"),
    ],
)
def test_untidy_forms_give_the_same_bubble_in_silence(text):
    (bubble,) = bubbles_in(text)
    assert (bubble.entrance, bubble.exit, bubble.n_paths, bubble.max_len) == ("s+", "t+", 2, 4)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CLEAN.replace("\t", "  "), ":1: 8 lines with blanks"),
        (CLEAN.replace("\t", "\u00a0"), ":1: 8 lines with blanks"),
        (CLEAN.replace("0M", "ten"), ":5: 4 links with an overlap that cannot be read"),
        (CLEAN.replace("0M", "9" * 30 + "M"), ":5: 4 links with an overlap that cannot be read"),
        (CLEAN.replace("0M", "-3M"), ":5: 4 links with an overlap that cannot be read"),
        (CLEAN.replace("t\t+\t0M", "t\t+\t5M"), ":7: 2 links with an overlap longer"),
        (CLEAN + "L\tt\t-\ta\t-\t2M\n", ":9: 1 link given before with another overlap"),
        (CLEAN.replace("ACGT", "ACGT\tLN:i:9"), ":1: 4 segments with an LN tag that differs"),
        (CLEAN.replace("ACGT", "ACGT\tLN:i:x"), ":1: 4 segments with an LN tag that is no length"),
        (CLEAN + "L\tt\t+\tgone\t+\t0M\n", ':9: 1 link to a segment that the file lacks.*"gone"'),
    ],
)
def test_each_kind_of_oddity_is_one_warning_with_a_count_and_a_line(text, warning):
    with pytest.warns(sb.InputWarning, match=warning) as caught:
        assert len(bubbles_in(text)) == 1
    assert len(caught) == 1


def test_the_first_overlap_of_a_repeated_link_stands():
    with pytest.warns(sb.InputWarning):
        assert links_of(read_text(gfa("a+ b+ 1M, b- a- 2M"))) == [("a+", "b+", 1)]


def test_a_link_to_a_missing_segment_breaks_the_bubble_even_as_a_tip():
    with pytest.warns(sb.InputWarning):
        assert not len(bubbles_in(CLEAN + "L\ta\t+\tgone\t+\t0M\n", ignore_tips=100))


def test_an_empty_file_is_a_graph_with_a_warning():
    with pytest.warns(sb.InputWarning, match="no segments"):
        bubbles = bubbles_in("", view="junction", ignore_tips=5)
    assert written(bubbles, "bed").count(b"\n") == written(bubbles, "gfa").count(b"\n") == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("S\ta\tTT", r'segment "a" is defined twice \(first on line 2\)'),
        ("L\ta\tF\tt\t+\t0M", 'orientation.*"F"'),
        ("L\ta\t+", "too few fields"),
        ("L", "too few fields"),
        ("S\tz", "too few fields"),
        ("S\t\tACGT", "name is empty"),
        (f"S\t{'n' * 10001}\tACGT", "longer than 10,000 bytes"),
        ("S\tz\t*\tLN:i:9000000001", "longer than 9,000,000,000 bases"),
        ("E\t*\ta\tt+\t0\t1\t0\t1\t*", "orientation"),
        ("E\t*\ta+\tt+\t3\t1\t0\t1\t*", '"1" is no position'),
        ("\0\0\0\0", "binary data"),
    ],
    ids=range(11),
)
def test_a_malformed_line_is_named_with_its_cause(line, cause):
    with pytest.raises(sb.InputError, match=f"^<stream>:9: .*{cause}"):
        read_text(CLEAN + line)


@pytest.mark.parametrize("limit", ["MAX_SEGMENTS", "MAX_LINKS"])
def test_input_past_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(collector, limit, 3)
    with pytest.raises(sb.InputError, match=r"more than 3 .*, the limit"):
        read_text(CLEAN)


def test_names_are_text_even_when_they_look_like_numbers():
    names = ["7", "007", "18446744073709551617", "0", "999999999", "1000000000", "-7", "7.0"]
    graph = read_text(gfa(", ".join(f"7+ {name}+" for name in names[1:])))
    assert links_of(graph) == [("7+", f"{name}+", 0) for name in names[1:]]


@pytest.mark.parametrize(
    ("overlap", "forward", "mirrored"),
    [("3M", 3, 3), ("3", 3, 3), ("1=1X", 2, 2), ("1M2I", 3, 1), ("1M2D", 1, 3), ("1:2", 2, 1)],
)
def test_an_arc_overlaps_by_the_bases_covered_on_its_target(overlap, forward, mirrored):
    assert read_text(gfa(f"a+ b+ {overlap}")).arcs.overlaps.tolist() == [forward, mirrored]


@pytest.mark.parametrize(
    ("edge", "links"),
    [
        ("a+ b+ 8 10$ 0 2", [("a+", "b+", 2)]),
        ("b+ a+ 0 2 8 10$", [("a+", "b+", 2)]),
        ("a- b- 8 10$ 0 2", [("a+", "b+", 2)]),
        ("a+ b- 8 10$ 6 8$", [("a+", "b-", 2)]),
        ("a+ b- 0 2 0 2", [("a-", "b+", 2)]),
        ("a+ b+ 10$ 10$ 0 0", [("a+", "b+", 0)]),
        ("a+ b+ 2 10$ 0 8$", []),
        ("a+ b+ 3 5 0 2", []),
        ("a+ b+ 0 2 0 2", []),
        ("a+ gone+ 3 5 0 2", []),
    ],
)
def test_a_gfa2_edge_takes_its_direction_from_its_positions(edge, links):
    graph = read_text("\t".join(["E", "*", *edge.split(), "*\n"]) + GFA2_SEGMENTS)
    assert links_of(graph) == links
    assert sum(graph.origin.ignored.values()) == 1 - len(links)


def test_a_gfa2_edge_that_lacks_its_dollar_is_still_a_link():
    with pytest.warns(sb.InputWarning, match=r":3: 1 edge .* no \$"):
        graph = read_text(GFA2_SEGMENTS + "E\t*\ta+\tb+\t8\t10\t0\t2\t*\n")
    assert links_of(graph) == [("a+", "b+", 2)]


def test_gfa1_and_gfa2_of_one_assembly_give_one_report():
    first, second = (sb.find_superbubbles(sb.read(FIXTURES / f"abyss.gfa{v}")) for v in ("", "2"))
    assert len(first) > 0
    assert written(first, "bed") == written(second, "bed")


@pytest.mark.parametrize(
    ("tags", "depth"),
    [
        ("DP:f:1.5e1", 15),
        ("dp:i:15", 15),
        ("KC:i:1\tkm:f:15.0", 15),
        ("rd:i:15", 16),
        ("ll:f:15", 15),
        ("KC:i:120", 15),
        ("RC:i:150", 15),
        ("DP:f:nan\tKC:i:120", 15),
        ("xx:i:15", math.nan),
    ],
)
def test_depth_is_read_as_each_assembler_writes_it(tags, depth):
    graph = read_text(gfa("a+ b+ 2M", a=f"GATTACAGGC\t{tags}"))
    assert graph.depths[0] == pytest.approx(depth, nan_ok=True)


@pytest.mark.parametrize("form", ["utg{:06}l", "edge_{}", "{:03}", "{}", "k141_{}", "{}+"])
def test_names_that_nearly_have_the_usual_form_stay_apart(form):
    usual = [form.format(n) for n in (1, 2, 3, 4, 5, 6, 7, 8, 9, 1_234_567, 2**32 + 1)]
    near = ["1", "01", "001", "0001", "utg1l", "utg0000001l", "utg000001c", "utg000001", "edge_"]
    names = list(dict.fromkeys([*usual, *near, usual[0] + "0", usual[0] * 2, form.format(77)]))
    text = "".join(f"S\t{name}\tA\n" for name in names[:-1])
    text += "".join(f"L\t{a}\t+\t{b}\t+\t0M\n" for a, b in pairwise(names))
    with pytest.warns(sb.InputWarning, match="1 link to a segment that the file lacks"):
        graph = read_text(text)
    assert list(graph.names) == names
    assert graph.links.target.tolist() == [*range(2, 2 * len(names), 2)]
