"""What differs among each bubble's alleles, in plain words."""

from collections.abc import Mapping
from typing import Any

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.variants.wording import described


def annotate(bubbles: Bubbles) -> Mapping[str, Any]:
    """Return `change`, such as `SNP` or `180 bp insertion`."""
    return {"change": described(bubbles)}
