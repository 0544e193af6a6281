"""The statistics in words: titled tables, which the terminal and the HTML page both show."""

from typing import NamedTuple

from gfatools_sb.bubbles.statistics import (
    CROSS_LINK_CONTRAST,
    LARGE_SIZE,
    PAPER,
    PAPER_VIEW,
    SIMILAR_RATIO,
    Figures,
    share,
)
from gfatools_sb.bubbles.table import Options

MOST_LEVELS = 8


class Row(NamedTuple):
    """A figure, spelled out."""

    label: str
    value: str
    paper: str = ""
    remark: str = ""
    bar: float | None = None
    """Its share of the section's whole, if the section is a distribution."""
    paper_bar: float | None = None


class Section(NamedTuple):
    """One table."""

    title: str
    rows: list[Row]
    note: str = ""


def describe(options: Options) -> str:
    """Say which view the figures are for, and with which options."""
    words = [f"{options.view} view"]
    words += ["weak bubbles included"] if options.weak else []
    words += ["tangles included"] if options.tangles else []
    words += [f"tips of up to {options.ignore_tips:,} bases ignored"] if options.ignore_tips else []
    return ", ".join(words)


def sections_of(figures: Figures, options: Options) -> dict[str, Section]:
    """Return the tables, in the order of display."""
    return {
        "graph": _graph(figures["graph"]),
        "motifs": _motifs(figures["motifs"]),
        "bubbles": _bubbles(figures["bubbles"]),
        "types": Section("Bubbles by type", _bars(figures["bubbles"]["by_type"])),
        "depths": _levels(figures["bubbles"]["by_depth"]),
        "sizes": _sizes(figures["sizes"], options.view),
        "ratios": _ratios(figures["len_ratio"], options),
        "similar": _similar(figures["len_ratio"]),
        "search": _search(figures["search"]),
    }


def _graph(graph: Figures) -> Section:
    keys = "segments", "links", "bases", "n50", "components", "circular_components", "dead_ends"
    labels = (key.replace("_", " ").replace("n50", "N50") for key in keys)
    return Section(
        "Graph", [Row(x, f"{graph[key]:,}") for x, key in zip(labels, keys, strict=True)]
    )


def _motifs(motifs: Figures) -> Section:
    longest, cross_links = motifs["tip_max_length"], motifs["cross_links"]
    limit = f"of up to {longest:,} bases" if longest else "of any length"
    basis = f"at most 1/{CROSS_LINK_CONTRAST} as deep as what they join"
    if cross_links is None:
        basis = "they need depth, and the graph has none"
    rows = [
        Row("tips", f"{motifs['tips']:,}", remark=limit),
        Row("ordinary bubbles", f"{motifs['ordinary_bubbles']:,}"),
        Row("cross links", _spelled(cross_links, ","), remark=basis),
    ]
    return Section("Motifs", rows)


def _bubbles(bubbles: Figures) -> Section:
    of_bases = bubbles["share_of_bases"]
    remark = "the graph gives no lengths" if of_bases is None else f"{of_bases:.1%} of all bases"
    rows = [
        Row("bubbles", f"{bubbles['count']:,}"),
        Row("chains", f"{bubbles['chains']:,}"),
        Row("bubbles in the longest chain", f"{bubbles['longest_chain']:,}"),
        Row("bases inside bubbles", f"{bubbles['bases_inside']:,}", remark=remark),
    ]
    return Section("Bubbles", rows)


def _levels(by_level: list[int]) -> Section:
    counts = {str(level): count for level, count in enumerate(by_level[:MOST_LEVELS] or [0])}
    if len(by_level) > MOST_LEVELS:
        counts[f"{MOST_LEVELS} and over"] = sum(by_level[MOST_LEVELS:])
    return Section("Bubbles by level of nesting", _bars(counts))


def _sizes(sizes: list[Figures], view: str) -> Section:
    ordinary, *bins = sizes
    rows = _bars({_span(each["min"], each["max"], "d"): each["count"] for each in bins})
    theirs = PAPER["sizes"][1:]
    rows = [
        row._replace(paper=f"{count:,}", paper_bar=count / sum(theirs))
        for row, count in zip(rows, theirs, strict=True)
    ]
    note = f"As in the paper, the ordinary bubbles, of size 2, are left out: {ordinary['count']:,}."
    if view != PAPER_VIEW:
        note = (
            "These sizes count segments. The paper's count junctions, and leave out ordinary "
            "bubbles: compare them with --view junction."
        )
    return Section(f"Bubbles by size, {view} view (the paper's Table 1)", rows, note)


def _ratios(ratios: Figures, options: Options) -> Section:
    counts = {_span(each["min"], each["below"], ".2f"): each["count"] for each in ratios["bins"]}
    if ratios["undefined"]:
        counts["undefined"] = ratios["undefined"]
    note = "A ratio is undefined where the shortest path has no bases"
    note += ", or a tangle has no longest." if options.tangles else "."
    title = "Bubbles by len_ratio (longest path / shortest)"
    return Section(title, _bars(counts), note if ratios["undefined"] else "")


def _similar(ratios: Figures) -> Section:
    large, similar = PAPER["large"], PAPER["similar"]
    rows = [
        Row(f"bubbles of size {LARGE_SIZE} or more", f"{ratios['large']:,}", f"{large:,}"),
        Row(f"with len_ratio under {SIMILAR_RATIO}", f"{ratios['similar']:,}", f"{similar:,}"),
        Row("share", _spelled(ratios["share"], ".1%"), f"{similar / large:.1%}"),
    ]
    return Section("Paths of like length", rows)


def _search(search: Figures) -> Section:
    r, predicted, visited = search["r"], search["predicted_per_search"], search["visited"]
    unbounded = r is not None and predicted is None
    rows = [
        Row("vertices", f"{search['vertices']:,}", f"{PAPER['vertices']:,}"),
        Row("edges", f"{search['edges']:,}", f"{PAPER['edges']:,}"),
        Row("r", _spelled(r, ".2f"), f"{PAPER['r']:.2f}"),
        Row(
            "visits per vertex, predicted: 1/(1-r)",
            "unbounded" if unbounded else _spelled(predicted, ",.2f"),
            f"{1 / (1 - PAPER['r']):.2f}",
        ),
    ]
    notes = ["With r at 1 or more, the model sets no bound on a search."] if unbounded else []
    if visited is None:
        notes.append("stats --algorithm onodera counts the vertices that are really visited.")
    else:
        theirs = f"{PAPER['visited'] / PAPER['vertices']:.2f}"
        rows += [
            Row(
                "visits per vertex, counted", _spelled(search["visited_per_search"], ",.2f"), theirs
            ),
            Row("vertices visited", f"{visited:,}", f"{PAPER['visited']:,}"),
        ]
    return Section("Cost of the paper's search", rows, " ".join(notes))


def _bars(counts: dict[str, int]) -> list[Row]:
    whole = sum(counts.values())
    return [Row(label, f"{n:,}", bar=share(n, whole) or 0.0) for label, n in counts.items()]


def _span(first: float, last: float | None, spec: str) -> str:
    return f"{first:{spec}} and over" if last is None else f"{first:{spec}}-{last:{spec}}"


def _spelled(number: float | None, spec: str) -> str:
    return "n/a" if number is None else format(number, spec)
