"""The MultiQC summary, and the Snakemake workflow that gathers many."""

import csv
import json
import os
import shutil
import subprocess
import sysconfig

import pytest
from support import DIAMOND_GFA, FIXTURES, ROOT, needs, run

from gfatools_sb.writers.multiqc import sample_of


def summary(*args):
    return json.loads(run("find", "-", "--format", "multiqc", *args, stdin=DIAMOND_GFA).stdout)


def table_in(folder):
    text = (folder / "multiqc_report_data/multiqc_gfatools_sb_segment_table.txt").read_text()
    return {row["Sample"]: row for row in csv.DictReader(text.splitlines(), delimiter="\t")}


def test_the_suffix_asks_for_one_row_of_known_figures(tmp_path):
    run("find", "-", "--sample", "s1", "-o", tmp_path / "x_mqc.json", stdin=DIAMOND_GFA)
    content = json.loads((tmp_path / "x_mqc.json").read_bytes())
    assert content["data"] == {
        "s1": {
            "segments": 4,
            "links": 4,
            "n50": 4,
            "components": 1,
            "circular_components": 0,
            "tips": 0,
            "bubbles": 1,
        }
        | {"simple": 1, "indel": 0, "super": 0, "hairpin": 0, "chains": 1, "bases_inside": 20}
    }
    assert content["data"]["s1"].keys() < content["headers"].keys()


def test_the_views_do_not_share_a_table():
    assert summary()["id"] != summary("--view", "junction")["id"]


@pytest.mark.parametrize(
    ("path", "sample"),
    [
        ("ecoli.v2.gfa.gz", "ecoli.v2"),
        ("s1/assembly_graph.gfa", "s1/assembly_graph"),
        ("{here}/s1/spades/x.gfa", "s1/spades/x"),
        ("../s2/LastGraph", "s2/LastGraph"),
        ("assembly_graph.fastg", "here/assembly_graph"),
        ("<stdin>", "stdin"),
    ],
)
def test_a_sample_is_named_for_its_path(path, sample, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    assert sample_of(path.format(here=os.getcwd())) == sample


def test_a_sample_name_stays_text():
    name = os.fsdecode(b'=<b>&"\t\xff/a-1 \xc3\xa9')
    assert list(summary("--sample", name)["data"]) == ["%3D%3Cb%3E%26%22%09%FF | a-1 é"]


def test_sample_goes_only_with_multiqc():
    assert "--format multiqc" in run("find", "-", "--sample", "x", status=2).stderr


@needs("multiqc")
def test_multiqc_tells_graphs_of_one_file_name_apart(tmp_path):
    for sample in ("s1", "s2"):
        (tmp_path / sample).mkdir()
        (tmp_path / sample / "assembly_graph.gfa").write_bytes(DIAMOND_GFA)
        run("find", f"{sample}/assembly_graph.gfa", "-o", f"{sample}/x_mqc.json", cwd=tmp_path)
    command = ["multiqc", "--no-version-check", "--no-ai", "--strict", "-n", "multiqc_report", "."]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert list(table_in(tmp_path)) == ["s1 | assembly_graph", "s2 | assembly_graph"]


@needs("snakemake", "multiqc")
def test_the_workflow_annotates_each_sample_and_reports_them_all(tmp_path):
    graphs = tmp_path / "my graphs"
    graphs.mkdir()
    shutil.copy(FIXTURES / "spades.gfa", graphs / "a.trimmed.gfa")
    (graphs / "a.sorted.gfa").write_bytes(b"S\ta\tACGT\n")
    (graphs / "-b $(x); c.gfa").write_bytes(DIAMOND_GFA)
    config = ["graphs=my graphs/{sample}.gfa", "results=out put", "options=--ignore-tips 3"]
    command = ["snakemake", "-s", ROOT / "docs/workflow/Snakefile", "-c2", "--config", *config]
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)

    results = tmp_path / "out put"
    n_rows = (results / "samples/a.trimmed/bubbles.bed").read_text().count("\n") - 1
    counts = {name: float(row["bubbles"]) for name, row in table_in(results).items()}
    assert counts == {"a.trimmed": n_rows, "a.sorted": 0, "%2Db $(x); c": 1} and n_rows > 1
    annotated = (results / "samples/-b $(x); c/annotated.gfa").read_text()
    assert "--ignore-tips 3" in annotated and "bi:Z:sb1" in annotated
    assert "Superbubbles by type" in (results / "multiqc_report.html").read_text()
