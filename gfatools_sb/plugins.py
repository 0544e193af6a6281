"""The registry that finds built-in and installed readers, annotators, writers and commands.

A plugin is any module, class or object with its protocol's functions. It is imported only when
it is needed, and installed packages are not even listed while a built-in plugin will do.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, Literal, NamedTuple, TypeAlias

from gfatools_sb.errors import (
    Error,
    InputError,
    InputWarning,
    OutputError,
    UsageError,
    quoted,
    warn,
)
from gfatools_sb.version import __version__

Group: TypeAlias = Literal["readers", "annotators", "writers", "commands"]

# The endings of the file names that ask for each built-in writer, in the order of trial.
SUFFIXES = {
    "bed": (".bed",),
    "multiqc": ("_mqc.json",),
    "json": (".json",),
    "csv": (".csv",),
    "html": (".html", ".htm"),
    "gfa": (".gfa",),
    "vcf": (".vcf",),
    "fasta": (".fasta", ".fa", ".fna", ".fas", ".ffn"),
    "svg": (".svg",),
    "png": (".png",),
}
# Each name is a module of the package named for its group. Readers are tried in this order.
BUILT_IN: dict[Group, tuple[str, ...]] = {
    "readers": ("gfa", "velvet", "fastg", "unitigs"),
    "annotators": ("cause", "change", "copies"),
    "writers": tuple(SUFFIXES),
    "commands": (),
}
FUNCTIONS: dict[Group, tuple[str, ...]] = {
    "readers": ("recognises", "read"),
    "annotators": ("annotate",),
    "writers": ("write",),
    "commands": ("run",),
}


class Entry(NamedTuple):
    """A plugin that has not been imported yet."""

    group: Group
    name: str
    package: str
    entry_point: Any = None

    def load(self) -> Any:
        """Import the plugin. A broken one costs a warning, and gives None."""
        if self.entry_point is None:
            return import_module(f"gfatools_sb.{self.group}.{self.name}")
        try:
            plugin = self.entry_point.load()
            plugin = plugin() if isinstance(plugin, type) else plugin
            for function in FUNCTIONS[self.group]:
                if not callable(getattr(plugin, function, None)):
                    raise TypeError(f"it has no function {function}")
        except (Exception, SystemExit) as error:
            warn(f"{self} cannot be loaded: {type(error).__name__}: {error}")
            return None
        return plugin

    def __str__(self) -> str:
        return f"the {self.group[:-1]} {quoted(self.name)} of {self.package}"


def entries(group: Group) -> Iterator[Entry]:
    """Yield the built-in plugins of a group, and then the installed ones by name."""
    for name in BUILT_IN[group]:
        yield Entry(group, name, f"gfatools-sb {__version__}")

    from importlib.metadata import entry_points

    for point in sorted(entry_points(group=f"gfatools_sb.{group}"), key=lambda point: point.name):
        package = f"{point.dist.name} {point.dist.version}" if point.dist else point.module
        yield Entry(group, point.name, package, point)


def load(group: Group, name: str) -> Any:
    """Return the plugin of that name. A built-in one comes before an installed one."""
    for entry in entries(group):
        if entry.name == name and (plugin := entry.load()) is not None:
            return plugin
    known = ", ".join(dict.fromkeys(e.name for e in entries(group) if e.name != name))
    raise UsageError(f"there is no working {group[:-1]} named {quoted(name)}; choose from {known}")


@contextmanager
def answerable(group: Group, name: str) -> Iterator[None]:
    """Turn a crash of an installed plugin into an error that names it."""
    try:
        yield
    except (InputError, OutputError, InputWarning, BrokenPipeError, MemoryError):
        raise
    except Exception as error:
        if name in BUILT_IN[group] or (group == "commands" and isinstance(error, Error)):
            raise
        cause = f"{type(error).__name__}: {error}"
        raise Error(f"the {group[:-1]} {quoted(name)} failed: {cause}") from error
