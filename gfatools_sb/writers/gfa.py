"""Annotated GFA: the input's own lines, one header line of ours, and tags on S lines."""

import re
from collections.abc import Iterable, Iterator, Set
from typing import BinaryIO, NamedTuple
from urllib.parse import quote

import numpy as np

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import counted, located, warn
from gfatools_sb.graph.arrays import NONE, Ids
from gfatools_sb.graph.origin import Lines
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.parallel import ordered_map
from gfatools_sb.text.columns import Column, Labels, Words
from gfatools_sb.text.lines import count_lines
from gfatools_sb.text.rows import Field, format_block
from gfatools_sb.writers import _splice
from gfatools_sb.writers.colours import colours_of
from gfatools_sb.writers.gfa_text import gfa_text
from gfatools_sb.writers.our_tags import ALL_TAGS, OUR_HEADER, tags_written_before
from gfatools_sb.writers.roles import ignored_tips, roles_of

FORMAT_VERSION = 1
# The file's own first lines, so that a parser that wants the version first still finds it.
OPENING = re.compile(rb"(?:(?:#[^\n]*)?\n)*H\t[^\n]*\n(?:H\t[^\n]*\n)*")


class _Job(NamedTuple):
    lines: Lines
    first_line: int
    segments: Ids


def write(
    bubbles: Bubbles, out: BinaryIO, *, colour: str | None = None, version: int | None = None
) -> None:
    """Write the whole graph with its bubbles tagged, and coloured by `colour` for Bandage."""
    text = gfa_text(bubbles.graph)
    pieces = text.pieces()
    if version is not None and (version != text.version or text.is_mixed):
        from gfatools_sb.writers.convert import in_version

        pieces = map(Lines, in_version(bubbles.graph, text, version))
    write_tagged(bubbles, out, pieces, None, colour, tags_written_before(text))


def write_tagged(
    bubbles: Bubbles,
    out: BinaryIO,
    pieces: Iterable[Lines | bytes],
    segments: Ids | None,
    colour: str | None,
    ours_before: Set[str] = frozenset(),
) -> None:
    """Annotate GFA lines. The n-th S line is `segments[n]`, or else segment n.

    `ours_before` are the tags that an earlier run put on them.
    """
    tags = _tags(bubbles, colour)
    template = [Field(column, before=b"\t" + tag, missing=b"") for tag, column in tags.items()]
    ours_now = {tag[:2].decode() for tag in tags}
    stale = "".join(sorted(ours_now | ours_before)).encode()
    # Counted apart, because only these can be another tool's.
    claimed = "".join(sorted(ours_now - ours_before)).encode()

    def tagged(job: _Job | bytes) -> tuple[bytes | memoryview, int, int]:
        if isinstance(job, bytes):
            return job, 0, 0
        text, new = job.lines.text, format_block(template, job.segments)
        block, count, line = _splice.splice(text, new.pool, new.offsets, stale, OUR_HEADER)
        if count and claimed != stale:
            _, count, line = _splice.splice(text, new.pool, new.offsets, claimed, OUR_HEADER)
        return block.data[job.lines.stand_in :], count, job.first_line + line

    header = _header(bubbles, colour)
    n_replaced = first_replaced = 0
    for block, count, line in ordered_map(tagged, _jobs(pieces, segments)):
        if header and block:
            opening = OPENING.match(block)
            cut = opening.end() if opening else 0
            out.write(bytes(block[:cut]) + header)
            block, header = block[cut:], b""
        out.write(block)
        first_replaced = first_replaced if n_replaced else line
        n_replaced += count
    out.write(header)
    if n_replaced:
        names = ", ".join(t for t in ALL_TAGS if t in ours_now - ours_before)
        cause = f"{counted(n_replaced, 'segment')} had another tool's tag among {names}; replaced"
        warn(located(bubbles.graph.origin.name, first_replaced, cause))


def _jobs(pieces: Iterable[Lines | bytes], segments: Ids | None) -> Iterator[_Job | bytes]:
    line, first = 1, 0
    for piece in pieces:
        if isinstance(piece, bytes):
            yield piece
            continue
        n_lines, n_segments = count_lines(piece.text)
        own = np.arange(first, first + n_segments, dtype=np.int32)
        yield _Job(piece, line, own if segments is None else segments[own])
        line, first = line + n_lines, first + n_segments


def _header(bubbles: Bubbles, colour: str | None) -> bytes:
    options = bubbles.options
    words = [f"format={FORMAT_VERSION}", "--view", options.view]
    words += ["--weak"] if options.weak else []
    words += ["--tangles"] if options.tangles else []
    words += ["--ignore-tips", str(options.ignore_tips)] if options.ignore_tips else []
    # Encoded, so that a name can neither end the tag nor mean anything to a shell.
    words += [f"--ref={quote(encode(ref), safe='#:,=@+/')}" for ref in options.ref]
    words += ["--colour", colour] if colour else []
    return OUR_HEADER + " ".join(words).encode() + b"\n"


def _tags(bubbles: Bubbles, colour: str | None) -> dict[bytes, Column]:
    forest, roles = bubbles.forest, roles_of(bubbles)
    levels = Texts.of(map(str, range(forest.levels.max(initial=0) + 1)))
    tags: dict[bytes, Column] = {
        b"bi:Z:": Labels("sb", roles.inside),
        b"bd:i:": Words(levels, np.append(forest.levels, np.int32(NONE))[roles.inside]),
        b"be:Z:": roles.bounded,
        b"bc:Z:": Labels("ch", roles.chains),
    }
    if bubbles.options.ignore_tips:
        tags[b"bt:i:"] = ignored_tips(bubbles)
    if colour:
        tags[b"CL:Z:"] = tags[b"C2:Z:"] = colours_of(bubbles, roles, colour)
        tags[b"LB:Z:"] = tags[b"bi:Z:"]
    return tags
