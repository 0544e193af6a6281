"""GFA2's unordered groups, which may list any record, before or after it is defined."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from gfatools_sb.graph._texts import Interner
from gfatools_sb.graph.arrays import NONE
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.lines import LineBlock


def with_groups_trimmed(
    blocks: Iterable[bytes], renamed: Callable[[Texts], Texts]
) -> Iterator[bytes]:
    """Pass on GFA2 with its U lines last, and in them only the members that it still has."""
    groups: list[list[bytes]] = []
    defined = Interner()
    for text in blocks:
        block = LineBlock(text)
        ids = block.fields(block.having(b"SEGO"), 2)[1].texts()
        defined.add(ids.pool, ids.offsets)
        lines = block.having(b"U")
        groups += [block.line(line).split(b"\t") for line in lines.tolist()]
        block.kept[lines] = False
        yield block.result() if len(lines) else text

    groups = [fields for fields in groups if len(fields) > 2]
    listed = renamed(Texts.of(name for fields in groups for name in fields[2].split()))
    names = [listed.raw(at) for at in range(len(listed))]
    found = (defined.find(listed.pool, listed.offsets) != NONE).tolist()
    alive = {name for name, is_defined in zip(names, found, strict=True) if is_defined}
    rest = iter(names)
    members = [dict.fromkeys(islice(rest, len(fields[2].split()))) for fields in groups]

    # A group lives if a member does, and may itself be a member.
    listed_by = defaultdict(list)
    for fields, own in zip(groups, members, strict=True):
        for name in own:
            listed_by[name].append(fields[1])
    waiting = list(alive)
    while waiting:
        new = set(listed_by[waiting.pop()]) - alive
        alive |= new
        waiting += new

    for fields, own in zip(groups, members, strict=True):
        if left := b" ".join(name for name in own if name in alive):
            yield b"\t".join([*fields[:2], left, *fields[3:]]) + b"\n"
