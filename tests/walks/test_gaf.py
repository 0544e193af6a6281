"""GAF in the forms of its specification, and as other aligners write it."""

import io
import random

import pytest
from support import gfa, random_bases, read_text

import gfatools_sb as sb
from gfatools_sb.readers import source
from gfatools_sb.readers.source import Source
from gfatools_sb.walks.alignments import Alignments
from gfatools_sb.walks.sources import alignments_of, holds_walks

PLACES = {"a": (5, "chr", 0), "b": (3, "chr", 5), "c": (4, "chr", 8), "7": (6, "x:1-2", 20)}
RGFA = gfa(
    "a+ b+, b+ c+, b+ 7+, 7+ c+",
    **{
        name: f"{'A' * size}\tSN:Z:{sequence}\tSO:i:{start}\tSR:i:{int(sequence != 'chr')}"
        for name, (size, sequence, start) in PLACES.items()
    },
)
GOOD = "r 6 0 6 + >a>b 8 1 7 6 6 60"


def as_file(*lines):
    return io.StringIO("".join(x.replace(" ", "\t").replace("_", " ") + "\n" for x in lines))


def rows_of(*lines):
    return Alignments.joined(list(alignments_of(read_text(RGFA), as_file(*lines))))


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (">b>7>c 13 2 10", ([2, 6, 4], 13, 2, 10)),
        (">chr:5-8>x:1-2:20-26>chr:8-12 13 2 10", ([2, 6, 4], 13, 2, 10)),
        ("<x:1-2:20-26<chr:0-8 14 2 10", ([7, 3, 1], 14, 2, 10)),
        ("<7<chr:2-8 12 2 10", ([7, 3, 1], 14, 2, 10)),
        ("<chr:2-10 8 0 8", ([5, 3, 1], 12, 2, 10)),
        ("chr 12 6 9", ([2, 4], 7, 1, 4)),
        ("chr 12 5 8", ([2], 3, 0, 3)),
        ("7 6 1 4", ([6], 6, 1, 4)),
    ],
)
def test_every_form_of_path_becomes_a_walk(path, expected):
    rows = rows_of(GOOD, f"q 9 0 8 - {path} 3 8 0", "z 3 0 3 + chr 12 0 3 3 3 9")
    row = rows.take(rows.is_reverse)
    found = row.walks.steps.tolist(), *row.path_lengths, *row.path_starts, *row.path_ends
    assert found == expected
    assert rows.walks.firsts()[::2].tolist() == [0, 0]


def test_the_habits_of_other_aligners_are_read():
    rows = rows_of(
        "@HD VN:Z:1.0",
        "lost 6 * * * * * * * * * 255",
        "",
        "@a_read 6 0 6 + >a>b 8 1 7 5 6 255 NM:i:1 cg:Z:2=1X1I1D2=",
        "@a_read 6 0 6 + >7 6 0 6 6 6 0 tp:A:S cg:Z:6M",
        "none 6 0 0 * * 0 0 0 0 0 0",
        GOOD + " cs:Z::6",
    )
    assert list(rows.names) == ["@a read", "@a read", "r"]
    assert rows.queries.tolist() == [0, 0, 1]
    assert rows.is_secondary.tolist() == [False, True, False]
    assert [column.tolist() for column in rows.cigars] == [
        [0, 1, 2, 3, 0, 4],
        [2, 1, 1, 1, 2, 6],
        [0, 5, 6, 6],
    ]


def test_mates_of_one_name_are_two_queries_and_pieces_are_one(monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 40)
    pieces = [f"long 18 {start} {start + 6} + >7 6 0 6 6 6 60" for start in (0, 5, 11)]
    batches = alignments_of(read_text(RGFA), as_file(GOOD, GOOD, *pieces))
    queries = [batch.queries.tolist() for batch in batches]
    assert [query for batch in queries[:-1] for query in batch] == [0, 1]
    assert queries[-1] == [2, 2, 2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">b", ">z", 'no segment or stable interval "z"; was it aligned to another graph'),
        (">b", ">", 'no segment or stable interval ""'),
        (">b", ">chr:5-99", 'stable interval "chr:5-99"'),
        (">b", ">x:1-2:3-9", "stable interval"),
        (">a>b", "chr2", 'stable interval "chr2"'),
        (">a>b", "chr", "length is 8, and in the graph it is 12"),
        (">b", "<b", 'no link joins ">a" to "<b"'),
        (" 8 ", " 9 ", "length is 9, and in the graph it is 8"),
        (" 7 ", " 9 ", "on the path do not lie in order"),
        (" 7 ", " x ", "column 9 is no whole number"),
        (" 60", "", "fewer than the 12 columns"),
        ("+", "?", "the strand"),
        ("60", "60 cg:Z:7M", "cg is no CIGAR"),
        ("60", "60 cg:Z:6Q", "cg is no CIGAR"),
    ],
)
def test_a_line_that_does_not_fit_is_refused(old, new, message):
    with pytest.raises(sb.InputError, match=f":2: .*{message}"):
        rows_of(GOOD, GOOD.replace(old, new))


def test_a_graph_with_no_stable_sequences_refuses_unknown_segments():
    with pytest.raises(sb.InputError, match=r':1: .* "b"'):
        list(alignments_of(sb.Graph.from_links({"a": "ACGT"}, []), as_file(GOOD)))


def test_queries_are_numbered_on_through_reads_and_gaf():
    bases = random_bases(random.Random(1), 300)
    reads, gaf = f">x\n{bases[:100]}\n>y\n{bases[100:]}\n", "r 6 0 6 + >a 300 1 7 6 6 60"
    files = [io.StringIO(reads), as_file(gaf), io.StringIO(), io.StringIO(reads)]
    batches = alignments_of(read_text(gfa(a=bases)), files, may_be_empty=True)
    assert Alignments.joined(list(batches)).queries.tolist() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("table", ["a 1", ";depth\na;1", "LOCUS depth", "#rname a b\nx 1 2 3 4"])
def test_a_table_holds_no_walks(table):
    assert not holds_walks(Source(as_file(table)))
