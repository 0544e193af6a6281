"""To and from gfapy's object model. GFA text is the common ground."""

import io
from typing import Any

import gfapy

from gfatools_sb.api.find import find_superbubbles
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, counted, located, quoted, warn
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import decode, encode
from gfatools_sb.readers import gfa as gfa_reader
from gfatools_sb.readers.source import Source
from gfatools_sb.writers import gfa as gfa_writer
from gfatools_sb.writers.convert import convert
from gfatools_sb.writers.convert.translator import cigar_of, split_tags
from gfatools_sb.writers.plain_gfa import gfa_text


def from_gfapy(gfa: gfapy.Gfa) -> Graph:
    """Return the graph of a Gfa as it is now."""
    gfa.process_line_queue()
    # A virtual line is gfapy's placeholder for something that other lines only name.
    text = io.BytesIO(encode("".join(f"{line}\n" for line in gfa.lines if not line.virtual)))
    text.name = "<gfapy.Gfa>"
    return gfa_reader.read(Source(text))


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
        convert(graph, text, version)

    gfa = gfapy.Gfa(version=f"gfa{version}")
    refused: list[bytes] = []
    for line in text.getvalue().split(b"\n"):
        line = line.rstrip(b"\t ")
        if not line or _added(gfa, line):
            continue
        refused.append(line)
        required, tags = split_tags(line.split(b"\t"), 1 if line.startswith(b"H") else 2)
        tags = [tag for tag in tags if _is_valid_tag(tag)]
        if required[0] == b"L":  # gfapy wants a CIGAR, and a field for it
            required[5:] = [cigar_of(b"".join(required[5:6]))[0]]
        if not _added(gfa, b"\t".join(required + tags)) and required[0] in (b"S", b"L", b"E"):
            cause = f"gfapy cannot hold the line {quoted(line)}; `validate` says why"
            raise InputError(located(origin.name, None, cause))
    if refused:
        cause = f"gfapy refuses all or part of {counted(len(refused), 'line')}"
        warn(located(origin.name, None, f"{cause}, such as {quoted(refused[0])}; left out"))
    return gfa


def annotate_gfapy(gfa: gfapy.Gfa, *, colour: str | None = None, **options: Any) -> Bubbles:
    """Tag the bubbles of a Gfa in place, and return them. `options` are find_superbubbles'."""
    bubbles = find_superbubbles(from_gfapy(gfa), **options)
    text = io.BytesIO()
    gfa_writer.write(bubbles, text, colour=colour)
    for line in text.getvalue().split(b"\n"):
        if line.startswith(gfa_writer.OUR_HEADER):
            _set_tags(gfa.header, line.split(b"\t")[1:], ("sb",))
        elif line.startswith(b"S\t"):
            fields = line.split(b"\t")
            segment, tags = gfa.segment(decode(fields[1])), split_tags(fields, 3)[1]
            kept = {decode(tag[:2]) for tag in tags}
            for name in set(segment.tagnames) - kept:
                segment.delete(name)
            _set_tags(segment, tags, gfa_writer.ALL_TAGS)
    return bubbles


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
