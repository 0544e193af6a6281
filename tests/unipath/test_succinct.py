"""The succinct graph answers as a dictionary does."""

import random

import pytest
from hypothesis import assume, given, settings
from naive_unipath import DeBruijn, as_fasta, read_sets, solid_edges
from support import random_bases

from gfatools_sb.unipath.budget import Budget
from gfatools_sb.unipath.count import count_kmers
from gfatools_sb.unipath.edges import Edges, Layout
from gfatools_sb.unipath.reads import Reads
from gfatools_sb.unipath.spill import Scratch
from gfatools_sb.unipath.succinct import succinct_graph


def succinct(reads, k, d=1, both_strands=True):
    budget, scratch = Budget("128M"), Scratch(None)
    with Edges(Layout(k, both_strands), 1 << 24, scratch) as edges:
        count_kmers(Reads([as_fasta(reads)]).batches(k), d, edges, budget, scratch)
        return succinct_graph(edges, budget, scratch)


def check_operations(reads, k, d, both_strands):
    edges = solid_edges(reads, k, d, both_strands)
    naive, built = DeBruijn(edges, both_strands), succinct(reads, k, d, both_strands)
    graph = built.graph
    nodes = {graph.spell(node): node for node in graph.nodes()}
    assert list(nodes) == sorted(naive.nodes, key=lambda bases: bases[::-1])
    assert sorted(filter(None, built.counts.small)) == sorted(edges.values())
    for bases, node in nodes.items():
        assert graph.outdeg(node) == len(naive.leaving[bases])
        assert graph.indeg(node) == len(naive.entering[bases])
        assert graph.ends_unipaths(node) == naive.ends_unipaths(bases)
        for code, base in enumerate("ACGT"):
            after = nodes[bases[1:] + base] if bases + base in edges else -1
            before = nodes[base + bases[:-1]] if base + bases in edges else -1
            assert (graph.outgoing(node, code), graph.incoming(node, code)) == (after, before)


@settings(max_examples=60)
@given(read_sets())
def test_the_four_operations_and_b_agree_with_a_dictionary(case):
    assume(solid_edges(*case))
    check_operations(*case)


def test_rank_and_select_hold_across_superblocks():
    check_operations([random_bases(random.Random(0), 45_000)], 9, 1, True)


def test_select_finds_a_base_that_is_rare():
    generator = random.Random(1)
    read = "".join(generator.choices("ACGT", weights=[500, 500, 1, 1], k=20_000))
    check_operations([read], 21, 1, False)


def test_a_genome_takes_under_five_bits_an_edge():
    built = succinct([random_bases(random.Random(2), 100_000)], 27)
    assert 4 < built.graph.n_bits / built.n_edges < 4.5


def test_the_bits_of_dummy_edges_are_counted():
    generator = random.Random(3)
    built = succinct([random_bases(generator, 27) for _ in range(500)], 27)
    assert built.n_edges == 1000
    assert built.graph.n_bits > 4 * built.graph.n_rows > 4 * 20 * 1000


def test_a_row_that_is_no_node_is_refused():
    graph = succinct(["GATTACA"], 5).graph
    for row in (-1, graph.n_rows):
        with pytest.raises(IndexError):
            graph.outdeg(row)
