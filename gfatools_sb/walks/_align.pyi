from gfatools_sb.graph.arrays import Bytes, Counts, Ids
from gfatools_sb.walks._index import Index

class Batch:
    def __init__(
        self, index: Index, min_identity: float, penalty: int, all_places: bool, counts_ties: bool
    ) -> None: ...
    def align(
        self, pool: Bytes, offsets: Counts, codes: Bytes, n_bases: int
    ) -> tuple[Counts, Ids, Ids, int]: ...
