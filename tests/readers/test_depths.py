import gzip
import io

import pytest
from support import DIAMOND, SHARED, gfa, needs_shared, read_text, run, written

import gfatools_sb as sb
from gfatools_sb.api.depths import with_depths
from gfatools_sb.errors import InputError, InputWarning

PAIR = gfa("a+ b+", a="ACGT\tDP:i:7\txx:Z:y", b="ACGT\tKC:i:40")
BUBBLE = gfa(DIAMOND, s="AAAA\tKC:i:8", a="C\tKC:i:9", b="G\tKC:i:1", t="TTTTT\tKC:i:20")
TABLES = [
    b"a\t1.5\nb\t20",
    b"\xef\xbb\xbfname,reads\r\nb,2e1\r\n\r\na,1.5\r\n,\r\n",
    b'Run 3\n"segment";"depth"\n"a";"1,5"\n"b";20\n',
    b"# the depth of each segment\n  a   1.5\n  b  20\n",
    b"#rname\tendpos\tcoverage\tmeandepth\na\t4\t100\t1.5\nb\t4\t100\t20\n",
    b"contigName\tcontigLen\ttotalAvgDepth\tx.bam\na\t4\t1.5\t1\nb\t4\t20\t1\n",
    b'"","name","Depth"\n"1","a",1.5\n"2","b",20\n',
    b"depth,segment\n1.5,a\n20,b\n",
    gzip.compress("a\t1.5\nb\t20\n".encode("utf-16"), mtime=0),
]


def depths(graph):
    return dict(zip(graph.names, graph.depths.tolist(), strict=True))


@pytest.mark.parametrize("table", TABLES)
def test_ordinary_tables_are_read(table):
    assert depths(with_depths(read_text(PAIR), io.BytesIO(table))) == {"a": 1.5, "b": 20}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("a\tmany\nb\t2\n", ':1: the depth of "a" is "many"'),
        ("a,1\nb,-2\n", ":2: the depth"),
        ("a,1\nb,1e99\n", ":2: the depth"),
        ("a,1\nb\n", ":2: the depth"),
        ("a,1\nb,2,5\n", ":2: has 3 columns"),
        ("a\t1,234\n", ":1: .* thousands"),
        ("a;1.234\nb;2,5\n", ":1: .* thousands"),
        ("a,1\n\na,2\n", ':3: "a" is given twice .first on line 1'),
        ("x,1\n", ":1: no name"),
        ("a\t4\t1\n", ":1: has 3 columns, and no header"),
        ("", "has no depth"),
    ],
)
def test_bad_tables_are_refused_by_line(table, message):
    with pytest.raises(InputError, match=message):
        with_depths(read_text(PAIR), io.StringIO(table))


def test_a_mapping_is_checked():
    with pytest.raises(InputError, match='the depth of "a"'):
        with_depths(read_text(PAIR), {"a": None})


def test_unknown_and_unlisted_names_warn_once_each():
    with pytest.warns(InputWarning) as caught:
        graph = with_depths(read_text(PAIR), {"a": 2, "x": 1, "y": 1})
    assert len(caught) == 2
    assert depths(graph) == {"a": 2, "b": 10}
    assert b"S\ta\tACGT\txx:Z:y\tDP:f:2" in written(graph, "gfa")
    assert b"S\tb\tACGT\tKC:i:40\n" in written(graph, "gfa")


@pytest.mark.filterwarnings("ignore::gfatools_sb.errors.InputWarning")
@pytest.mark.parametrize("format", ["gfa1", "gfa2"])
@pytest.mark.parametrize("text", [BUBBLE, BUBBLE.replace("\tAAAA\tKC:i:8", "\tAAAA")])
def test_depths_are_written_and_survive_edits(text, format):
    graph = with_depths(read_text(text), {"s": 30, "a": 1, "b": 25})
    bubbles = sb.find_superbubbles(graph)
    merged, unmerged = sb.pop(bubbles), sb.pop(bubbles, merge=False)
    assert merged.depths.tolist() == [(4 * 30 + 25 + 20) / 10]
    again = with_depths(merged, {merged.names[0]: 3})
    assert again.depths.tolist() == [3]
    remerged = sb.pop(sb.find_superbubbles(with_depths(unmerged, {"t": 11})))
    assert remerged.depths.tolist() == [20]
    piece = with_depths(sb.extract(bubbles), {"t": 2})
    for each in (graph, merged, unmerged, again, remerged, piece):
        assert depths(read_text(written(each, format))) == depths(each)


@pytest.mark.filterwarnings("ignore::gfatools_sb.errors.InputWarning")
@pytest.mark.parametrize(
    "line",
    [
        "S\ta\tLN:i:4",
        "S\ta\t4\t*",
        "S\ta\t",
        "S\ta\t*",
        "S\ta\tAC\t",
        "S\ta\t2\tAC\tDP:f:1\tDP:f:2",
    ],
)
def test_odd_lines_take_a_depth(line):
    graph = with_depths(read_text(f"{line}\n"), {"a": 5})
    assert depths(read_text(written(graph, "gfa"))) == {"a": 5}


def test_a_built_graph_takes_depths():
    graph = sb.build(io.BytesIO(b">r\nACGGTCATTGACCTAGGA\n" * 3), k=11)
    graph = with_depths(graph, dict.fromkeys(graph.names, 9))
    assert set(read_text(written(graph, "gfa")).depths.tolist()) == {9}


def test_commands_use_the_table_and_never_overwrite_it(tmp_path):
    table, text = tmp_path / "depths.csv", "s,30\na,1\nb,25\nt,30\n"
    table.write_text(text)
    done = run("pop", "-", "--all", "--depths", table, stdin=BUBBLE.encode())
    assert b"AAAAGTTTTT" in done.stdout
    run("convert", "-", "--depths", table, "-o", table, stdin=BUBBLE.encode(), status=2)
    assert table.read_text() == text
    assert "both" in run("stats", "-", "--depths", "-", status=2).stderr


NUMBERED = "S\t1\tACGT\nS\t2\tACGTA\nS\t3\tAC\n"


def table_of(header, row, footer=""):
    rows = [(3, 7.5), (1, 20), (2, 4)]
    lines = [row.format(n=n + 1, i=n, name=x, depth=y) for n, (x, y) in enumerate(rows)]
    return io.StringIO("\n".join([header, *lines, footer]))


@pytest.mark.parametrize(
    "parts",
    [
        ('"","id","depth"', '"{n}",{name},{depth}'),
        ('"","unitig","depth"', '"{n}",{name},{depth}'),
        ('"","V1","V2"', '"{n}",{name},{depth}'),
        ('"","length","depth"', '"{name}",{n},{depth}'),
        ('"","reads","depth"', '"{name}",2,{depth}'),
        ('"segment" "depth"', '"{n}" {name} {depth}'),
        ('"segment","depth"', '"{n}",{name},{depth}'),
        ("unitig depth", "{n} {name} {depth}"),
        ("length\tdepth", "{name}\t{n}\t{depth}"),
        ('"x"', '"{name}" {depth}'),
        ("Depths by contig length", "{name}\t{depth}"),
        (",unitig,depth", "{i},{name},{depth}"),
        (",Unnamed: 0,id,depth", "{i},{i},{name},{depth}"),
        ("Unnamed: 0\tunitig\tmean_depth", "{i}\t{name}\t{depth}"),
        (
            "chrom\tlength\tbases\tmean\tmin\tmax",
            "{name}\t4\t9\t{depth}\t0\t9\n{name}_region\t2\t2\t1\t0\t9",
            "total\t9\t9\t9\t0\t9\ntotal_region\t9\t9\t9\t0\t9",
        ),
        ("Contig\ts Length\ts Trimmed Mean\ts Mean", "{name}\t4\t1\t{depth}"),
        ("Contig\ts Length\ts Trimmed Mean", "{name}\t4\t{depth}"),
        ("segment\tdepth\t", "{name}\t{depth}\t{n}"),
        ("#ID\tAvg_fold\tLength", "{name}\t{depth}\t4"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_tables_of_other_tools_give_each_segment_its_own_depth(parts):
    assert depths(with_depths(read_text(NUMBERED), table_of(*parts))) == {"1": 20, "2": 4, "3": 7.5}


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        *(
            (f"segment\t{x}", "{name}\t9", "headed")
            for x in ("length", "Size (bp)", "s Read Count")
        ),
        ('"length"', '"{name}" 9', "headed"),
        ('"","id","count"', '"{n}",{name},9', "headed"),
        ("", "{name}\t40\t12\t0", "samtools coverage"),
        ("Contig\ta Mean\tb Mean", "{name}\t1\t2", "both"),
        ("segment,depth", "{name},{n},5", "has 3 columns"),
        ("1\t4\n2\t5\n3\t2", "", "the lengths of the segments"),
    ],
)
def test_numbers_that_may_not_be_the_depths_are_refused(header, row, message):
    with pytest.raises(InputError, match=message):
        with_depths(read_text(NUMBERED), table_of(header, row))


def test_a_segment_may_be_named_total():
    assert depths(with_depths(read_text("S\ttotal\tA\n"), io.StringIO("total,3"))) == {"total": 3}


@needs_shared
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("depths-row-numbers.csv", [82.5, 52.5, 35.5, 39.5]),
        ("depths-write-table.txt", [30.5, 79.5, 52.5, 50.5]),
        ("depths-mosdepth.txt", [49.5, 86.5, 42.5, 89.5]),
        ("depths-are-lengths.txt", None),
    ],
)
def test_the_shared_tables(table, expected):
    path = SHARED / "variant-cases" / table
    line = ["convert", path.with_suffix(".gfa"), "--depths", path, "--strict"]
    done = run(*line, status=0 if expected else 1)
    if expected:
        assert read_text(done.stdout).depths.tolist() == expected
    else:
        assert 'headed "length"' in done.stderr
