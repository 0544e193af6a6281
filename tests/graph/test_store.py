"""What a script can ask of a Graph."""

import json
import multiprocessing
import pickle

import pytest
from naive_gfa import tabbed
from support import FIXTURES, read_text, run, written

import gfatools_sb as sb

TEXT = tabbed("""
    S a GATTAC | S b CCGTA | S c GGT | L a + b - 3M | L b - c + 2M
    P p a+,b-,c+ * | W h 1 chr 0 6 >a | W h 1 chr 10 13 <c | P lost a+,x+ *""")


def test_names_are_looked_up_and_sliced():
    graph = read_text(TEXT)
    assert (graph.index("c"), graph.names[:2], graph.names[::-2]) == (2, ["a", "b"], ["c", "a"])
    with pytest.raises(KeyError):
        graph.index("x")


def test_links_and_neighbours():
    graph = read_text(TEXT)
    assert [column.tolist() for column in graph.links] == [[0, 3], [3, 4], [3, 2]]
    assert graph.links.overlap.tolist() == graph.links["overlap"].tolist() == [3, 2]
    assert (graph.predecessors(3).tolist(), graph.successors(3).tolist()) == ([0], [4])


@pytest.mark.parametrize("vertex", [-1, 6, 2**40])
def test_a_vertex_out_of_range_is_an_index_error(vertex):
    graph = read_text(TEXT)
    for ask in (graph.successors, graph.predecessors, lambda v: graph.spell([0, v])):
        with pytest.raises(IndexError):
            ask(vertex)


def test_paths_are_arrays_of_vertices_that_can_be_spelled():
    graph = read_text(TEXT)
    expected = {"p": [0, 3, 4], "h#1#chr": [0], "h#1#chr:10-13": [5], "lost": [0, -1]}
    assert {name: steps.tolist() for name, steps in graph.paths.items()} == expected
    assert {name: graph.paths[name].tolist() for name in graph.paths} == expected
    assert graph.paths["p"].itemsize == 4
    assert (graph.spell(graph.paths["p"]), graph.spell([])) == ("GATTACGGT", "")


def test_paths_given_with_links_serve_as_a_reference_and_are_written():
    links = [(v, "+", w, "+", 0) for v, w in ("sa", "sb", "at", "bt")]
    segments = {"s": "GAT", "a": "C", "b": "GG", "t": "TA"}
    graph = sb.Graph.from_links(segments, links, paths={"chr": ["s+", ("a", "+"), 6]})
    bubbles = sb.find_superbubbles(graph, ref="chr")
    assert (bubbles[0].chrom, bubbles[0].start, bubbles[0].end) == ("chr", 3, 4)
    assert written(graph, "gfa").endswith(b"P\tchr\ts+,a+,t+\t*\n")
    assert written(sb.pop(bubbles), "fasta") == b">merged1\nGATCTA\n"
    with pytest.raises(sb.InputError, match="no oriented segment"):
        sb.Graph.from_links(segments, links, paths={"chr": ["x+"]})


def test_networkx_gets_both_strands():
    pytest.importorskip("networkx")
    digraph = read_text(TEXT).to_networkx()
    assert dict(digraph.edges)["b+", "a-"] == {"overlap": 3}
    assert (len(digraph), len(digraph.edges), digraph.nodes["c-"]["length"]) == (6, 4, 3)


@pytest.mark.parametrize("name", ["spades.gfa", "spades.fastg", "velvet.LastGraph"])
def test_graphs_and_bubbles_cross_to_another_process(name):
    with open(FIXTURES / name, "rb") as stream:
        graphs = [sb.read(FIXTURES / name), sb.read(stream)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.map(sb.find_superbubbles, graphs)
        popped = pool.map(sb.pop, found)
    here = sb.find_superbubbles(graphs[0])
    assert list(found[0]) == list(found[1]) == list(here)
    assert {written(graph, "gfa") for graph in popped} == {written(sb.pop(here), "gfa")}
    assert not pickle.loads(pickle.dumps(graphs[0], protocol=4)).lengths.flags.writeable


def test_stats_is_the_dictionary_of_the_command():
    figures = sb.stats(sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa")))
    assert figures == json.loads(run("stats", FIXTURES / "spades.gfa", "--json").stdout)
