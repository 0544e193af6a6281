"""The words of `_grammar.pxd`, in the same order."""

from enum import IntEnum

Kind = IntEnum("Kind", "OTHER SEGMENT LINK CONTAINMENT INNER_EDGE JUMP GAP FRAGMENT PATH", start=0)
Fault = IntEnum(
    "Fault",
    "FINE UNTIDY TOO_FEW_FIELDS BAD_NAME BAD_ORIENTATION BAD_POSITION TOO_LONG BINARY",
    start=0,
)
Form = IntEnum("Form", "UNSTATED CIGAR NUMBER UNREADABLE", start=0)
MEAN_TAGS = (b"DP", b"dp", b"km", b"ka", b"rd", b"ll")
COUNT_TAGS = (b"KC", b"RC", b"FC")
DEPTH_TAGS = MEAN_TAGS + COUNT_TAGS
