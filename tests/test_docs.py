"""The manual's examples run, and print what the manual shows.

A `console` block has commands after `$ `, and their output. A `python` block is followed by a
`text` block if it prints. Other blocks are run only in the README and the tutorial, since
elsewhere they name the reader's own files.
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
RUN_WHOLE = ("README.md", "tutorial.md")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
PROGRAMS = ("Bandage", "bcftools")


def examples(page):
    """Yield each command, and what it must print; None for anything."""
    for language, text, printed in BLOCK.findall(page.read_text()):
        is_runnable = page.name in RUN_WHOLE or "fixtures/" in text
        if language == "console":
            for session in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, _, output = session.partition("\n")
                yield ["bash", "-c", command], output
        elif language == "python" and is_runnable:
            yield [sys.executable, "-c", text], printed or None
        # The blocks that install are those that lead to this test, and `.ci/run` runs them.
        elif language == "sh" and is_runnable and "pip install" not in text:
            yield ["bash", "-e", "-o", "pipefail", "-c", text], None


def words_of(text):
    """The manual may align columns with blanks."""
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(page, tmp_path):
    commands = list(examples(page))
    for program in PROGRAMS:
        if not shutil.which(program) and any(program in command[-1] for command, _ in commands):
            pytest.skip(f"not installed: {program}")
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    (runtime := tmp_path / "runtime").mkdir(mode=0o700)
    settings = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "QT_QPA_PLATFORM": "offscreen",
        "XDG_RUNTIME_DIR": str(runtime),
    }
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    for command, expected in commands:
        done = subprocess.run(command, cwd=tmp_path, env=settings, **streams)
        assert done.returncode == 0, f"{command[-1]}\n{done.stdout}"
        assert expected is None or words_of(done.stdout) == words_of(expected), command[-1]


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
