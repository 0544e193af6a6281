from gfatools_sb.graph.arrays import Bytes, Counts

def normalise(
    reference: Bytes,
    starts: Counts,
    floors: Counts,
    trimmed: Bytes,
    bounds: Counts,
    pool: Bytes,
    offsets: Counts,
) -> tuple[Counts, Bytes, Counts]: ...
def covering(starts: Counts, stops: Counts) -> Counts: ...
