from gfatools_sb.graph.arrays import Bytes, Counts, Ids

def crossings(
    offsets: Ids,
    targets: Ids,
    entered: Ids,
    hairpins: Bytes,
    steps: Ids,
    bounds: Counts,
    jumps: Bytes,
    across_gaps: bool,
    inside: Ids,
    parents: Ids,
    depths: Ids,
    most: int,
) -> Counts: ...
def enclosing(ends: Counts, levels: Ids) -> Ids: ...
def note(taken: Ids, bubbles: Counts, ways: Ids, two_ways: int) -> None: ...
