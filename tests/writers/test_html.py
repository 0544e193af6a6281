"""The HTML page: its data, and its behaviour in headless Chromium."""

import io
import json
import random
import re
import shutil

import pytest
from naive import flip, random_sketch
from naive_gfa import tabbed
from support import FIXTURES, SHARED, bubbles_in, graph_of, needs, needs_shared, random_bases, run

import gfatools_sb as sb
from gfatools_sb.drawing import overview
from gfatools_sb.writers.page import alignment, drawings, rows
from gfatools_sb.writers.page import alleles as page_alleles

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# sb1 is simple, sb2 an indel, and sb3 holds sb4.
NESTED = "s>a>t s>b>t t>ins>u t>u u>v>x>z>e u>w>e v>y>z"
TWO_SITES = tabbed("""
    S s GATTACA DP:f:30 | S a T DP:f:20 | S b G DP:f:10 | S t CCGG DP:f:30 | S i AAA DP:f:5
    S e TT DP:f:30 | L s + a + 0M | L s + b + 0M | L a + t + 0M | L b + t + 0M | L t + i + 0M
    L i + e + 0M | L t + e + 0M""")


def bubbles_of(walks, **options):
    return sb.find_superbubbles(graph_of(walks), **options)


def diamonds(count, stem="d"):
    return " ".join(f"{stem}{i}>{stem}{i}{x}>{stem}{i + 1}" for i in range(count) for x in "ab")


def data_of(bubbles):
    out = io.BytesIO()
    sb.write(bubbles, out, format="html")
    return json.loads(re.search(rb'application/json">(.*?)</script>', out.getvalue())[1])


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    """Open the page of some bubbles. It must raise no error, and ask for nothing but itself."""
    page, troubles, file = browser.new_page(), [], tmp_path / "page.html"
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda message: troubles.append(message.text))
    page.on("request", lambda r: r.url.startswith(file.as_uri()) or troubles.append(r.url))

    def opened(bubbles, fragment=""):
        sb.write(bubbles, file)
        page.goto(file.as_uri() + fragment)
        return page

    yield opened
    page.close()
    assert not troubles


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def column(page, name):
    return texts(page, f"#rows td:nth-child({texts(page, '#rows th').index(name) + 1})")


def sort_by(page, name):
    page.locator("#rows").get_by_role("button", name=re.compile(rf"^{name}\b")).click()


def labels(page):
    return sorted(texts(page, "#drawing .segment .label"))


def test_the_page_is_the_same_for_any_algorithm_and_thread_count():
    find = ["find", FIXTURES / "spades-raw.gfa", "--format", "html"]
    assert run(*find, "-t", 1).stdout == run(*find, "-t", 3, "--algorithm", "onodera").stdout


@pytest.mark.parametrize("seed", range(60))
def test_drawings_hold_exactly_the_arcs_of_their_bubbles(seed):
    sketch = random_sketch(seed)
    bubbles = sb.find_superbubbles(sketch.graph(), weak=True)
    drawn = dict(zip(bubbles["name"], data_of(bubbles)["drawings"], strict=True))

    def arcs_of(name):
        nodes = [node[0] + node[1] for node in drawn[name]["nodes"]]
        for source, target, *nested in drawn[name]["arcs"]:
            if not nested:
                yield nodes[source], nodes[target]
            else:
                for v, w in arcs_of(f"sb{nested[0] + 1}"):
                    yield (flip(w), flip(v)) if nested[1] else (v, w)

    for bubble in bubbles:
        expected, front = set(), {bubble.entrance}
        while front:
            leaving = {(v, w) for v, w, _ in sketch.arcs() if v in front}
            expected |= leaving
            front = {w for _, w in leaving} - {bubble.exit}
        assert sorted(arcs_of(bubble.name)) == sorted(expected)


def test_the_largest_drawings_give_way_when_the_page_is_full(monkeypatch):
    monkeypatch.setattr(drawings, "MOST_ARCS_IN_ALL", 30)
    fan = " ".join(f"s>{i}>t" for i in range(100))
    *small, large = data_of(bubbles_of(f"{diamonds(5)} {fan}"))["drawings"]
    assert [each["more"] for each in small] == [None] * 5
    assert 10 < len(large["nodes"]) - 2 == 100 - large["more"] <= 20


def test_aligned_alleles_keep_their_bases_and_folding_loses_no_column():
    rng = random.Random(1)
    for _ in range(300):
        first, alleles = random_bases(rng, rng.choice([0, 5, 300])), []
        for _ in range(rng.randint(0, 3)):
            at = rng.randint(0, len(first))
            new = random_bases(rng, rng.choice([0, 1, 4, 80]))
            alleles.append(first[:at] + new + first[at + rng.choice([0, 1, 60]) :])
        alleles = [allele.encode() for allele in (first, *alleles)]
        lines = alignment.aligned(alleles)
        assert [line.replace(b"-", b"") for line in lines] == alleles
        at = 0
        for piece in alignment.folded(lines):
            width = piece if isinstance(piece, int) else len(piece[0])
            part = [line[at : at + width].decode() for line in lines]
            assert isinstance(piece, int) or part == piece
            at += width
        assert {len(line) for line in lines} == {at}


def test_the_map_measures_a_chain_and_counts_bubbles_that_the_table_leaves_out(monkeypatch):
    assert data_of(bubbles_of(NESTED))["map"]["places"] == [[0, 100], [0, 300], [0, 400], [0, 400]]
    monkeypatch.setattr(rows, "MOST_ROWS", 1)
    (track,) = data_of(bubbles_of(NESTED))["map"]["tracks"]
    assert (track["stop"], sum(count for *_, count in track["bins"])) == (600, 4)


def test_alleles_past_the_budget_are_listed_but_not_aligned(monkeypatch):
    monkeypatch.setattr(page_alleles, "MOST_BASES", 2)
    small, large = data_of(bubbles_in(TWO_SITES))["alleles"]
    assert "alignment" in small and "too long" in large["why"]
    assert [allele["length"] for allele in large["alleles"]] == [0, 3]


def test_a_piped_graph_has_its_alleles():
    assert b'"alignment"' in run("find", "-", "--format=html", stdin=TWO_SITES.encode()).stdout


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_of_walks_that_spell_the_reference_only_its_own_is_labelled(view):
    text = tabbed("""
        S s GATTACA | S a T DP:f:9 | S b T DP:f:2 | S t CCGG | P ref s+,b+,t+ *
        L s + a + 0M | L s + b + 0M | L a + t + 0M | L b + t + 0M""")
    (found,) = data_of(bubbles_in(text, ref="ref", view=view))["alleles"]
    assert [x["path"] for x in found["alleles"] if "reference" in x] == ["b+"]


def centre(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def disc(name):
    return f'#picture circle[data-bubble="{name}"]'


def view_of(page):
    return [float(x) for x in page.locator("#picture svg").get_attribute("viewBox").split()]


@needs("chromium")
class TestThePicture:
    def test_a_click_chooses_the_row_even_if_the_filter_hid_it(self, show):
        page = show(bubbles_of(diamonds(12)))
        page.fill("#filter", "name=sb2")
        page.locator("#picture").scroll_into_view_if_needed()
        page.mouse.click(*centre(page, disc("sb7")))
        assert texts(page, "tr[aria-current=true] td:first-child") == ["sb7"]
        assert (
            page.evaluate("location.hash").endswith("#sb7")
            and "simple" in texts(page, "#legend .colour")[0]
        )

    def test_a_chosen_row_is_ringed_and_brought_into_view(self, show):
        page = show(bubbles_of(diamonds(40)))
        page.click("#picture-find")
        assert centre(page, disc("sb1")) == pytest.approx(centre(page, "#picture"), abs=2)
        page.get_by_role("cell", name="sb30", exact=True).click()
        for part in (".ring", "#picture"):
            assert centre(page, disc("sb30")) == pytest.approx(centre(page, part), abs=2)
        assert page.locator("#picture circle.chosen").get_attribute("data-bubble") == "sb30"

    def test_a_line_that_stands_for_a_chain_stands_for_all_its_bubbles(self, show, monkeypatch):
        monkeypatch.setattr(overview, "MOST_SEGMENTS", 20)
        page = show(bubbles_of(diamonds(40)), "#sb17")
        assert page.locator("#picture .chosen").get_attribute("data-chain") == "ch1"
        page.locator("#picture").scroll_into_view_if_needed()
        page.mouse.click(*centre(page, ".ring"))
        assert page.evaluate("location.hash").endswith(
            page.locator("#picture .chosen").get_attribute("data-bubble")
        )

    def test_the_wheel_scrolls_the_page_and_zooms_only_with_control(self, show):
        page = show(bubbles_of(diamonds(12)))
        whole, spot = view_of(page), centre(page, disc("sb3"))
        page.mouse.move(*spot)
        page.keyboard.down("Control")
        page.mouse.wheel(0, -100)
        page.keyboard.up("Control")
        page.locator("#picture.zoomed").wait_for()
        zoomed = view_of(page)
        assert zoomed[2] < whole[2] and centre(page, disc("sb3")) == pytest.approx(spot, abs=2)
        page.mouse.wheel(0, 100)
        page.wait_for_function("() => scrollY > 0")
        assert view_of(page) == zoomed

    def test_buttons_keys_and_dragging_move_it_and_choose_nothing(self, show):
        page = show(bubbles_of(diamonds(12)))
        whole = view_of(page)
        page.click("#picture-in")
        x, y = centre(page, disc("sb6"))
        left, top = centre(page, "#picture")
        page.mouse.move(left, top)
        page.mouse.down()
        page.mouse.move(left + 40, top, steps=4)
        page.mouse.up()
        assert centre(page, disc("sb6")) == pytest.approx((x + 40, y), abs=1)
        page.keyboard.press("ArrowRight")
        assert centre(page, disc("sb6"))[0] < x + 39 and not page.evaluate("location.hash")
        page.keyboard.press("+")
        assert view_of(page)[2] == pytest.approx(whole[2] / 1.4**2)
        page.keyboard.press("0")
        assert view_of(page) == whole

    def test_two_fingers_zoom(self, show):
        page = show(bubbles_of(diamonds(12)))
        width, (x, y) = view_of(page)[2], centre(page, "#picture")
        session = page.context.new_cdp_session(page)
        for kind, gap in [
            ("touchStart", 40),
            ("touchMove", 60),
            ("touchMove", 80),
            ("touchEnd", 0),
        ]:
            points = [{"x": x + side * gap, "y": y} for side in (-1, 1) if gap]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        assert view_of(page)[2] == pytest.approx(width / 2, rel=0.05)


@needs("chromium")
class TestInChromium:
    def test_summary_and_charts_show_the_figures(self, show):
        page = show(bubbles_of(NESTED))
        assert texts(page, "#types .figure") == ["2", "1", "1", "0"]
        assert texts(page, "#sizes .theirs")[0] == "71,663"
        simple, indel, _ = (x.bounding_box()["width"] for x in page.locator("#types .here").all())
        assert simple == pytest.approx(2 * indel, abs=1)
        assert page.locator("#left-out").is_hidden()

    def test_the_page_opens_on_the_bubbles(self, show):
        page = show(sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa")))
        assert page.inner_text("#summary").startswith("12 bubbles in ")
        for part in ("#picture", "#map", "#alignment", "#drawing"):
            assert page.locator(part).bounding_box()["y"] < page.viewport_size["height"] - 100
        statistics, drawing = (page.locator(part).bounding_box() for part in ("#graph", "#drawing"))
        assert statistics["y"] > drawing["y"]

    def test_alleles_are_aligned_with_their_differences_marked_and_their_depths(self, show):
        page = show(bubbles_in(TWO_SITES))
        assert texts(page, "#alignment .line") == ["1GATTACATCCGG", "2GATTACAGCCGG"]
        assert (texts(page, "mark"), texts(page, "td.depth")) == (["G"], ["20\u00d7", "10\u00d7"])
        page.locator(".track").click(position={"x": 380, "y": 10})
        assert texts(page, "#alignment .line") == ["1CCGG---TT", "2CCGGAAATT"]
        assert texts(page, "mark.inserted") == ["A"] * 3

    def test_alleles_of_paths_name_their_samples_and_the_reference(self, show):
        paths = "P ref s+,b+,t+,e+ * | W <b> 1 c 0 9 >s>a>t>e | W <b> 2 c 0 9 <e<t<a<s"
        page = show(bubbles_in(TWO_SITES + tabbed(paths), ref="ref"))
        assert texts(page, "td.allele") == ["1 (reference)", "2"]
        assert texts(page, "td.samples") == ["", "2: <b>#1, <b>#2"]
        assert texts(page, "#tracks .label") == ["ref14 bp, 2 bubbles"]

    def test_overlapping_ends_give_no_negative_length(self, show):
        page = show(sb.find_superbubbles(graph_of("s>a>t s>b>t", {"a": 42, "b": 45}, overlap=30)))
        assert column(page, "change") == ["3 bp deletion"]
        assert texts(page, "td.length") == ["45 bp", "42 bp"]
        assert column(page, "min_len") == ["overlap 18"]
        assert not re.search(r"-1[58]", page.inner_text(".panes"))

    def test_a_graph_without_sequences_says_so(self, show):
        page = show(bubbles_of(NESTED))
        assert page.locator("#alignment").is_hidden() and texts(page, "td.segments") == ["a+", "b+"]
        assert "--sequences" in page.inner_text("#alleles-note")

    def test_a_loop_is_drawn_with_the_link_that_turns_back(self, show):
        page = show(bubbles_of("s>r>t r>u>r", tangles=True))
        assert labels(page) == ["r+", "s+", "t+", "u+"] and page.locator(".turn").count() == 1

    def test_a_heading_sorts_and_then_reverses(self, show):
        page = show(bubbles_of(NESTED))
        sort_by(page, "size")
        assert column(page, "name") == ["sb2", "sb1", "sb4", "sb3"]
        sort_by(page, "size")
        assert column(page, "size") == ["7", "4", "4", "3"]
        for _ in range(2):
            sort_by(page, "len_ratio")
            assert column(page, "len_ratio")[-1] == ""

    def test_the_filter_takes_names_comparisons_and_a_type(self, show):
        page = show(bubbles_of(NESTED))
        for text, names in {
            "INS": ["sb2"],
            "size >= 4 depth=0": ["sb1", "sb3"],
            "parent=sb3": ["sb4"],
            "len_ratio>1.5": ["sb3"],
            "(.*": [],
            "": ["sb1", "sb2", "sb3", "sb4"],
        }.items():
            page.fill("#filter", text)
            assert column(page, "name") == names
        page.select_option("#type", "simple")
        assert (column(page, "name"), texts(page, "#count")) == (["sb1", "sb4"], ["2 bubbles"])

    def test_a_chosen_bubble_is_drawn_in_layers_with_its_nested_ones(self, show):
        page = show(sb.find_superbubbles(graph_of(NESTED, {"w": 1200}, {"w": 12.34})))
        page.get_by_role("cell", name="super", exact=True).click()
        assert labels(page) == ["e+", "u+", "v+", "w+", "x+", "y+", "z+"]
        assert texts(page, "#drawing .end .label") == ["u+", "e+"]
        assert "1,200 bp, 12.3\u00d7" in texts(page, "#drawing .detail")
        x = {t.text_content(): t.bounding_box()["x"] for t in page.locator("svg .label").all()}
        assert x["u+"] < x["v+"] < x["x+"] == pytest.approx(x["y+"], abs=2)
        assert x["x+"] < x["z+"] < x["e+"]

        page.locator("#drawing .nested a").click()
        page.get_by_role("heading", name="sb4: same length").wait_for()
        assert labels(page) == ["v+", "x+", "y+", "z+"]
        page.get_by_role("button", name="Up to sb3").click()
        page.get_by_role("heading", name="sb3: 3 alleles").wait_for()

    def test_the_keyboard_moves_through_rows_and_pages(self, show):
        page = show(bubbles_of(diamonds(150)))
        page.locator("#rows th button").last.focus()
        for key, name in [("Tab", "sb1"), ("ArrowDown", "sb2"), ("End", "sb150")]:
            page.keyboard.press(key)
            assert texts(page, "tr:focus[aria-current=true] td:first-child") == [name]
        assert texts(page, "#count") == ["101\u2013150 of 150 bubbles"]
        assert page.evaluate("location.hash").endswith("#sb150") and "d149a+" in labels(page)
        page.get_by_role("button", name="Previous").click()
        assert len(column(page, "name")) == 100

    def test_junctions_are_dots(self, show):
        page = show(bubbles_of("r>a>t r>b>t s>a>u s>b>u", view="junction"))
        assert (labels(page), page.locator("#drawing .junction").count()) == (["a+", "b+"], 2)
        assert column(page, "entrance") == ["r+, s+"]

    def test_a_hairpin_shows_both_strands_of_what_it_holds(self, show):
        page = show(bubbles_of("h>p>a>q>h- p>b>q"), "#sb1")
        assert page.inner_text("#chosen-facts").startswith("hairpin, size 10, 4 paths")
        assert labels(page) == [name + sign for name in "abhpq" for sign in "+-"]
        assert texts(page, "#drawing .nested a") == ["sb2", "sb2"]

    def test_large_integers_stay_exact(self, show):
        walks = [f"s>a0 a60>t s>t {diamonds(60, 'a')}", f"u>b0 b70>v u>v {diamonds(70, 'b')}"]
        walks.append(f"x>c0 c60>y x>y x>z>y {diamonds(60, 'c')}")
        page = show(bubbles_of(" ".join(walks)))
        sort_by(page, "n_paths")
        sort_by(page, "n_paths")
        assert column(page, "n_paths")[:3] == [f"{n:,}" for n in (2**63 - 1, 2**60 + 2, 2**60 + 1)]
        page.fill("#filter", f"n_paths={2**60 + 1:,}")
        assert column(page, "entrance") == ["s+"]

    def test_annotators_columns_show_as_text_and_sort(self, show):
        more = {"gc": [0.5, None, 0.25, 10.0], "note": ["<i>x</i>", None, "b", "a"]}
        page = show(bubbles_of(NESTED).with_columns(more))
        assert column(page, "note") == ["<i>x</i>", "", "b", "a"]
        sort_by(page, "gc")
        assert column(page, "gc") == ["0.250", "0.500", "10.000", ""]

    def test_names_stay_text(self, show, tmp_path):
        arms = [b"</script><b>", b"<!--<script>", b"\xff\xfe", b"&amp;$data", b"\xe2\x80\xaex"]
        graph = tmp_path / "<b>$name&amp;.gfa"
        graph.write_bytes(
            b"".join(b"S\t%s\tA\n" % name for name in [b"<i>", b"'\"", *arms])
            + b"".join(b"L\t<i>\t+\t%s\t+\t0M\nL\t%s\t+\t'\"\t+\t0M\n" % (x, x) for x in arms)
        )
        page = show(sb.find_superbubbles(sb.read(graph)))
        shown = ["</script><b>", "<!--<script>", r"\xff\xfe", "&amp;$data", r"\u202ex"]
        assert labels(page) == sorted(name + "+" for name in ["<i>", "'\"", *shown])
        assert sorted(column(page, "own_segments")[0].split(", ")) == sorted(shown)
        assert page.title().endswith(graph.name) and texts(page, "h1")[0].endswith(graph.name)
        assert page.locator("b, #rows i, #chosen i").count() == 0

    @needs_shared
    def test_the_odd_names_of_the_quirks_stay_text(self, show):
        page = show(sb.find_superbubbles(sb.read(SHARED / "quirks/odd-names.gfa")))
        page.fill("#filter", '<b>&"x')
        page.locator("#rows td").first.click()
        assert labels(page) == ['<b>&"x+', "HG002#1#chr1:10-20+", "a,b+"]

    def test_the_page_says_which_bubbles_it_left_out(self, show, monkeypatch):
        monkeypatch.setattr(rows, "MOST_ROWS", 1)
        page = show(bubbles_of(NESTED))
        assert column(page, "name") == ["sb3"]
        assert "1 largest of 4 bubbles, and leaves out 3" in page.inner_text("#left-out")
        assert texts(page, "#drawing .nested text") == ["sb4", "not listed"]

    def test_a_huge_bubble_is_cut_short_and_says_so(self, show):
        page = show(bubbles_of(" ".join(f"s>{i}>{i + 1}" for i in range(3000)) + " s>3000"))
        assert len(labels(page)) == 1002
        assert "2,000 segments of its own" in page.inner_text("#cut-short")
        assert column(page, "own_segments")[0].endswith(" and 2,988 more")

    def test_a_narrow_window_needs_no_sideways_scrolling(self, show):
        page = show(sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa")))
        page.set_viewport_size({"width": 340, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 340

    def test_an_empty_graph_has_a_page(self, show):
        page = show(bubbles_of(""))
        assert texts(page, "#count") == ["The graph has no bubbles"]
        assert page.locator("#chosen").is_hidden()
