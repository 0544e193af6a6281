"""The outputs of `align`, its table, and the selections that rest on it."""

import gzip
import pickle
import random

import pytest
from support import DIAMOND, gfa, random_bases, read_text, reverse_complement, run, written

import gfatools_sb as sb

RANDOM = random.Random(20)
S, A, B, T, C, U, ABSENT = (random_bases(RANDOM, 100) for _ in range(7))
# sb1 has the arms a and b. sb2 has c, or nothing.
GRAPH = gfa(f"{DIAMOND}, t+ c+, c+ u+, t+ u+", s=S, a=A, b=B, t=T, c=C, u=U)
GENE = S[50:] + A + T[:50]
GFF = """##gff-version 3
##sequence-region chr 1 400
chr|x|region|1|400|.|+|.|ID=chr;Name=chr
chr|x|gene|90|150|.|+|.|ID=g1;gene=ab%2CA;locus_tag=L_1
chr|x|CDS|90|150|.|+|0|ID=c1;Parent=g1;Name=a protein
chr|x|CDS|201|300|.|+|0|ID=c2;gene=between
chr|x|CDS|290|510|.|+|0|ID=c3;Name=hypothetical protein;locus_tag=L_3
##FASTA
>chr
ACGT
""".replace("|", "\t")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.gfa").write_text(GRAPH + "P\tchr\ts+,a+,t+,u+\t*\n")
    (tmp_path / "q.fa").write_text(f">gene\n{GENE}\n>absent\n{ABSENT}\n")
    (tmp_path / "ref.fa").write_text(f">chr\n{S + A + T + U}\n")
    (tmp_path / "f.gff.gz").write_bytes(gzip.compress(GFF.encode()))
    return tmp_path


def found(*args, column=3, **options):
    lines = run("find", "g.gfa", *args, **options).stdout.decode().splitlines()
    return [line.split("\t")[column] for line in lines[1:]]


def test_gaf_has_a_line_for_each_piece_and_the_summary_counts_the_rest():
    done = run("align", "g.gfa", "q.fa")
    expected = "gene 200 0 200 + >s>a>t 300 50 250 200 200 60 NM:i:0 cg:Z:200= tp:A:P"
    assert done.stdout.decode() == expected.replace(" ", "\t") + "\n"
    assert "queries 2 not in graph 1 in pieces 0" in " ".join(done.stderr.split())
    assert run("align", "g.gfa", "-", stdin=done.stdout).stdout == done.stdout


def test_the_table_gives_rows_columns_and_the_graphs_own_bases():
    graph, mutant = read_text(GRAPH), GENE[:99] + reverse_complement(GENE[99]) + GENE[100:]
    walks = sb.align(graph, {"x": reverse_complement(mutant), "y": ABSENT, "z": B})
    assert (list(walks["query"]), list(walks["NM"])) == (["x", "z"], [1, 0])
    assert walks[0].sequence == reverse_complement(GENE)
    assert graph.spell(walks[-1].vertices) == B
    assert list(pickle.loads(pickle.dumps(walks[1:]))) == [walks[1]]
    assert written(walks[walks["NM"] == 0], "fasta") == f">z query_bases=1-100/100\n{B}\n".encode()
    for nothing in ({}, {"y": ABSENT}):
        assert written(sb.align(graph, nothing), "gaf") == b""


def test_a_line_on_the_minus_strand_is_spelled_as_its_query():
    line = b"r\t30\t0\t30\t-\t>s>a\t200\t90\t120\t30\t30\t60\n"
    fasta = run("align", "g.gfa", "-", "--format", "fasta", stdin=line).stdout.decode()
    assert fasta.split()[-1] == reverse_complement(S[90:] + A[:20])


@pytest.mark.parametrize("name", ["out.gfa", "out.gfa2"])
def test_paths_get_valid_names_of_their_own(name):
    queries = "".join(f">{name}\n{GENE}\n" for name in ("a", "chr", "*é", "a"))
    run("align", "g.gfa", "-", "-o", name, stdin=queries.encode())
    graph = sb.read(name)
    assert list(graph.paths) == ["chr", "a.2", "chr.2", "__", "a.3"]
    assert graph.spell(graph.paths["__"]) == S + A + T


def test_only_its_own_fasta_is_replaced_and_other_formats_are_refused():
    for _ in range(2):
        run("align", "g.gfa", "q.fa", "-o", "out.fa")
    assert "holds FASTA" in run("align", "g.gfa", "-o", "ref.fa", "q.fa", status=2).stderr
    for name in ("x.vcf.gz", "x.bam"):
        assert "gaf, fasta, gfa" in run("align", "g.gfa", "q.fa", "-o", name, status=2).stderr


def test_a_segment_that_gaf_cannot_name_is_an_error():
    assert '"a>b"' in run("align", "-", "q.fa", stdin=f"S\ta>b\t{A}\n".encode(), status=1).stderr


@pytest.mark.parametrize(
    ("query", "context", "names"),
    [(B, 0, ["sb1"]), (T + U, 0, ["sb2"]), (T[20:80], 0, []), (T[20:80], 1, ["sb1", "sb2"])],
)
def test_near_lists_the_bubbles_that_a_sequence_passes_or_lies_in(query, context, names):
    assert found("--near", "-", "--context", context, stdin=f">q\n{query}\n".encode()) == names


def test_near_extracts_the_segments_that_are_touched():
    piece = read_text(run("extract", "g.gfa", "--near", "q.fa").stdout)
    assert list(piece.names) == ["s", "a", "t"]


@pytest.mark.parametrize("reference", [("--ref", "chr"), ("--ref-fasta", "ref.fa")])
def test_regions_and_features_lie_on_any_reference(reference):
    args = (*reference, "--gff", "f.gff.gz")
    assert found(*args, column=-1) == ["L_3,ab%2CA", "L_3"]  # L_3 runs over the origin
    for region, names in {"chr:295-305": ["sb2"], "L_1": ["sb1"], "between": []}.items():
        assert found(*args, "--region", region) == names
    assert list(read_text(run("extract", "g.gfa", *args, "--region", "c2").stdout).names) == ["t"]
    assert "no feature" in run("find", "g.gfa", *args, "--region", "x", status=1).stderr


def test_a_region_lies_on_the_consensus():
    assert found("--consensus", "c.fa", "--region", "ch1:101-102") == ["sb1"]


@pytest.mark.parametrize("format", ["json", "html", "vcf", "gfa", "csv"])
def test_every_writer_takes_the_column_of_genes(format):
    bubbles = sb.find_superbubbles(sb.read("g.gfa"), ref="chr", gff="f.gff.gz")
    assert bubbles[1].genes == ["L_3"]
    assert (b"L_3" if format in ("json", "html") else b"sb2") in written(bubbles, format)


@pytest.mark.parametrize(
    ("text", "message"),
    [(GFF.replace("chr", "other"), 'is about "other"'), ("chr\t1\t2\n", ":1: is not GFF3")],
)
def test_a_wrong_gff_is_one_error(text, message):
    args = ("find", "g.gfa", "--ref", "chr", "--gff", "-")
    assert message in run(*args, stdin=text.encode(), status=1).stderr
