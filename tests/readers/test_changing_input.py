"""An input that changes during a run is an error, and no pass yields the changed bytes."""

import os

import numpy as np
import pytest
from support import DIAMOND_GFA

import gfatools_sb as sb
from gfatools_sb.cli import detection
from gfatools_sb.cli.main import main
from gfatools_sb.readers import _fasta, _velvet_bases
from gfatools_sb.readers.source import CHUNK_BYTES, Source

CONTENT = b"".join(letter * CHUNK_BYTES for letter in (b"A", b"C", b"G")) + b"ACGTACGTTTTTTTTT"


def shrink(path):
    os.truncate(path, 2 * CHUNK_BYTES)


def grow(path):
    with open(path, "ab") as file:
        file.write(b"S\tnew\tA\n")


def swap_unseen(path):
    before = path.stat()
    path.write_bytes(CONTENT[:-16] + CONTENT[-8:] + CONTENT[-16:-8])
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "input").write_bytes(CONTENT)
    return tmp_path / "input"


@pytest.mark.parametrize("change", [shrink, grow])
def test_the_first_pass_notices_a_change_also_in_an_open_file(change, path):
    with open(path, "rb") as stream:
        sources = Source(path, keep=False), Source(stream, keep=False)
        change(path)
        for source in sources:
            with pytest.raises(sb.InputError, match="has changed"):
                list(source.data())


@pytest.mark.parametrize("change", [shrink, grow, swap_unseen])
def test_a_later_pass_yields_only_what_the_first_did(change, path):
    source = Source(path)
    list(source.data())
    again = source.data()
    seen = [next(again)]
    change(path)
    with pytest.raises(sb.InputError, match="has changed"):
        seen.extend(again)
    assert CONTENT.startswith(b"".join(seen))


def test_passes_may_be_abandoned_and_overtake_each_other(path):
    source = Source(path)
    first = source.data()
    start = next(first)
    next(source.data())
    assert b"".join(source.data()) == start + b"".join(first) == CONTENT


@pytest.mark.parametrize("command", ["annotate", "find"])
def test_a_change_after_reading_leaves_no_output(command, path, monkeypatch, capsys):
    find_bubbles = detection.find_bubbles

    def find_and_change(*args, **options):
        bubbles = find_bubbles(*args, **options)
        grow(path)
        return bubbles

    path.write_bytes(DIAMOND_GFA)
    monkeypatch.setattr(detection, "find_bubbles", find_and_change)
    assert main([command, str(path), "-o", str(path.with_name("out"))]) == 1
    assert "has changed" in capsys.readouterr().err
    assert os.listdir(path.parent) == ["input"]


@pytest.mark.parametrize("other", [b">a\nAC\n", b">a\nACGTACGT\n", b">a\n#ACGT\n", b"\n"])
def test_fasta_rows_of_another_block_are_refused(other):
    with pytest.raises(ValueError, match="not those of this block"):
        _fasta.join(other, _fasta.split(b">a\nACGT\n")[0], True)


def test_velvet_nodes_of_another_block_are_refused():
    with pytest.raises(ValueError, match="not those of this block"):
        _velvet_bases.spell(b"ACGT\n", np.array([[1, 4, 0, 0, 0, 0, 5]]), 3)
