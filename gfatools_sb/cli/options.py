"""Arguments that several commands share."""

import argparse
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

# The words that options choose among.
from gfatools_sb.bubbles.filters import CAUSES as CAUSES
from gfatools_sb.bubbles.measures import TANGLE_TYPES as TANGLE_TYPES
from gfatools_sb.bubbles.measures import TYPES as TYPES
from gfatools_sb.detect.find import DETECTORS as DETECTORS
from gfatools_sb.detect.find import VIEWS as VIEWS
from gfatools_sb.writers.colours import SCHEMES as SCHEMES


def at_least(least: int) -> Callable[[str], int]:
    """Return an argument type for whole numbers from `least` up."""

    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) < 2**63:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(text)

    return parse


def share(text: str) -> float:
    """An argument type for numbers from 0 to 1."""
    with suppress(ValueError):
        if 0 <= float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a share from 0 to 1, such as 0.9")


def default_of(function: Any, keyword: str) -> Any:
    """Return the default of a function's keyword, so that an option need not repeat it."""
    return function.__kwdefaults__[keyword]


def declare(parser: argparse.ArgumentParser, title: str, plugin: object) -> list[str]:
    """Add the `options` of a plugin, and return their names."""
    group, declared = parser.add_argument_group(title), dict(getattr(plugin, "options", {}))
    for name, settings in declared.items():
        # Where the command has a flag of that name, the plugin gets its value.
        with suppress(argparse.ArgumentError):
            flag = "--" + name.replace("_", "-")
            group.add_argument(flag, **{"default": None, **settings, "dest": name})
    return list(declared)


def listed_files(text: str) -> list[str]:
    """Split `FILE[,FILE]`. The name of a file that exists may hold commas."""
    words, files = text.split(","), []
    while words:
        joined = (",".join(words[:count]) for count in range(len(words), 0, -1))
        file = next(filter(os.path.exists, joined), words[0])
        files.append(os.path.expanduser(file))
        del words[: file.count(",") + 1]
    return files


class CommaList(argparse.Action):
    """Joins the values of a repeated option with commas."""

    def __call__(self, _parser: Any, namespace: Any, text: Any, _flag: Any = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, text if earlier is None else f"{earlier},{text}")


class SampleReads(argparse.Action):
    """Gathers each `NAME=FILE[,FILE]` into a dictionary of lists."""

    def __call__(self, _parser: Any, namespace: Any, text: Any, _flag: Any = None) -> None:
        name, _, listed = text.partition("=")
        files = [listed] if os.path.exists(listed) else listed.split(",")
        if not name or not all(files):
            raise argparse.ArgumentError(self, f"{text!r} is not NAME=FILE[,FILE]")
        samples = getattr(namespace, self.dest)
        files = samples.get(name, []) + [os.path.expanduser(file) for file in files]
        setattr(namespace, self.dest, samples | {name: files})


def add_common_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of every command."""
    group = parser.add_argument_group("general")
    group.add_argument(
        "-t",
        "--threads",
        type=at_least(1),
        metavar="N",
        help="threads to use (default: one for each usable core, at most 8)",
    )
    group.add_argument("-q", "--quiet", action="store_true", help="no summary or progress")
    group.add_argument("--strict", action="store_true", help="make warnings errors")


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    """Add GRAPH, and the options for reading it."""
    parser.add_argument(
        "graph",
        metavar="GRAPH",
        help="a graph file, a SPAdes or Velvet output folder, or - for standard input",
    )
    parser.add_argument(
        "--overlap",
        type=at_least(0),
        metavar="BP",
        help="the overlap of the links in FASTG or unitig FASTA (default: from the sequences)",
    )
    parser.add_argument(
        "--depths",
        action=CommaList,
        metavar="FILE[,FILE]",
        help="reads, GAF, or a table of segments' names and depths, in place of the graph's "
        "own depths",
    )


def add_sequences_option(parser: argparse.ArgumentParser) -> None:
    """Add `--sequences`."""
    parser.add_argument(
        "--sequences",
        metavar="FASTA",
        help="the segments' sequences, for a graph that keeps them apart, as ABySS does",
    )


def add_reads_option(parser: argparse.ArgumentParser, purpose: str) -> None:
    """Add `--reads`."""
    parser.add_argument(
        "--reads",
        action=SampleReads,
        default={},
        metavar="NAME=FILE[,FILE]",
        help=f"{purpose} (repeatable)",
    )


def add_memory_options(parser: argparse.ArgumentParser) -> None:
    """Add `--memory` and `--tmp-dir`."""
    parser.add_argument(
        "--memory",
        metavar="SIZE",
        help="stay within this much memory, like 500M or 4G (default: what the machine has)",
    )
    parser.add_argument(
        "--tmp-dir",
        metavar="DIR",
        help="where k-mers wait that do not fit in memory (default: TMPDIR, or /tmp)",
    )
