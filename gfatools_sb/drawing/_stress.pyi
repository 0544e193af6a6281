from gfatools_sb.graph.arrays import Array, Counts, Floats, Ids

class Edges:
    def __init__(self, offsets: Counts, targets: Ids, lengths: Array) -> None: ...
    def nearest(self, sources: Ids, most: int) -> tuple[Ids, Array]: ...

def descend(
    places: Array,
    near: Ids,
    near_distances: Array,
    pivots: Ids,
    pivot_distances: Array,
    pivot_weight: float,
    steps: Floats,
) -> None: ...
