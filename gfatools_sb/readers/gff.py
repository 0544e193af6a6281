"""The features of a GFF3 file, such as Prokka and Bakta write."""

from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from gfatools_sb.errors import quoted
from gfatools_sb.graph.arrays import Counts, Flags, Ids
from gfatools_sb.graph.texts import Texts
from gfatools_sb.ledger import Place
from gfatools_sb.readers.source import Source

# The first of these labels a feature. Bakta's `Name` is the product, as "hypothetical protein".
NAME_KEYS = ("gene", "locus_tag", "Name", "ID")
WHOLE_SEQUENCES = ("region", "source", "chromosome", "contig", "scaffold", "supercontig")
MAX_POSITION = 1 << 40


class Features(NamedTuple):
    """Columns by feature. One that runs over the origin of a circle has two rows."""

    file: str
    sequence_names: list[str]
    sequences: Ids
    starts: Counts
    ends: Counts
    """From 0, and half-open."""
    labels: Texts
    is_part: Flags
    """Flags the parts of another feature, as a CDS is of its gene."""
    rows_named: dict[str, list[int]]


def read_gff(where: Place) -> Features:
    """Read up to any sequences at the file's end."""
    source = Source(where, keep=False)
    sequences: dict[str, int] = {}
    lengths: dict[str, int] = {}
    rows_named: dict[str, list[int]] = {}
    places: list[tuple[int, int, int]] = []
    labels, parents, ids = [], [], set()
    for number, line in enumerate(source.lines(), 1):
        if line.startswith("##FASTA") or (line.startswith(">") and sequences):
            break
        if line.startswith("##sequence-region") and len(words := line.split()) == 4:
            sequences.setdefault(_decoded(words[1]), len(sequences))
            lengths[_decoded(words[1])] = _position(words[3])
        if line.startswith("#") or not line.strip():
            continue
        fields = line.split("\t", 8)
        if len(fields) < 8:
            raise source.error(number, f"is not GFF3, which has 9 columns: {quoted(line)}")
        name, kind, first, last = _decoded(fields[0]), fields[2], *map(_position, fields[3:5])
        if not 0 < first <= last:
            raise source.error(number, f"{quoted('-'.join(fields[3:5]))} is no range of bases")
        sequence = sequences.setdefault(name, len(sequences))
        if kind in WHOLE_SEQUENCES and first == 1 and last >= lengths.get(name, 0):
            lengths[name] = last
            continue
        pairs = (pair.strip().partition("=") for pair in "".join(fields[8:]).split(";"))
        attributes = {key: value for key, _, value in pairs if value}
        names = [_decoded(attributes[key]) for key in NAME_KEYS if key in attributes]
        ids.add(attributes.get("ID"))
        length = lengths.get(name, 0)
        wraps = first <= length < last
        for start, end in (
            [(first - 1, length), (0, last - length)] if wraps else [(first - 1, last)]
        ):
            for own in set(names):
                rows_named.setdefault(own, []).append(len(places))
            places.append((sequence, start, end))
            labels.append(names[0] if names else kind)
            parents.append("" if kind == "gene" else attributes.get("Parent", "").partition(",")[0])
    on, starts, ends = np.array(places, dtype=np.int64).reshape(-1, 3).T
    is_part = np.array([parent in ids for parent in parents], dtype=bool)
    columns = on.astype(np.int32), starts, ends, Texts.of(labels), is_part
    return Features(source.name, list(sequences), *columns, rows_named)


def _decoded(text: str) -> str:
    """Undo percent-encoding, but for the characters that would end a cell or a line."""
    return " ".join(unquote(text, errors="surrogateescape").split())


def _position(text: str) -> int:
    """Return 0 for anything but a position."""
    text = text.strip()
    return int(text) if text.isdecimal() and len(text) < len(str(MAX_POSITION)) else 0
