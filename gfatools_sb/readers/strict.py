"""gfapy's strict reading of a GFA file, with its objections in plain words."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from gfatools_sb.errors import quoted
from gfatools_sb.readers import gfa as gfa_reader
from gfatools_sb.readers.not_graphs import other_format
from gfatools_sb.readers.source import Source
from gfatools_sb.readers.strict_references import (
    NOT_ALLOWED,
    TAKEN,
    UNDEFINED,
    Fault,
    StrictGfa,
    filled,
)

VERSION_2 = re.compile(rb"^(?:H\t.*VN:Z:2|S\t[^\t]*\t\d+\t|[EGFOU]\t)", re.MULTILINE)

# gfapy's message, and ours. The first that fits is taken.
PLAIN_WORDS = (
    (r"wrong version \((1\.\d)\)", "the header says GFA {0}, and gfapy knows only 1.0 and 2.0"),
    (r"not supported in GFA1: '(.*)'", "GFA 1.0 has no record of type {0}"),
    (r"Expected GFA tag, found: ''", "a field is empty"),
    (r"Expected GFA tag, found: '(.*)'", "{0} is not a tag of the form NAME:TYPE:VALUE"),
    (r"(\d+) positional fields expected, (\d+)", "the record needs {0} fields, and has {1}"),
    (r"not unique\nMatching previous line: (.*)", TAKEN),
    (r"Segment (.*) does not exist", UNDEFINED),
    (r"Field: (.*)\nDatatype: .*\nContent: (.*)", NOT_ALLOWED),
)


class Objection(NamedTuple):
    """One kind of fault."""

    line: int | None
    """Where it first occurs; None for a fault of the file as a whole."""
    text: str
    n_lines: int


def objections(source: Source) -> tuple[str, list[Objection]]:
    """Return the version that the file was judged as, and what gfapy objects to."""
    if refusal := other_format(source.head):
        raise source.error(None, refusal)
    if not gfa_reader.recognises(source.head):
        raise source.error(None, "is not GFA, so there is no specification to check it against")
    version = "gfa2" if VERSION_2.search(source.head) else "gfa1"
    gfa = StrictGfa(version)
    found: dict[str, Objection] = {}
    for line, kind, text in _faults(gfa, source):
        first = found.get(kind, Objection(line, text, 0))
        found[kind] = first._replace(n_lines=first.n_lines + 1)
    return version.upper(), list(found.values())


def _faults(gfa: StrictGfa, source: Source) -> Iterator[tuple[int | None, str, str]]:
    clean = True
    for number, line in chain(enumerate(source.lines(), 1), [(None, None)]):
        try:
            if line == "":
                yield number, "blank", "the line is blank"
            elif line is not None:
                gfa.add_line(line)
            elif clean:  # or else each refused segment would come up again as undefined
                gfa.validate()
        except MemoryError:
            raise
        except Exception as error:  # on some malformed lines gfapy fails with Python's own errors
            clean = False
            yield number, *_in_plain_words(error, line or "")


def _in_plain_words(error: Exception, line: str) -> tuple[str, str]:
    if line.endswith("\t"):
        return "last field", "the line ends in a tab"
    if line[1:2] == " ":
        return "separator", "the fields are not separated by tabs"
    if isinstance(error, Fault):
        return error.args[0], filled(*error.args)
    message = str(error)
    for pattern, words in PLAIN_WORDS:
        if match := re.search(pattern, message):
            return words, filled(words, *match.groups())
    return type(error).__name__, f"gfapy says {quoted(' '.join(message.split()), limit=200)}"
