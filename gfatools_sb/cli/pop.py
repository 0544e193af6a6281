"""Collapse bubbles to their best-covered path, and merge the unbranched runs that are left.

With no option, only the bubbles whose cause is "error" are popped. Filters take the place of that
choice: "--type simple" pops all simple bubbles, and "--type simple --cause error" fewer.
"""

import argparse

import numpy as np

from gfatools_sb.api.edits import pop
from gfatools_sb.cli import detection, filters
from gfatools_sb.cli.display import Row
from gfatools_sb.cli.options import (
    add_graph_arguments,
    add_output_option,
    add_sequences_option,
    add_to_option,
)
from gfatools_sb.cli.reading import open_outputs, read_with_sequences
from gfatools_sb.errors import counted, located, quoted, warn
from gfatools_sb.graph.derived import Lineage, removals_of
from gfatools_sb.graph.store import Graph
from gfatools_sb.reference.named import reference_paths
from gfatools_sb.writers.edited.text import Losses
from gfatools_sb.writers.graph import default_version, write_graph
from gfatools_sb.writers.removed import write_removed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    add_output_option(parser)
    add_to_option(parser)
    parser.add_argument(
        "--all",
        action="store_true",
        help="pop every bubble but hairpins and tangles (default: only errors)",
    )
    parser.add_argument("--no-merge", action="store_true", help="leave unbranched runs unmerged")
    parser.add_argument("--removed", metavar="FILE", help="write a table of what was removed here")
    add_sequences_option(parser)
    filters.add_filter_options(parser)
    detection.add_detection_options(parser)


def run(args: argparse.Namespace) -> None:
    """Detect, choose, pop and write."""
    if not args.all and not filters.filter_of(args).is_set():
        args.cause = ["error"]
    wanted = filters.filter_of(args)

    tables = [] if args.removed is None else [args.removed]
    with open_outputs(args, *tables, is_graph=args.to != "fasta") as (out, *table_outs):
        bubbles = detection.find_bubbles(read_with_sequences(args), args)
        chosen, name = wanted.apply(bubbles), bubbles.graph.origin.name
        if wanted.causes and len(bubbles) and not (bubbles["best_depth"] > 0).any():
            cause = "no bubble has depths to tell its cause by; choose with --all, --type or a size"
            warn(located(name, None, cause))
        popped = pop(chosen, merge=not args.no_merge)
        losses = write_graph(popped, out, args.to or default_version(popped, args.output))
        if args.ref and (losses.rerouted or losses.dropped):
            references = {path.name for path in reference_paths(bubbles.graph, args.ref)}
            if changed := [path for path in losses.rerouted + losses.dropped if path in references]:
                example = f"{counted(len(changed), 'reference path')}, such as {quoted(changed[0])}"
                warn(located(name, None, f"popping changes the sequence of {example}"))
        for table_out in table_outs:
            write_removed(removals_of(popped), losses.dropped, table_out)
    rows = _rows(popped, losses)
    if args.to == "fasta":
        rows.append(("written as", "FASTA, which holds no links or paths"))
    detection.summarise(bubbles, args, *rows, edited=popped)


def _rows(popped: Graph, losses: Losses) -> list[Row]:
    removals, lineage = removals_of(popped), Lineage.of(popped)
    n_segments, n_tips = np.bincount(removals.kind_of, minlength=2).tolist()
    n_popped, n_hairpins = (int(removals.figures[key]) for key in ("popped", "hairpins"))
    runs = lineage.parts.sizes()[lineage.merged]
    hairpins = _listed((n_hairpins, "hairpin", " left"))
    rows = {
        "popped": counted(n_popped, "bubble") + (f" ({hairpins})" if hairpins else ""),
        "removed": _listed(
            (n_segments, "segment", ""),
            (n_tips, "tip segment", ""),
            (len(removals.links[0]), "bare link", ""),
            (losses.n_records, "other record", ""),
        ),
        "merged": _listed((runs.sum(), "segment", f" into {len(runs):,}")),
    }
    return [row for row in rows.items() if row[1]] + path_rows(losses)


def path_rows(losses: Losses) -> list[Row]:
    """Return the row of a summary that tells what an edit did to paths, if it did anything."""
    changes = _listed(
        (len(losses.rerouted), "path", " rerouted (sequence changed)"),
        (losses.n_lengthened, "path", " lengthened to whole merged segments"),
        (len(losses.dropped), "path", " dropped"),
    )
    return [("paths", changes)] if changes else []


def _listed(*parts: tuple[int, str, str]) -> str:
    return ", ".join(f"{counted(count, noun)}{rest}" for count, noun, rest in parts if count)
