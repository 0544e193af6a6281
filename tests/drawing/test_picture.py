"""What the picture shows, read back from its SVG."""

import io
import re
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from support import FIXTURES, graph_of, run, written

import gfatools_sb as sb
from gfatools_sb.drawing import overview
from gfatools_sb.drawing.layout import laid_out

SVG = "{http://www.w3.org/2000/svg}"


class Picture:
    def __init__(self, text):
        self.root = ElementTree.fromstring(text)
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]
        titled = (x for x in self.root.iter(f"{SVG}path") if len(x))
        self.segments = {x[0].text.rpartition(": ")[0]: x for x in titled}

    def points(self, name):
        return np.array(re.findall(r"-?[\d.]+", self.segments[name].get("d")), float).reshape(-1, 2)

    def length(self, name):
        return np.hypot(*np.diff(self.points(name), axis=0).T).sum()


def drawn(graph, **options):
    return Picture(written(sb.find_superbubbles(graph), "svg", **options))


def test_length_grows_less_than_the_bases_and_width_shows_depth():
    graph = graph_of("a>b>c", {"a": 1000, "b": 10_000, "c": 100_000}, {"a": 10, "b": 40, "c": 20})
    picture = drawn(graph)
    a, b, c = map(picture.length, "abc")
    assert 1.3 * a < b < 4 * a and 1.3 * b < c < 4 * b
    a, b, c = (float(picture.segments[x].get("stroke-width")) for x in "abc")
    assert a < c < b


@pytest.mark.parametrize("walks", ["s>a>t s>b->t", "s>a>t s>t"])
def test_a_snp_between_long_contigs_is_an_open_bubble_in_colour(walks):
    picture = drawn(graph_of(walks, {"s": 500_000, "t": 500_000, "a": 1, "b": 1}))
    start, end = picture.points("s")[-1], picture.points("t")[0]
    across = (end - start)[::-1] * [1, -1] / np.hypot(*(end - start))
    assert picture.length("a") > 30 and np.abs((picture.points("a") - start) @ across).max() > 15
    assert picture.segments["a"].get("stroke") != picture.segments["s"].get("stroke")
    assert ("indel" if walks.endswith("s>t") else "simple") in picture.texts


@pytest.mark.parametrize("size", [1, 30, 3000])
def test_a_circle_is_round(size):
    graph = graph_of(">".join(f"s{at % size}" for at in range(size + 1)))
    points = laid_out(graph, np.zeros(size, dtype=bool)).points
    radii = np.hypot(*(points - (points.max(axis=0) + points.min(axis=0)) / 2).T)
    assert radii.min() > 0.85 * radii.max()


def test_a_long_chain_is_folded_and_crosses_itself_nowhere():
    graph = graph_of(">".join(f"s{at}" for at in range(400)))
    points = laid_out(graph, np.zeros(400, dtype=bool)).points
    width, height = np.ptp(points, axis=0)
    distances = np.hypot(*(points[:, None] - points).T)
    assert height < width < 3 * height and distances[np.triu_indices(len(points), 10)].min() > 4


def test_components_lie_apart_and_the_largest_comes_first():
    picture = drawn(graph_of("a>b>a c>d e f", {"e": 90_000}))
    boxes = [np.vstack([picture.points(x) for x in names]) for names in ("e", "ab", "cd", "f")]
    assert boxes[0].min(axis=0).sum() == min(box.min(axis=0).sum() for box in boxes)
    for one, other in pairwise(boxes):
        assert ((one.max(axis=0) < other.min(axis=0)) | (other.max(axis=0) < one.min(axis=0))).any()


def test_names_stay_text():
    name = '</title><script>alert("&")</script>\x07'
    picture = drawn(sb.Graph.from_links({name: 10}, []))
    assert list(picture.segments) == [name.replace("\x07", "\\x07")]


def test_an_empty_graph_and_one_of_many_lone_segments_say_what_they_are():
    assert "There are no segments to draw." in drawn(sb.Graph.from_links({}, [])).texts
    picture = drawn(sb.Graph.from_links({f"s{n}": n for n in range(2000)}, []))
    assert len(picture.segments) == 500 and "s1999" in picture.segments
    assert any("1,500 smallest components" in text for text in picture.texts)


def test_a_large_graph_is_shown_by_its_chains_or_else_in_part(monkeypatch):
    monkeypatch.setattr(overview, "MOST_SEGMENTS", 50)
    chain = " ".join(f"m{at}>{x}{at}>m{at + 1}" for at in range(40) for x in "ab")
    picture = drawn(graph_of(f"{chain} a3>tip"))
    (line,) = picture.segments.values()
    assert line.get("data-chain") and any("a chain is one line" in x for x in picture.texts)
    grid = " ".join(f"g{at}>g{(at * n + 1) % 200}" for at in range(200) for n in (1, 7))
    picture = drawn(graph_of(grid, {f"g{at}": 5000 for at in range(200)}))
    assert 10 < len(picture.segments) <= 50 and any("furthest" in x for x in picture.texts)


def test_the_same_input_gives_the_same_bytes_and_png_is_that_picture(tmp_path):
    graph = FIXTURES / "spades-raw.gfa"
    text = run("draw", graph, "-t1").stdout
    assert text == run("find", graph, "--format=svg", "-t2").stdout
    run("draw", graph, "-o", tmp_path / "x.png")
    image = Image.open(io.BytesIO((tmp_path / "x.png").read_bytes())).convert("RGB")
    assert image.height == int(Picture(text).root.get("height"))
    assert (0x00, 0x72, 0xB2) in {colour for _, colour in image.getcolors(1 << 24)}


def test_draw_takes_parts_filters_and_genes():
    def draw(*options):
        return Picture(run("draw", FIXTURES / "spades.gfa", *options).stdout)

    whole, part = draw(), draw("sb1")
    assert 3 <= len(part.segments) < len(whole.segments)
    assert len(draw("--max-size=0").segments) == len(whole.segments)
    assert "simple" in whole.texts and "simple" not in draw("--max-size=0").texts
    names = re.findall(r">(\S+)", (FIXTURES / "genes.fa").read_text())
    assert names[0] in draw("--near", FIXTURES / "genes.fa").texts


def test_a_graph_is_drawn_with_its_bubbles_when_written_to_a_pictures_name(tmp_path):
    sb.write(sb.read(FIXTURES / "spades.gfa"), tmp_path / "graph.svg")
    assert 'data-bubble="sb1"' in (tmp_path / "graph.svg").read_text()
