"""Parse PanSN path names, and find the paths that `--ref` selects."""

import re
from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatchcase

import numpy as np

from gfatools_sb.errors import InputError, located, quoted
from gfatools_sb.graph.paths import Path
from gfatools_sb.graph.ranges import split_range
from gfatools_sb.graph.store import Graph

SPADES_CONTIG = re.compile(r"NODE_\d+_length_\d+_cov_")
PANSN = re.compile(r"([^#]+)#(?:(\d{1,9})#.*|[^#]+)", re.DOTALL)
# Ways to match a path's name to a `--ref`, strictest first. The first that matches any path wins.
READINGS: tuple[Callable[[str, str], bool], ...] = (
    lambda name, ref: name == ref,
    lambda name, ref: _bare(name) == ref,
    lambda name, ref: name.startswith((ref + "#", ref + "_")),
    lambda name, ref: name.endswith("#" + ref),
    lambda name, ref: _bare(name).endswith("#" + ref),
    lambda name, ref: name.startswith(ref),
    fnmatchcase,
)


def haplotype_of(name: str) -> tuple[str, int]:
    """Read `sample#haplotype#sequence` or `sample#sequence`. Any other path is its own sample."""
    match = PANSN.fullmatch(name)
    return (match[1], int(match[2] or 0)) if match else (name, 0)


def reference_paths(graph: Graph, refs: Sequence[str]) -> list[Path]:
    """Load the paths that `refs` match, in the order of `refs`. With none, rGFA's rank 0."""
    stable = list(graph.origin.stable_paths())
    if not refs:
        return stable
    # Read the paths once, loading each that matches at least as well as any before it.
    best_so_far = dict.fromkeys(refs, len(READINGS) - 1)

    def might_be_meant(name: str) -> bool:
        readings = {ref: _reading(name, ref) for ref in refs}
        better = {ref: reading for ref, reading in readings.items() if reading <= best_so_far[ref]}
        best_so_far.update(better)
        return bool(better)

    loaded = [path for paths in graph.path_batches(might_be_meant) for path in paths.each(graph)]
    loaded += stable
    chosen: dict[int, Path] = {}
    for ref in refs:
        readings = [_reading(path.name, ref) for path in loaded]
        best = min(readings, default=len(READINGS))
        if best == len(READINGS):
            raise _no_match(graph, ref, graph.path_names() + [path.name for path in stable])
        chosen |= {i: path for i, path in enumerate(loaded) if readings[i] == best}
    return list(chosen.values())


def on_their_sequences(graph: Graph, paths: Iterable[Path]) -> list[Path]:
    """Return the paths in full-sequence coordinates: drop a name's range, and add its start."""
    moved = []
    for name, steps, positions in paths:
        length = int(np.sum(positions[-1:] - positions[:1] + graph.lengths_of(steps[-1:])))
        name, start = split_range(name, length)
        moved.append(Path(name, steps, positions + start))
    return moved


def each_once(paths: Sequence[Path]) -> list[Path]:
    """Drop the paths that restate all or part of another, as a W line may a P line."""
    starts = [(x.name, int(x.positions[:1].sum()), -len(x.steps)) for x in paths]
    kept: list[int] = []
    for at in sorted(range(len(paths)), key=starts.__getitem__):
        if not kept or not _restates(paths[at], paths[kept[-1]]):
            kept.append(at)
    return [paths[at] for at in sorted(kept)]


def _restates(part: Path, whole: Path) -> bool:
    if part.name != whole.name:
        return False
    firsts = np.flatnonzero(whole.positions == part.positions[:1].sum())
    return any(np.array_equal(whole.steps[at:][: len(part.steps)], part.steps) for at in firsts)


def _bare(name: str) -> str:
    """Return a name without its range, and without PanSN's fourth field."""
    name = split_range(name)[0]
    return name.rpartition("#")[0] if name.count("#") == 3 else name


def _reading(name: str, ref: str) -> int:
    if ref not in name:  # as for most names; only a pattern can then match
        return len(READINGS) - fnmatchcase(name, ref)
    return next((i for i, means in enumerate(READINGS) if means(name, ref)), len(READINGS))


def _no_match(graph: Graph, ref: str, names: list[str]) -> InputError:
    examples = ", ".join(map(quoted, names[:3])) + (", ..." if len(names) > 3 else "")
    has = f"its paths are {examples}" if names else "it has no paths or walks"
    return InputError(located(graph.origin.name, None, f"no path matches {quoted(ref)}; {has}"))
