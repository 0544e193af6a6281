"""--sequences: the bases of a graph that has only their lengths."""

import gzip
import re

import pytest
from naive_gfa import Parsed, as_gfa2, command, de_bruijn_gfa, tabbed
from support import FIXTURES

import gfatools_sb as sb

BARE = tabbed("S s * LN:i:3 | S a LN:i:1 | S t * | L s + a + 0M | L a + t + 0M | L s + t + 0M")


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "job", ["find --format=fasta", "find --annotator=cause", "pop --all", "extract sb1"]
)
def test_supplied_sequences_give_what_the_graphs_own_do(job, version, tmp_path):
    text = de_bruijn_gfa(2) if version == 1 else as_gfa2(de_bruijn_gfa(2))
    text = bare = re.sub(r"(?m)^S\t\w+\t([ACGT]+)", lambda s: f"{s[0]}\tLN:i:{len(s[1])}", text)
    records = [">extra\nACGT\n"]
    for name, sequence in Parsed(text).sequences.items():
        bare = bare.replace(f"\t{sequence}\t", "\t*\t")
        records.insert(0, f">{name} 61 834\r\n{sequence[:4]}\r\n{sequence[4:]} \r\n\r\n")
    fasta = tmp_path / "unitigs.fa.gz"
    fasta.write_bytes(gzip.compress("".join(records).encode()))
    name, *args = job.split()
    assert bare != text
    assert command(name, bare, *args, "--sequences", fasta)[0] == command(name, text, *args)[0]


def test_a_line_with_no_sequence_field_gains_one(tmp_path):
    (tmp_path / "s.fa").write_text(">s\nACG\n>a\nT\n")
    output, messages = command("extract", BARE, "sb1", "--sequences", tmp_path / "s.fa")
    assert [row[:4] for row in Parsed(output).of("S")[:2]] == [
        ["S", "s", "ACG", "LN:i:3"],
        ["S", "a", "T", "LN:i:1"],
    ]
    assert '1 segment of the graph with no record here, such as "t"' in messages


@pytest.mark.parametrize(
    ("fasta", "message"),
    [
        (">a\nT\n>s\nACGT\n", 's.fa:3: "s" has 4 bases, and its segment has 3'),
        (">a\nT\n>a\nT\n", 's.fa:3: "a" is given twice'),
        (">NODE_1\nT\n", 'no record is named as a segment of the graph is, such as "s"'),
        (">a\nT\n>s\nA1G\n", 's.fa:4: "1" cannot be part of a sequence'),
        ("@a\nT\n+\nI\n", "is not FASTA"),
    ],
)
def test_sequences_that_do_not_fit_are_refused(fasta, message, tmp_path):
    (tmp_path / "s.fa").write_text(fasta)
    assert message in command("pop", BARE, "--sequences", tmp_path / "s.fa", status=1)[1]


@pytest.mark.parametrize("name", ["velvet.LastGraph", "spades.fastg", "bcalm.unitigs.fa"])
def test_annotating_streams_the_sequences_of_other_formats(name, tmp_path, monkeypatch):
    monkeypatch.setattr("gfatools_sb.readers.source.CHUNK_BYTES", 2000)
    graph = sb.read(FIXTURES / name)
    sb.write(sb.find_superbubbles(graph), tmp_path / "out.gfa")
    assert "sequences" not in vars(graph)
    written = Parsed((tmp_path / "out.gfa").read_text()).sequences
    assert list(written.values()) == list(graph.sequences)
