from gfatools_sb.graph.arrays import Bytes, Counts, Ids

def read(
    block: bytes, letters: Bytes, starts: Counts, stops: Counts, by_number: Ids
) -> tuple[Ids, Counts, Counts, Counts, int]: ...
def read_overlaps(
    block: bytes, starts: Counts, stops: Counts, offsets: Counts, stated: Ids
) -> None: ...
def write(
    letters: Bytes, steps: Ids, offsets: Counts, jumps: Bytes, names: Bytes, bounds: Counts
) -> tuple[Bytes, Counts]: ...
