"""Each GAF line is true of the walk that it names, and the aligner finds what the graph holds."""

import itertools
import random
import re

import pytest
from sequence_graphs import unitigs
from support import random_bases, reverse_complement, written

import gfatools_sb as sb


def random_graph(rng, kind):
    """Return a graph with cycles, its sequences by oriented name, and its overlaps by link."""
    if kind == "de Bruijn":
        unit, k = random_bases(rng, 30), rng.choice([7, 15, 21])
        genome = "".join(random_bases(rng, 60) + unit for _ in range(4))
        found, arcs = unitigs([genome, mutated(rng, genome, 0.03)], k)
        arcs = dict.fromkeys(arcs, k - 1)
    else:
        found = [random_bases(rng, rng.choice([0, 1, 1, 2, 5, 20, 60])) for _ in range(25)] + ["AC"]
        pairs = {(rng.randrange(52), rng.randrange(52)) for _ in range(45)}
        arcs = {}
        for v, w in sorted(pairs):  # an inexact overlap is any that both segments have room for
            room = min(len(found[v >> 1]), len(found[w >> 1])) // 3 if kind == "inexact" else 0
            arcs[v, w] = arcs[w ^ 1, v ^ 1] = rng.randint(0, room)
    links = [
        (f"s{v >> 1}", "+-"[v & 1], f"s{w >> 1}", "+-"[w & 1], n) for (v, w), n in arcs.items()
    ]
    graph = sb.Graph.from_links({f"s{i}": bases for i, bases in enumerate(found)}, links)
    return graph, [x for bases in found for x in (bases, reverse_complement(bases))], arcs


def spelled(strands, arcs, walk):
    later = (strands[w][arcs[v, w] :] for v, w in itertools.pairwise(walk))
    return strands[walk[0]] + "".join(later)


def mutated(rng, bases, rate):
    choices = ["", "A", "C", "G", "T", "AC", "GT"]
    return "".join(rng.choice(choices) if rng.random() < rate else base for base in bases)


def lines(graph, queries, **options):
    text = written(sb.align(graph, queries, **options), "gaf").decode()
    return [line.split("\t") for line in text.splitlines()]


@pytest.mark.parametrize("kind", ["blunt", "inexact", "de Bruijn"])
def test_each_line_is_true_of_the_walk_that_it_spells(kind):
    n_exact = n_whole = 0
    for seed in range(40):
        rng = random.Random(seed)
        (graph, strands, arcs), queries = random_graph(rng, kind), {}
        for number in range(20):
            walk = [rng.randrange(len(strands))]
            while len(walk) < 25 and (ways := [w for v, w in arcs if v == walk[-1]]):
                walk.append(rng.choice(ways))
            bases = spelled(strands, arcs, walk)[rng.randrange(10) :][: rng.randint(40, 300)]
            queries[f"q{number}"] = mutated(rng, bases, 0.05 * (number % 2)) or "A"
        whole = set()
        for name, *fields in lines(graph, queries, all=bool(seed % 2)):
            size, start, end, path_size, at, stop, matches, block = (
                int(fields[i]) for i in (0, 1, 2, 5, 6, 7, 8, 9)
            )
            tags = {tag[:2]: tag[5:] for tag in fields[11:]}
            walk = [2 * int(n) + (x == "<") for x, n in re.findall(r"([<>])s(\d+)", fields[4])]
            query, path, counts = (
                queries[name],
                spelled(strands, arcs, walk),
                dict.fromkeys("=XID", 0),
            )
            assert (size, fields[3], path_size) == (len(query), "+", len(path))
            assert len(walk) == 1 or at < len(strands[walk[0]]) - arcs[walk[0], walk[1]]
            assert len(walk) == 1 or stop > len(spelled(strands, arcs, walk[:-1]))
            for n, letter in re.findall(r"(\d+)(\D)", tags["cg"]):
                for _ in range(int(n)):
                    assert letter in "ID" or (query[start] == path[at]) == (letter == "=")
                    start, at = start + (letter != "D"), at + (letter != "I")
                    counts[letter] += 1
            assert (start, at, matches, block) == (end, stop, counts["="], sum(counts.values()))
            assert int(tags["NM"]) == block - matches <= 0.2 * block + 1e-9
            whole |= {name} if matches == size else set()
        exact = {name for name in list(queries)[::2] if len(queries[name]) >= 30}
        n_exact, n_whole = n_exact + len(exact), n_whole + len(exact & whole)
    assert n_exact > 150 and n_whole >= (0.9 if kind == "inexact" else 1) * n_exact


RNG = random.Random(0)
LEFT, RIGHT, GENE = (random_bases(RNG, 600) for _ in range(3))


def bubble(*alleles):
    segments = {"s": LEFT, "t": RIGHT} | {f"a{i}": bases for i, bases in enumerate(alleles)}
    links = [x for i in range(len(alleles)) for x in (("s", f"a{i}"), (f"a{i}", "t"))]
    return sb.Graph.from_links(segments, [(v, "+", w, "+", 0) for v, w in links])


def test_mapping_quality_is_0_only_where_another_walk_is_as_good():
    def quality(graph, query):
        (row,) = sb.align(graph, {"q": query})
        return row.mapq

    snp, misread = bubble("A", "C"), "N" + RIGHT[1:50]
    assert quality(snp, LEFT[-50:] + "A" + RIGHT[:50]) == 60
    assert quality(snp, LEFT[-50:] + "A" + misread) == 60
    assert quality(snp, LEFT[-50:] + "G" + RIGHT[:50]) == 0
    assert quality(bubble("TTTA", "TTTC"), LEFT[-50:] + "TT") == 0
    assert quality(sb.Graph.from_links({"a": LEFT + GENE, "b": GENE + RIGHT}, []), GENE) == 0
    near = GENE[:300] + "N" + GENE[301:]
    assert 0 < quality(sb.Graph.from_links({"a": GENE, "b": near}, []), GENE) < 60


def test_the_best_copy_wins_even_if_the_first_seeds_are_of_another():
    other = mutated(random.Random(1), GENE, 0.1)
    graph = sb.Graph.from_links({"gene": GENE, "other": other}, [])
    assert sb.align(graph, {"q": other[:60] + GENE[60:]})["path"].tolist() == [">gene"]
    assert sb.align(graph, {"q": GENE}, all=True)["path"].tolist() == [">gene", ">other"]
    assert len(sb.align(graph, {"q": GENE}, all=True, min_identity=0.97)) == 1


def test_a_query_comes_in_pieces_where_the_graph_does_not_join_them():
    graph = sb.Graph.from_links({"a": LEFT, "b": RIGHT}, [])
    walks = sb.align(graph, {"q": RIGHT + GENE + reverse_complement(LEFT), "none": GENE})
    assert walks["path"].tolist() == [">b", "<a"]
    assert walks["query_start"].tolist() == [0, 1200]


def test_an_indel_of_dozens_of_bases_and_an_edit_at_the_end_stay_in_one_line():
    graph = sb.Graph.from_links({"a": LEFT + GENE + RIGHT}, [])
    (row,) = sb.align(graph, {"q": "NN" + LEFT[2:] + GENE[50:] + RIGHT})
    assert (row.query_start, row.query_end, row.NM) == (0, 1750, 52)


def test_random_sequence_has_no_line_and_a_primer_has_one():
    graph = sb.Graph.from_links({"a": random_bases(RNG, 300_000)}, [])
    assert len(sb.align(graph, {f"q{i}": random_bases(RNG, 5000) for i in range(40)})) == 0
    assert len(sb.align(bubble("A", "C"), {"primer": LEFT[100:120]})) == 1


def test_lower_case_rna_and_iupac_codes_are_read():
    (row,) = sb.align(bubble("A"), {"q": LEFT[:50].lower() + "R" + LEFT[51:99].replace("T", "U")})
    assert row.cg == "50=1X48="


def test_a_long_divergent_query_is_one_line():
    genome = random_bases(RNG, 120_000)
    (row,) = sb.align(sb.Graph.from_links({"a": genome}, []), {"q": mutated(RNG, genome, 0.1)})
    assert row.path_end - row.path_start > 119_900


def test_a_query_in_a_very_common_repeat_is_placed_with_no_confidence():
    graph = sb.Graph.from_links({f"s{i}": GENE[:100] for i in range(200)}, [])
    (row,) = sb.align(graph, {"q": GENE[:100]})
    assert (row.matches, row.mapq) == (100, 0)


def test_both_sides_of_a_replacement_of_equal_length_are_found():
    rng = random.Random(1)
    left, right = random_bases(rng, 130), random_bases(rng, 130)
    graph = sb.Graph.from_links({"s": left + "A" * 90 + right}, [])
    walks = sb.align(graph, {"q": left + "C" * 90 + right})
    assert [(x.query_start, x.query_end) for x in walks] == [(0, 130), (220, 350)]
