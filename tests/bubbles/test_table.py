import pickle
import sys

import numpy as np
import pytest
from naive_gfa import alleles, de_bruijn_gfa, find
from support import FIXTURES, written

import gfatools_sb as sb
from gfatools_sb.bubbles import alleles as alleles_module


@pytest.fixture(scope="module")
def bubbles():
    return sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa"), ref="NODE")


def test_records_and_columns_agree_with_the_report(bubbles):
    header, *rows = (line.split("\t") for line in written(bubbles, "bed").decode().splitlines())
    assert header == ["#chrom", *bubbles.columns[1:]]
    assert [b.name for b in bubbles] == list(bubbles["name"]) == [row[3] for row in rows]
    assert bubbles["size"].tolist() == [int(row[9]) for row in rows]
    assert ",".join(bubbles[-1].own_segments) == rows[-1][17]


def test_a_mask_keeps_the_names(bubbles):
    large = bubbles[bubbles["size"] > 4]
    assert [b.name for b in large] == [b.name for b in bubbles if b.size > 4] != []


def test_new_columns_follow_their_rows(bubbles):
    some = bubbles[[2, 0]].with_columns({"n": np.array([5, 6]), "x": [0.5, None], "w": [None, "a"]})
    assert [(b.n, b.x, b.w) for b in some] == [(5, 0.5, None), (6, None, "a")]


@pytest.mark.parametrize("columns", [{"size": [1]}, {"a b": [1]}, {"new": [1, 2]}])
def test_a_column_needs_a_free_name_and_a_value_for_each_row(bubbles, columns):
    with pytest.raises(sb.Error):
        bubbles[:1].with_columns(columns)


def test_the_graph_is_read_only(bubbles):
    with pytest.raises(ValueError, match="read-only"):
        bubbles.graph.lengths[0] = 1


def nested(levels):
    """Bubbles one inside another, in which only `y` adds bases and no sample goes further in."""
    segments, links = {}, []
    for i in range(levels):
        segments |= {f"x{i}": "AC", f"y{i}": "ACGAC", f"s{i}": "AC", f"t{i}": "AC"}
        links += [(f"s{i}", f"{b}{i}") for b in "xy"] + [(f"{b}{i}", f"t{i}") for b in "xy"]
        links += [(f"s{i - 1}", f"s{i}"), (f"t{i}", f"t{i - 1}")] if i else []
    depths = {name: 30 if name[0] == "y" else 9 for name in segments}
    return sb.Graph.from_links(segments, [(a, "+", b, "+", 2) for a, b in links], depths)


@pytest.mark.parametrize("row", [3, -4, 2**63, np.int64(3)])
def test_a_row_out_of_range_is_an_index_error(bubbles, row):
    with pytest.raises(IndexError, match="in a table of 3"):
        bubbles[:3][row]


def test_rows_compare_by_value(bubbles):
    again = sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa"), ref="NODE")
    assert list(again) == list(bubbles) and len({*again, *bubbles}) == len(bubbles)
    assert bubbles[0] != bubbles[1] and bubbles[0] != bubbles[0].name
    assert bubbles[:1].with_columns({"n": [1]})[0] != bubbles[:1].with_columns({"n": [2]})[0]


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_a_table_and_a_row_survive_pickling(view):
    some = sb.find_superbubbles(nested(4), view=view, annotators="cause")[::-1]
    fasta = written(some, "fasta")
    sampled = some[-1].alleles(max_alleles=1)
    table, row = pickle.loads(pickle.dumps(some)), pickle.loads(pickle.dumps(some[-1]))
    assert list(table) == list(some) != [] and written(table, "fasta") == fasta
    assert row == some[-1] and hash(row) == hash(some[-1])
    assert row.alleles(max_alleles=1) == sampled and row.segments == some[-1].segments


def test_the_whole_table_comes_back_in_the_order_of_the_report(bubbles):
    assert list(bubbles[[3, 1]].whole()) == list(bubbles)


def test_a_data_frame_has_the_rows_and_columns(bubbles):
    pytest.importorskip("pandas")
    frame = bubbles[[2, 0]].to_pandas()
    assert list(frame.columns) == bubbles.columns and frame["size"].dtype.kind == "i"
    for name in ("name", "start", "own_segments"):
        assert list(frame[name]) == [getattr(bubbles[row], name) for row in (2, 0)]
    assert bubbles[:0].to_pandas().shape == (0, len(bubbles.columns))


def test_without_pandas_the_error_says_what_to_install(bubbles, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"gfatools-sb\[pandas\]"):
        bubbles.to_pandas()


@pytest.mark.parametrize("view", ["segment", "junction"])
@pytest.mark.parametrize("options", [{}, {"max_alleles": 1}, {"max_alleles": 2, "flank": 9}])
def test_a_rows_alleles_are_those_of_the_fasta(view, options):
    total = 0
    for seed in range(30):
        bubbles = find(de_bruijn_gfa(seed), view=view)
        records = alleles(bubbles, **options)
        for bubble in bubbles:
            expected = [
                (bases, header["path"].split(",")) for header, bases in records[bubble.name]
            ]
            assert [(a.sequence, a.path) for a in bubble.alleles(**options)] == expected, seed
            total += len(expected)
    assert total > 30


@pytest.mark.parametrize("options", [{"max_alleles": 0}, {"flank": -1}])
def test_alleles_refuse_impossible_options(bubbles, options):
    with pytest.raises(sb.Error):
        bubbles[0].alleles(**options)


def test_alleles_of_row_after_row_find_the_routes_once(monkeypatch):
    made, routes = [], alleles_module.Routes
    monkeypatch.setattr(alleles_module, "Routes", lambda forest: made.append(1) or routes(forest))
    bubbles = sb.find_superbubbles(nested(5))
    for row in range(len(bubbles)):
        assert len(bubbles[row:][0].alleles(max_alleles=1)) == 2
    assert len(made) == 1


def test_short_alleles_share_a_batch_however_much_is_nested_in_their_bubbles():
    bubbles = sb.find_superbubbles(nested(2000))
    options = alleles_module.AlleleOptions(max_alleles=3, flank=None)
    assert [*map(len, bubbles.allele_finder.batches(bubbles.ids, options))] == [2000]
