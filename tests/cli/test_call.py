import gzip
import os
import random
import subprocess
import sysconfig

import pytest
from support import ROOT, SHARED, needs, needs_shared, random_bases, reverse_complement, run

import gfatools_sb as sb
from gfatools_sb.api import call as calling
from gfatools_sb.cli.main import main

GENOME = random_bases(random.Random(1), 6_000)
OTHER_BASE = dict(zip("ACGT", "CGTA", strict=True))


def with_snps(genome, *positions):
    return "".join(OTHER_BASE[x] if at in positions else x for at, x in enumerate(genome, 1))


def reads_of(genome, depth, length=100, errors=0.002, both_strands=True):
    rng, lines = random.Random(f"{genome}{depth}"), []
    for _ in range(depth * len(genome) // length):
        start = rng.randrange(len(genome) - length + 1)
        bases = genome[start : start + length]
        read = "".join(rng.choice("ACGT") if rng.random() < errors else x for x in bases)
        lines.append(
            f">r\n{reverse_complement(read) if both_strands and rng.random() < 0.5 else read}\n"
        )
    return "".join(lines)


def records(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def verdicts(done):
    return {int(row[1]): row[6] for row in records(done.stdout.decode())}


@pytest.fixture
def call(tmp_path):
    def call(reads, *options, reference=GENOME, status=0):
        (tmp_path / "ref.fa").write_text(f">chr\n{reference}\n")
        options = "--ref-fasta", tmp_path / "ref.fa", *options
        return run("call", "-", *options, stdin=reads.encode(), status=status)

    return call


def test_differences_that_all_reads_share_are_called_from_a_pipe(call):
    inserted = random_bases(random.Random(2), 300)
    strain = with_snps(GENOME, 500)
    strain = strain[:1500] + strain[2500:4000] + inserted + strain[4000:]
    done = call(reads_of(strain, 30))
    rows = records(done.stdout.decode())
    assert [len(row[4]) - len(row[3]) for row in rows] == [0, -1000, 300]
    assert {(row[6], row[9][:3]) for row in rows} == {("PASS", "1/1")}
    rebuilt = GENOME
    for _, position, _, ref, alt, *_ in reversed(rows):
        rebuilt = rebuilt[: int(position) - 1] + alt + rebuilt[int(position) - 1 + len(ref) :]
    assert rebuilt == strain and "warning" not in done.stderr


def test_copies_of_a_repeat_are_no_variants(call):
    genome = GENOME + with_snps(GENOME[1000:2000], 500) + random_bases(random.Random(3), 500)
    done = call(reads_of(genome, 40), reference=genome)
    assert not verdicts(done) and "warning" not in done.stderr
    assert verdicts(call(reads_of(genome, 40))) == {1500: "HighDepth"}


def test_an_unknown_base_of_the_reference_is_told_by_the_reads(call):
    at = [GENOME.index(base, 1000 * n) for n, base in enumerate("ACGT", 1)]
    reference = "".join("N" if i in at else base.lower() for i, base in enumerate(GENOME))
    rows = records(call(reads_of(GENOME, 30), reference=reference).stdout.decode())
    assert [(int(x[1]) - 1, x[3], x[4]) for x in rows] == [(i, "N", GENOME[i]) for i in at]


def test_the_only_variant_of_a_circular_genome_is_called(call):
    strain = with_snps(GENOME, 3000)
    assert verdicts(call(reads_of(strain + strain[:100], 30))) == {3000: "PASS"}


def test_min_af_sets_the_rarest_allele(call):
    reads = reads_of(GENOME, 280) + reads_of(with_snps(GENOME, 3000), 20)
    assert verdicts(call(reads, "--min-af", 0.03)) == {3000: "PASS"}
    assert not verdicts(call(reads, "--min-af", 0.2))


def test_doubtful_calls_get_a_named_filter(call):
    dense = 1000, 1004, 1008, 1012
    reads = reads_of(GENOME, 40) + reads_of(with_snps(GENOME, *dense, 2000), 20)
    reads += reads_of(with_snps(GENOME, 4000), 20, both_strands=False)
    assert verdicts(call(reads)) == dict.fromkeys(dense, "Cluster") | {
        2000: "PASS",
        4000: "StrandBias",
    }


@pytest.fixture
def samples(tmp_path):
    first, second = with_snps(GENOME, 1000), with_snps(GENOME, 2000)
    texts = reads_of(first, 30), reads_of(second, 30), reads_of(first, 15) + reads_of(GENOME, 15)
    for name, text in zip("abc", texts, strict=True):
        (tmp_path / f"{name}_R1.fa").write_text(text)
    (tmp_path / "ref.fa").write_text(f">chr\n{GENOME}\n")
    return tmp_path


THREE = "a_R1.fa", "--reads", "b=b_R1.fa", "--reads", "c=c_R1.fa"


def check_three_samples(text):
    assert "\tFORMAT\ta\tb\tc\n" in text
    rows = records(text)
    assert [[cell[:3] for cell in row[9:]] for row in rows] == [
        ["1/1", "0/0", "0/1"],
        ["0/0", "1/1", "0/0"],
    ]
    assert rows[0][8] == "GT:AD:DP"
    assert all(10 < int(cell.split(":")[2]) < 35 for row in rows for cell in row[9:])


def test_three_samples_give_one_vcf_and_a_graph(samples):
    done = run("call", *THREE, "--ref-fasta", "ref.fa", "--graph", "kept.gfa", cwd=samples)
    check_three_samples(done.stdout.decode())
    assert "bi:Z:sb2" in (samples / "kept.gfa").read_text()
    assert min(sb.read(samples / "kept.gfa").depths) == 0  # the reference adds no depth


def test_with_little_room_the_reads_are_read_again_for_the_same_calls(samples, monkeypatch):
    monkeypatch.chdir(samples)
    monkeypatch.setattr(calling, "LEAST_ROOM", 0)
    monkeypatch.setattr(calling.Budget, "require", lambda *_: None)
    monkeypatch.setattr(calling, "BYTES_A_BASE", 1 << 30)
    monkeypatch.setattr("gfatools_sb.variants.sites.BATCH_SITES", 1)
    assert main(["call", *THREE, "--ref-fasta", "ref.fa", "-q", "-o", "out.vcf"]) == 0
    check_three_samples((samples / "out.vcf").read_text())


@needs("bcftools")
def test_a_consensus_serves_where_there_is_no_reference(samples):
    run("call", *THREE, "--consensus", "made.fa", "-o", "out.vcf.gz", cwd=samples)
    check = ["bcftools", "norm", "--check-ref", "e", "-f", "made.fa", "out.vcf.gz"]
    done = subprocess.run(check, cwd=samples, capture_output=True, text=True, check=True)
    assert [row[6] for row in records(done.stdout)] == ["PASS", "PASS"]


@pytest.mark.parametrize(
    ("genome", "options", "message"),
    [
        (GENOME[::-1], {"depth": 30}, "another species"),
        (GENOME, {"depth": 3}, "too little depth"),
        (GENOME, {"depth": 30, "length": 2000, "errors": 0.1}, "noisy long reads"),
    ],
    ids=["species", "depth", "noise"],
)
def test_unfit_reads_get_a_message(call, genome, options, message):
    assert message in call(reads_of(genome, **options)).stderr


def test_a_failed_run_leaves_no_file_and_replaces_no_reads(samples):
    (samples / "cut.fq").write_text("@r\nACGT\n+\n")
    before = {path: path.read_bytes() for path in samples.iterdir()}
    outputs = "-o", "out.vcf", "--consensus", "made.fa", "--graph", "out.gfa"
    assert "cut.fq" in run("call", "a_R1.fa", "cut.fq", *outputs, cwd=samples, status=1).stderr
    run("call", "--ref-fasta", "ref.fa", "-o", "a_R1.fa", "b_R1.fa", cwd=samples, status=2)
    run("call", "--consensus", "a_R1.fa", "a_R1.fa", cwd=samples, status=2)
    assert "--consensus" in run("call", "a_R1.fa", cwd=samples, status=2).stderr
    assert {path: path.read_bytes() for path in samples.iterdir()} == before


@needs("snakemake")
def test_the_workflow_calls_several_samples(samples):
    config = ["reads={sample}_R{mate}.fa", "reference=ref.fa", "results=out put"]
    command = ["snakemake", "-s", ROOT / "docs/workflow/Snakefile", "-c2", "--config", *config]
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    subprocess.run(command, cwd=samples, env=os.environ | {"PATH": path}, check=True)
    check_three_samples(
        gzip.decompress((samples / "out put/variants.vcf.gz").read_bytes()).decode()
    )


@needs_shared
@needs("bcftools")
def test_real_reads_of_lambda_give_most_of_breseqs_calls(tmp_path):
    folder, reference = SHARED / "lambda", tmp_path / "ref.fa"
    reference.write_bytes((folder / "reference.fa").read_bytes())
    run("call", folder / "reads.fq.gz", "--ref-fasta", reference, "-o", tmp_path / "out.vcf")

    def atoms(vcf):
        command = ["bcftools", "norm", "-m-", "-a", "-f", reference, vcf]
        rows = records(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
        return {(row[1], row[3], row[4]) for row in rows if row[6] == "PASS"}

    ours, theirs = atoms(tmp_path / "out.vcf"), atoms(folder / "breseq.vcf")
    assert len(ours & theirs) >= 31 and len(ours - theirs) <= 8
    assert 5_996 in {len(ref) - len(alt) for _, ref, alt in ours & theirs}
