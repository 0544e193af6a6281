"""FASTG."""

import math

import pytest
from naive import ends
from sequence_graphs import links, sequences
from support import FIXTURES, read_text, reverse_complement

import gfatools_sb as sb
from gfatools_sb.readers import source

SPADES = (FIXTURES / "spades.fastg").read_text()
RECORDS = [">" + record for record in SPADES.split(">")[1:]]


def rows(graph):
    bubbles = sb.find_superbubbles(graph)
    return sorted((ends(b), b.type, b.min_len, b.max_len, sorted(b.segments)) for b in bubbles)


def is_reverse(record):
    return record.split(";")[0].split(":")[0].endswith("'")


def test_fastg_and_gfa_of_one_run_are_one_graph():
    fastg, gfa = sb.read(FIXTURES / "spades.fastg"), sb.read(FIXTURES / "spades.gfa")
    assert (sequences(fastg), links(fastg)) == (sequences(gfa), links(gfa))
    assert rows(fastg) == rows(gfa)
    assert len(rows(gfa)) >= 8
    depths = [dict(zip(g.names, g.depths.tolist(), strict=True)) for g in (fastg, gfa)]
    assert depths[0] == pytest.approx(depths[1], rel=1e-4)


def test_megahit_names_and_depths_end_before_the_id():
    graph = sb.read(FIXTURES / "megahit.fastg")
    assert list(graph.names) == [str(n + 1) for n in range(graph.n_segments)]
    assert graph.depths[0] == pytest.approx(13.4967)
    assert graph.common_overlap() == 41


@pytest.mark.parametrize("size", [300, 1 << 20])
@pytest.mark.parametrize("kept", ["forward", "reverse", "mixed", "both"])
def test_one_strand_of_each_segment_is_enough(kept, size, monkeypatch):
    whole = sequences(read_text(SPADES))
    monkeypatch.setattr(source, "CHUNK_BYTES", size)
    wanted = {
        "forward": lambda record: not is_reverse(record),
        "reverse": is_reverse,
        "mixed": lambda record: is_reverse(record) == int(record.split("_")[1]) % 2,
        "both": lambda record: True,
    }
    graph = read_text("".join(filter(wanted[kept], RECORDS)))
    assert sequences(graph) == whole
    assert graph.common_overlap() == 31


def test_other_names_stay_whole_and_have_no_depth():
    text = ">EDGE_7:a_1',NODE_8_cov_2;\nAC\n>a_1;\nGG\n>NODE_8_cov_2:EDGE_x;\nT\n>EDGE_x;\nT\n"
    graph = read_text(text)
    assert list(graph.names) == ["7", "a_1", "8", "EDGE_x"]
    assert links(graph) == {("7+", "a_1-"), ("7+", "8+"), ("8+", "EDGE_x+")}
    assert [math.isnan(depth) for depth in graph.depths] == [True, True, False, True]


def test_untidy_text_just_works():
    text = "#FASTG:begin;\n\n>a:b, c':size=3; \r\nAC gt\n\nRY\n>b:;\nA\n>c';\nAAc\n#FASTG:end;"
    graph = read_text(text)
    assert sequences(graph) == {"a": "ACgtRY", "b": "A", "c": "gTT"}
    assert links(graph) == {("a+", "b+"), ("a+", "c-")}


def test_chromosome_on_one_line_is_ordinary():
    chromosome = "GATTACA" * 500_000
    graph = read_text(f">a':b;\n{chromosome}\n>b;\nTTACAGATTACACC\n")
    assert sequences(graph)["a"] == reverse_complement(chromosome)
    assert graph.common_overlap() == 12


def test_file_cut_between_records_warns_of_the_missing():
    with pytest.warns(sb.InputWarning, match="links to a segment that the file lacks"):
        assert read_text("".join(RECORDS[:40])).n_missing


def test_wrong_length_in_a_name_is_a_warning():
    with pytest.warns(sb.InputWarning, match=":1: 1 record with a stated length"):
        graph = read_text(">EDGE_1_length_9_cov_1;\nACG\n>EDGE_2_length_1_cov_1;\nA\n")
    assert graph.lengths.tolist() == [3, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPADES[:-5], "the last record has .* bases; is the file cut short"),
        (SPADES[: SPADES.rindex(";") + 2], "the last record has 0 of"),
        (SPADES[: SPADES.rindex(";") - 3], "semicolon; is the file cut short"),
        (">a;\nA\n>b;\nA\n>a;\nC\n", r':5: segment "a" is defined twice \(first on line 1'),
        (">a';\nA\n>a';\nC\n", ':3: the reverse strand of "a" is defined twice'),
        (">a;\nA\n>:b;\nC\n", ":3: .*no name"),
        (">a;\nA\nA\0C\n", ":3: .*damaged"),
        ("#FASTG:begin;\n>a:a;\nACG[1:alt:allele|C,G]T\n", ":3: .*full FASTG specification"),
        ("#FASTG:begin;\n>a:~b;\nACG\n", ":2: .*full FASTG specification"),
        (f">{'a' * 10_001};\nA\n", "longer than 10,000 bytes"),
        (f">a:{'b' * 10_001};\nA\n", "longer than 10,000 bytes"),
        (">EDGE_1_length_9000000001_cov_1;\nA\n", "longer than 9,000,000,000 bases"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_file_gets_its_error(text, message):
    with pytest.raises(sb.InputError, match=message):
        read_text(text)


@pytest.mark.parametrize("tail", [":cov=2", "::cov=2", ":size=4,path=(x,y)", ':note="[a],~b"'])
def test_a_property_is_not_a_neighbour(tail):
    graph = read_text(f">x:y,cov=1;\nCCAT\n>y{tail};\nGGAC\n", overlap=0)
    assert (list(graph.names), graph.n_links) == (["x", "y"], 1)


def test_names_may_have_an_equals_sign():
    assert read_text(">n=1:n=2;\nCCAT\n>n=2;\nGGAC\n", overlap=0).n_links == 1
