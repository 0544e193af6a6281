"""The manual's examples run, and print what the manual shows.

A `console` block has commands after `$ `, and their output. A `python` block is followed by a
`text` block if it prints. An `sh` block must only succeed. The blocks of a page run in order in
one folder, and its `python` blocks share their variables.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import FIXTURES, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
# Blocks that install, benchmark or simulate whole genomes need the network, or minutes.
TOO_COSTLY = re.compile("pip install|tests/bench/|art_illumina")
OTHER_PROGRAM = re.compile(r"(?:^|[|&] )(bcftools|multiqc|samtools|tabix|zsh) ", re.M)


def examples(page):
    """Yield each command, and what it must print; None for anything."""
    for language, text, printed in BLOCK.findall(page.read_text()):
        if language == "console":
            for session in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, _, output = session.partition("\n")
                yield ["bash", "-c", command], output
        elif language == "python":
            yield [sys.executable, "-c", text], printed or None
        elif language == "sh" and not TOO_COSTLY.search(text):
            yield ["bash", "-e", "-o", "pipefail", "-c", text], None


def words_of(text):
    """The manual may align columns with blanks."""
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch, capfd):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    variables, missing = {"__name__": "__main__"}, set()
    for command, expected in examples(page):
        text = command[-1]
        if absent := {name for name in OTHER_PROGRAM.findall(text) if not shutil.which(name)}:
            missing |= absent
            continue
        if command[0] == sys.executable:
            exec(text, variables)
            printed = capfd.readouterr().out
        else:
            done = subprocess.run(
                command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
            )
            printed = done.stdout
            assert done.returncode == 0, f"{text}\n{printed}"
        assert expected is None or words_of(printed) == words_of(expected), text
    if missing:
        pytest.skip(f"the other examples pass; not installed: {', '.join(sorted(missing))}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", BLOCK.sub("", path.read_text()), re.M)
        return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}

    for name, anchor in re.findall(r"\]\(([^#):]*)#?([^):]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_source_names_only_pages_that_exist():
    files = [*ROOT.glob("gfatools_sb/**/*.py"), *ROOT.glob("gfatools_sb/**/*.pyx")]
    text = "".join(path.read_text() for path in [*files, ROOT / "docs/workflow/Snakefile"])
    assert [name for name in re.findall(r"docs/\w+\.md", text) if not (ROOT / name).exists()] == []
