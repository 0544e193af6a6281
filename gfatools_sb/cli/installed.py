"""A command that a plugin provides, in the frame that every command has."""

import argparse
import os
from typing import Any

import gfatools_sb as sb
from gfatools_sb import plugins
from gfatools_sb.cli import frame
from gfatools_sb.cli.options import add_graph_arguments, add_sequences_option, declare
from gfatools_sb.errors import counted

ALL_FORMATS = tuple(dict.fromkeys((*frame.OF_GRAPHS, *frame.OF_BUBBLES, *frame.OF_WALKS)))


class Installed:
    """Stands where a built-in command has its module."""

    def __init__(self, name: str, plugin: Any) -> None:
        self._name, self._plugin = name, plugin
        self.__doc__ = str(getattr(plugin, "help", "")).replace("%", "%%")

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        """Add the arguments that all such commands have."""
        add_graph_arguments(parser)
        frame.add_output_arguments(parser, ALL_FORMATS, default="that of the result's type")
        add_sequences_option(parser)

    def add_plugin_arguments(self, parser: argparse.ArgumentParser, _argv: object) -> None:
        """Add the plugin's own."""
        with plugins.answerable("commands", self._name):
            self._options = declare(parser, self._name, self._plugin)

    def run(self, args: argparse.Namespace) -> None:
        """Read, run the plugin, and write what it returns."""
        # A format that no result can have is refused before the work.
        frame.format_of(argparse.Namespace(**vars(args)), ALL_FORMATS)
        options = {name: x for name in self._options if (x := getattr(args, name)) is not None}
        values = (
            x for given in options.values() for x in (given if type(given) is list else [given])
        )
        files = [x for x in values if isinstance(x, str) and os.path.isfile(x)]
        graph = frame.read(args)
        with plugins.answerable("commands", self._name):
            result = self._plugin.run(graph, **options)
            formats = frame.formats_of(result)
        frame.protect(*(file for file in files if file != args.graph))
        with frame.opened(args, formats) as (out,):
            sb.write(result, out, format=args.format)
        is_graph = isinstance(result, sb.Graph)
        size = counted(result.n_segments, "segment") if is_graph else counted(len(result), "row")
        frame.summarise(args, graph, ("written", size))
