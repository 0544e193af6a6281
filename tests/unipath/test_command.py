"""The `build` command, as a user meets it."""

import gzip
import io
import json
import random
import subprocess
import sys

import gfapy
import pytest
from naive_unipath import as_fasta
from support import random_bases, run

import gfatools_sb as sb

GENOME = random_bases(random.Random(1), 300)
VARIANT = GENOME[:150] + ("A" if GENOME[150] != "A" else "C") + GENOME[151:]
READS = as_fasta([GENOME] * 4 + [VARIANT] * 3).read()


def test_the_output_is_valid_gfa_with_lengths_counts_and_depths():
    gfa = gfapy.Gfa(run("build", "-", stdin=gzip.compress(READS)).stdout.decode().strip(), vlevel=3)
    tags = sorted((segment.LN, segment.KC, segment.DP) for segment in gfa.segments)
    assert tags == [(53, 81, 3), (53, 108, 4), (149, 861, 7), (150, 868, 7)]
    assert [str(link.overlap) for link in gfa.dovetails] == ["26M"] * 4


def test_the_summary_gives_solid_kmers_bits_and_n50():
    summary = run("build", "-", stdin=READS).stderr
    for fact in ("7, with 1,918 27-mers", "301 of 301 distinct", "bits per edge", "N50 149 bp"):
        assert fact in summary
    assert run("build", "-", "-q", stdin=READS).stderr == ""


def test_a_snp_comes_through_a_pipe_as_one_bubble():
    report = run("find", "-", "--format", "json", stdin=run("build", "-", stdin=READS).stdout)
    assert [bubble["type"] for bubble in json.loads(report.stdout)["bubbles"]] == ["simple"]


def test_python_gets_the_graph_that_the_command_writes(tmp_path):
    run("build", "-", "-k", 33, "-o", tmp_path / "graph.gfa.gz", stdin=READS)
    written, built = sb.read(tmp_path / "graph.gfa.gz"), sb.build(io.BytesIO(READS), k=33)
    assert (list(built.names), list(built.sequences)) == (
        list(written.names),
        list(written.sequences),
    )
    assert built.arcs.targets.tolist() == written.arcs.targets.tolist()
    assert built.depths == pytest.approx(written.depths)
    assert len(sb.find_superbubbles(built)) == 1


def test_no_solid_kmer_suggests_a_lower_d(tmp_path):
    done = run("build", "-", "-d", 8, "-o", tmp_path / "graph.gfa", stdin=READS, status=1)
    assert "no k-mer is solid" in done.stderr
    assert "more than 7. Try a lower -d" in done.stderr
    assert not list(tmp_path.iterdir())


def test_reads_shorter_than_k_suggest_a_lower_k():
    assert "lower -k" in run("build", "-", stdin=b">a\nGATTACA\n", status=1).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-k 2", "k must be from 3 to 63"),
        ("-k 64", "k must be from 3 to 63"),
        ("-d 0", "at least 1"),
        ("--memory 4000", "at least 128M"),
        ("--memory lots", "like 500M or 4G"),
        ("-", "both be standard input"),
    ],
)
def test_a_senseless_option_is_bad_usage(options, message):
    assert message in run("build", "-", *options.split(), stdin=READS, status=2).stderr


def test_the_graph_never_replaces_the_reads(tmp_path):
    (tmp_path / "reads.fa").write_bytes(READS)
    run("build", "reads.fa", "-o", "./reads.fa", cwd=tmp_path, status=2)
    assert (tmp_path / "reads.fa").read_bytes() == READS


def test_other_commands_do_not_import_the_builder():
    script = (
        "import sys; from gfatools_sb.cli.main import main; main(['annotate', '-']);"
        "sys.exit(any('unipath' in name or 'dnaio' in name for name in sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], input=b"S\ta\tA\n", capture_output=True)
    assert (done.returncode, b"S\ta\tA" in done.stdout) == (0, True)
