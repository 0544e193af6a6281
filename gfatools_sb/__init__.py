"""Find superbubbles in genome assembly graphs. What this module names is the whole public API.

import gfatools_sb as sb

graph = sb.read("assembly_graph.gfa")
bubbles = sb.find_superbubbles(graph)
sb.write(bubbles, "bubbles.bed")
"""

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from types import ModuleType
from typing import TYPE_CHECKING

from gfatools_sb.errors import Error, InputError, InputWarning
from gfatools_sb.version import __version__ as __version__

if TYPE_CHECKING:
    from gfatools_sb.api.align import align
    from gfatools_sb.api.build import build
    from gfatools_sb.api.call import call
    from gfatools_sb.api.edits import clean, extract, pop
    from gfatools_sb.api.find import find_superbubbles
    from gfatools_sb.api.gfapy_bridge import annotate_gfapy, to_gfapy
    from gfatools_sb.api.keep import keep, merge
    from gfatools_sb.api.read import read
    from gfatools_sb.api.stats import stats
    from gfatools_sb.api.variants import variants
    from gfatools_sb.api.write import write
    from gfatools_sb.bubbles.table import Bubble, Bubbles
    from gfatools_sb.graph.store import Graph
    from gfatools_sb.strains.find import strains
    from gfatools_sb.variants.table import Variant, Variants
    from gfatools_sb.walks.table import Walk, Walks

__all__ = [
    "Bubble",
    "Bubbles",
    "Error",
    "Graph",
    "InputError",
    "InputWarning",
    "Variant",
    "Variants",
    "Walk",
    "Walks",
    "align",
    "annotate_gfapy",
    "build",
    "call",
    "clean",
    "extract",
    "find_superbubbles",
    "keep",
    "merge",
    "pop",
    "read",
    "stats",
    "strains",
    "to_gfapy",
    "variants",
    "write",
]

# Each name loads on first use, so that a command pays only for the modules that it needs.
_HOMES = {
    "Bubble": "bubbles.table",
    "Bubbles": "bubbles.table",
    "Graph": "graph.store",
    "Variant": "variants.table",
    "Variants": "variants.table",
    "Walk": "walks.table",
    "Walks": "walks.table",
    "align": "api.align",
    "annotate_gfapy": "api.gfapy_bridge",
    "build": "api.build",
    "call": "api.call",
    "clean": "api.edits",
    "extract": "api.edits",
    "find_superbubbles": "api.find",
    "keep": "api.keep",
    "merge": "api.keep",
    "pop": "api.edits",
    "read": "api.read",
    "stats": "api.stats",
    "strains": "strains.find",
    "to_gfapy": "api.gfapy_bridge",
    "variants": "api.variants",
    "write": "api.write",
}

if not PathFinder.find_spec("_texts", [os.path.join(__path__[0], "graph")]):
    raise ImportError(
        f"{__path__[0]} holds the source of gfatools-sb, without kernels compiled for this "
        "Python. Python looks in the current folder before any installed copy: work in another "
        'folder, or compile this one with "pip install -e ."'
    )

if not TYPE_CHECKING:

    class _Package(ModuleType):
        """Python binds a subpackage to its name on import, which would hide `variants()`."""

        def __setattr__(self, name: str, value: object) -> None:
            if not (name in _HOMES and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[__name__].__class__ = _Package

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
