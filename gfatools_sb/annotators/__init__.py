"""What is added to the bubbles once they are found: coordinates, cause and copy number."""

from collections.abc import Mapping
from typing import Any, Protocol

from gfatools_sb.bubbles.table import Bubbles


class Annotator(Protocol):
    """Adds columns to the report."""

    def annotate(self, bubbles: Bubbles) -> Mapping[str, Any]:
        """Return new columns by name: numbers or strings, one for each bubble, in their order."""
