"""Any graph as GFA1 or GFA2."""

from collections.abc import Iterator

from gfatools_sb.gfa.records import GfaRecords
from gfatools_sb.graph.origin import GfaText
from gfatools_sb.graph.store import Graph
from gfatools_sb.text.rows import each
from gfatools_sb.writers.convert.to_gfa1 import ToGfa1
from gfatools_sb.writers.convert.to_gfa2 import ToGfa2
from gfatools_sb.writers.convert.translator import cigars, end_fields, put


def in_version(graph: Graph, text: GfaText, version: int) -> Iterator[bytes]:
    """Yield the graph's text in that version of GFA, and warn of what the version cannot hold."""
    if version == text.version and not text.is_mixed:
        return text.blocks()
    return (ToGfa1 if version == 1 else ToGfa2)(graph, text).blocks()


def with_cigars(graph: Graph, text: bytes) -> bytes:
    """Return lines of the graph with the overlap of each L line as a CIGAR or `*`."""
    block = GfaRecords(graph, graph.origin.name, text, 1, 0)
    links = block.pairs(b"L")
    rest = [each(cigars(block, links), b"\t"), each(block.after(links.lines, links.tags))]
    put(block, links.lines, [b"L", *end_fields(block, links, b"\t"), *rest])
    return block.result()
