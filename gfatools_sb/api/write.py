"""Write bubbles or a graph, whole or not at all."""

import os
import re
from typing import Any

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import InputError, UsageError
from gfatools_sb.graph.derived import Derived
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.source import Source
from gfatools_sb.writers.choose import format_of, write_format
from gfatools_sb.writers.output import Target, outputs

GFA_FORMATS = ("gfa", "gfa1", "gfa2")
# FASTA, FASTQ or SAM, BAM and CRAM.
START_OF_READS = re.compile(rb"\s*[>;@]|BAM\x01|CRAM")


def write(
    bubbles: Bubbles | Graph,
    target: Target,
    *,
    format: str | None = None,
    threads: int | None = None,
    **options: Any,
) -> None:
    """Write bubbles, or a graph, to a path, whole or not at all, or to an open file.

    The format is by default the one of the path's suffix, and for a graph else GFA. `options` are
    the format's own. Only GFA may replace the file that the graph was read from.
    """
    if not isinstance(bubbles, Bubbles | Graph):
        raise TypeError(f"expected Bubbles or a Graph, not {type(bubbles).__name__}")
    format = format or format_of(target) or ("gfa" if isinstance(bubbles, Graph) else None)
    if format is None:
        raise UsageError(f"the format of {target} cannot be told from its name; give format=")
    origin = _first_origin(bubbles.graph if isinstance(bubbles, Bubbles) else bubbles)
    if origin.kmer_counts is not None and format in GFA_FORMATS:
        refuse_to_replace_reads(target)
    source = origin.file.place if origin.file else None
    inputs = [] if source is None or format in GFA_FORMATS else [source]
    replaceable = None if inputs else source
    inputs += origin.read_files
    if isinstance(bubbles, Bubbles) and bubbles.reference and bubbles.reference.file:
        inputs.append(bubbles.reference.file)
    if format == "vcf" and options.get("reads"):
        from gfatools_sb.unipath.reads import files_of, read_batches

        inputs += [file for files in options["reads"].values() for file in files_of(files)]
        options["reads"] = read_batches(options["reads"])
    files = outputs(target, inputs=inputs, replaceable=replaceable)
    with using_threads(threads), files as (out,):
        if isinstance(bubbles, Bubbles):
            write_format(bubbles, out, format, **options)
        else:
            from gfatools_sb.writers.graph import default_version, write_graph

            format = default_version(bubbles, target) if format == "gfa" else format
            write_graph(bubbles, out, format, **options)


def refuse_to_replace_reads(target: Target) -> None:
    """Stop a graph from replacing reads, as it would when the shell expands `-o *.fq`."""
    if not isinstance(target, str | os.PathLike) or target == "-" or not os.path.isfile(target):
        return
    try:
        if not START_OF_READS.match(Source(target, keep=False).head):
            return
        holds = "holds reads"
    except InputError:
        holds = "cannot be read and may hold reads"
    raise UsageError(
        f"the output {os.fspath(target)} {holds}, which the graph would overwrite; "
        "name another file"
    )


def _first_origin(graph: Graph) -> Origin:
    """Return the origin of the graph as it was before any edit."""
    origin = graph.origin
    return origin.lineage.source.origin if isinstance(origin, Derived) else origin
