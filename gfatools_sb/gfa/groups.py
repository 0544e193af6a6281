"""GFA2's ordered groups, which may list edges, gaps and other groups beside segments."""

from functools import cached_property

from gfatools_sb.errors import InputError, located, quoted
from gfatools_sb.gfa.records import GfaRecords, each_block
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.topology import MAX_LINKS, Topology

FLIPPED = {b"+": b"-", b"-": b"+"}
Members = dict[bytes, list[bytes]]


class Groups:
    """The named edges, gaps and groups of a text. They load when a list first needs them."""

    def __init__(self, graph: Topology, text: GfaText) -> None:
        self._graph, self._text = graph, text

    @cached_property
    def _named(self) -> tuple[Members, Members]:
        edges: Members = {}
        groups: Members = {}
        for more_edges, more_groups in each_block(self._graph, self._text, _named_in):
            edges |= more_edges
            groups |= more_groups
        return edges, groups

    def expand(self, listed: bytes) -> bytes:
        """Return the oriented segments that a list of references stands for."""
        edges, groups = self._named
        steps: list[bytes] = []
        implied = False  # whether an edge gave the last step, which may then be listed again
        waiting = [(reference, 0) for reference in reversed(listed.split())]
        while waiting:
            reference, level = waiting.pop()
            name = reference[:-1]
            if level > len(groups) or len(steps) > MAX_LINKS:
                cause = f"group {quoted(name)} contains itself"
                raise InputError(located(self._text.name, None, cause))
            if name in groups:
                members = _oriented(groups[name], reference)
                waiting += [(member, level + 1) for member in reversed(members)]
            elif name in edges:
                ends = _oriented(edges[name], reference)
                if steps and steps[-1] != ends[0] and steps[-1] == _flipped(ends[1]):
                    ends = [steps[-1], _flipped(ends[0])]
                steps += ends[1:] if steps[-1:] == ends[:1] else ends
                implied = True
            else:
                if not (implied and steps[-1] == reference):
                    steps.append(reference)
                implied = False
        return b" ".join(step for step in steps if step[-1:] in FLIPPED)


def _named_in(block: GfaRecords) -> tuple[Members, Members]:
    pairs, edges = block.pairs(b"EG"), {}
    ids = block.fields(pairs.lines, 2)[1].texts().each_raw()
    starts, stops = (pairs.in_order(x).T.tolist() for x in (pairs.name_starts, pairs.name_stops))
    for name, *bounds in zip(ids, starts, stops, strict=True):
        edges[name] = [block.text[start : stop + 1] for start, stop in zip(*bounds, strict=True)]
    edges.pop(b"*", None)
    names, lists = (cells.texts().each_raw() for cells in block.fields(block.having(b"O"), 3)[1:])
    return edges, {name: listed.split() for name, listed in zip(names, lists, strict=True)}


def _oriented(members: list[bytes], reference: bytes) -> list[bytes]:
    return [_flipped(m) for m in reversed(members)] if reference.endswith(b"-") else members


def _flipped(reference: bytes) -> bytes:
    return reference[:-1] + FLIPPED.get(reference[-1:], b"")
