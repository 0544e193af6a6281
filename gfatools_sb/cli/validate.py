"""Give gfapy's strict verdict on a GFA file. The other commands accept far more than it does."""

import argparse

from gfatools_sb.cli import frame
from gfatools_sb.errors import counted, located, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument(
        "graph", metavar="GRAPH", help="a GFA file, a SPAdes folder, or - for standard input"
    )
    frame.add_output_arguments(parser, ["text"])


def run(args: argparse.Namespace) -> None:
    """List the objections, one line for each kind, and fail if there are any."""
    from gfatools_sb.readers.source import Source
    from gfatools_sb.readers.strict import objections

    with frame.opened(args, ["text"]) as (out,):
        source = Source(frame.graph_path(args), keep=False, role="graph")
        version, found = objections(source)
        lines = [] if found else [f"{source.name}: valid {version}"]
        for line, text, n_lines in found:
            more = f" (and {counted(n_lines - 1, 'more line')} like it)" if n_lines > 1 else ""
            lines.append(located(source.name, line, text + more))
        out.write("".join(f"{printable(line)}\n" for line in lines).encode())
    if found:
        line, text, _ = found[0]
        raise source.error(line, f"not valid {version} by gfapy's strict reading: {text}")
