"""Tabs back in GFA lines that lost some or all of them, in an editor or on a web page."""

import re

BLANK = rb"(?:[ \t]|\xc2\xa0)"
# Files that were joined end to end keep their byte-order marks.
RECORD = re.compile(rb"(?:\xef\xbb\xbf)?%s*([A-Z])(%s)(.*)" % (BLANK, BLANK), re.DOTALL)
BLANKS = re.compile(BLANK + b"+")
TAG = rb"[A-Za-z][A-Za-z0-9]:[A-Za-z]:"
TAG_START = re.compile(rb"(?:^|%s+)(?=%s)" % (BLANK, TAG))
FIRST_TAG = re.compile(rb"(?: +|\t)(?=%s)" % TAG)
# The text of a tag may hold blanks, but a number may not.
AFTER_NUMBER = re.compile(rb"(?<=:[if]:)([-+.0-9eE]+) +(?=%s)" % TAG)
BETWEEN_BASES = re.compile(rb"(?<=[A-Za-z]) +(?=[A-Za-z]+(?: [A-Za-z ]*)?$)")
KNOWN_RECORDS = b"HSLCJPWEFGOU"
# GFA2 groups have a name, and then one field with blanks of its own.
GROUPS = b"OU"

# The fields before the tags. A name may hold blanks, but not at its ends.
NAME = rb"[^\t ](?:[^\t]*[^\t ])?"
WORD = rb"[^\t ]* *"
SIGN = rb"[+-] *"
SHAPES = {
    letter: re.compile(rb"\t".join(fields) + rb"(?:\t%s)*" % WORD)
    for letter, fields in {
        b"S": [NAME, WORD],
        b"L": [NAME, SIGN, NAME, SIGN],
        b"C": [NAME, SIGN, NAME, SIGN],
        b"J": [NAME, SIGN, NAME, SIGN],
        b"E": [WORD, rb"[^\t ][^\t]*[+-]", rb"[^\t ][^\t]*[+-]", *[WORD] * 4],
        b"P": [NAME, rb"[^\t]*[*+,;-] *(?<! \*)"],
        b"W": [NAME, WORD, NAME, WORD, WORD, rb"[^\t]*"],
    }.items()
}


def tidy(block: bytes) -> tuple[bytes, tuple[int, int]]:
    """Return the block with tabs; the count of lines that lacked some, and the first of those."""
    lines, respaced = block.split(b"\n"), []
    for number, line in enumerate(lines):
        match = RECORD.fullmatch(line)
        if not match or match[1] not in KNOWN_RECORDS:
            continue
        record, separator, rest = match.groups()
        if separator != b"\t":
            rest = b"\t".join(_fields(record, rest))
        elif record in SHAPES and b" " in rest:
            rest = _mended(record, rest)
        if separator != b"\t" or rest != match[3]:
            respaced.append(number)
        lines[number] = record + b"\t" + rest
    return b"\n".join(lines), (len(respaced), respaced[0] if respaced else 0)


def _fields(record: bytes, rest: bytes) -> list[bytes]:
    # The text of a tag may hold blanks, so tags are cut only where the next one starts.
    required, *tags = TAG_START.split(rest.rstrip(b" \t"))
    fields = [field for field in BLANKS.split(required) if field]
    if record in GROUPS:
        fields[1:] = [b" ".join(fields[1:])]
    return fields + [tag for tag in tags if tag]


def _mended(record: bytes, rest: bytes) -> bytes:
    """Change a line that has both tabs and blanks no more than gives it its record's shape."""
    first_tag = FIRST_TAG.search(rest)
    required, tags = (
        (rest[: first_tag.start()], rest[first_tag.end() :]) if first_tag else (rest, b"")
    )
    fields = [field.strip(b" ") for field in required.split(b"\t")]
    if record == b"S" and len(fields) > 1:
        fields[-1] = BETWEEN_BASES.sub(b"", fields[-1])
    later = [word for field in fields[1:] for word in field.split()]
    for tried in ([required], fields, fields[:1] + later, required.split()):
        if SHAPES[record].fullmatch(mended := b"\t".join(tried)):
            break
    else:
        mended = fields[0] if record == b"S" and len(fields) == 1 else required
    return mended + b"\t" * bool(tags) + AFTER_NUMBER.sub(rb"\1\t", tags)
