"""`build` gives the unipaths and links of the naive graph, and of BCALM."""

import gzip
import random
import re
import subprocess

import pytest
from hypothesis import assume, given, settings
from naive_unipath import DeBruijn, as_fasta, read_sets, solid_edges
from support import SHARED, needs, needs_shared, random_bases, reverse_complement

import gfatools_sb as sb
from gfatools_sb.unipath.builder import build_with_facts
from gfatools_sb.unipath.reads import Reads


def spelled(graph):
    """Return the sequence of each vertex."""
    return [strand for bases in graph.sequences for strand in (bases, reverse_complement(bases))]


def arcs(graph):
    return {(v, int(w)) for v in range(2 * graph.n_segments) for w in graph.successors(v)}


def check_unipaths(reads, k, d, both_strands):
    edges = solid_edges(reads, k, d, both_strands)
    built = build_with_facts(Reads([as_fasta(reads)]).batches, k, d, not both_strands, None, None)
    graph, bases = built.graph, spelled(built.graph)
    kmers = [[each[i : i + k] for i in range(len(each) - k + 1)] for each in bases]
    vertices = range(0, len(bases), 1 if both_strands else 2)
    assert {frozenset(kmers[v]) for v in vertices} == DeBruijn(edges, both_strands).unipaths()
    assert sum(map(len, kmers[::2])) == built.tally.n_solid
    assert built.tally.n_solid == len(
        {min(e, reverse_complement(e)) if both_strands else e for e in edges}
    )
    sums = [sum(edges[kmer] for kmer in each) for each in kmers[::2]]
    assert built.graph.origin.kmer_counts.tolist() == sums
    assert graph.depths * (graph.lengths - k + 1) == pytest.approx(sums)
    starting = {}
    for v in vertices:
        starting.setdefault(bases[v][: k - 1], []).append(v)
    meeting = {(v, w) for v in vertices for w in starting.get(bases[v][1 - k :], [])}
    assert arcs(graph) == meeting | {(w ^ 1, v ^ 1) for v, w in meeting}
    assert set(graph.arcs.overlaps.tolist()) <= {k - 1}


@settings(max_examples=100)
@given(read_sets())
def test_unipaths_counts_and_links_agree_with_a_dictionary(case):
    assume(solid_edges(*case))
    check_unipaths(*case)


@pytest.mark.parametrize(("k", "both_strands"), [(8, True), (11, True), (9, False), (40, True)])
def test_a_tangle_of_many_jobs_and_cycles_agrees_with_a_dictionary(k, both_strands):
    generator = random.Random(k)
    circles = [random_bases(generator, 50) * 2 for _ in range(20)]
    check_unipaths([random_bases(generator, 25_000), *circles], k, 1, both_strands)


@pytest.mark.parametrize("k", [21, 32, 63])
def test_a_circle_is_opened_at_one_place_wherever_the_reads_start(k):
    circle = random_bases(random.Random(1), 300)
    turns = [(circle * 3)[at : at + 400] for at in (0, 77, 200)]
    graphs = [sb.build(as_fasta([read]), k, 1) for read in [*turns, reverse_complement(turns[1])]]
    assert len({graph.sequences[0] for graph in graphs}) == 1
    assert graphs[0].lengths.tolist() == [300 + k - 1]
    assert arcs(graphs[0]) == {(0, 0), (1, 1)}


def test_a_hairpin_is_one_segment_linked_to_its_own_other_strand():
    arm = random_bases(random.Random(2), 100)
    graph = sb.build(as_fasta([arm + reverse_complement(arm)]), 27, 1)
    turning = spelled(graph).index(arm + reverse_complement(arm)[:13])
    assert arcs(graph) == {(turning, turning ^ 1)}


def test_a_kmer_that_is_its_own_mirror_is_a_segment_and_counts_once():
    graph = sb.build(as_fasta(["GGACGTCC"]), 4, 1)
    depths = {min(s, reverse_complement(s)): graph.depths[i] for i, s in enumerate(graph.sequences)}
    assert depths == {"ACGT": 1, "CGTCC": 2}
    assert graph.n_links == 2


def test_forward_only_keeps_the_strands_apart():
    read = random_bases(random.Random(3), 80)
    reads = [read, read, reverse_complement(read)]
    assert list(sb.build(as_fasta(reads), 27, 2, forward_only=True).sequences) == [read]
    assert sb.build(as_fasta(reads), 27, 3).depths.tolist() == [3]


def assert_same_as_bcalm(built, unitigs):
    records = re.findall(r">(\d+) (.*)\n(\w+)", unitigs)
    bases = {(name, "+"): s for name, _, s in records}
    bases |= {(name, "-"): reverse_complement(s) for name, _, s in records}
    links = {
        (bases[name, sign], bases[other, other_sign])
        for name, tags, _ in records
        for sign, other, other_sign in re.findall(r"L:([+-]):(\d+):([+-])", tags)
    }
    counts = {
        min(s, reverse_complement(s)): int(re.search(r"KC:i:(\d+)", tags)[1])
        for _, tags, s in records
    }
    ours = spelled(built.graph)
    assert len(links) > 100
    assert sorted(ours) == sorted(bases.values())
    assert {(ours[v], ours[w]) for v, w in arcs(built.graph)} == links
    assert (
        dict(zip(map(min, ours[::2], ours[1::2]), built.graph.origin.kmer_counts, strict=True))
        == counts
    )


@needs_shared
def test_the_corpus_gives_the_unitigs_links_and_counts_of_bcalm():
    built = build_with_facts(
        Reads([SHARED / "corpus/reads.fq.gz"]).batches, 27, 3, False, None, None
    )
    unitigs = gzip.decompress((SHARED / "corpus/bcalm.unitigs.fa.gz").read_bytes())
    assert_same_as_bcalm(built, unitigs.decode())


@needs("bcalm")
@pytest.mark.parametrize("k", [21, 63])
def test_reads_with_errors_give_what_bcalm_gives(k, tmp_path):
    generator = random.Random(k)
    genome = random_bases(generator, 5000)
    reads = []
    for _ in range(3000):
        at, wrong = generator.randrange(4850), generator.randrange(150)
        read = (
            genome[at : at + wrong] + generator.choice("ACGT") + genome[at + wrong + 1 : at + 150]
        )
        reads.append(generator.choice([read, reverse_complement(read)]))
    path = tmp_path / "reads.fa"
    path.write_bytes(as_fasta(reads).read())
    options = f"-kmer-size {k} -abundance-min 2 -nb-cores 1 -max-memory 500"
    command = ["bcalm", "-in", path.name, *options.split()]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    built = build_with_facts(Reads([path]).batches, k, 2, False, None, None)
    assert_same_as_bcalm(built, (tmp_path / "reads.unitigs.fa").read_text())
