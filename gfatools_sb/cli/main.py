"""Choose the command, run it, and turn every way it can end into a message and a status."""

import argparse
import atexit
import gc
import os
import re
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from types import FrameType
from typing import Any, NoReturn, cast

from gfatools_sb import plugins, progress
from gfatools_sb.cli import commands, display
from gfatools_sb.errors import Error, InputWarning, ReaderGone, UsageError, printable
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.version import __version__


class Stopped(BaseException):
    """A signal asked us to stop. As an exception, it lets unfinished outputs be removed."""


class _Parser(argparse.ArgumentParser):
    """A parser whose help ends with lines that are not wrapped."""

    ending = ""

    def format_help(self) -> str:
        # `selection` declares IDs as needed, and then lets them be left out.
        text = re.sub(r"\bID\s+\[ID\s+\.\.\.\]", "[ID ...]", super().format_help())
        return f"{text}\n{self.ending}\n"

    def error(self, message: str) -> NoReturn:
        # A complaint quotes arguments, which may be file names with control characters.
        super().error(printable(message))


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if argv is None:
        _start_and_end_quickly()
    try:
        with _stopping_on_signals():
            _run(_parse(sys.argv[1:] if argv is None else argv))
    except (Error, InputWarning) as error:
        display.problem("error", str(error))
        _drop_unwritable_output()
        return 2 if isinstance(error, UsageError) else 1
    except MemoryError:
        display.problem("error", "out of memory")
        return 1
    except BrokenPipeError as error:
        _drop_unwritable_output()
        return 0 if isinstance(error, ReaderGone) else 128 + signal.SIGPIPE
    except Stopped as stop:
        return 128 + int(stop.args[0])
    return 0


def _start_and_end_quickly() -> None:
    # We do no linear algebra, and OpenBLAS would start a spinning thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and the last collection would free only those.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Once glibc has freed a block this large it reuses smaller ones, and does not map each afresh.
    bytes(4 << 20)


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    return _parser(argv).parse_args(argv)


def _parser(argv: Sequence[str] | None) -> argparse.ArgumentParser:
    """Return a parser with the arguments of the command that `argv` names, or with those of all."""
    description = "Find the bubbles of an assembly graph, clean it, and write its variants."
    parser = _Parser(prog="gfatools-sb", description=description)
    parser.add_argument("--version", action="version", version=f"gfatools-sb {__version__}")
    parser.add_argument(
        "--completion",
        action=_Completion,
        choices=("bash", "zsh"),
        help="print a completion script",
    )
    chosen = argv[0] if argv else None
    installed = {} if chosen in (*commands.COMMANDS, "--version") else _installed()
    purposes = {name: str(own.__doc__) for name, own in installed.items()}
    parser.ending = commands.overview(purposes)
    purposes |= {name: own.purpose for name, own in commands.COMMANDS.items()}
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True, help="one of those below")
    for name in (*commands.COMMANDS, *installed):
        # An abbreviated flag would stop working when a later release adds a similar one.
        listed: dict[str, Any] = {"help": purposes[name]} if argv is None else {}
        command = subparsers.add_parser(name, allow_abbrev=False, **listed)
        if argv is None or name == chosen:
            from gfatools_sb.cli.options import add_common_options

            module = installed.get(name) or import_module(f"gfatools_sb.cli.{name}")
            command.description, command.ending = module.__doc__, commands.example(name)
            module.add_arguments(command)
            add_common_options(command)
            if hasattr(module, "add_plugin_arguments"):
                module.add_plugin_arguments(command, argv[1:] if argv else ["--help"])
            command.set_defaults(run=module.run)
    return parser


def _installed() -> dict[str, Any]:
    """Return the commands of plugins. A built-in command comes before one of the same name."""
    found: dict[str, Any] = {}
    for entry in plugins.entries("commands"):
        from gfatools_sb.cli.installed import Installed

        with warnings.catch_warnings(record=True) as problems:
            plugin = None if entry.name in (*commands.COMMANDS, *found) else entry.load()
        for problem in problems:
            display.problem("warning", str(problem.message))
        if plugin is not None:
            found[entry.name] = Installed(entry.name, plugin)
    return found


class _Completion(argparse.Action):
    def __call__(self, parser: Any, _namespace: Any, shell: Any, _flag: Any = None) -> None:
        import shtab

        whole = _parser(None)
        for command in cast(Any, whole._actions[-1].choices).values():
            for action in command._actions:
                if action.metavar in (
                    "FILE",
                    "FILE[,FILE]",
                    "FASTA",
                    "GRAPH",
                    "READS",
                    "SEQUENCES",
                ):
                    action.complete = shtab.FILE
        print(shtab.complete(whole, shell))
        parser.exit()


def _run(args: argparse.Namespace) -> None:
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("error" if args.strict else "default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: display.problem("warning", str(message))
        stack.enter_context(using_threads(args.threads))
        stack.enter_context(recording())
        args.told = stack.enter_context(progress.collecting())
        if not args.quiet and display.on_terminal():
            from gfatools_sb.cli.bars import progress_bars

            stack.enter_context(progress.listening(stack.enter_context(progress_bars())))
        args.run(args)


@contextmanager
def _stopping_on_signals() -> Iterator[None]:
    def stop(number: int, _frame: FrameType | None) -> None:
        if not isinstance(sys.exception(), Stopped):  # a second must not cut the clean-up short
            raise Stopped(number)

    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = {n: signal.getsignal(n) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    for number in before:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _drop_unwritable_output() -> None:
    """Keep Python from failing again, aloud, when it flushes standard output at exit."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
