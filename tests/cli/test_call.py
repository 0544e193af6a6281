import gzip
import os
import subprocess
import sysconfig

import pytest
from made_reads import GENOME, novel, reads_of, records, with_snps
from support import ROOT, needs, run

import gfatools_sb as sb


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
    inserted = novel(300)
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


def test_min_af_sets_the_rarest_allele(call):
    reads = reads_of(GENOME[2500:3500], 380) + reads_of(with_snps(GENOME, 3000)[2500:3500], 12)
    assert verdicts(call(reads, "--min-af", 0.01)) == {3000: "PASS"}


def test_the_mask_names_sequences_as_the_vcf_does(tmp_path):
    (tmp_path / "ref.fa").write_text(f">z(1)\n{GENOME}\n>a\n{novel(300)}\n")
    reads = reads_of(with_snps(GENOME, 3000), 30).encode()
    options = "--ref-fasta", "ref.fa", "--mask", "mask.bed", "--ploidy", 1, "--circular"
    done = run("call", "-", *options, stdin=reads, cwd=tmp_path)
    (row,), mask = records(done.stdout.decode()), records((tmp_path / "mask.bed").read_text())
    assert mask[0][0] == row[0] and row[9].startswith("1:0,") and "masked" in done.stderr
    assert mask[-1] == ["a", "0", "300", "sample", "low_depth"]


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
    assert all(15 < int(cell.split(":")[2]) < 45 for row in rows for cell in row[9:])


def test_three_samples_give_one_vcf_and_a_graph(samples):
    done = run("call", *THREE, "--ref-fasta", "ref.fa", "--graph", "kept.gfa", cwd=samples)
    check_three_samples(done.stdout.decode())
    assert "bi:Z:sb2" in (samples / "kept.gfa").read_text()
    assert min(sb.read(samples / "kept.gfa").depths) == 0  # the reference adds none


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
