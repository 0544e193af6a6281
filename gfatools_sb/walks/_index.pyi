from gfatools_sb.graph.arrays import Bytes, Counts, Ids

class Index:
    k: int
    def __init__(
        self,
        codes: Bytes,
        bounds: Counts,
        offsets: Ids,
        targets: Ids,
        overlaps: Ids,
        k: int,
        sampling: int,
    ) -> None: ...
