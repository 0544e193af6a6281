"""What `clean` takes for an error where depths are uneven."""

import io
import random

import pytest
from support import SHARED, gfa, graph_of, needs_shared, random_bases, read_text

import gfatools_sb as sb
from gfatools_sb.depth.branches import best_ways_on
from gfatools_sb.edit import clean
from gfatools_sb.graph.derived import removals_of


def removed(walks, depths, lengths=None, **options):
    """Segments have 30 bases unless their names start with a capital: those have 5,000."""
    sizes = {name: 5000 if name[0].isupper() else 30 for name in depths} | (lengths or {})
    graph = graph_of(walks, sizes, depths)
    return set(graph.names.take(removals_of(sb.clean(graph, **options)).segments))


def test_a_deep_phage_takes_no_contig_with_it():
    depths = {f"C{i}": 30 for i in range(40)} | {"Phage": 3000, "short": 30}
    assert removed("", depths) == set()


@needs_shared
def test_the_shared_deep_phage_keeps_its_contigs():
    assert sb.clean(sb.read(SHARED / "variant-cases/deep-phage.gfa")).n_segments == 41


def test_each_branch_is_judged_beside_its_own_competitor():
    depths = {"P": 6000, "Q": 6000, "p": 5980, "e": 20, "G": 40, "H": 40, "g": 20, "v": 20}
    assert removed("P>p>Q P>e>Q G>g>H G>v>H", depths) == {"e"}


def test_a_long_segment_stays_however_deep_its_competitor():
    depths = {"s": 6000, "t": 6000, "a": 6000, "b": 4}
    assert removed("s>a>t s>b>t", depths, {"b": 300}) == {"b"}
    assert removed("s>a>t s>b>t", depths, {"b": 320}) == set()
    assert removed("s>a>t s>b", depths, {"b": 320}) == set()


def test_a_longer_branch_stands_for_more_reads():
    depths = {"S": 60, "T": 60, "a": 57, "b": 3}
    assert removed("S>a>T S>b>T", depths, {"b": 61}) == {"b"}
    assert removed("S>a>T S>b>T", depths, {"b": 300}) == set()


def test_one_copy_of_a_repeat_stays_beside_its_single_copy_neighbour():
    depths = {"U": 30, "r": 1200, "q": 1200, "s": 1200, "t": 1200, "a": 1170, "b": 30}
    repeat = "r>q>s>a>t s>b>t"
    assert removed(repeat, {k: depths[k] for k in "rqstab"}) == {"b"}
    assert removed(f"U>r V>r {repeat}", depths | {"V": 30}) == set()


def test_a_single_copy_neighbour_counts_from_some_links_away():
    depths = dict.fromkeys("rqpstwxy", 1200) | {"U": 30, "a": 1170, "b": 30}
    assert removed("U>r>q>p>s>a>t s>b>t w>r x>q y>p w>x>y>w", depths) == set()


def test_a_competitor_counts_for_a_few_copies_of_its_shallowest_neighbour():
    assert removed("S>a>T S>b>T", {"S": 25, "T": 200, "a": 200, "b": 4}) == {"b"}


def test_of_equally_deep_branches_the_tip_loses():
    graph = graph_of("s>a>t s>x", {"x": 200}, dict.fromkeys("satx", 2))
    assert graph.names[int(best_ways_on(graph)[0]) >> 1] == "a"


def test_the_only_way_on_stays_however_shallow():
    depths = {"T": 40, "U": 40, "x": 1}
    assert removed("T>x U>x", depths) == set()
    assert removed("T>x U>x", depths, min_depth=3) == set()


def test_a_tip_is_an_error_at_a_share_where_a_bridge_is_an_allele():
    depths = {"S": 200, "T": 200, "a": 180, "b": 20}
    assert removed("S>a>T S>b>T", depths) == set()
    assert removed("S>a>T S>b", depths) == {"b"}
    assert removed("S>a>T S>b", depths | {"b": 60}) == set()


@pytest.mark.parametrize(
    ("depth", "length", "genome", "goes"),
    [
        (2, 60, 40, True),
        (1, 250, 40, True),  # one read with many errors
        (2, 250, 40, False),  # a piece of a rare genome
        (4, 60, 6000, False),
        (2, 60, 4, False),  # no shallower than the sample
    ],
)
def test_an_island_goes_only_if_errors_can_be_as_deep_and_as_long(depth, length, genome, goes):
    assert removed("", {"G": genome, "i": depth}, {"i": length}) == ({"i"} if goes else set())


def test_islands_may_be_as_deep_as_the_tips_that_are_errors():
    depths = {"S": 6000, "T": 6000, "x": 9, "i": 8, "j": 20}
    assert removed("S>T S>x", depths) == {"x", "i"}


def test_a_forked_island_goes_whole():
    assert removed("a>b a>c", {"G": 40, "a": 2, "b": 1, "c": 1}) == {"a", "b", "c"}


def test_relative_depths_count_no_reads():
    depths = {"S": 1, "T": 1, "U": 1, "a": 0.8, "b": 0.2, "c": 1, "d": 0.02}
    assert removed("S>a>T>c>U S>b>T>d>U", depths) == {"d"}


def test_the_weakest_errors_go_first_so_a_true_branch_is_judged_whole():
    depths = {"s": 900, "t": 900, "a": 900, "b": 9, "c": 9, "x": 1}
    assert removed("s>a>t s>b>c>t b>x", depths, {"b": 200, "c": 200}) == {"x"}


def test_a_consensus_loses_a_deep_tip_only_if_it_is_short():
    depths = {"s": 40, "t": 40, "x": 20}
    assert removed("s>t s>x", depths, {"s": 300, "t": 300, "x": 60}, collapse=True) == {"x"}
    assert removed("s>t s>x", depths, {"s": 300, "t": 300, "x": 70}, collapse=True) == set()


def test_a_short_cut_past_a_long_stretch_is_a_cross_link():
    graph = graph_of("s>a>t s>x>t", {"a": 5000}, {"s": 40, "a": 40, "t": 40, "x": 1})
    removals = removals_of(sb.clean(graph))
    assert [removals.kinds[reason] for reason in removals.kind_of] == ["cross-link"]


def test_a_consensus_follows_the_reference_past_a_deeper_allele():
    text = gfa("s+ a+, s+ b+, a+ t+, b+ t+", a="A\tDP:f:20", b="C\tDP:f:30") + "P\tr\ts+,a+,t+\t*\n"
    text = text.replace("ACGT", "G" * 70 + "\tDP:f:50")
    assert list(sb.clean(read_text(text), collapse=True, ref="r").lengths) == [141]


def test_weak_alleles_of_the_reference_do_not_shield_errors():
    names = [(f"s{i}", f"a{i}", f"r{i}", f"s{i + 1}") for i in range(70)]
    links = ",".join(f"{s}+ {x}+, {x}+ {t}+" for s, a, r, t in names for x in (a, r))
    segments = {f"s{i}": "ACGT\tDP:f:18" for i in range(71)} | {"x": "T\tDP:f:2"}
    for i, (_, a, r, _) in enumerate(names):
        segments |= {a: "A\tDP:f:15", r: f"C\tDP:f:{2.4 + i % 7 / 4}"}
    path = ",".join(f"{s}+,{r}+" for s, _, r, _ in names)
    graph = read_text(gfa(links + ",s0+ x+, x+ s1+", **segments) + f"P\tr\t{path}\t*\n")
    assert "x" in sb.clean(graph).names and "x" not in sb.clean(graph, ref="r").names


def test_a_consensus_loses_the_adapters_that_join_the_ends_of_amplicons():
    depths = dict.fromkeys(["A", "B", "C", "D", "x", "y", "hub"], 100)
    walks, lengths = "A>B C>D A>x>hub C>y>hub hub>hub", dict.fromkeys(["x", "y", "hub"], 100)
    assert removed(walks, depths, lengths) == set()
    assert removed(walks, depths, lengths, collapse=True) == {"x", "y"}


def test_removing_much_of_the_long_segments_gets_a_warning():
    depths = {f"C{i}": 30 for i in range(19)} | {"Rare": 5}
    assert removed("", depths, min_depth=10) == {"Rare"}
    with pytest.warns(sb.InputWarning, match="95% of the bases in long segments"):
        removed("", depths | {"Rare": 50}, min_depth=40)


def test_a_community_keeps_its_rare_genome_and_loses_the_errors_of_its_phage():
    rng, reads = random.Random(1), []
    genomes = {12: random_bases(rng, 8000), 2000: random_bases(rng, 500)}
    for depth, genome in genomes.items():
        for _ in range(depth * len(genome) // 100):
            read = list((genome * 2)[rng.randrange(len(genome)) :][:100])
            read[rng.randrange(100)] = rng.choice("ACGT") if rng.random() < 0.4 else "N"
            reads.append(f">r\n{''.join(read)}\n")
    raw = sb.build(io.BytesIO("".join(reads).encode()), k=21, d=2)
    cleaned = sb.clean(raw)
    assert raw.n_segments > 1000
    assert cleaned.lengths[cleaned.depths > 100].tolist() == [520]
    assert 7800 < (cleaned.lengths - 20)[cleaned.depths < 100].sum() < 8200


def test_a_long_ladder_is_cleaned_in_a_few_rounds(monkeypatch):
    rounds, merge = [], clean.merge
    monkeypatch.setattr(clean, "merge", lambda *args: rounds.append(1) or merge(*args))
    rails = [">".join(f"{rail}{i}" for i in range(2000)) for rail in "ab"]
    rungs = [f"a{i}>b{i + 1} b{i}>a{i + 1}" for i in range(1999)]
    depths = {f"{rail}{i}": depth for rail, depth in (("a", 40), ("b", 1)) for i in range(2000)}
    assert len(removed(" ".join(rails + rungs), depths)) == 2000
    assert len(rounds) < 10
