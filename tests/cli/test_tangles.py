"""Tangles as ordinary rows: in every command and every output."""

import json
import random

import pytest
from naive import canonical, ends, flip, random_sketch
from naive_gfa import command, tabbed
from support import FIXTURES, random_bases, read_text, run, written

import gfatools_sb as sb

# A loop with a SNP in it, an inversion, and an indel, in one chain.
GRAPH = tabbed("""
    S s GATTACAGG DP:f:10 | S r CCA DP:f:30 | S a T DP:f:29 | S b G DP:f:1 | S q AAC DP:f:30
    S m TGTGTCA DP:f:10 | S i AACC DP:f:10 | S t GGATCGA DP:f:10 | S x AG DP:f:6 | S e TTTC DP:f:10
    L s + r + 0M | L r + a + 0M | L r + b + 0M | L a + q + 0M | L b + q + 0M | L q + r + 0M
    L q + m + 0M | L m + i + 0M | L m + i - 0M | L i + t + 0M | L i - t + 0M
    L t + x + 0M | L x + e + 0M | L t + e + 0M""")
PATHS = tabbed("""
    P ref s+,r+,a+,q+,m+,i+,t+,e+ * | P two s+,r+,a+,q+,r+,a+,q+,m+,i-,t+,x+,e+ *
    P snp s+,r+,b+,q+,m+,i+,t+,e+ *""")


def table(text, *columns):
    head, *rows = [line.split("\t") for line in text.splitlines() if not line.startswith("##")]
    return [" ".join(row[head.index(column)] for column in columns) for row in rows]


def find(text, *args):
    return command("find", text, "--tangles", *args)[0]


def test_tangles_nest_chain_and_have_coordinates_like_bubbles():
    columns = "start", "end", "name", "type", "n_paths", "min_len", "max_len", "parent", "chain"
    assert table(find(GRAPH + PATHS, "--ref=ref"), *columns) == [
        "9 16 sb1 loop . 7 . . ch1",
        "12 13 sb2 simple 2 1 1 sb1 ch2",
        "23 27 sb3 inversion 2 4 4 . ch1",
        "34 34 sb4 indel 2 0 2 . ch1",
    ]


def test_filters_choose_among_them():
    assert table(find(GRAPH, "--type=loop,inversion"), "name") == ["sb1", "sb3"]
    assert table(find(GRAPH, "--max-len=100"), "name") == ["sb2", "sb3", "sb4"]
    assert table(find(GRAPH, "--min-len=100"), "name") == ["sb1"]


def test_a_missing_measure_is_null_in_json_and_nan_in_a_column():
    assert json.loads(find(GRAPH, "--format=json"))["bubbles"][0]["max_len"] is None
    bubbles = sb.find_superbubbles(read_text(GRAPH), tangles=True)
    assert bubbles[0].n_paths is None and len(bubbles[bubbles["max_len"] < 100]) == 3


def test_a_copy_number_change_and_an_inversion_get_genotypes():
    found = find(GRAPH + PATHS, "--ref=ref", "--format=vcf")
    assert table(found, "POS", "ID", "REF", "ALT", "snp", "two") == [
        "9 >s>m GCCATAAC GCCATAACCCATAAC,GCCAGAAC 2 1",
        "13 >r>q T G 1 0",
        "24 >m>t AACC GGTT 0 1",
        "34 >t>e A AAG 0 1",
    ]
    assert "LV=1;PS=>s>m" in table(found, "INFO")[1]


def test_copies_counts_the_turns_of_a_loop():
    assert table(find(GRAPH, "--annotator=copies"), "copies") == ["3", ".", ".", "."]


@pytest.mark.parametrize("copies", [2, 3, 6])
def test_copies_of_a_tandem_repeat_are_found_from_reads(copies, tmp_path):
    rng = random.Random(copies)
    left, unit, right = (random_bases(rng, length) for length in (2000, 200, 2000))
    genome = left + unit * copies + right
    reads = (f">{at}\n{genome[at : at + 100]}\n" for at in range(0, len(genome) - 100, 3))
    (tmp_path / "reads.fa").write_text("".join(reads))
    graph = sb.build(tmp_path / "reads.fa", k=31)
    (loop,) = sb.find_superbubbles(graph, tangles=True, annotators="copies")
    assert (loop.type, loop.copies) == ("loop", copies)


def test_pop_leaves_tangles_and_treats_the_bubbles_inside():
    popped = command("pop", GRAPH, "--all", "--tangles")[0]
    assert popped == command("pop", GRAPH, "--all", "--weak")[0]
    assert table(find(popped), "type") == ["loop", "inversion"]


def test_extract_annotate_and_stats_take_them():
    piece = read_text(command("extract", GRAPH, "--tangles", "--type=loop")[0])
    assert sorted(piece.names) == [*"abmqrs"]
    annotated = command("annotate", GRAPH, "--tangles", "--colour=type")[0]
    lines = {line.split("\t")[1]: line for line in annotated.splitlines() if line[0] == "S"}
    assert "sb3" in lines["i"] and "CL:Z:#" in lines["i"] and "sb1" in lines["q"]
    figures = json.loads(command("stats", GRAPH, "--tangles", "--json")[0])
    assert [figures["bubbles"]["by_type"][x] for x in ("loop", "inversion", "tangle")] == [1, 1, 0]


def test_every_writer_and_edit_takes_any_tangle():
    n_tangles = 0
    for seed in range(150):
        sketch, rng = random_sketch(seed), random.Random(seed)
        v = rng.choice(sketch.vertices())
        sketch.links |= {canonical(v, rng.choice([v, flip(v), *sketch.vertices()])): 0}
        text = "".join(sketch.lines()[len(sketch.lengths) :])
        for name, length in sketch.lengths.items():
            text += f"S\t{name}\t{random_bases(rng, length)}\tDP:f:{rng.randint(1, 40)}\n"
        graph = read_text(text)
        found = sb.find_superbubbles(graph, tangles=True, annotators=["cause", "copies"])
        for format in ("bed", "gfa", "json", "csv", "html", "multiqc"):
            assert written(found, format) or not len(found)
        assert written(found, "fasta").count(b">") == sum(len(b.alleles()) for b in found)
        assert sb.stats(found)["bubbles"]["count"] == len(found)
        for row in found.forest.tangles[found.ids].nonzero()[0].tolist():
            site, n_tangles = found[row], n_tangles + 1
            names = {site.entrance[:-1], site.exit[:-1], *site.segments}
            assert set(sb.extract(found[[row]]).names) == names
            assert len(site.alleles()) == (1 if site.n_paths is None else site.n_paths)
        bubbles = sb.find_superbubbles(graph, weak=True)
        assert {*map(ends, bubbles)} <= {*map(ends, found)}
        assert sorted(sb.pop(found).lengths) == sorted(sb.pop(bubbles).lengths)
    assert n_tangles > 30


def test_a_consensus_goes_through_the_bubbles_inside_a_tangle(tmp_path):
    found = find(GRAPH, "--format=vcf", f"--consensus={tmp_path / 'c.fa'}")
    assert sorted(table(found, "REF", "ALT")) == ["AAG A", "T G"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--tangles", "--view=junction"], "needs the segment view"),
        (["--type=loop"], "goes with --tangles"),
        (["--annotator=copies"], "goes with --tangles"),
    ],
)
def test_what_does_not_go_together_is_refused(options, words):
    assert words in run("find", FIXTURES / "spades.gfa", *options, status=2).stderr
