"""The P, W and O lines of paths that an edit has changed."""

import numpy as np

from gfatools_sb.gfa.paths import PathLines, step_lists
from gfatools_sb.gfa.records import Records
from gfatools_sb.graph.paths import AS_LINKED, Change, Paths
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.topology import Topology


def rewrite_paths(graph: Topology, block: Records, lines: PathLines, paths: Paths) -> None:
    """Put the paths in place of the lines that they come from. One line can give many, or none."""
    is_same = np.zeros(len(lines.names), dtype=bool)
    is_same[paths.sources[paths.changes == 0]] = True
    paths = paths.only(paths.changes > 0)
    lists = step_lists(graph, paths, lines.letters[paths.sources]).each_raw()
    ends = paths.ends(graph) if paths.ranged.any() else paths.starts
    texts: dict[int, list[bytes]] = {row: [] for row in np.flatnonzero(~is_same).tolist()}
    for row, (source, steps) in enumerate(zip(paths.sources.tolist(), lists, strict=True)):
        if not texts[source]:
            old = block.line(lines.lines[source]).split(b"\t")
            overlaps = old[3].split(b",") if lines.overlaps.sizes()[source] else []
        fields = old.copy()
        if paths.ranged[row]:
            # Only their places tell the pieces of one walk apart.
            for at, position in ((4, paths.starts[row]), (5, ends[row])):
                if fields[at] != b"*" or paths.changes[row] & Change.CUT:
                    fields[at] = b"%d" % position
            fields[6] = steps
        else:
            fields[1:3] = encode(paths.names[row]), steps
            if overlaps:
                fields[3] = _overlaps(graph, paths, row, overlaps)
        texts[source].append(b"\t".join(fields) + b"\n")
    block.replace(lines.lines[~is_same], Texts.of(map(b"".join, texts.values())))


def _overlaps(graph: Topology, paths: Paths, row: int, old: list[bytes]) -> bytes:
    """A stretch keeps its overlaps. Any other path needs them only to say what links do not."""
    start, stop = paths.walks.offsets[row : row + 2]
    if paths.changes[row] == Change.CUT:
        kept = old[paths.skipped[row] :][: stop - start - 1]
        return b",".join(kept) if 0 < len(kept) == stop - start - 1 else b"*"
    if old == [b"*"] or (paths.stated[start + 1 : stop] == AS_LINKED).all():
        return b"*"
    path = paths.pick(np.array([row]), np.arange(start, stop), np.array([stop - start]))
    joins = zip(path.overlaps(graph)[1:].tolist(), path.jumps[1:].tolist(), strict=True)
    return b",".join(b"%dJ" % -n if is_jump or n < 0 else b"%dM" % n for n, is_jump in joins)
