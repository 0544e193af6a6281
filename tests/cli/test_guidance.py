"""The help's examples and the summary's next step are commands that run."""

import gzip
import os
import re
import shlex
import shutil
import subprocess

import pytest
from support import DIAMOND_GFA, FIXTURES, gfa, needs, run

from gfatools_sb.cli.commands import COMMANDS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("reads_1.fq.gz", "reads_2.fq.gz", "reference.fa", "abyss.gfa", "abyss.fa"):
        shutil.copy(FIXTURES / name, name)
    shutil.copy(FIXTURES / "spades.gfa", "graph.gfa")
    shutil.copy(FIXTURES / "spades.fastg", "graph.fastg")
    return tmp_path


def next_step(*args, **options):
    """Run a command, and return the words of the one that it suggests, if any."""
    steps = re.findall(r"^next +[^:]*: (.*)", run(*args, **options).stderr, re.M)
    assert len(steps) <= 1
    return shlex.split(steps[0]) if steps else None


def test_the_help_lists_each_command_once_under_a_task():
    text = run("--help").stdout.decode()
    groups = re.findall(r"^([a-z ]+):\n((?:  [a-z]+ .*\n)+)", text, re.M)
    listed = [line.split()[0] for _, lines in groups for line in lines.splitlines()]
    assert len(groups) > 2
    assert listed == list(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_commands_help_ends_with_an_example_that_runs(command, folder):
    *_, heading, example = run(command, "--help").stdout.decode().splitlines()
    assert heading == "example:"
    assert example.split()[:2] == ["gfatools-sb", command]
    if command == "validate":
        (folder / "graph.gfa").write_bytes(DIAMOND_GFA)
    run(*shlex.split(example)[1:])


def test_the_next_steps_lead_from_reads_to_variants(folder):
    words, taken = next_step("build", "reads_1.fq.gz", "reads_2.fq.gz", "-o", "mix.gfa"), []
    while words[0] == "gfatools-sb":
        taken.append((words[1], words[-1].rpartition(".")[2]))
        words = next_step(*words[1:])
    assert taken == [("clean", "gfa"), ("find", "html"), ("find", "vcf")]
    assert words[0] == "bcftools"
    assert "\tPASS\t" in (folder / words[-1]).read_text()


@pytest.mark.parametrize("name", ["raw.gfa", "it's $(raw).gfa.gz", "./-raw.gfa"])
def test_a_graph_full_of_tips_is_sent_to_clean_and_no_file_is_replaced(name, folder):
    raw = (FIXTURES / "spades-raw.gfa").read_bytes()
    (folder / name).write_bytes(gzip.compress(raw) if name.endswith("gz") else raw)
    for _ in range(2):
        words = next_step("find", name)
        assert words[:3] == ["gfatools-sb", "clean", name]
        assert not os.path.exists(words[-1])
        run(*words[1:])


def test_the_next_step_keeps_the_options_that_it_needs(folder):
    words = next_step("find", "abyss.gfa", "--sequences", "abyss.fa", "--ref-fasta", "reference.fa")
    words = next_step(*words[1:]) if words[1] == "find" else words
    assert "--sequences=abyss.fa" in words
    run(*words[1:])


def test_no_vcf_is_suggested_without_sequences_and_nothing_after_a_pipe(folder):
    assert next_step("find", "-", "-o", "a.html", stdin=DIAMOND_GFA)[2] == "GRAPH"
    blank = re.sub(rb"(?m)^(S\t\w+\t)\w+", rb"\1*\tLN:i:4", DIAMOND_GFA)
    assert next_step("find", "-", "-o", "b.html", stdin=blank) is None
    assert next_step("clean", "graph.gfa") is None


def test_a_graph_without_bubbles_is_searched_for_tangles(folder):
    (folder / "loop.gfa").write_text(gfa("s+ r+, r+ r+, r+ t+"))
    words = next_step("find", "loop.gfa")
    assert b"\tloop\t" in run(*words[1:]).stdout


@needs("Bandage")
def test_bandage_is_suggested_only_for_a_file_that_it_reads(folder):
    words = next_step("annotate", "graph.gfa", "--colour", "type", "-o", "tagged.gfa")
    subprocess.run(words, check=True, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})
    assert (folder / "tagged.png").stat().st_size
    assert next_step("annotate", "graph.gfa", "-o", "tagged.gfa.gz")[1] == "find"
    assert next_step("pop", "graph.gfa", "--all", "--to", "gfa2", "-o", "two.gfa")[1] == "find"
