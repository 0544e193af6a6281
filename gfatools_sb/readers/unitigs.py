"""Unitig FASTA as BCALM writes it: a record for each segment, with the links of both strands.

>1 LN:i:90 KC:i:210 km:f:3.5 L:+:2:+ L:-:3:-
"""

import re

from gfatools_sb.errors import located, warn
from gfatools_sb.graph.store import Graph
from gfatools_sb.readers._headers import UnitigHeaders
from gfatools_sb.readers.fasta_graph import OPENING, read_fasta_graph
from gfatools_sb.readers.source import Source

# LN alone proves nothing: polishers put it on contigs.
KMER_TAG = re.compile(OPENING + rb"[^\n]*[ \t](?:KC:i|km:f|ka:f|ab:Z):")
LINK = re.compile(rb"L:[+-]:[^\s:]\S{0,10000}:[+-]")
NO_LINKS = (
    "the unitigs have no links, so there can be no bubbles. "
    "GGCAT writes links only with -e; or run `gfatools-sb build -d 1` on this file, with its k"
)


def recognises(head: bytes) -> bool:
    """Tell whether the text is FASTA with a k-mer count in its first header, or a link in any."""
    return bool(KMER_TAG.match(head) or (re.match(OPENING, head) and LINK.search(head)))


def read(source: Source) -> Graph:
    """Read the graph."""
    graph = read_fasta_graph(source, "unitig FASTA", UnitigHeaders)
    if graph.n_segments > 1 and not graph.n_links:
        warn(located(source.name, None, NO_LINKS))
    return graph
