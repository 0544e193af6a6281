from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import Bytes, Ids

def sampled_offsets(offsets: Ids) -> Ids: ...

class Sweeper:
    walked: int
    def __init__(
        self,
        rows: Rows,
        sampled_offsets: Ids,
        weak: bool,
        status: Bytes,
        exit_of: Ids,
        first: int,
        stop: int,
    ) -> None: ...
    def advance(self, steps: int) -> bool: ...
