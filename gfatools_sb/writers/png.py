"""The picture of a whole graph, as PNG."""

from typing import Any, BinaryIO

from resvg_py import svg_to_bytes

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.writers.svg import picture


def write(bubbles: Bubbles, out: BinaryIO, **options: Any) -> None:
    """Render what `svg` would write. Text needs some font on the system."""
    out.write(
        svg_to_bytes(picture(bubbles, titles=False, **options), sans_serif_family="DejaVu Sans")
    )
