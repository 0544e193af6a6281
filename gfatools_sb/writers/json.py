"""The report as one JSON document, with a bubble on each line."""

import json
from typing import BinaryIO

from gfatools_sb import progress
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.text.columns import Column, Lists, Numbers, escaped
from gfatools_sb.text.rows import Field, format_rows
from gfatools_sb.version import __version__

SCHEMA_VERSION = 1
SPECIAL = bytes([*range(32), *b'"\\', *range(127, 256)])


def write(bubbles: Bubbles, out: BinaryIO) -> None:
    """Write the report."""
    graph = bubbles.graph
    head = {
        "schema_version": SCHEMA_VERSION,
        "program": f"gfatools-sb {__version__}",
        "options": bubbles.options.as_json(),
        "graph": {"segments": graph.n_defined, "links": graph.n_links},
    }
    template: list[Field | bytes] = []
    for name, column in bubbles.table.items():
        template += [b", " if template else b",\n{", f'"{name}": '.encode(), _field(column)]
    template.append(b"}")

    out.write(json.dumps(head)[:-1].encode() + b', "bubbles": [')
    with progress.task("Writing the report"):
        for number, block in enumerate(format_rows(template, bubbles.ids)):
            out.write(block if number else block[1:])
    out.write(b"\n]}\n")


def _field(column: Column) -> Field:
    column = escaped(column, SPECIAL, lambda text: json.dumps(text)[1:-1])
    if isinstance(column, Numbers):
        return Field(column, missing=b"null")
    if isinstance(column, Lists):
        return Field(column, b'["', b'"]', missing=b"[]", between=b'", "')
    return Field(column, b'"', b'"', missing=b"null")
