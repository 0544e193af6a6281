from gfatools_sb.graph.arrays import Bytes, Counts

def splice(
    block: bytes, tags: Bytes, offsets: Counts, stale: bytes, dropped: bytes
) -> tuple[Bytes, int, int]: ...
