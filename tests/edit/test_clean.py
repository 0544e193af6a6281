"""What clean removes and keeps, on simulated reads, random graphs and small ones."""

import io
import random

import pytest
from naive_gfa import Parsed, command, de_bruijn_gfa, kmers, sketch_gfa, tabbed, with_paths
from support import FIXTURES, random_bases, read_text, reverse_complement, run, written

import gfatools_sb as sb

K = 21


def sequenced(seed, depths, length=6000, error_rate=0.004):
    """Return the raw graph of a genome and of strains with a SNP every 150 bases, and them."""
    rng = random.Random(seed)
    strains = [random_bases(rng, length)]
    for _ in depths[1:]:
        bases = list(strains[0])
        for at in range(200, length - 200, 150):
            bases[at] = rng.choice("ACGT".replace(bases[at], ""))
        strains.append("".join(bases))
    reads = []
    for strain, depth in zip(strains, depths, strict=True):
        for _ in range(depth * length // 100):
            read = (strain + strain[:100])[(at := rng.randrange(length)) : at + 100]
            read = "".join(rng.choice("ACGT") if rng.random() < error_rate else b for b in read)
            reads.append(f">r\n{reverse_complement(read) if at % 2 else read}\n")
    graph = sb.build(io.BytesIO("".join(reads).encode()), k=K, d=1 + seed % 2)
    return graph, [strain + strain[: K - 1] for strain in strains]


def kmers_in(sequences):
    return set().union(*(kmers(sequence, K) for sequence in sequences))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("depths", [(40,), (30, 30), (48, 14)])
def test_the_graph_of_reads_becomes_that_of_their_genomes(depths, seed):
    graph, strains = sequenced(seed, depths)
    truth, cleaned = kmers_in(strains), sb.clean(graph)
    assert len(kmers_in(graph.sequences) - truth) > 100
    kept = kmers_in(cleaned.sequences)
    assert kept <= truth and len(kept) >= 0.995 * len(truth)
    consensus = sb.clean(graph, collapse=True)
    assert consensus.lengths.tolist() == [len(strains[0])]
    assert written(sb.clean(read_text(written(cleaned, "gfa"))), "gfa") == written(cleaned, "gfa")


@pytest.mark.parametrize("flags", [[], ["--collapse"], ["--min-depth=3"]])
def test_no_kmer_is_invented_paths_follow_links_and_a_second_run_changes_nothing(flags):
    n_changed = 0
    for seed in range(60):
        text = de_bruijn_gfa(seed) if seed % 3 else sketch_gfa(seed, blunt=True)
        text = with_paths(text, seed, "PW"[seed % 4 // 2]) if seed % 2 else text
        output = command("clean", text, *flags)[0]
        before, after = Parsed(text), Parsed(output)
        assert seed % 3 == 0 or after.kmers() <= before.kmers(), seed
        assert all(after.spell(steps) for steps in after.paths.values())
        assert command("clean", output, *flags)[0] == output, seed
        n_changed += after.kmers() != before.kmers()
    assert n_changed > 20


@pytest.mark.parametrize("flags", [[], ["--collapse"]])
def test_reference_paths_stay_whole(flags):
    for seed in range(40):
        text = with_paths(de_bruijn_gfa(seed), seed)
        before, after = Parsed(text), Parsed(command("clean", text, "--ref=p[12]", *flags)[0])
        for name in ("p1", "p2"):
            assert after.spell(after.paths[name]) == before.spell(before.paths[name]), seed


MOTIFS = tabbed("""
    S s GATTACAGAT DP:f:40 | S a C DP:f:39 | S b A DP:f:1 | S m GGCATGGCAT DP:f:40
    S c T DP:f:22 | S d G DP:f:18 | S t TTGACTTGAC DP:f:40 | S x TT DP:f:1 | S i CCC DP:f:1
    S u AACCGGTTAA DP:f:35 | S v CCAACCAATT DP:f:35 | S y GA DP:f:2
    L s + a + 0M | L s + b + 0M | L a + m + 0M | L b + m + 0M | L m + c + 0M | L m + d + 0M
    L c + t + 0M | L d + t + 0M | L a + x + 0M | L u + v + 0M | L u + y + 0M | L y + m + 0M""")


def test_each_kind_of_error_goes_for_its_reason_and_a_variant_stays(tmp_path):
    output, messages = command("clean", MOTIFS, "--removed", tmp_path / "gone.tsv")
    rows = [line.split("\t")[:2] for line in (tmp_path / "gone.tsv").read_text().splitlines()[1:]]
    assert rows == [["bubble", "b"], ["tip", "x"], ["island", "i"], ["cross-link", "y"]]
    assert [*Parsed(output).sequences] == ["merged1", "c", "d", "t", "merged2"]
    assert "12 segments, 61 bp, N50 10" in messages and "5 segments, 53 bp, N50 20" in messages
    assert "cross-links  1 segment removed, 2 bp" in messages


def test_thresholds_can_be_set():
    def left(*flags):
        return set(Parsed(command("clean", MOTIFS, *flags)[0]).sequences) & set("bdxiy")

    assert left("--min-depth=0") == set("bdxiy")
    assert left("--min-depth=1.5") == set("dy")
    assert left("--min-depth=19") == set()
    assert left("--max-tip=1") == set("dx")


def test_without_depths_only_short_tips_go_and_a_table_gives_depths(tmp_path):
    bare = MOTIFS.replace("DP:f", "xx:f")
    output, messages = command("clean", bare, "--max-tip=3", "--removed", tmp_path / "gone.tsv")
    assert "--depths" in messages and (tmp_path / "gone.tsv").read_text().split()[6::6] == ["tip"]
    assert "x" not in output.split() and {"b", "i", "y"} <= set(Parsed(output).sequences)
    depths = {name: float(tags["DP"]) for name, tags in Parsed(MOTIFS).tags.items()}
    (tmp_path / "d.tsv").write_text("".join(f"{n}\t{d}\n" for n, d in depths.items()))
    expected = list(sb.clean(read_text(MOTIFS)).sequences)
    output = command("clean", bare, "--depths", tmp_path / "d.tsv")[0]
    assert [*Parsed(output).sequences.values()] == expected
    assert list(sb.clean(read_text(bare), depths=depths).sequences) == expected


def test_a_finished_graph_loses_nothing():
    graph = sb.read(FIXTURES / "spades.gfa")
    assert sorted(sb.clean(graph).sequences) == sorted(graph.sequences)


def test_the_output_is_the_same_from_a_pipe_on_any_threads_and_can_be_fasta(tmp_path):
    raw = FIXTURES / "spades-raw.gfa"
    output = run("clean", raw, "-t1").stdout
    assert output == run("clean", "-", "-t3", stdin=raw.read_bytes()).stdout
    assert output == written(sb.clean(sb.read(raw)), "gfa")
    run("clean", raw, "-o", tmp_path / "contigs.fa")
    assert (tmp_path / "contigs.fa").read_text().split()[1::2] == list(read_text(output).sequences)
