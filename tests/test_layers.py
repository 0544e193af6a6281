"""Imports run one way. Ruff's T20 keeps printing inside `cli/`."""

import re
from graphlib import TopologicalSorter

from support import ROOT

PACKAGE = ROOT / "gfatools_sb"
# What each part may import, besides itself and whatever those may.
MAY_IMPORT = {
    "__main__": ["cli"],
    "cli": ["strains"],
    "strains": ["__init__"],
    "__init__": ["api"],
    "api": ["writers", "annotators"],
    "calling": ["variants", "edit", "unipath"],
    "writers": ["calling", "drawing", "gfa"],
    "drawing": ["edit"],
    "variants": ["depth", "reference"],
    "reference": ["walks"],
    "walks": ["readers", "bubbles"],
    "edit": ["depth", "reference"],
    "annotators": ["variants"],
    "depth": ["detect"],
    "detect": ["bubbles"],
    "bubbles": ["text"],
    "unipath": ["readers"],
    "readers": ["gfa"],
    "gfa": ["text"],
    "text": ["graph"],
    "graph": ["parallel", "progress", "plugins", "ledger"],
    "plugins": ["errors", "version"],
    "parallel": ["errors"],
    "ledger": ["errors"],
}
OPEN_TO_CLI = {"__init__", "cli", "errors", "plugins", "progress", "version"}
# The modules of `cli/` that may import more, and what. None of that finds or changes anything.
FRAME = {
    "main": {"ledger", "parallel"},
    "frame": {
        *("api.summaries", "api.write", "ledger", "readers.folder", "readers.queries"),
        *("writers.choose", "writers.guards", "writers.output"),
    },
    "options": {"bubbles.filters", "bubbles.measures", "detect.find", "writers.colours"},
    "next_step": {"writers.output"},
    "tables": {"writers.sections"},
    "validate": {"readers.source", "readers.strict"},  # a script asks gfapy itself
}
# Cython too, and inside functions and under TYPE_CHECKING.
IMPORT = re.compile(r"^ *(?:from|c?import) (gfatools_sb[\w.]*)(?: c?import (\([^)]*|.*))?", re.M)


def imports():
    """Return for each module those of the package that it imports."""
    files = [p for p in PACKAGE.rglob("*") if p.suffix in (".py", ".pyi", ".pyx", ".pxd")]
    names = {
        path: ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in files
    }
    found = {name: set() for name in names.values()}
    for path, name in names.items():
        for module, members in IMPORT.findall(path.read_text(encoding="utf-8")):
            for member in re.findall(r"\w+", members) or [""]:
                found[name].add(f"{module}.{member}" if f"{module}.{member}" in found else module)
    found["gfatools_sb"].discard("gfatools_sb.strains.find")  # loaded only when it is asked for
    return {name: used - {name} for name, used in found.items()}


def part_of(module):
    return [*module.split("."), "__init__"][1]


def below(part):
    return {part}.union(*map(below, MAY_IMPORT.get(part, ())))


def test_each_part_imports_only_from_those_below_it():
    found = imports()
    assert {part_of(module) for module in found} == below("__main__")
    pairs = ((module, used) for module in found for used in found[module])
    assert not [(a, b) for a, b in pairs if part_of(b) not in below(part_of(a))]


def test_commands_use_only_the_public_api_and_the_frame_around_them():
    for module, used in imports().items():
        if part_of(module) == "cli":
            inner = {x.removeprefix("gfatools_sb.") for x in used if part_of(x) not in OPEN_TO_CLI}
            assert inner == FRAME.get(module.rpartition(".")[2], set()), module


def test_strains_uses_only_the_public_api():
    used = set().union(*(x for module, x in imports().items() if part_of(module) == "strains"))
    assert {part_of(module) for module in used} == {"__init__", "strains", "errors"}


def test_no_module_imports_itself_however_indirectly():
    found = imports()
    assert "gfatools_sb.graph.topology" in found["gfatools_sb.graph.store"]
    assert len(list(TopologicalSorter(found).static_order())) == len(found)
