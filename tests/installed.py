"""Run the main job with an installed copy of the package: reads to a clean graph and a VCF.

It needs nothing but the package, so it can try a wheel on any platform.
"""

import importlib
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

import gfatools_sb

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "fixtures"


def run(*arguments):
    command = [Path(sys.executable).with_name("gfatools-sb"), *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def rows(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def main():
    assert Path(gfatools_sb.__file__).parents[1] != ROOT, "this is the source, not a wheel"
    for module in pkgutil.walk_packages(gfatools_sb.__path__, "gfatools_sb."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)

    report = run("find", FIXTURES / "spades.gfa", "--ignore-tips", "70", "--ref", "NODE")
    assert report == (FIXTURES / "released/format-1.bed").read_text()
    assert "<script" in run("find", FIXTURES / "spades.gfa", "--format", "html")

    reads = [FIXTURES / "reads_1.fq.gz", FIXTURES / "reads_2.fq.gz"]
    reference = ["--ref-fasta", FIXTURES / "reference.fa"]
    with tempfile.TemporaryDirectory() as folder:
        raw, clean = Path(folder, "raw.gfa"), Path(folder, "clean.gfa")
        run("build", *reads, "-k", "31", "-d", "1", "-o", raw)
        run("clean", raw, "-o", clean)
        assert "\tbi:Z:sb1" in run("annotate", clean)
        placed = rows(run("find", clean, *reference, "--format", "vcf", "--atomize"))
    called = rows(run("call", *reads, *reference))
    assert placed and {row[1] for row in placed} <= {row[1] for row in called}


if __name__ == "__main__":
    main()
