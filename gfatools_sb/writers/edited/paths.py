"""The P, W and O lines of paths that an edit has changed."""

import numpy as np

from gfatools_sb.gfa.paths import PathLines, step_lists
from gfatools_sb.gfa.records import GfaRecords
from gfatools_sb.graph.paths import AS_LINKED, Change, Paths
from gfatools_sb.graph.texts import Texts, encode
from gfatools_sb.graph.topology import Topology


def rewrite_paths(graph: Topology, block: GfaRecords, lines: PathLines, paths: Paths) -> None:
    """Put the paths in place of the lines that they come from. One line can give many, or none."""
    is_same = np.zeros(len(lines.names), dtype=bool)
    is_same[paths.sources[paths.changes == 0]] = True
    paths = paths.only(paths.changes > 0)
    lists = list(step_lists(graph, paths, lines.letters[paths.sources]).each_raw())
    ends = paths.ends(graph) if paths.ranged.any() else paths.starts
    changed, texts = np.flatnonzero(~is_same), []
    bounds = np.searchsorted(paths.sources, [changed, changed + 1]).T.tolist()
    for line, (first, stop) in zip(lines.lines[changed].tolist(), bounds, strict=True):
        fields, new = block.line(line).split(b"\t"), []
        overlaps = fields[3].split(b",") if fields[0] == b"P" and len(fields) > 3 else [b"*"]
        for row in range(first, stop):
            if fields[0] == b"W":
                # Only their places tell the pieces of one walk apart.
                for at, position in ((4, paths.starts[row]), (5, ends[row])):
                    if fields[at] != b"*" or paths.changes[row] & Change.CUT:
                        fields[at] = b"%d" % position
                fields[3] = encode(paths.names[row])[len(fields[1] + fields[2]) + 2 :]
                fields[6] = lists[row]
            else:
                fields[1:3] = encode(paths.names[row]), lists[row]
                if overlaps != [b"*"]:
                    fields[3] = _overlaps(graph, paths, row, overlaps)
            new.append(b"\t".join(fields) + b"\n")
        texts.append(b"".join(new))
    block.replace(lines.lines[changed], Texts.of(texts))


def _overlaps(graph: Topology, paths: Paths, row: int, old: list[bytes]) -> bytes:
    """A stretch keeps its overlaps. Any other path needs them only to say what links do not."""
    start, stop = paths.walks.offsets[row : row + 2].tolist()
    if paths.changes[row] == Change.CUT:
        kept = old[paths.skipped[row] : paths.skipped[row] + stop - start - 1]
        return b",".join(kept) if 0 < len(kept) == stop - start - 1 else b"*"
    if (paths.stated[start + 1 : stop] == AS_LINKED).all():
        return b"*"
    path = paths.pick(np.array([row]), np.arange(start, stop), np.array([stop - start]))
    joins = zip(path.overlaps(graph)[1:].tolist(), path.jumps[1:].tolist(), strict=True)
    return b",".join(b"%dJ" % -n if is_jump or n < 0 else b"%dM" % n for n, is_jump in joins)
