import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from support import DIAMOND, FIXTURES, ROOT, gfa, run

import gfatools_sb as sb

EXAMPLE = ROOT / "docs/example-plugin"
ARROWS = EXAMPLE / "example.arrows"


def with_path(folder):
    folders = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(folders)}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The environment in which the example package is installed."""
    folder = tmp_path_factory.mktemp("plugin")
    shutil.copytree(EXAMPLE, folder / "source")
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*install, "--target", folder / "site", folder / "source"], check=True)
    return with_path(folder / "site")


@pytest.fixture
def broken(tmp_path):
    """An environment with plugins that cannot be imported, and plugins that crash."""
    info = tmp_path / "broken-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 1.0\n")
    groups = ("readers", "annotators", "writers", "commands")
    points = (
        f"[gfatools_sb.{group}]\nabsent = no_such_module\ncrash = crash\n" for group in groups
    )
    (info / "entry_points.txt").write_text("".join(points))
    (tmp_path / "crash.py").write_text(
        "recognises = read = annotate = write = run = lambda *_: 1 / 0\n"
    )
    return with_path(tmp_path)


def test_the_example_reader_annotator_and_writer_work_from_the_command_line(example, tmp_path):
    done = run("find", ARROWS, "--annotator", "gc", "--format", "json", env=example)
    assert json.loads(done.stdout)["bubbles"][0]["gc"] == 0.75
    run("find", ARROWS, "-o", tmp_path / "out.members", env=example)
    assert (tmp_path / "out.members").read_text() == "sb1\ta\nsb1\tb\n"
    assert b"S\ta\tGGCC\tLN:i:4\tbi:Z:sb1" in run("annotate", ARROWS, env=example).stdout
    listed = run("plugins", env=example).stdout.decode()
    assert re.findall(r"(\w+) +sb.example 1.0 +ok", listed) == ["arrows", "gc", "members", "deep"]


def test_a_writer_has_options_of_its_own_and_a_reader_gives_paths(example):
    done = run("find", "--separator", "=", ARROWS, "--format=members", env=example)
    assert done.stdout == b"sb1=a\nsb1=b\n"
    assert b"--separator TEXT" in run("find", "--help", env=example).stdout
    assert "--separator" in run("find", ARROWS, "--separator==", env=example, status=2).stderr
    assert b"\nmain\t7\t11\tsb1" in run("find", ARROWS, "--ref", "main", env=example).stdout


@pytest.mark.parametrize("format", ["bed", "json", "csv", "html"])
def test_an_annotators_column_appears_in_every_table_format(example, format):
    done = run("find", ARROWS, "--annotator", "gc", "--format", format, env=example)
    assert re.search(rb"\bgc\b.*0\.75", done.stdout, re.DOTALL)


def test_a_broken_plugin_costs_nothing_until_it_is_needed_and_then_a_warning(broken):
    assert run("find", "-q", FIXTURES / "spades.gfa", env=broken).stderr == ""
    done = run("plugins", env=broken)
    assert done.stderr.count("warning: ") == done.stdout.count(b"broken\n") == 4


@pytest.mark.parametrize("option", ["--annotator", "--format"])
def test_a_plugin_that_crashes_is_one_error_that_names_it(broken, option, tmp_path):
    output = tmp_path / "out"
    done = run("find", FIXTURES / "spades.gfa", option, "crash", "-o", output, env=broken, status=1)
    assert '"crash" failed: ZeroDivisionError' in done.stderr
    assert not output.exists()


def test_a_plugins_command_edits_a_graph_and_has_the_formats_and_guards_of_any(example, tmp_path):
    graph = tmp_path / "g.gfa"
    graph.write_text(gfa(DIAMOND, s="AA\tDP:f:9", a="C\tDP:f:8", b="G\tDP:f:1", t="TT\tDP:f:9"))
    run("deep", graph, "--min-depth", "5", "-o", tmp_path / "x.fa", env=example)
    assert (tmp_path / "x.fa").read_text().split()[1:] == ["AACTT"]
    assert b"keep only the deep segments" in run("--help", env=example).stdout
    assert b"--min-depth" in run("--completion", "bash", env=example).stdout
    run("deep", graph, "-o", tmp_path / "x.vcf", env=example, status=2)
    run("deep", graph, "--format", "fasta", "-o", graph, env=example, status=2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.gfa", "x.fa"]


def test_a_command_that_crashes_is_one_error_and_one_that_is_broken_a_warning(broken):
    done = run("crash", FIXTURES / "spades.gfa", env=broken, status=1)
    assert '"crash" failed: ZeroDivisionError' in done.stderr
    assert 'warning: the command "absent"' in done.stderr


def test_a_function_is_an_annotator_and_later_ones_see_its_columns():
    def double(bubbles):
        return {"double": 2 * bubbles["size"]}

    annotators = [double, "change", lambda bubbles: {"more": bubbles["double"] + 1}]
    bubbles = sb.find_superbubbles(sb.read(FIXTURES / "spades.gfa"), annotators=annotators)
    assert bubbles["more"].tolist() == (2 * bubbles["size"] + 1).tolist()
