"""The header line and the tags that `annotate` adds, and how to take them out again."""

import numpy as np

from gfatools_sb.graph.origin import GfaText
from gfatools_sb.text.lines import count_lines
from gfatools_sb.writers import _splice

OUR_HEADER = b"H\tsb:Z:gfatools-sb "
BUBBLE_TAGS = ("bi", "bd", "be", "bc")
TIP_TAGS = ("bt",)
COLOUR_TAGS = ("CL", "C2", "LB")
ALL_TAGS = BUBBLE_TAGS + TIP_TAGS + COLOUR_TAGS


def tags_written_before(text: GfaText) -> set[str]:
    """Return the tags that an earlier run put in a file, as its header line tells."""
    tags: set[str] = set()
    for header in text.headers:
        if header.startswith(OUR_HEADER):
            tags.update(BUBBLE_TAGS)
            tags.update(TIP_TAGS if b" --ignore-tips " in header else ())
            tags.update(COLOUR_TAGS if b" --colour " in header else ())
    return tags


def without_tags(block: bytes, tags: set[str]) -> bytes:
    """Take our header line, and these tags of S lines, out of a block."""
    nothing, offsets = np.empty(0, np.uint8), np.zeros(count_lines(block)[1] + 1, dtype=np.int64)
    return _splice.splice(block, nothing, offsets, "".join(tags).encode(), OUR_HEADER)[0].tobytes()
