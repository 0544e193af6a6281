"""The range at the end of a path's name: `chr1:100-124`, `chr1[100-124]` or `chr1[100]`.

A piece of such a path has a second range, within the first, and may have `.2` or `_2` after that.
"""

import re

RANGE = re.compile(r"(?::(\d{1,18})-(\d{1,18}|\*)(?:[._]\d+)?|\[(\d{1,18})(?:-\d+)?\])\Z", re.ASCII)


def split_range(name: str, length: int = -1) -> tuple[str, int]:
    """Return the name before any ranges, and where on that sequence a path of `length` starts."""
    name, start = zero_based(name, length), 0
    while (match := RANGE.search(name)) and match.start():
        name, start = name[: match.start()], start + int(match[1] or match[3])
    return name, start


def zero_based(name: str, length: int) -> str:
    """Restate `:a-b` from 0 if the path has b - a + 1 bases, as one from `samtools faidx` does."""
    match = RANGE.search(name)
    if not match or match[2] in (None, "*") or not 0 < int(match[1]) == int(match[2]) + 1 - length:
        return name
    return f"{name[: match.start(1)]}{int(match[1]) - 1}{name[match.end(1) :]}"
