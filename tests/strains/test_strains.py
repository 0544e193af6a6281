"""Strains from made-up graphs, whose depths are drawn, and from made-up reads."""

import io
import random
import warnings

import numpy as np
import pytest
from made_reads import reads_of, with_snps
from support import FIXTURES, random_bases, reverse_complement, run, written

import gfatools_sb as sb
from gfatools_sb.strains.mixture import best_mixture

GENOME = random_bases(random.Random(5), 8_000)
# Pairs of SNPs that a read can span, and gaps between the pairs that none can.
SNPS = [at + shift for at in range(300, 7_700, 250) for shift in (0, 45)]


def chain(depths, flank=200, around=None, letters="ACGT"):
    """Return a chain of bubbles in which `a0`, `a1`… and `b0`, `b1`… have these pairs of depths."""
    rng, segments, links, told = random.Random(1), {}, [], {}
    for at in range(len(depths) + 1):
        own = letters if 2 * at > len(depths) else "ACGT"
        segments[f"s{at}"] = "".join(rng.choices(own, k=flank))
        told[f"s{at}"] = around[at] if around else np.mean(np.sum(depths, axis=1))
    for at, pair in enumerate(depths):
        for name, base, depth in zip((f"a{at}", f"b{at}"), "AC", pair, strict=True):
            segments[name], told[name] = base, depth
            links += [(f"s{at}", "+", name, "+", 0), (name, "+", f"s{at + 1}", "+", 0)]
    return sb.Graph.from_links(segments, links, told)


def drawn(means, n=100):
    return np.random.default_rng(1).poisson(means, (n, 2)).clip(1).tolist()


def said(found):
    return dict(found.remarks)["strains"]


def from_reads(genomes, *samples, **options):
    texts = ["".join(map(reads_of, genomes, depths)).encode() for depths in samples]
    graph = sb.clean(sb.build([io.BytesIO(x) for x in texts], k=21, d=2))
    reads = {f"s{at}": io.BytesIO(x) for at, x in enumerate(texts)}
    return sb.strains(graph, reads, **options)


def holders(found, genomes):
    """Return for each piece its strain, its length, and the genomes that hold it."""
    for name, vertices in found.graph.paths.items():
        bases = found.graph.spell(vertices)[50:-50]
        held = [at for at, x in enumerate(genomes) if bases in x or reverse_complement(bases) in x]
        yield int(name[6]) - 1, len(bases), held


def test_two_uneven_strains_come_out_whole_in_every_format(tmp_path):
    genomes = [GENOME, with_snps(GENOME, *SNPS)]
    (tmp_path / "ref.fa").write_text(f">g\n{GENOME}\n")
    found = from_reads(genomes, (60, 20), ref_fasta=tmp_path / "ref.fa")
    assert found.shares[:, 0] == pytest.approx([0.75, 0.25], abs=0.02)
    assert [(strain, held) for strain, _, held in holders(found, genomes)] == [(0, [0]), (1, [1])]
    assert written(found, "tsv").startswith(b"strain\ts0\nstrain1\t0.7")
    assert written(found, "fasta").split()[::2] == [b">strain1#1#ch1", b">strain2#1#ch1"]
    assert written(found, "gfa").count(b"\nP\tstrain") == 2
    rows = [x.split("\t") for x in written(found, "vcf").decode().splitlines() if x[0] != "#"]
    assert [(int(x[1]), *x[9:]) for x in rows] == [(at, "0", "1") for at in SNPS]


def test_even_strains_are_joined_only_by_reads_and_get_no_genotypes():
    genomes = [GENOME, with_snps(GENOME, *SNPS)]
    found = from_reads(genomes, (30, 30), consensus=io.BytesIO())
    pieces = list(holders(found, genomes))
    assert len(pieces) == len(SNPS) and all(held for *_, held in pieces)
    assert "no read spans" in dict(found.remarks)["short pieces"]
    rows = [x.split("\t") for x in written(found, "vcf").decode().splitlines() if x[0] != "#"]
    assert [x[9:] for x in rows] == [[".", "."]] * len(SNPS)
    with pytest.warns(sb.InputWarning, match="no atoms"):
        written(found, "vcf", atomize=True)


def test_three_strains_are_told_by_their_rise_and_fall_also_where_a_bubble_has_three_alleles():
    shared = [at + 10 for at in SNPS[::4]]
    genomes = [GENOME, with_snps(GENOME, *SNPS[::2]), with_snps(GENOME, *SNPS[1::2], *shared)]
    found = from_reads(genomes, (50, 20, 10), (20, 10, 40), (20, 40, 10))
    assert len(found) == 3
    assert all(strain in held for strain, _, held in holders(found, genomes))


def test_reads_of_one_strain_on_a_mixed_graph_are_one_strain_and_foreign_reads_none():
    graph = from_reads([GENOME, with_snps(GENOME, *SNPS)], (40, 20)).graph
    walks = sb.align(graph, io.StringIO(reads_of(GENOME, 40)))
    assert len(sb.strains(graph, walks)) == 1
    with pytest.warns(sb.InputWarning, match="has no reads"):
        assert not len(sb.strains(graph, io.StringIO(reads_of(GENOME[::-1], 1)), 1))


def passed(found):
    return {found.graph.names[v >> 1] for path in found.graph.paths.values() for v in path}


def test_a_bubble_that_fits_no_strain_ends_the_pieces():
    depths = drawn((160, 40))
    depths[30] = (100, 100)
    found = sb.strains(chain(depths))
    assert said(found) == "2" and len(found.graph.paths) == 4
    assert passed(found) & {"a29", "a30", "b30", "b31"} == {"a29", "b31"}


def test_a_strain_does_not_get_a_long_stretch_that_lacks_its_depth():
    graph = chain(drawn((48, 12)), around=[48] + [60] * 100)
    names, (sources, targets, _) = graph.names, graph.links
    segments = dict(zip(names, graph.sequences, strict=True)) | {"s0": GENOME}
    ends = zip(sources, targets, strict=True)
    links = [(names[v >> 1], "+-"[v & 1], names[w >> 1], "+-"[w & 1], 0) for v, w in ends]
    graph = sb.Graph.from_links(segments, links, dict(zip(names, graph.depths, strict=True)))
    paths = sb.strains(graph).graph.paths
    assert [name[:7] for name, path in paths.items() if 0 in path >> 1] == ["strain1"]


def test_a_repeat_takes_no_part():
    graph = sb.read(FIXTURES / "spades.gfa")
    bubbles = sb.find_superbubbles(graph, annotators="cause")
    repeats = [x.segments for x in bubbles if x.cause == "repeat" and not x.depth]
    names = passed(sb.strains(graph, strains=2))
    assert repeats and names and all(map(names.isdisjoint, repeats))


@pytest.mark.parametrize(
    ("graph", "verdict"),
    [
        (chain(drawn((40, 20), 5)), "cannot tell: too few bubbles"),
        (chain(drawn((4, 3))), "too little depth"),
        (chain(drawn((40, 20), 20)), "2 or more: 20 bubbles"),
        (chain([(60, 1)] * 40), "clean the graph first"),
        (chain([(n, 600 - n) for n in range(60, 540, 24)]), "do not fit a few strains"),
        (chain(drawn((40, 20), 1), flank=60_000), "1: no second strain"),
        (sb.Graph.from_links({"s": GENOME * 9}, [], {"s": 5}), "too little depth"),
        (sb.Graph.from_links({"s": GENOME}, []), "give --reads"),
        (sb.Graph.from_links({}, []), "cannot tell"),
    ],
)
def test_what_cannot_be_told_is_said(graph, verdict):
    found = sb.strains(graph)
    assert verdict in said(found)
    assert (len(found) == 0) == said(found).startswith("cannot")


def test_the_scatter_of_deep_real_reads_is_no_further_strain():
    rng = np.random.default_rng(2)
    firsts = rng.binomial(3_000, rng.normal(0.7, 0.03, (500, 1)))
    assert best_mixture(np.stack([firsts, 3_000 - firsts], axis=2), None).shares.shape == (1, 2)


def test_a_few_odd_bubbles_among_many_are_no_further_strain():
    firsts = np.random.default_rng(2).binomial(100, [[0.8]] * 1_900 + [[0.55]] * 60)
    assert best_mixture(np.stack([firsts, 100 - firsts], axis=2), None).shares.shape == (1, 2)


@pytest.mark.parametrize(
    ("options", "is_warned"),
    [
        ({"flank": 1_000, "around": [60] * 50 + [10] * 51}, True),
        ({"flank": 1_000, "around": [60] * 70 + [20] * 31}, False),  # the rarer strain's own
        ({"flank": 1_000, "letters": "AACGTT"}, True),
        ({"flank": 1_000}, False),
        ({"flank": 300, "letters": "AACGTT"}, False),
    ],
)
def test_several_species_get_a_warning(options, is_warned):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        sb.strains(chain(drawn((40, 20)), **options))
    assert any("several species" in str(x.message) for x in warned) == is_warned


def test_the_command_repeats_itself_and_draw_colours_its_paths(tmp_path):
    graph, reads = tmp_path / "g.gfa", FIXTURES / "reads_1.fq.gz"
    sb.write(chain(drawn((45, 15), 20)), graph)
    assert run("strains", graph, "-t1").stdout == run("strains", graph).stdout
    run("strains", graph, "-o", tmp_path / "s.gfa")
    run("strains", graph, "-o", graph, status=2)
    with pytest.raises(ValueError, match="would overwrite"):
        sb.write(sb.strains(sb.read(graph)), graph)
    for source in (graph, tmp_path / "s.gfa"):
        picture = run("draw", source, "--colour", "strain").stdout.decode()
        assert ">strain2<" in picture and picture.count('stroke="#E69F00"') == 20
    done = run("strains", FIXTURES / "spades.gfa", "--strains=2", f"--reads==A1={reads}", status=2)
    assert "NAME=FILE" in done.stderr
    done = run("strains", FIXTURES / "spades.gfa", "--strains=2", f"--reads=@x={reads}")
    assert done.stdout.startswith(b"strain\t'@x\nstrain1\t0.5")
