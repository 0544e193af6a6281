"""One sample's row of a MultiQC table, as custom content. MultiQC merges the files by their id."""

import json
import os
import re
from pathlib import PurePath
from typing import Any, BinaryIO
from urllib.parse import quote

from gfatools_sb.bubbles.measures import TYPES
from gfatools_sb.bubbles.statistics import LARGE_SIZE, SIMILAR_RATIO, statistics
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.texts import encode
from gfatools_sb.writers.output import COMPRESSIONS

# The title and the description of each column.
COUNTS = {
    "segments": ("Segments", "Segments in the graph"),
    "links": ("Links", "Distinct links in the graph"),
    "n50": ("N50", "Segments of this length or more hold half of the bases"),
    "components": ("Components", "Connected components of the graph"),
    "circular_components": ("Circular", "Components that one closed walk can go round"),
    "tips": ("Tips", "Dead ends that hang off a branch"),
    "cross_links": ("Cross links", "Thin segments between two deep routes"),
    "bubbles": ("Bubbles", "Superbubbles of all types"),
    **{word: (word.title(), f"Bubbles of type {word}") for word in TYPES},
    "chains": ("Chains", "Runs of bubbles that follow one another"),
}
PERCENTAGES = {
    "bases_inside": ("In bubbles", "Share of the graph's bases that lie inside bubbles"),
    "similar": (
        "Like lengths",
        f"Share of the bubbles of size {LARGE_SIZE} or more with len_ratio under {SIMILAR_RATIO}",
    ),
}
# What assemblers call their graph, whatever the sample.
COMMON_NAME = re.compile(r"(assembly|graph|lastgraph|final|k\d+|\d+)([\W_].*|\d*)", re.IGNORECASE)
# MultiQC keeps only what follows the last slash of a name, and its own --dirs joins with this.
JOINER = " | "
# MultiQC puts a name in its page and its tables as it is, where these would be markup or a formula.
ACTIVE = re.compile(r"""[<>&"'`\\]|^[=+@-]""")


def write(bubbles: Bubbles, out: BinaryIO, *, sample: str | None = None) -> None:
    """Write the summary of one sample, which is by default named for the graph's path."""
    figures = statistics(bubbles)
    found, view = figures["bubbles"], bubbles.options.view
    counts = figures["graph"] | figures["motifs"] | found["by_type"]
    counts |= {"bubbles": found["count"], "chains": found["chains"]}
    shares = {"bases_inside": found["share_of_bases"], "similar": figures["len_ratio"]["share"]}
    columns = {key: words for key, words in COUNTS.items() if key in counts}
    row = {key: counts[key] for key in columns if counts[key] is not None}
    row |= {key: round(100 * share, 3) for key, share in shares.items() if share is not None}

    # Figures of the two views do not compare, so each view has a table of its own.
    section = f"gfatools_sb_{view}"
    content = {
        "id": section,
        "section_name": f"Superbubbles ({view} view)",
        "description": "Motifs and superbubbles of each assembly graph, found by gfatools-sb.",
        "plot_type": "table",
        "pconfig": {"id": f"{section}_table", "title": "gfatools-sb: superbubbles"},
        "headers": _headers(columns, format="{:,.0f}", scale="Blues")
        | _headers(PERCENTAGES, format="{:.1f}", scale="Oranges", suffix="%", max=100),
        "data": {_as_text(sample or sample_of(bubbles.graph.origin.name)): row},
    }
    out.write(json.dumps(content, indent=2).encode() + b"\n")


def sample_of(source: str) -> str:
    """Name a sample for its graph's path from the working folder, less the suffix."""
    if source.startswith("<") and source.endswith(">"):
        return source[1:-1]
    path = PurePath(os.path.relpath(source or "graph"))
    stem = PurePath(path.stem).stem if path.suffix.lower() in COMPRESSIONS else path.stem
    folders = [part for part in path.parent.parts if part != os.pardir]
    if not folders and COMMON_NAME.fullmatch(stem):
        folders = [PurePath(os.path.abspath(source)).parent.name]
    return "/".join([*folders, stem])


def _as_text(name: str) -> str:
    def encoded(text: str) -> str:
        return quote(encode(text), safe="").replace("-", "%2D")

    name = ACTIVE.sub(lambda match: encoded(match[0]), JOINER.join(filter(None, name.split("/"))))
    return "".join(c if c.isprintable() else encoded(c) for c in name) or "graph"


def _headers(columns: dict[str, tuple[str, str]], **style: Any) -> dict[str, Any]:
    return {
        key: {"title": title, "description": description, "min": 0, **style}
        for key, (title, description) in columns.items()
    }
