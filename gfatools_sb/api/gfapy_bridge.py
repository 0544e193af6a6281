"""To and from gfapy's object model. GFA text is the common ground."""

import io
import re
from typing import Any

import gfapy

from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.api.read import read
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, counted, located, quoted, warn
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import decode
from gfatools_sb.writers import gfa as gfa_writer
from gfatools_sb.writers.convert import with_cigars
from gfatools_sb.writers.gfa_text import gfa_text
from gfatools_sb.writers.graph import write_graph
from gfatools_sb.writers.our_tags import ALL_TAGS, OUR_HEADER

TAG = re.compile(rb"[A-Za-z][A-Za-z0-9]:[A-Za-z]:")


def to_gfapy(graph: Graph | Bubbles, *, colour: str | None = None) -> gfapy.Gfa:
    """Return a Gfa of a graph; or, given bubbles, of their graph with its bubbles tagged.

    What gfapy refuses in an assembler's file is left out, with a warning.
    """
    text = io.BytesIO()
    plain = graph.graph if isinstance(graph, Bubbles) else graph
    origin, version = plain.origin, gfa_text(plain).version
    if isinstance(graph, Bubbles):
        gfa_writer.write(graph, text, colour=colour)
    else:
        write_graph(graph, text, f"gfa{version}")

    gfa = gfapy.Gfa(version=f"gfa{version}")
    refused: list[bytes] = []
    as_written = text.getvalue()
    # gfapy wants a CIGAR, and a field for it.
    for line, mended in zip(
        *(x.split(b"\n") for x in (as_written, with_cigars(plain, as_written))), strict=True
    ):
        line = line.rstrip(b"\t ")
        if not line or _added(gfa, line):
            continue
        refused.append(line)
        required, tags = _split_tags(mended.split(b"\t"), 1 if line.startswith(b"H") else 2)
        tags = [tag for tag in tags if _is_valid_tag(tag)]
        if not _added(gfa, b"\t".join(required + tags)) and required[0] in (b"S", b"L", b"E"):
            cause = f"gfapy cannot hold the line {quoted(line)}; `validate` says why"
            raise InputError(located(origin.name, None, cause))
    if refused:
        cause = f"gfapy refuses all or part of {counted(len(refused), 'line')}"
        warn(located(origin.name, None, f"{cause}, such as {quoted(refused[0])}; left out"))
    return gfa


def annotate_gfapy(gfa: gfapy.Gfa, *, colour: str | None = None, **options: Any) -> Bubbles:
    """Tag the bubbles of a Gfa in place, and return them. `options` are find_superbubbles'."""
    bubbles = find_superbubbles(read(gfa), **options)
    text = io.BytesIO()
    gfa_writer.write(bubbles, text, colour=colour)
    for line in text.getvalue().split(b"\n"):
        if line.startswith(OUR_HEADER):
            _set_tags(gfa.header, line.split(b"\t")[1:], ("sb",))
        elif line.startswith(b"S\t"):
            fields = line.split(b"\t")
            segment, tags = gfa.segment(decode(fields[1])), _split_tags(fields, 3)[1]
            kept = {decode(tag[:2]) for tag in tags}
            for name in set(segment.tagnames) - kept:
                segment.delete(name)
            _set_tags(segment, tags, ALL_TAGS)
    return bubbles


def _split_tags(fields: list[bytes], first: int) -> tuple[list[bytes], list[bytes]]:
    """Split off the tags, which start at `first` or later. Empty fields among them go."""
    at = next((i for i in range(first, len(fields)) if TAG.match(fields[i])), len(fields))
    return [field.strip() for field in fields[:at]], [tag for tag in fields[at:] if tag.strip()]


def _set_tags(line: Any, tags: list[bytes], names: tuple[str, ...]) -> None:
    for tag in tags:
        name, datatype, value = decode(tag).split(":", 2)
        if name in names:
            line.delete(name)
            line.set_datatype(name, datatype)
            line.set(name, int(value) if datatype == "i" else value)


def _added(gfa: gfapy.Gfa, line: bytes) -> bool:
    try:
        gfa.add_line(decode(line))
    except gfapy.Error:
        return False
    return True


def _is_valid_tag(tag: bytes) -> bool:
    try:
        gfapy.Line(f"S\tname\t*\t{decode(tag)}", vlevel=3)
    except gfapy.Error:
        return False
    return True
