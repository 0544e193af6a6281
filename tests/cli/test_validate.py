import io
import random

import gfapy
import pytest
from support import DIAMOND, FIXTURES, gfa, run

from gfatools_sb.readers.source import Source
from gfatools_sb.readers.strict import objections


@pytest.mark.parametrize(("name", "version"), [("spades.gfa", "GFA1"), ("abyss.gfa2", "GFA2")])
def test_a_valid_file_passes(name, version):
    assert run("validate", name, cwd=FIXTURES).stdout.decode() == f"{name}: valid {version}\n"


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        ("A\tx\nA\ty", ':9: GFA 1.0 has no record of type "A" (and 1 more line like it)'),
        ("S\tz\t*\tCL:z:red", ':9: "CL:z:red" is not a tag of the form NAME:TYPE:VALUE'),
        ("H\tVN:Z:1.2", ':9: the header says GFA "1.2", and gfapy knows only 1.0 and 2.0'),
        ("S\tz\t*\t", ":9: the line ends in a tab"),
        ("L\ta\t+\tgone\t+\t0M", ': segment "gone" is named but never defined'),
    ],
)
def test_each_kind_of_objection_is_one_plain_line(lines, verdict):
    done = run("validate", "-", stdin=(gfa(DIAMOND) + lines).encode(), status=1)
    assert done.stdout.decode() == f"<stdin>{verdict}\n"
    assert done.stderr.count("\n") == 1


def test_another_format_is_not_judged():
    assert "is not GFA" in run("validate", FIXTURES / "spades.fastg", status=1).stderr


def faults(lines):
    return objections(Source(io.BytesIO("\n".join(lines).encode())))[1]


def random_lines(rng, version):
    def name():
        return rng.choice("abc" * 8 + "pz")

    def steps(count):
        return [name() + rng.choice("+++-") for _ in range(count)]

    def overlap():
        return rng.choice(["*", "1M", "1M", "2M"])

    if version == "gfa2":
        edges = [f"E\t{e}\t{name()}+\t{name()}+\t3\t4$\t0\t1\t*" for e in rng.choices("ef*", k=2)]
        groups = [f"O\tp\t{' '.join(steps(2))}", f"U\t{rng.choice('uu*')}\t{name()} e"]
        return [f"S\t{n}\t4\tACGT" for n in "abc"] + edges + groups
    ends = [steps(2) for _ in range(rng.randrange(4))]
    lines = ["\t".join(["L", *left, *right, overlap()]) for left, right in ends]
    for path in rng.choices("ppqra", k=rng.randrange(3)):
        overlaps = ",".join(overlap() for _ in range(rng.randint(1, 2)))
        lines.append(f"P\t{path}\t{','.join(rng.choice([*ends, steps(2)]))}\t{overlaps}")
    return [f"S\t{n}\tACGT" for n in "abc"] + lines


@pytest.mark.parametrize("version", ["gfa1", "gfa2"])
def test_the_verdict_on_references_is_that_of_gfapy(version):
    rng, verdicts = random.Random(1), set()
    for _ in range(300):
        lines = random_lines(rng, version)
        try:
            whole = gfapy.Gfa(version=version, vlevel=3)
            for line in lines:
                whole.add_line(line)
            whole.validate()
            valid = True
        except (gfapy.Error, TypeError):  # the second, if an edge names a group as its segment
            valid = False
        assert (not faults(lines)) == valid, lines
        assert (not faults(lines[::-1])) == valid, lines
        verdicts.add(valid)
    assert verdicts == {True, False}


def test_a_missing_link_is_named_with_its_path():
    (fault,) = faults(["P\tp\ta+,b-\t*", "S\ta\tA", "S\tb\tC"])
    assert fault.text == 'no link "L a + b - *" exists for the path "P p a+,b- *"'


def test_a_long_path_with_a_bad_last_step_is_refused():
    (fault,) = faults(["S\ta\tA", f"P\tp\t{'a+,' * 1000}a\t*"])
    assert fault.text.endswith('is not allowed in the field "segment_names"')


def test_lines_of_one_group_must_be_of_one_kind():
    lines = ["S\ta\t1\tA", "O\tp\ta+", "O\tp\ta-"]
    assert not faults(lines)
    assert [fault.line for fault in faults([*lines, "U\tp\ta"])] == [4]
