"""Which paths become the reference."""

import pytest
from support import DIAMOND, bubbles_in, gfa, written

GRAPH = gfa(DIAMOND, s="GATTACAGGC", a="T", b="C", t="ACCGTT") + "P\tA#1#c\ts+,b+,t+\t*\n"
WHOLE = "P\tref#0#chr\ts+,a+,t+\t*\n"


def sites(lines, **options):
    text = written(bubbles_in(GRAPH + lines, **options), "vcf").decode()
    return [tuple(x.split("\t")[:2]) for x in text.splitlines() if not x.startswith("#")]


@pytest.mark.parametrize(
    ("lines", "options", "position"),
    [
        (WHOLE + "W\tref\t0\tchr\t0\t17\t>s>a>t\n", {"ref": "ref"}, "11"),
        ("H\tRS:Z:ref\n" + WHOLE + "W\tref\t0\tchr\t0\t17\t>s>a>t\n", {}, "11"),
        (
            "P\tref#0#chr:100-117\ts+,a+,t+\t*\nW\tref\t0\tchr\t100\t117\t>s>a>t\n",
            {"ref": "ref#0#chr", "absolute": True},
            "111",
        ),
        (
            "S\tr\tGG\nL\tr\t+\ts\t+\t0M\nW\tref\t0\tchr\t2\t19\t>s>a>t\n"
            "P\tref#0#chr\tr+,s+,a+,t+\t*\n",
            {"ref": "ref"},
            "13",
        ),
    ],
)
def test_a_p_and_a_w_line_of_one_sequence_are_one_reference(lines, options, position):
    assert sites(lines, **options) == [("ref#0#chr", position)]


@pytest.mark.parametrize(
    ("walk", "second"),
    [("chr\t100\t117", ("ref#0#chr", "111")), ("other\t0\t17", ("ref#0#other", "11"))],
)
def test_the_same_steps_elsewhere_are_another_copy(walk, second):
    assert sites(f"{WHOLE}W\tref\t0\t{walk}\t>s>a>t\n", ref="ref") == [("ref#0#chr", "11"), second]
