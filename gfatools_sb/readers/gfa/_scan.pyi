from typing import Any

from gfatools_sb.readers.numbering import Numbering

class Scan:
    found: dict[str, Any]
    def __init__(
        self, block: bytes, numbering: Numbering, tidied: bool, max_name: int, max_length: int
    ) -> None: ...
