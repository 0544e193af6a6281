import re

import gfapy
import pytest
from naive import random_sketch
from support import DIAMOND, FIXTURES, bubbles_in, gfa, read_text, run, written

import gfatools_sb as sb


def converted(text, version):
    return written(read_text(text), f"gfa{version}")


def report(text, **options):
    return written(bubbles_in(text, **options), "bed")


def assert_valid(text, version):
    parsed = gfapy.Gfa(text.decode().splitlines(), vlevel=3)
    parsed.validate()
    assert parsed.version == f"gfa{version}"


@pytest.mark.parametrize(
    "name",
    ["spades.gfa", "abyss.gfa2", "spades.fastg", "velvet.LastGraph", "bcalm.unitigs.fa"],
)
def test_any_format_goes_to_either_version_and_back_with_the_same_graph(name):
    text = original = (FIXTURES / name).read_bytes()
    options = {"ref": "NODE"} if name == "spades.gfa" else {}
    for version in (2, 1, 2):
        text = converted(text, version)
        assert_valid(text, version)
        assert report(text, **options) == report(original, **options)
        assert list(read_text(text).sequences) == list(read_text(original).sequences)
        assert read_text(text).depths == pytest.approx(read_text(original).depths, abs=1e-3)


def test_every_kind_of_link_keeps_its_ends_and_overlaps():
    for seed in range(200):
        text = (
            "".join(random_sketch(seed).lines()).replace("\t2M", "\t1M2I").replace("\t3M", "\t1:3")
        )
        for other in (second := converted(text, 2), converted(second, 1)):
            assert [rows.tolist() for rows in read_text(other).arcs[:3]] == [
                rows.tolist() for rows in read_text(text).arcs[:3]
            ], seed


def test_links_of_segments_with_no_length_stay_links():
    text = gfa("s+ a-, s+ b+, a- t-, b+ t-").replace("ACGT", "*")
    assert report(converted(text, 2)) == report(converted(converted(text, 2), 1)) == report(text)


def test_a_containment_and_an_edge_name_go_both_ways():
    lines = ["C\ts\t+\ta\t-\t2\t4M", "L\ts\t+\ta\t+\t1M\tID:Z:e1\tRC:i:3"]
    second = converted(gfa(s="GATTACAGGC", a="ACGT") + "\n".join(lines), 2)
    assert_valid(second, 2)
    assert converted(second, 1).decode().splitlines()[-2:] == lines


@pytest.mark.parametrize(
    ("line", "loss"),
    [
        ("W\tHG\t1\tchr\t5\t9\t>s", "1 walk with a start offset"),
        ("J\ts\t+\tt\t+\t*", "1 jump of unknown distance"),
        ("P\ts\ts+,a+\t*", "1 name that GFA2 allows only once"),
        ("L\tt\t+\tt\t+\t4M", "1 link with an overlap as long as a segment"),
    ],
)
def test_what_gfa2_cannot_hold_is_said(line, loss):
    with pytest.warns(sb.InputWarning, match=f":9: {loss}"):
        text = converted(gfa(DIAMOND) + line, 2)
    assert_valid(text, 2)
    assert read_text(text).n_links == 4 + line.startswith("L")


def test_what_gfa1_cannot_hold_is_said():
    extra = "G\t*\ts+\tt+\t9\t*\nU\tu\ta b\nE\t*\ts+\tt+\t1\t2\t1\t2\t*\nO\tp\ts+ t+\n"
    done = run("convert", "-", stdin=converted(gfa(DIAMOND), 2) + extra.encode())
    losses = re.findall(r"warning: .* 1 (.*) left out", done.stderr)
    assert losses == ["gap", "unordered group", "inner edge", "ordered group"]
    assert_valid(done.stdout, 1)


def test_the_version_comes_from_the_suffix(tmp_path):
    run("convert", FIXTURES / "spades.gfa", "-o", tmp_path / "out.gfa2")
    assert_valid((tmp_path / "out.gfa2").read_bytes(), 2)
