"""VCF of the graphs that real assemblers make of two simulated strains."""

import gzip
import random
import statistics
import subprocess
import textwrap

import pytest
from naive_gfa import kmers
from sequence_graphs import read_fasta
from support import needs, random_bases, reverse_complement, run

import gfatools_sb as sb

PROGRAMS = "spades.py velveth megahit bcalm bcftools bedtools art_illumina"
pytestmark = needs(*PROGRAMS.split())
GRAPHS = {
    "spades": "spades/assembly_graph_with_scaffolds.gfa",
    "velvet": "velvet/LastGraph",
    "megahit": "megahit.fastg",
    "bcalm": "bcalm.unitigs.fa",
}
GAP = slice(9000, 9060)


def shell(folder, command):
    done = subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def rows_of(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Reads of two strains at 80:20 and evenly, with a gap that only pairs span, and graphs."""
    folder, rng = tmp_path_factory.mktemp("vcf"), random.Random(3)
    first = random_bases(rng, 20_000)
    second = list(first)
    for at in range(500, 19_500, 450):
        if abs(at - GAP.start) > 600:
            snp = rng.choice("ACGT".replace(first[at], ""))
            second[at] = rng.choice([snp, snp, snp, "", first[at] + random_bases(rng, 7)])
    for at in range(700, 19_000, 1350):  # SPAdes flattens small differences
        if abs(at - GAP.start) > 600:
            second[at : at + 150] = random_bases(rng, 150)
    (folder / "genome.fa").write_text(f">genome\n{first}\n")
    for name, bases in (("a", list(first)), ("b", second)):
        bases[GAP] = "N" * 60
        (folder / f"{name}.fa").write_text(f">{name}\n{''.join(bases)}\n")
    art = "art_illumina -ss HS25 -p -l 100 -m 400 -s 20 -na -nf 1"
    for seed, (stem, name, depth) in enumerate([("a", "a", 40), ("b", "b", 40), ("c", "a", 120)]):
        shell(folder, f"{art} -i {name}.fa -f {depth} -rs {seed + 1} -o {stem}")
    shell(folder, "cat a1.fq b1.fq > 1.fq && cat a2.fq b2.fq > 2.fq && cat 1.fq 2.fq > all.fq")
    shell(folder, "spades.py --only-assembler -k 33 -t 1 -1 1.fq -2 2.fq -o spades")
    shell(folder, "velveth velvet 31 -fastq -short all.fq")
    shell(
        folder,
        "velvetg velvet -cov_cutoff 4 -max_divergence 0",
    )
    shell(
        folder,
        "megahit -r all.fq --k-list 31 --bubble-level 0 --min-count 4 "
        "--min-contig-len 1 -t 1 -o megahit",
    )
    shell(
        folder,
        "megahit_toolkit contig2fastg 31 megahit/intermediate_contigs/k31.contigs.fa "
        "> megahit.fastg",
    )
    shell(folder, "bcalm -in all.fq -kmer-size 31 -abundance-min 4 -nb-cores 1 -out bcalm")
    return folder


@pytest.mark.parametrize("reference", ["--ref-fasta=genome.fa", "--consensus=consensus.fa"])
@pytest.mark.parametrize("assembler", GRAPHS)
def test_nearly_every_bubble_has_a_record_whose_alleles_the_graph_spells(
    folder, assembler, reference
):
    graph, fasta = sb.read(folder / GRAPHS[assembler]), reference.partition("=")[2]
    run("find", GRAPHS[assembler], reference, "-o", "x.vcf", cwd=folder)
    (folder / f"{fasta}.fai").unlink(missing_ok=True)
    assert shell(folder, "bcftools view x.vcf").stderr == ""
    assert "/0/0/0" in shell(folder, f"bcftools norm --check-ref e -f {fasta} x.vcf").stderr
    rows, bubbles = rows_of((folder / "x.vcf").read_text()), sb.find_superbubbles(graph)
    n_top_level = (bubbles["depth"] == 0).sum()
    assert n_top_level >= 10 and sum("LV=0" in row[7] for row in rows) >= 0.9 * n_top_level

    sequences = {name.split()[0]: x for name, x in read_fasta(folder / fasta).items()}
    spelled = set()
    for bubble in bubbles:
        spelled |= {x for allele in bubble.alleles(flank=60) for x in kmers(allele.sequence, 21)}
    for chrom, position, _, ref, alts, *_ in rows:
        before, after = sequences[chrom][: int(position) - 1], sequences[chrom][int(position) - 1 :]
        for alt in alts.split(","):
            assert kmers(before[-20:] + alt + after[len(ref) :][:20], 21) <= spelled


def test_bubbles_that_a_gapped_scaffold_crosses_are_placed_on_it(folder):
    scaffolds = read_fasta(folder / "spades/scaffolds.fasta")
    assert any("N" in bases for bases in scaffolds.values())
    run("find", "spades", "--ref-fasta=spades/scaffolds.fasta", "-o", "x.vcf", cwd=folder)
    shell(folder, "bcftools norm --check-ref e -f spades/scaffolds.fasta x.vcf")
    by_paths = run("find", "spades", "--ref=NODE", cwd=folder)
    assert "--ref-fasta scaffolds.fasta" in by_paths.stderr
    crossed = {row[3] for row in rows_of(by_paths.stdout.decode()) if row[0].startswith("NODE")}
    placed = {row[7].rpartition("SB=")[2] for row in rows_of((folder / "x.vcf").read_text())}
    assert crossed and crossed <= placed


def test_bed_rows_give_the_references_allele(folder):
    run("find", GRAPHS["bcalm"], "--ref-fasta=genome.fa", "-o", "x.bed", cwd=folder)
    rows = [
        row
        for row in rows_of((folder / "x.bed").read_text())
        if row[0] == "genome" and row[1] != row[2]
    ]
    (folder / "y.bed").write_text("".join("\t".join(row[:6]) + "\n" for row in rows))
    found = rows_of(
        shell(folder, "bedtools getfasta -s -tab -nameOnly -fi genome.fa -bed y.bed").stdout
    )
    bubbles = sb.find_superbubbles(
        sb.read(folder / GRAPHS["bcalm"]), ref_fasta=folder / "genome.fa"
    )
    alleles = {bubble.name: [a.sequence for a in bubble.alleles(flank=0)] for bubble in bubbles}
    assert len(found) > 15 and all(bases in alleles[name[:-3]] for name, bases in found)


def test_an_untidy_or_related_genome_gives_the_same_records(folder):
    def records(fasta):
        done = run("find", GRAPHS["bcalm"], "--ref-fasta", fasta, "--format=vcf", cwd=folder)
        return [row[:5] for row in rows_of(done.stdout.decode())]

    genome = read_fasta(folder / "genome.fa")["genome"]
    untidy = genome[:300] + "NRY" + genome[303:5000].lower() + genome[5000:]
    text = f">other x\n{reverse_complement(genome[:99])}\n\n"
    text += f">genome a strain\n{textwrap.fill(untidy)}\n"
    (folder / "untidy.fa.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    expected = records("genome.fa")
    assert records("untidy.fa.gz") == expected
    _, position, name, ref, alt = next(row for row in expected if len(row[3] + row[4]) == 2)
    related = genome[: int(position) - 1] + "R" + genome[int(position) :]
    (folder / "related.fa").write_text(f">genome\n{related}\n")
    (row,) = [row for row in records("related.fa") if row[2] == name]
    assert (row[1], row[3], set(row[4].split(","))) == (position, "N", {ref, alt})


@pytest.mark.parametrize("blunt", [False, True])
def test_reads_give_the_share_of_the_rarer_strain(folder, blunt):
    graph = GRAPHS["bcalm"]
    if blunt:  # and with no depths
        first = read_fasta(folder / "genome.fa")["genome"]
        snps = rows_of(
            run("find", graph, "--ref-fasta=genome.fa", "--format=vcf", cwd=folder).stdout.decode()
        )
        segments, links, done, graph = {}, [], 0, "blunt.gfa"
        for n, (_, position, _, ref, alt, *_) in enumerate(snps):
            segments |= {f"s{n}": first[done : int(position) - 1], f"r{n}": ref, f"a{n}": alt}
            links += [
                (*pair, 0)
                for x in "ra"
                for pair in ((f"s{n}", "+", f"{x}{n}", "+"), (f"{x}{n}", "+", f"s{n + 1}", "+"))
            ]
            done = int(position) - 1 + len(ref)
        sb.write(
            sb.Graph.from_links(segments | {f"s{len(snps)}": first[done:]}, links), folder / graph
        )
    reads = "--reads=mix=a1.fq,a2.fq,b1.fq,b2.fq,c1.fq,c2.fq"
    done = run("find", graph, "--ref-fasta=genome.fa", reads, "--format=vcf", cwd=folder)
    shares = [float(row[7].split(";")[1][3:]) for row in rows_of(done.stdout.decode())]
    assert len(shares) > 30 and abs(statistics.median(shares) - 0.2) <= 0.02
