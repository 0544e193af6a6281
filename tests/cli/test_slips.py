"""No slip of the hand destroys a file, and names stay text."""

import gzip
import os
import pickle
import shutil
import subprocess
import tempfile

import pytest
from support import (
    COMMAND,
    DIAMOND_GFA,
    FIXTURES,
    SHARED,
    bubbles_in,
    gfa,
    needs_shared,
    run,
    written,
)

import gfatools_sb as sb

FASTQ = b"@r\nGATTACAGGC\n+\nIIIIIIIIII\n"
FILES = {
    "g.gfa": DIAMOND_GFA,
    "s.fa": b">s\nAAAA\n",
    "x_1.fq": FASTQ,
    "x_2.fq": FASTQ,
    "x.gz": gzip.compress(FASTQ),
    "cut.gz": gzip.compress(FASTQ)[:-9],
    "x.bam": gzip.compress(b"BAM\1"),
    "d.csv": b"s,9\na,1\nb,8\nt,9\n",
    "b": b"",
}


@pytest.fixture
def folder(tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    os.link(tmp_path / "g.gfa", tmp_path / "hard")
    return tmp_path


def in_shell(line, folder):
    command = ["sh", "-c", f'"$@" {line}', "sh", *COMMAND]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    "line",
    [
        "annotate g.gfa --bed b > b",
        "annotate g.gfa --bed /dev/stdout",
        "annotate g.gfa -o new --bed ./new",
        "annotate g.gfa --bed hard",
        "annotate g.gfa >> g.gfa",
        "convert g.gfa -o /dev/stdout >> hard",
        "find - --format bed -o g.gfa < g.gfa",
        "stats /dev/stdin -o g.gfa < g.gfa",
        "pop g.gfa --removed b > b",
        "pop g.gfa --sequences - -o s.fa < s.fa",
        "extract g.gfa sb1 --sequences s.fa >> s.fa",
        "build -k 5 -d 1 -o x_*.fq",
        "build -k 5 -d 1 -o x.gz x_2.fq",
        "build -k 5 -d 1 -o cut.gz x_2.fq",
        "build -k 5 -d 1 -o s.fa x_2.fq",
        "build -k 5 -d 1 x_2.fq >> x_2.fq",
        "call --consensus x_*.fq",
        "call --consensus s.fa x_1.fq",
        "call --consensus new --graph x_*.fq",
        "call --ref-fasta s.fa x_1.fq >> s.fa",
        "find g.gfa --consensus s.fa",
        "find g.gfa --consensus d.csv",
        "find g.gfa --ref p --ref-fasta s.fa -o s.fa",
        "find g.gfa --ref-fasta s.fa -o s.fa",
        "find g.gfa --format vcf --consensus new --reads a=x_1.fq >> x_1.fq",
        "convert g.gfa --to fasta -o x.bam",
        "convert g.gfa --to gfa1 -o s.fa",
        "annotate g.gfa --bed x.gz",
        "pop g.gfa --removed s.fa",
        "stats g.gfa --depths d.csv >> d.csv",
    ],
)
def test_a_slip_is_refused_before_anything_is_written(line, folder):
    done = in_shell(line, folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert "would overwrite" in done.stderr or "same place" in done.stderr
    assert {p.name: p.read_bytes() for p in folder.iterdir()} == FILES | {"hard": DIAMOND_GFA}


@pytest.mark.parametrize(
    "line",
    [
        "annotate - -o g.gfa < g.gfa",
        "annotate g.gfa --bed /dev/null > /dev/null",
        "build -k 5 -d 1 -o g.gfa x_1.fq",
        "convert g.gfa --to fasta -o s.fa",
        "find g.gfa -o s.fa",
        "find g.gfa --consensus b",
    ],
)
def test_what_loses_nothing_is_allowed(line, folder):
    assert in_shell(line, folder).returncode == 0


@pytest.mark.parametrize("name", ["spades.gfa", "spades.fastg", "LastGraph"])
def test_python_lets_only_gfa_replace_the_file_of_a_graph(name, tmp_path):
    content, path = next(FIXTURES.rglob(f"*{name}")).read_bytes(), tmp_path / "graph"
    path.write_bytes(content)
    bubbles = sb.find_superbubbles(sb.read(path))
    with open(path, "rb") as stream:
        streamed = sb.read(stream)
    with open(path, "a") as appended:
        for what, target, format in [
            (bubbles, path, "bed"),
            (bubbles, appended, "gfa"),
            (streamed, path, "fasta"),
            (sb.pop(bubbles), path, "fasta"),
        ]:
            with pytest.raises(ValueError, match="would overwrite"):
                sb.write(what, target, format=format)
    assert path.read_bytes() == content
    expected = written(bubbles, "gfa")
    sb.write(bubbles, path, format="gfa")
    assert path.read_bytes() == expected


def test_python_does_not_write_a_built_graph_over_reads(folder):
    with pytest.raises(ValueError, match="holds reads"):
        sb.write(sb.build([folder / "x_1.fq"], k=5, d=1), folder / "x_2.fq")


def test_python_writes_no_format_over_the_reads_that_a_graph_was_built_from(folder):
    reads = folder / "x_1.fq"
    with reads.open("rb") as stream:
        graphs = [sb.build(reads, k=5, d=1), sb.build(stream, k=5, d=1)]
    for graph in graphs:
        bubbles = sb.find_superbubbles(graph)
        for what, format in [(graph, "fasta"), (sb.pop(bubbles), "fasta"), (bubbles, "bed")]:
            with pytest.raises(ValueError, match="would overwrite"):
                sb.write(what, reads, format=format)
    assert reads.read_bytes() == FASTQ
    sb.write(graphs[0], folder / "s.fa")  # an earlier FASTA output may be replaced
    assert (folder / "s.fa").read_bytes() != FILES["s.fa"]


@pytest.mark.parametrize("line", ["find - --ref-fasta - < g.gfa", "call - --ref-fasta - < x_1.fq"])
def test_standard_input_is_only_one_input(line, folder):
    done = in_shell(line, folder)
    assert (done.returncode, "both be standard input" in done.stderr) == (2, True)


def test_gfa_may_replace_its_own_graph_that_looks_like_fasta(tmp_path):
    path = shutil.copy(next(FIXTURES.rglob("*spades.fastg")), tmp_path)
    run("convert", path, "--to", "gfa1", "-o", path)
    assert sb.read(path).origin.format.startswith("GFA")


@pytest.mark.parametrize(
    ("earlier", "is_ours"),
    [
        (">ch1\nACGT\n>ch3\nAC\n", True),
        (">ch1 consensus by gfatools-sb\nAC\nGT\n", True),
        (">ch1\nAC\nGT\n", False),
        (">ch1 Zea mays\nACGT\n", False),
        (">ch1 consensus by gfatools-sb\nAC\n>plasmid\nGT\n", False),
    ],
)
def test_a_consensus_replaces_only_a_consensus(earlier, is_ours, tmp_path):
    path = tmp_path / "c.fa"
    path.write_text(earlier)
    if is_ours:
        popped = sb.pop(bubbles_in(DIAMOND_GFA, consensus=path)[:0])
        sb.find_superbubbles(popped, consensus=path)
        assert path.read_text() == ">ch1 consensus by gfatools-sb\nAAAACTTTT\n"
    else:
        with pytest.raises(ValueError, match="not a consensus"):
            bubbles_in(DIAMOND_GFA, consensus=path)
        assert path.read_text() == earlier


@pytest.mark.filterwarnings("ignore::gfatools_sb.errors.InputWarning")
@pytest.mark.parametrize("option", ["depths", "ref_fasta", "consensus"])
def test_python_objects_remember_their_files_through_edits(option, folder, monkeypatch):
    monkeypatch.chdir(folder)
    name = {"depths": "d.csv", "ref_fasta": "s.fa", "consensus": "c.fa"}[option]
    graph = sb.read("g.gfa")
    if option == "depths":
        bubbles = sb.find_superbubbles(sb.clean(graph, depths=name))
    else:
        bubbles = sb.find_superbubbles(graph, **{option: name})
    monkeypatch.chdir(folder.parent)
    path = folder / name
    content = path.read_bytes()
    edited = [sb.pop(bubbles), sb.clean(sb.extract(bubbles))]
    for what in (bubbles[:1], pickle.loads(pickle.dumps(bubbles)), *edited):
        with pytest.raises(ValueError, match="would overwrite the input"):
            sb.write(what, path, format="fasta")
    assert path.read_bytes() == content
    sb.write(graph, path, format="fasta")  # the graph itself owes nothing to that file


def test_an_input_is_known_after_it_is_renamed(folder):
    graph = sb.read(folder / "g.gfa")
    with pytest.raises(ValueError, match="would overwrite the input"):
        sb.write(graph, (folder / "g.gfa").rename(folder / "moved"), format="fasta")


@needs_shared
@pytest.mark.parametrize(
    "line", ["call --consensus *_1.fq.gz *_2.fq.gz", "find *.gfa --format vcf --consensus *.fa"]
)
def test_the_shared_consensus_over_an_input(line, tmp_path):
    files = {p.name: p.read_bytes() for p in SHARED.glob("variant-cases/consensus-over-input*")}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert in_shell(line, tmp_path).returncode == 2
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == files


@pytest.mark.parametrize("mode", ["w+", "w+b"])
@pytest.mark.parametrize("kind", [tempfile.NamedTemporaryFile, tempfile.SpooledTemporaryFile])
def test_a_temporary_file_can_be_written(kind, mode):
    bubbles = bubbles_in(DIAMOND_GFA)
    with kind(mode=mode) as file:
        sb.write(bubbles, file, format="bed")
        file.seek(0)
        assert os.fsencode(file.read()) == written(bubbles, "bed")


def test_no_removed_cell_is_a_formula(tmp_path):
    links = "=s+ k+, k+ @t+, =s+ =1+, =1+ @t+, =s+ @t+"
    text = gfa(links, k="ACGT\tDP:f:9", **{"=1": "=ACG\tDP:f:1"}) + "P\t-p\t=1+\t*\n"
    run("pop", "-", "--all", "--removed", tmp_path / "r", stdin=text.encode())
    rows = [line.split("\t") for line in (tmp_path / "r").read_text().splitlines()[1:]]
    assert [(row[1], row[5]) for row in rows] == [("'=1", "'=ACG"), ("'=s+,@t+", "."), ("'-p", ".")]


def test_a_usage_error_spells_out_control_characters():
    said = run("find", "g.gfa", "\x1b[2J\n", status=2).stderr
    assert said.endswith("\\x1b[2J\\n\n")
