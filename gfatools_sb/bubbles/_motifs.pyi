from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import Depths, Flags

def cross_links(rows: Rows, depths: Depths, contrast: float) -> Flags: ...
