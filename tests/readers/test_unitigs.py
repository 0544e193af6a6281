"""Unitig FASTA, and the inference of its overlap."""

import random

import pytest
from sequence_graphs import links, read_fasta, sequences, unitigs
from support import FIXTURES, random_bases, read_text, run

import gfatools_sb as sb
from gfatools_sb.readers import collector, overlap

BCALM = FIXTURES / "bcalm.unitigs.fa"


def unitig_fasta(found, arcs):
    tags = [""] * len(found)
    for v, w in arcs:
        tags[v >> 1] += f" L:{'+-'[v & 1]}:{w >> 1}:{'+-'[w & 1]}"
    return "".join(f">{n} km:f:1{tags[n]}\n{unitig}\n" for n, unitig in enumerate(found))


def test_bcalm_file_keeps_its_sequences_depths_and_links():
    graph, records = sb.read(BCALM), read_fasta(BCALM)
    assert sequences(graph) == {header.split()[0]: bases for header, bases in records.items()}
    means = [float(header.split("km:f:")[1].split()[0]) for header in records]
    assert graph.depths.tolist() == pytest.approx(means)
    assert len(graph.arcs.targets) == BCALM.read_text().count(" L:")
    assert graph.common_overlap() == 30


def test_kmer_count_alone_gives_the_depth():
    graph = read_text(">0 KC:i:12 L:+:1:+\nTTGATTACA\n>1 KC:i:5\nGATTACAC\n")
    assert graph.depths.tolist() == [6, 5]


def test_logan_links_name_the_counter_alone():
    graph = read_text(">SRR1_0 ka:f:2.5 L:+:1:+\nTGATTACA\n>SRR1_1 ka:f:3 L:-:0:-\nGATTACAC\n")
    assert links(graph) == {("SRR1_0+", "SRR1_1+")}
    assert graph.depths.tolist() == [2.5, 3]


@pytest.mark.parametrize("seed", range(60))
def test_overlap_is_right_in_repetitive_sequence(seed):
    rng = random.Random(seed)
    k = rng.choice([9, 15, 31])
    runs = [random_bases(rng, rng.randint(1, 3)) * 40 for _ in range(rng.randint(1, 3))]
    genome = random_bases(rng, rng.randint(0, 2)).join(runs)
    graph = read_text(unitig_fasta(*unitigs([genome], k)))
    assert graph.n_links
    assert graph.common_overlap() == k - 1


@pytest.mark.parametrize("length", [7, 127, 2000])
def test_one_link_tells_the_overlap(length):
    shared = random_bases(random.Random(length), length)
    assert (
        read_text(unitig_fasta([f"C{shared}", f"{shared}G"], [(0, 2)])).common_overlap() == length
    )
    circle = f"{shared}T{shared}"
    assert read_text(unitig_fasta([circle], [(0, 0)])).common_overlap() == length


@pytest.mark.parametrize("n_links", [1, 2, 3, 200])
def test_chance_matches_of_blunt_ends_are_no_overlap(n_links):
    rng = random.Random(n_links)
    for _ in range(30):
        found = [random_bases(rng, 50) for _ in range(n_links + 1)]
        text = unitig_fasta(found, [(2 * n, 2 * n + 2) for n in range(n_links)])
        assert read_text(text).common_overlap() == 0


def test_links_that_disagree_are_a_warning():
    genome = random_bases(random.Random(1), 500)
    chain = [(0, 2), (2, 4), (4, 6)]
    most = [genome[:120], genome[100:220], genome[200:320], genome[400:]]
    with pytest.warns(sb.InputWarning, match="1 of the 3 links .* by 20 .*--overlap"):
        assert read_text(unitig_fasta(most, chain)).common_overlap() == 20
    none = [genome[:120], genome[100:230], genome[200:340], genome[300:]]
    with pytest.warns(sb.InputWarning, match="3 of the 3 links .* by 0 "):
        assert read_text(unitig_fasta(none, chain)).common_overlap() == 0


def test_file_without_sequences_asks_for_the_overlap():
    text = ">0 LN:i:50 L:+:1:+\n>1 LN:i:60\n"
    with pytest.warns(sb.InputWarning, match="no sequences tell the overlap"):
        assert read_text(text).lengths.tolist() == [50, 60]
    assert read_text(text, overlap=30).common_overlap() == 30


def test_file_without_links_is_a_graph():
    assert read_text(">0 LN:i:4 KC:i:6 km:f:3.0\nACGT\n").n_segments == 1


def test_a_sample_of_the_links_is_enough(monkeypatch):
    monkeypatch.setattr(overlap, "SAMPLE", 5)
    assert sb.read(BCALM).common_overlap() == 30


def test_overlap_that_is_set_stands():
    assert b"\t7M\n" in run("annotate", BCALM, "--overlap", 7).stdout


def test_pipe_gives_the_report_of_the_file():
    assert run("find", "-", stdin=BCALM.read_bytes()).stdout == run("find", BCALM).stdout


@pytest.mark.parametrize("limit", ["MAX_SEGMENTS", "MAX_LINKS"])
@pytest.mark.parametrize("name", ["bcalm.unitigs.fa", "spades.fastg", "velvet.LastGraph"])
def test_limits_hold_in_every_format(name, limit, monkeypatch):
    monkeypatch.setattr(collector, limit, 10)
    with pytest.raises(sb.InputError, match=r"more than 10 .*, the limit"):
        sb.read(FIXTURES / name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">0 km:f:1\nACGT\n>1 km:f:1 L:+:0", ":3: .*link that cannot be read"),
        (">0 km:f:1 L:x:0:+\nACGT\n", ":1: .*link that cannot be read"),
        (">0 km:f:1\nACGT\n>1 k", ":3: the last record has no sequence"),
        (">0 LN:i:9 km:f:1\nACGT", ":1: the last record has 4 of its 9 bases"),
    ],
)
def test_bad_file_gets_its_error(text, message):
    with pytest.raises(sb.InputError, match=message):
        read_text(text)


@pytest.mark.parametrize(
    ("tags", "depth"),
    [("ab:Z:3 9 6", 6), ("ab:Z:7", 7), ("KC:i:99 ab:Z:1 2", 1.5), ("ab:Z:1 2 km:f:8", 8)],
)
def test_depth_is_the_mean_of_the_abundances(tags, depth):
    graph = read_text(f">0 {tags}  L:+:1:+\nCCATG\n>1 ab:Z:4 5 \nTGAA\n", overlap=2)
    assert (graph.depths.tolist(), graph.n_links) == ([depth, 4.5], 1)


def test_unitigs_without_links_are_a_warning():
    with pytest.warns(sb.InputWarning, match="no links.*GGCAT.* -e"):
        assert read_text(">0 km:f:2\nCCATG\n>1 km:f:3\nTGAA\n").n_segments == 2
    assert read_text(">0 km:f:2\nCCATG\n").n_segments == 1
