"""One page that needs no network: the graph's picture, what each bubble holds, and statistics."""

import base64
import hashlib
import json
from html import escape
from importlib.resources import files
from string import Template
from typing import BinaryIO

from gfatools_sb import progress
from gfatools_sb.bubbles.measures import TYPES
from gfatools_sb.bubbles.statistics import Figures, statistics
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import counted
from gfatools_sb.graph.texts import encode
from gfatools_sb.version import __version__
from gfatools_sb.writers.colours import BY_WORD, PALETTE
from gfatools_sb.writers.page.alleles import alleles_of
from gfatools_sb.writers.page.drawings import drawings
from gfatools_sb.writers.page.places import map_of
from gfatools_sb.writers.page.rows import legible, listed, table_of
from gfatools_sb.writers.sections import Row, Section, describe, sections_of
from gfatools_sb.writers.svg import picture

SCRIPTS = ("layout.js", "drawing.js", "alleles.js", "map.js", "picture.js", "table.js", "main.js")
FACTS = ("graph", "motifs", "bubbles")
CHARTS = ("sizes", "ratios", "types", "depths", "similar", "search")


def write(bubbles: Bubbles, out: BinaryIO) -> None:
    """Write the page."""
    with progress.task("Writing the page"):
        figures = statistics(bubbles)
        figures["search"]["visited"] = None  # the page is the same for either algorithm
        sections = sections_of(figures, bubbles.options)
        ids = listed(bubbles)
        data = table_of(bubbles, ids) | {
            "drawings": drawings(bubbles.forest, ids),
            "alleles": alleles_of(bubbles, ids),
            "map": map_of(bubbles, ids),
        }

    left_out = ""
    if len(ids) < len(bubbles):
        left_out = (
            f"The table holds the {len(ids):,} largest of {len(bubbles):,} bubbles, and leaves out "
            f"{len(bubbles) - len(ids):,}. The map counts them all, and --format bed lists them."
        )
    script = "\n".join(['"use strict";', *map(_asset, SCRIPTS)])
    page = Template(_asset("page.html")).substitute(
        {
            place: "\n".join(_section(key, sections[key]) for key in keys)
            for place, keys in {"facts": FACTS, "charts": CHARTS}.items()
        },
        name=escape(legible(encode(bubbles.graph.origin.name), 1000)),
        summary=_summary(bubbles, figures["bubbles"]),
        options=describe(bubbles.options),
        version=__version__,
        picture=picture(bubbles),
        left_out=left_out,
        types="".join(f"<option>{word}</option>" for word in bubbles.options.types),
        style=_palette() + _asset("page.css"),
        # With no "<" in it, nothing in the data can end its element or open a comment.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    out.write(page.encode())


def _summary(bubbles: Bubbles, figures: Figures) -> str:
    if not len(bubbles):
        return "No bubbles."
    by_type = figures["by_type"].items()
    types = ", ".join(f'<span data-type="{word}">{n:,} {word}</span>' for word, n in by_type if n)
    whole = f"{counted(len(bubbles), 'bubble')} in {counted(figures['chains'], 'chain')}"
    return f"<strong>{whole}:</strong> {types}."


def _asset(name: str) -> str:
    return files("gfatools_sb.writers.page").joinpath(name).read_text(encoding="utf-8")


def _palette() -> str:
    hues = "".join(f"--{name.replace(' ', '-')}:{colour};" for name, colour in PALETTE.items())
    by_type = "".join(f'[data-type="{x}"]{{--hue:{PALETTE[BY_WORD[x]]}}}\n' for x in TYPES)
    return f":root{{{hues}}}\n{by_type}"


def _section(key: str, section: Section) -> str:
    first = section.rows[0]
    head = ""
    if first.paper:
        key_of_bars = '<th class="key">share: <i></i>here <i class="paper"></i>paper</th>'
        head = '<tr><td></td><th scope="col">here</th><th scope="col">paper</th>'
        head = f"<thead>{head}{'' if first.bar is None else key_of_bars}</tr></thead>"
    longest = max(max(row.bar or 0, row.paper_bar or 0) for row in section.rows) or 1
    rows = "\n".join(_row(row, longest) for row in section.rows)
    note = f'<p class="note">{escape(section.note)}</p>' if section.note else ""
    return (
        f'<section class="card" id="{key}"><h3>{escape(section.title)}</h3>\n'
        f"<table>{head}<tbody>\n{rows}\n</tbody></table>{note}</section>"
    )


def _row(row: Row, longest: float) -> str:
    remark = f" <small>{escape(row.remark)}</small>" if row.remark else ""
    cells = f'<th scope="row">{escape(row.label)}{remark}</th><td class="figure">{row.value}</td>'
    cells += f'<td class="theirs">{row.paper}</td>' if row.paper else ""
    if row.bar is not None:
        bars = (
            f'<div class="{kind}" title="{part:.1%}" style="width:{part / longest:.2%}"></div>'
            if part
            else '<div class="none"></div>'
            for kind, part in {"here": row.bar, "paper": row.paper_bar}.items()
            if part is not None
        )
        cells += f'<td class="bars">{"".join(bars)}</td>'
    hue = f' data-type="{row.label}"' if row.label in TYPES else ""
    return f"<tr{hue}>{cells}</tr>"
