"""The evidence: each bubble's alleles, their reads in each sample, and reads that span two."""

import io
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

import gfatools_sb as sb
from gfatools_sb.errors import quoted, warn

Array: TypeAlias = np.ndarray[Any, Any]
Spans: TypeAlias = dict[int, dict[tuple[int, int], Array]]
"""For a vertex between two bubbles, and the vertices before and after it: the reads by sample."""

# Between bubbles that lie at random, 0.4% of the gaps are this many times the median.
LONG_END_RATIO = 8


class Site(NamedTuple):
    """A bubble that is nested in no other."""

    chain: str
    cause: str
    walks: list[Array]
    """Each allele's vertices from entrance to exit, along the chain. The deepest is first."""
    counts: Array
    """Reads by sample and allele."""
    inner: set[int]
    """The entrances of the bubbles nested in its deepest allele. Those are not phased."""
    coverage: float = 1
    """The depth of an unusually long entrance or exit, over the usual depth of those."""


class Evidence(NamedTuple):
    """The sites in the order of their chains."""

    graph: sb.Graph
    sites: list[Site]
    spans: Spans
    has_reads: bool
    """Whether any read of any sample lies in the graph."""


def evidence_of(graph: sb.Graph, reads: Mapping[str, Any]) -> Evidence:
    """Count each sample's reads. With no reads, the graph's depths are one sample."""
    graph = graph.with_paths({})  # else `variants` would take its paths for samples
    bubbles = sb.find_superbubbles(graph, consensus=io.BytesIO(), annotators="cause")
    spans: Spans = defaultdict(lambda: defaultdict(lambda: np.zeros(len(reads))))
    tables = [sb.variants(bubbles)] if len(bubbles) and not reads else []
    has_reads = False
    for sample, (name, files) in enumerate(reads.items()):
        walks = files if isinstance(files, sb.Walks) else sb.align(graph, files)
        has_reads |= bool(len(walks))
        if not len(walks):
            text = f"sample {quoted(name)} has no reads that lie in the graph"
            warn(text)
        graph = walks.graph  # it remembers the files, so that no output replaces one
        if len(bubbles):
            tables.append(sb.variants(bubbles, reads={name: walks}))
            for before, middle, after, count in _triples(walks[walks["mapq"] > 0]):
                spans[middle][before, after][sample] += count
                spans[middle ^ 1][after ^ 1, before ^ 1][sample] += count
    if not tables:
        return Evidence(graph, [], spans, has_reads)

    causes = dict(zip(bubbles["name"], bubbles["cause"], strict=True))
    depths = np.nan_to_num(np.concatenate([table.depths for table in tables], axis=1))
    sites: list[Site] = []
    inner = {row.walks[0][0] for row in tables[0] if row.level and causes[row.bubble] != "error"}
    for row, counts in zip(tables[0], depths, strict=True):
        if not row.level:
            alleles = row.walks
            order = np.argsort(-counts[:, : len(alleles)].sum(axis=0), kind="stable")
            own = inner.intersection(alleles[0][1:-1].tolist())
            ordered = [alleles[at] for at in order]
            sites.append(Site(row.chrom, causes[row.bubble], ordered, counts[:, order], own))
    return Evidence(graph, _with_coverage(graph, sites), spans, has_reads)


def _with_coverage(graph: sb.Graph, sites: list[Site]) -> list[Site]:
    """Note the signs that a site is an error within sequence that only some strains have.

    Such sequence has no true bubbles, so it is long, and it lacks the other strains' depth.
    """
    ends = np.array([site.walks[0][[0, -1]] >> 1 for site in sites], dtype=int).reshape(-1, 2)
    lengths, depths = graph.lengths[ends], np.nan_to_num(graph.depths[ends])
    if not len(sites) or not (usual := np.median(depths)):
        return sites
    is_long = lengths > LONG_END_RATIO * np.median(lengths)
    coverages = np.where(is_long, depths / usual, 1).min(axis=1)
    return [site._replace(coverage=x) for site, x in zip(sites, coverages, strict=True)]


def _triples(walks: sb.Walks) -> list[list[int]]:
    """Return each run of three vertices that reads take, with the number of those reads."""
    vertices, offsets = walks.vertices
    owners = np.arange(len(walks)).repeat(np.diff(offsets))
    at = np.flatnonzero(owners[:-2] == owners[2:])
    runs = np.column_stack([vertices[at], vertices[at + 1], vertices[at + 2]])
    triples, counts = np.unique(runs, axis=0, return_counts=True)
    rows: list[list[int]] = np.column_stack([triples, counts]).tolist()
    return rows
