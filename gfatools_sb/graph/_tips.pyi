from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import Flags

def find(rows: Rows, has_length: Flags, longest: int) -> Flags: ...
