"""A file holds what its name says, or the command refuses."""

import gzip
import re
import shutil
import subprocess
import sys

import pytest
from support import FIXTURES, ROOT, needs, run

from gfatools_sb.cli.commands import COMMANDS
from gfatools_sb.cli.main import main

GRAPH, GENES, GENOME = (FIXTURES / x for x in ("spades.gfa", "genes.fa", "reference.fa"))
GFA1 = rb"(H\t.*\n)*S\t[^\t]+\t[ACGT]+\b"
CONTENTS = {
    ".bed": rb"#chrom\tstart\tend\t",
    ".tsv": rb"(?![HS]\t)[^\t\n]+\t",
    ".json": rb'[\[{]\s*[{"]',
    "_mqc.json": rb'{\s*"id": "gfatools_sb',
    ".csv": rb"Name,bubble,",
    ".html": rb"(?i)<!doctype html",
    ".gfa": GFA1,
    ".gfa1": GFA1,
    ".gfa2": rb"(H\t.*\n)+S\t[^\t]+\t\d+\t",
    ".vcf": rb"##fileformat=VCF",
    ".fa": rb">.*\n[ACGT]",
    ".FASTA.gz": rb">.*\n[ACGT]",
    ".gaf": rb"[^\t]+\t\d+\t\d+\t\d+\t[+-]\t[<>]",
    ".svg": rb"<svg ",
    ".png": rb"\x89PNG",
    **dict.fromkeys((".bcf", ".bam", ".pdf", ".fq", ".gff3")),
}
OF_GRAPHS = ".gfa .gfa1 .gfa2 .fa .FASTA.gz .svg .png"
OF_BUBBLES = f".bed .tsv .json _mqc.json .csv .html .vcf {OF_GRAPHS}"
# The arguments of each command, and the suffixes that it writes, with that of its default first.
RUNS = {
    "call": ([FIXTURES / "reads_1.fq.gz", "--ref-fasta", GENOME], ".vcf"),
    "build": ([GENES, "-d1"], OF_GRAPHS),
    "find": ([GRAPH, "--ref-fasta", GENOME], OF_BUBBLES),
    "annotate": ([GRAPH, "--ref-fasta", GENOME], f".gfa {OF_BUBBLES}"),
    "draw": ([GRAPH], ".svg .png"),
    "stats": ([GRAPH], "text .json .tsv _mqc.json .html"),
    "align": ([GRAPH, GENES], ".gaf .tsv .fa .FASTA.gz .gfa .gfa1 .gfa2"),
    "strains": (
        [GRAPH, "--strains", "2", "--ref-fasta", GENOME],
        ".tsv .fa .FASTA.gz .gfa .gfa1 .gfa2 .vcf",
    ),
    "clean": ([GRAPH], OF_GRAPHS),
    "pop": ([GRAPH, "--all"], OF_GRAPHS),
    "extract": ([GRAPH, "sb3"], OF_GRAPHS),
    "convert": ([GRAPH], OF_GRAPHS),
    "validate": ([FIXTURES / "abyss.gfa2"], "text"),
    "plugins": ([], "text .tsv"),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_known_suffix_gives_that_format_or_status_2(command, tmp_path, capsys):
    arguments, offered = RUNS[command][0], RUNS[command][1].split()
    for suffix, pattern in {**CONTENTS, ".out": CONTENTS.get(offered[0], rb"[^\t]*\n")}.items():
        out = tmp_path / f"x{suffix}"
        status = main([command, *map(str, arguments), "-q", "-o", str(out)])
        if suffix not in (*offered, ".out"):
            assert status == 2 and not out.exists(), suffix
            assert "; choose from " in capsys.readouterr().err
        else:
            content = (gzip.decompress if suffix.endswith("gz") else bytes)(out.read_bytes())
            assert re.match(pattern, content), suffix


@pytest.mark.parametrize("flag", ["--format", "--to"])
def test_a_format_that_is_asked_for_outranks_the_suffix(flag, tmp_path):
    assert main(["convert", str(GRAPH), flag, "fasta", "-o", str(tmp_path / "x.gfa")]) == 0
    assert (tmp_path / "x.gfa").read_text().startswith(">")


def test_annotated_gfa2_has_the_tags_of_gfa1(tmp_path):
    tags = []
    for name in ("x.gfa1", "x.gfa2"):
        main(["annotate", str(GRAPH), "-o", str(tmp_path / name)])
        tags.append(re.findall(r"(?m)^S\t(\w+)\t.*(bi:Z:\w+)", (tmp_path / name).read_text()))
    assert tags[0] == tags[1] != []


def test_bash_completes_commands_and_their_flags():
    script = run("--completion", "bash").stdout.decode()
    function = re.search(r"complete .*-F (\w+) gfatools-sb", script)[1]
    for words, expected in (("dr", "draw"), ("find --atom", "--atomize")):
        ask = f"COMP_WORDS=(gfatools-sb {words}); COMP_CWORD={len(words.split())}; {function}"
        done = subprocess.run(
            ["bash"], input=f"{script}\n{ask}; echo $COMPREPLY", text=True, capture_output=True
        )
        assert done.stdout.split() == [expected]


@needs("zsh")
def test_zsh_accepts_its_script():
    script = run("--completion", "zsh").stdout
    assert b"--atomize" in script and subprocess.run(["zsh", "-n"], input=script).returncode == 0


def test_importing_source_that_is_not_compiled_says_so(tmp_path):
    skipped = shutil.ignore_patterns("*.so", "*.c", "__pycache__")
    shutil.copytree(ROOT / "gfatools_sb", tmp_path / "gfatools_sb", ignore=skipped)
    command = [sys.executable, "-c", "import gfatools_sb"]
    done = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True)
    assert "without kernels compiled" in done.stderr
