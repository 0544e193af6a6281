"""Give gfapy's strict verdict on a GFA file. The other commands accept far more than it does."""

import argparse

from gfatools_sb.cli.options import add_output_option
from gfatools_sb.cli.reading import open_graph, open_report
from gfatools_sb.errors import counted, located, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument(
        "graph", metavar="GRAPH", help="a GFA file, a SPAdes folder, or - for standard input"
    )
    add_output_option(parser)


def run(args: argparse.Namespace) -> None:
    """List the objections, one line for each kind, and fail if there are any."""
    from gfatools_sb.readers.strict import objections

    with open_report(args) as (out,):
        source = open_graph(args, again=False)
        version, found = objections(source)
        lines = [] if found else [f"{source.name}: valid {version}"]
        for line, text, n_lines in found:
            more = f" (and {counted(n_lines - 1, 'more line')} like it)" if n_lines > 1 else ""
            lines.append(located(source.name, line, text + more))
        out.write("".join(f"{printable(line)}\n" for line in lines).encode())
    if found:
        line, text, _ = found[0]
        raise source.error(line, f"not valid {version} by gfapy's strict reading: {text}")
