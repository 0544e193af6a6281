"""Names that differ only in a number, such as `utg000123l`. They need no hash table."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

NUMBERED = re.compile(rb"((?:[!-~]{0,99}[!-/:-~])?)([0-9]{1,9})([!-/:-~]{0,99})")


class Numbering(NamedTuple):
    """A form of name. By default, that of a plain number."""

    prefix: bytes = b""
    width: int = 1
    """A shorter number is padded with zeros."""
    suffix: bytes = b""

    @classmethod
    def of(cls, names: Iterable[bytes]) -> "Numbering":
        """Return the commonest form among some names."""
        parts = [match.groups() for match in map(NUMBERED.fullmatch, names) if match]
        if not parts:
            return cls()
        prefix, suffix = Counter(part[::2] for part in parts).most_common(1)[0][0]
        width = min(len(part[1]) for part in parts if part[::2] == (prefix, suffix))
        is_padded = any(part[1].startswith(b"0") and len(part[1]) == width for part in parts)
        return cls(prefix, width if is_padded else 1, suffix)

    def name(self, number: int) -> str:
        """Return the name that has this number."""
        return f"{self.prefix.decode()}{number:0{self.width}}{self.suffix.decode()}"
