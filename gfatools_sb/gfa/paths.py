"""P, W and O lines as batches of paths, and back."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gfatools_sb.errors import quoted
from gfatools_sb.gfa import _steps
from gfatools_sb.gfa.groups import Groups
from gfatools_sb.gfa.records import PATHS, GfaRecords
from gfatools_sb.graph.arrays import NONE, Array, Bytes, Counts, Flags, Ids
from gfatools_sb.graph.origin import GfaText, Ties, Wanted
from gfatools_sb.graph.paths import AS_LINKED, Paths
from gfatools_sb.graph.texts import Texts, decode
from gfatools_sb.graph.topology import Topology
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.text.lines import Cells

P, W, O = PATHS  # noqa: E741
UNREADABLE = "has a step or a start that cannot be read"


class PathLines(NamedTuple):
    """The P, W and O lines of a block. A walk is named `sample#haplotype#sequence`."""

    lines: Counts
    letters: Bytes
    names: list[str]
    starts: Cells
    ends: Cells
    """The range of a W line."""
    steps: Cells
    overlaps: Cells
    """Empty but for a P line's."""
    whole: Flags
    """Flags the lines that have all the fields up to their steps."""

    @classmethod
    def of(
        cls, block: GfaRecords, wanted: Wanted | None = None, letters: bytes = PATHS
    ) -> "PathLines":
        """Return the lines of the wanted paths."""
        lines = block.having(letters)
        fields, is_walk = block.fields(lines, 7), block.letters[lines] == W
        stops = np.where(is_walk, fields[3].stops, fields[1].stops)
        bounds = zip(fields[1].starts.tolist(), stops.tolist(), strict=True)
        names = [decode(block.text[start:stop]).replace("\t", "#") for start, stop in bounds]
        if wanted is not None:
            kept = np.fromiter(map(wanted, names), bool, len(names))
            names = [name for name, is_kept in zip(names, kept.tolist(), strict=True) if is_kept]
            lines, is_walk, fields = lines[kept], is_walk[kept], [f.take(kept) for f in fields]
        types, steps = block.letters[lines], fields[6].where(is_walk, fields[2])
        none = steps._replace(starts=steps.stops)
        overlaps = fields[3].where(types == P, none)
        whole = steps.starts > np.where(is_walk, fields[5].stops, fields[1].stops)
        return cls(lines, types, names, fields[4], fields[5], steps, overlaps, whole)


class PathReader:
    """Reads the paths of the blocks of one text, in any order and on any thread."""

    def __init__(self, graph: Topology, text: GfaText, ties: Ties) -> None:
        self._graph, self._groups, self._open_arcs = graph, Groups(graph, text), text.open_arcs
        firsts, seconds, _, distances = (column[~ties.aligned] for column in ties)
        sources, targets = np.stack([[firsts, seconds ^ 1], [seconds, firsts ^ 1]]).swapaxes(1, 2)
        self._gaps, first = np.unique(_key(sources, targets).ravel(), return_index=True)
        self._distances = distances[first // 2].clip(-(2**31) + 1, 2**31 - 1)

    def read(self, block: GfaRecords, lines: PathLines) -> Paths:
        """Return the paths of some lines, or refuse one that cannot be read."""
        for row in np.flatnonzero(~lines.whole)[:1]:
            raise _refusal(block, lines, row, "has too few fields; is the file cut short?")
        walks, jumps, faulty = _walks(self._graph, block.text, lines.letters, lines.steps)
        ranged = lines.letters == W
        starts = np.where(ranged & ~lines.starts.are(b"*"), lines.starts.whole_numbers(), 0)
        for row in [*np.flatnonzero(starts < 0), faulty][:1]:
            if row != NONE:
                raise _refusal(block, lines, row, UNREADABLE)

        if O in lines.letters and NONE in walks.steps:
            lists = Texts.of(map(self._expanded, lines.letters, lines.steps.texts().each_raw()))
            cells = Cells(lists.pool, lists.offsets[:-1], lists.offsets[1:])
            walks, jumps, _ = _walks(self._graph, lists.pool.tobytes(), lines.letters, cells)

        paths = replace(Paths.of(lines.names, walks), starts=starts, ranged=ranged)
        if len(jumps):
            paths = replace(paths, jumps=np.isin(np.arange(len(walks.steps)), jumps))
        if len(jumps) or len(self._gaps) or lines.overlaps.sizes().max(initial=0) > 1:
            paths = replace(paths, stated=self._stated(block, lines, paths))
        return paths

    def _expanded(self, letter: int, listed: bytes) -> bytes:
        """An O line may list edges, gaps and other groups beside segments."""
        return (self._groups.expand(listed) if letter == O else listed) + b" "

    def _stated(self, block: GfaRecords, lines: PathLines, paths: Paths) -> Ids:
        """Where no link tells how a step lies to the last, its path does, or else a J line."""
        steps, stated = paths.walks.steps, _listed_overlaps(block, lines, paths.walks)
        arcs = paths.arcs(self._graph)
        linked = (arcs != NONE) & ~(np.isin(arcs, self._open_arcs) & (stated != AS_LINKED))
        stated[linked] = AS_LINKED
        at = np.flatnonzero(~linked & (stated == AS_LINKED) & paths.walks.continued())
        if len(self._gaps):
            keys = _key(steps[at - 1], steps[at])
            gaps = np.searchsorted(self._gaps, keys).clip(max=len(self._gaps) - 1)
            stated[at] = np.where(self._gaps[gaps] == keys, -self._distances[gaps], AS_LINKED)
        stated[paths.jumps & (stated == AS_LINKED)] = 0
        return stated


def step_lists(graph: Topology, paths: Paths, letters: Bytes) -> Texts:
    """Spell the steps of each path as a line of its record type does."""
    pools = graph.names.pool, graph.names.offsets
    return Texts(*_steps.write(letters, *paths.walks, paths.jumps.view(np.uint8), *pools))


def walk_lists(names: Texts, walks: WalkList) -> Texts:
    """Spell walks as a W line does."""
    letters, no_jumps = np.full(len(walks.offsets) - 1, W, np.uint8), np.zeros(1, np.uint8)
    return Texts(*_steps.write(letters, *walks, no_jumps, names.pool, names.offsets))


def steps_as_group(block: GfaRecords, lines: PathLines) -> tuple[Texts, Flags]:
    """Spell the steps of each line as an O line does, whether or not the graph has their segments;
    or as nothing, if a name holds a blank. Also flag the lines that have jumps."""
    known = block.graph.names
    steps, offsets, jumps, named, faulty = _steps.read(
        block.text, lines.letters, *lines.steps[1:], known.by_number
    )
    if faulty != NONE:
        raise _refusal(block, lines, faulty, UNREADABLE)
    walks, others = WalkList(steps, offsets), Texts.cut(block.text, *named.T[1:])
    steps[named[:, 0]] += 2 * (len(known) + np.arange(len(others), dtype=np.int32))
    has_blank = np.zeros(len(steps), dtype=bool)
    has_blank[named[others.holding(b" "), 0]] = True
    walks = walks.only(~walks.any(has_blank).repeat(walks.sizes()))
    names = known
    if len(others):  # only the names in use, since a graph has far more than a block
        used, which = np.unique(walks.steps >> 1, return_inverse=True)
        is_known = used < len(known)
        names = known.take(used[is_known]) + others.take(used[~is_known] - len(known))
        walks = WalkList((2 * which + (walks.steps & 1)).astype(np.int32), walks.offsets)
    letters, no_jumps = np.full(len(lines.names), O, np.uint8), np.zeros(len(steps), np.uint8)
    lists = Texts(*_steps.write(letters, *walks, no_jumps, names.pool, names.offsets))
    return lists, np.diff(np.searchsorted(jumps, offsets)) > 0


def own_overlaps(block: GfaRecords, lines: PathLines) -> tuple[WalkList, Ids]:
    """Return the steps of the lines that can be read, and the overlap that is listed for each."""
    walks = _walks(block.graph, block.text, lines.letters, lines.steps)[0]
    walks = WalkList(walks.steps, np.maximum.accumulate(walks.offsets))
    return walks, _listed_overlaps(block, lines, walks)


def _listed_overlaps(block: GfaRecords, lines: PathLines, walks: WalkList) -> Ids:
    stated = np.full(len(walks.steps), AS_LINKED, dtype=np.int32)
    _steps.read_overlaps(block.text, *lines.overlaps[1:], walks.offsets, stated)
    return stated


def _walks(
    graph: Topology, text: bytes, letters: Bytes, lists: Cells
) -> tuple[WalkList, Counts, int]:
    names = graph.names
    steps, offsets, jumps, named, faulty = _steps.read(
        text, letters, lists.starts, lists.stops, names.by_number
    )
    if len(named):
        at, starts, stops = named.T
        steps[at] = (2 * names.find(Texts.cut(text, starts, stops)) + steps[at]).clip(NONE)
    return WalkList(steps, offsets), jumps, faulty


def _key(sources: Array, targets: Array) -> Counts:
    keys: Counts = sources.astype(np.int64) << 32 | targets.astype(np.uint32)
    return keys


def _refusal(block: GfaRecords, lines: PathLines, row: int, cause: str) -> Exception:
    name = block.fields(lines.lines[[row]], 2)[1].texts()[0]
    return block.error(int(lines.lines[row]), f"path {quoted(name)} {cause}")
