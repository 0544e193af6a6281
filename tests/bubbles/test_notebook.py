"""A row by its name, and what a notebook shows of a table or a graph."""

import random
from xml.etree import ElementTree

import pytest
from support import DIAMOND, bubbles_in, gfa, graph_of, random_bases, read_text, written

import gfatools_sb as sb


def chain(count):
    walks = (f"s{i}>{arm}{i}>s{i + 1}" for i in range(count) for arm in "ab")
    return sb.find_superbubbles(graph_of(" ".join(walks)))


def shown(table):
    """Return the rows of the HTML, each by its columns' names, and the line below them."""
    page = ElementTree.fromstring(f"<body>{table._repr_html_()}</body>")
    names, *rows = ([cell.text for cell in row] for row in page.iter("tr"))
    assert names == table.columns
    return [dict(zip(names, row, strict=True)) for row in rows], page.findtext("p")


def test_a_row_is_found_by_name_in_any_order():
    bubbles = chain(12)
    assert [bubbles[::-1].named(row.name) for row in bubbles] == list(bubbles)


@pytest.mark.parametrize("name", ["sb2", "sb4", "sb0", "sb01", "ch1", "sb1\n", "sb" + "9" * 30])
def test_a_name_that_the_table_lacks_is_a_key_error(name):
    bubbles = chain(3)
    with pytest.raises(KeyError):
        bubbles[bubbles["name"] != "sb2"].named(name)


def test_the_first_rows_are_shown_with_a_count():
    bubbles = chain(12)
    rows, count = shown(bubbles[::-1])
    assert [row["name"] for row in rows] == list(bubbles["name"][::-1][:10])
    assert (count, rows[0]["parent"], rows[0]["len_ratio"]) == (
        "The first 10 of 12 rows",
        None,
        "1",
    )
    assert (shown(bubbles[:1])[1], shown(bubbles[:0])) == ("1 row", ([], "0 rows"))


def test_names_stay_text_and_long_cells_are_cut():
    arms = ", ".join(f"<b>&+ arm{i}+, arm{i}+ t+" for i in range(50))
    bubbles = bubbles_in(gfa(arms)).with_columns({"note": ["a\0b"]})
    (row,), _ = shown(bubbles)
    assert (row["entrance"], row["note"]) == ("<b>&+", r"a\x00b")
    assert row["own_segments"] == "arm0, arm1, arm2, arm3, arm4,…"


def test_variants_and_walks_are_shown():
    s, t = (random_bases(random.Random(seed), 100) for seed in (1, 2))
    graph = read_text(
        gfa(DIAMOND, s=s, a="C", b="G", t=t) + "P\tp\ts+,a+,t+\t*\nP\tq\ts+,b+,t+\t*\n"
    )
    (variant,), _ = shown(sb.variants(sb.find_superbubbles(graph, ref="p")))
    (walk,), _ = shown(sb.align(graph, {"query": f"{s}G{t}"}))
    assert (variant["pos"], variant["alts"], walk["path"]) == ("101", "G", ">s>b>t")


def test_the_picture_is_the_one_that_is_written_and_fits_the_page():
    bubbles = chain(3)
    for drawn in (bubbles, bubbles[:1], bubbles.graph):
        picture = ElementTree.fromstring(drawn._repr_svg_())
        expected = ElementTree.fromstring(written(drawn, "svg"))
        del expected.attrib["width"], expected.attrib["height"]
        assert "viewBox" in picture.attrib
        assert ElementTree.tostring(picture) == ElementTree.tostring(expected)
