"""A haplotype's atoms give its sequence, and reads give each allele its true share."""

import io
import random
import subprocess
from itertools import pairwise

import pytest
from naive_gfa import tabbed
from support import (
    SHARED,
    needs,
    needs_shared,
    random_bases,
    read_text,
    reverse_complement,
    written,
)
from vcf_text import random_pangenome, records

import gfatools_sb as sb


def rebuilt(reference, rows, alleles):
    """Apply to the reference one allele of each record. No two may claim one base."""
    done, pieces = 0, []
    for row, allele in zip(rows, alleles, strict=True):
        start, alt = int(row["POS"]) - 1, [row["REF"], *row["ALT"].split(",")][int(allele)]
        assert reference.startswith(row["REF"], start)
        if alt == "*":
            assert start < done or not done
        elif allele != "0":
            assert start >= done
            pieces += [reference[done:start], alt]
            done = start + len(row["REF"])
    return "".join(pieces) + reference[done:]


def calls_of(rows, path):
    if path.count("#") < 2:
        return [row[path.partition("#")[0]] for row in rows]
    sample, haplotype, _ = path.split("#", 2)
    return [row[sample].split("|")[int(haplotype) - 1 if "|" in row[sample] else 0] for row in rows]


@pytest.mark.parametrize("empty", [False, True])
def test_each_haplotype_is_rebuilt_from_its_atoms(empty):
    n_lacking = 0
    for seed in (*range(150), 290, 494, 753, 763):
        text, spelled = random_pangenome(2 * seed if empty else seed, shortest=0 if empty else 1)
        reference = spelled.pop("ref")
        rows = records(
            written(sb.find_superbubbles(read_text(text), ref="ref"), "vcf", atomize=True)
        )
        assert len({(row["POS"], row["REF"]) for row in rows}) == len(rows), seed
        ids = [row["ID"] for row in rows]
        assert len(set(ids)) == len(ids) and {row["PS"] for row in rows if "PS" in row} <= set(ids)
        n_lacking += any("*" in row["ALT"] for row in rows)
        for name, bases in spelled.items():
            assert rebuilt(reference, rows, calls_of(rows, name)) == bases, seed
    assert n_lacking > 50


def through_a_tangle(segments, *walks):
    """Return the atoms and sequences of walks from `s` to `t`. The first is the reference."""
    walks = [["s", *walk, "t"] for walk in walks]
    lines = [f"S {name} {bases}" for name, bases in segments.items()]
    lines += sorted({f"L {v} + {w} + 0M" for walk in walks for v, w in pairwise(walk)})
    lines += [f"P h{n} {'+,'.join(walk)}+ *" for n, walk in enumerate(walks)]
    bubbles = sb.find_superbubbles(read_text(tabbed("|".join(lines))), ref="h0", tangles=True)
    spelled = ["".join(map(segments.get, walk)) for walk in walks]
    return records(written(bubbles, "vcf", atomize=True)), spelled


def test_haplotypes_that_repeat_and_reorder_segments_are_rebuilt():
    for seed in range(40):
        rng = random.Random(seed)
        segments = {name: random_bases(rng, rng.randint(1, 5)) for name in "stabcd"}
        walks = [rng.choices("abcd", k=rng.randint(1, 6)) for _ in range(3)]
        rows, (reference, *others) = through_a_tangle(segments, *walks)
        for n, bases in enumerate(others, 1):
            assert rebuilt(reference, rows, calls_of(rows, f"h{n}")) == bases, seed


def test_a_segment_that_the_reference_passes_twice_does_not_split_a_deletion():
    segments = {"s": "GGG", "t": "GGG", "a": "TC", "b": "AA", "c": "CACCAT"}
    rows, _ = through_a_tangle(segments, "bacba", "a")
    assert len(rows) == 1


@needs("bcftools")
def test_bcftools_rebuilds_them_too(tmp_path):
    for seed in range(12):
        text, spelled = random_pangenome(seed)
        fasta, vcf = tmp_path / f"{seed}.fa", tmp_path / f"{seed}.vcf.gz"
        fasta.write_text(f">ref\n{spelled.pop('ref')}\n")
        sb.write(sb.find_superbubbles(read_text(text), ref="ref"), vcf, atomize=True)
        subprocess.run(["bcftools", "index", vcf], check=True)
        subprocess.run(["bcftools", "norm", "-f", fasta, vcf], check=True, capture_output=True)
        for name, bases in spelled.items():
            sample, haplotype, _ = name.split("#")
            command = ["bcftools", "consensus", "-s", sample, "-H", haplotype, "-f", fasta, vcf]
            done = subprocess.run(command, check=True, capture_output=True, text=True)
            assert "".join(done.stdout.split()[1:]) == bases, seed


def pangenome(*haplotypes):
    """Return one bubble between fixed flanks. Each haplotype is one segment, and a path."""
    lines = ["S s GGTTGCGGT", "S t TGGCCTAGG"]
    for n, bases in enumerate(haplotypes):
        lines += [
            f"S a{n} {bases}",
            f"L s + a{n} + 0M",
            f"L a{n} + t + 0M",
            f"P h{n} s+,a{n}+,t+ *",
        ]
    return sb.find_superbubbles(read_text(tabbed("|".join(lines))), ref="h0")


def atoms(*haplotypes):
    rows = records(written(pangenome(*haplotypes), "vcf", atomize=True))
    samples = [f"h{n}" for n in range(1, len(haplotypes))]
    return [" ".join(row[key] for key in ("POS", "REF", "ALT", *samples)) for row in rows]


def test_alleles_of_one_position_share_a_record_and_a_deleted_base_is_a_star():
    assert atoms("CATCGAC", "CATAGAC", "CATTGAC", "CAAC") == ["11 ATCG A 0 0 1", "13 C A,T,* 1 2 3"]


def test_the_base_before_a_deletion_is_no_star():
    assert atoms("CATCGAC", "CGTCGAC", "CAAC") == ["11 ATCG A 0 1", "11 A G 1 0"]


def test_an_indel_moves_left_only_as_far_as_its_haplotypes_last_atom():
    rng = random.Random(1)
    before, after = random_bases(rng, 20) + "C", "C" + random_bases(rng, 20)
    lines = tabbed(f"""
        S s {before}AA | S x A | S y G | S m AAA | S d A | S t {after}
        L s + x + 0M | L s + y + 0M | L x + m + 0M | L y + m + 0M | L m + d + 0M | L d + t + 0M
        L m + t + 0M | P r s+,x+,m+,d+,t+ * | P one s+,x+,m+,t+ * | P both s+,y+,m+,t+ *""")
    rows = records(written(sb.find_superbubbles(read_text(lines), ref="r"), "vcf", atomize=True))
    assert [" ".join(row[key] for key in ("POS", "REF", "ALT", "one", "both")) for row in rows] == [
        "21 CA C 1 0",
        "24 A G 0 1",
        "25 AA A 0 1",
    ]


@pytest.mark.parametrize("size", [14, 30, 50, 400, 6000])
def test_an_inversion_stays_one_record_and_dense_snps_do_not(size):
    for seed in range(10 if size < 1000 else 1):
        bases = "A" + random_bases(random.Random(seed), size - 2) + "A"
        assert len(atoms(bases, reverse_complement(bases))) == 1, seed
    dense = "".join("CA"[x == "C"] if at % 7 == 0 else x for at, x in enumerate(bases[:400]))
    assert len(atoms(bases[:400], dense)) == len(dense[::7])


def test_short_stretches_are_always_split():
    assert atoms("AAAAA", "CCACC") == ["10 A C 1", "11 A C 1", "13 A C 1", "14 A C 1"]


@needs_shared
@pytest.mark.parametrize(
    ("path", "ref"),
    [
        ("corpus/pggb-C4.gfa.gz", "grch38"),
        ("pangenomes/DRB1.gfa.gz", "gi|568815592"),
        ("pangenomes/LPA.gfa.gz", "chm13"),
    ],
)
def test_the_haplotypes_of_real_pangenomes_are_rebuilt(path, ref):
    graph = sb.read(SHARED / path)
    bubbles = sb.find_superbubbles(graph, ref=ref, tangles=True)
    rows, (own,) = records(written(bubbles, "vcf", atomize=True)), bubbles.reference.paths
    reference, n_rebuilt = graph.spell(own.steps), 0
    for name, steps in graph.paths.items():
        if name == own.name:
            continue
        calls = calls_of(rows, name)
        # A path may start or end inside a site, where it then has no call.
        called, spelled = [at for at, call in enumerate(calls) if call != "."], graph.spell(steps)
        # Paths start and end at different places. One of DRB1's starts well inside the first site.
        called = called[200:] if "DRB1" in path else called
        bases = rebuilt(reference, [rows[at] for at in called], [calls[at] for at in called])
        first, last = (int(rows[called[at]]["POS"]) for at in (0, -1))
        middle = bases[first - 1 : len(bases) - len(reference) + last]
        n_rebuilt += middle in spelled or middle in reverse_complement(spelled)
    assert n_rebuilt == len(graph.paths) - 1


# Reads


def strains(seed):
    """Return a reference, and two strains with variants of each kind. Alike ones lie close."""
    rng, reference, others = random.Random(seed), [], ([], [])
    for kind in ["snp", "snps", "deletion", "insertion", "tandem", "three", "nested", "long"]:
        flank, unit, long = random_bases(rng, 250), random_bases(rng, 12), random_bases(rng, 300)
        close = [random_bases(rng, 9) for _ in range(8)]
        alleles = {
            "snp": ("A", "C", "A"),
            "snps": ("A".join(close), "A".join(close), "G".join(close)),
            "deletion": (long, "", long),
            "insertion": ("", "", long),
            "tandem": (unit * 3, unit * 2, unit * 3),
            "three": ("A", "C", "G"),
            "nested": (long[:150] + "A" + long[150:], "", long[:150] + "C" + long[150:]),
            "long": (long + "A" + unit, long + "C" + unit, "G" + long[1:] + "C" + unit),
        }[kind]
        for parts, allele in zip((reference, *others), alleles, strict=True):
            parts += [flank, allele]
    flank = random_bases(rng, 250)
    return [[*parts, flank] for parts in (reference, *others)]


def blunt(haplotypes):
    segments, links = {}, set()
    for parts in haplotypes:
        names = [
            f"s{at}_{[x[at] for x in haplotypes].index(bases)}" for at, bases in enumerate(parts)
        ]
        segments |= {name: bases for name, bases in zip(names, parts, strict=True) if bases}
        links |= {(v, "+", w, "+", 0) for v, w in pairwise(x for x in names if x in segments)}
    return sb.Graph.from_links(segments, sorted(links))


@pytest.mark.parametrize("atomize", [False, True])
@pytest.mark.parametrize("kind", ["blunt", "segment", "junction"])
@pytest.mark.parametrize("seed", range(2))
def test_reads_give_each_allele_its_share_and_each_read_counts_once(kind, atomize, seed):
    parts, depths, rng = strains(seed), (200, 300, 500), random.Random(seed)
    genomes = ["".join(each) for each in parts]
    graph = blunt(parts)
    if kind != "blunt":
        graph = sb.build(io.StringIO("".join(f">g\n{x}\n" for x in genomes)), k=21, d=1)
    reads = []
    for genome, depth in zip(genomes, depths, strict=True):
        for _ in range(depth * len(genome) // 100):
            read = genome[rng.randrange(len(genome)) :][:100]
            reads.append(reverse_complement(read) if rng.random() < 0.5 else read)
    reference = reverse_complement(genomes[0]) if seed % 2 else genomes[0]
    view = "junction" if kind == "junction" else "segment"
    bubbles = sb.find_superbubbles(graph, ref_fasta=io.StringIO(f">chr\n{reference}\n"), view=view)

    def called(sequences):
        fasta = io.StringIO("".join(f">r\n{x}\n" for x in sequences))
        rows = records(written(bubbles, "vcf", atomize=atomize, reads={"x": fasta}))
        return [[int(n) for n in row["x"].split(":")[1].split(",")] for row in rows]

    # A whole genome, as one read, shows which allele it has.
    whole = called(genome for genome, n in zip(genomes, (2, 3, 5), strict=True) for _ in range(n))
    assert len(whole) >= 8 and all(sum(counts) in (7, 10) for counts in whole)
    for expected, counts in zip(whole, called(reads), strict=True):
        assert 50 * sum(expected) < sum(counts) < 115 * sum(expected)
        for due, count in zip(expected, counts, strict=True):
            assert abs(count / sum(counts) - due / sum(expected)) < 0.07, (expected, counts)


def test_gaf_gives_the_same_depths_as_its_reads(tmp_path):
    parts = strains(0)
    graph, genome = blunt(parts), "".join(parts[1])
    (tmp_path / "r.fa").write_text(
        "".join(f">r{at}\n{genome[at:][:90]}\n" for at in range(0, 2000, 7))
    )
    sb.write(sb.align(graph, tmp_path / "r.fa"), tmp_path / "r.gaf")
    bubbles = sb.find_superbubbles(graph, ref_fasta=io.StringIO(f">chr\n{''.join(parts[0])}\n"))
    first, second = (written(bubbles, "vcf", reads={"x": tmp_path / x}) for x in ("r.fa", "r.gaf"))
    assert first == second and b"1/1:0,13:13" in first
