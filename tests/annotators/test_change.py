"""The words for what differs among a bubble's alleles."""

import random

import pytest
from support import DIAMOND, bubbles_in, gfa, graph_of, random_bases, reverse_complement, run

import gfatools_sb as sb
from gfatools_sb.variants.wording import MOST_BASES, described

GENERATOR = random.Random(5)
LEFT, MIDDLE, RIGHT, OTHER = (random_bases(GENERATOR, n) for n in (60, 180, 60, 150))


def mutated(bases, *places):
    return "".join(reverse_complement(x) if at in places else x for at, x in enumerate(bases))


def arms(first, *others, overlap=0):
    """A bubble whose first arm is the best covered."""
    ends = {"s": LEFT, "t": RIGHT}
    inner = {
        f"a{n}": f"{LEFT[60 - overlap :]}{bases}{RIGHT[:overlap]}\tDP:f:{30 - n}"
        for n, bases in enumerate([first, *others])
    }
    links = ",".join(f"s+ {x}+ {overlap}M, {x}+ t+ {overlap}M" for x in reversed(inner))
    return gfa(links, **ends, **inner)


def words(text, **options):
    return list(bubbles_in(text, annotators="change", **options)["change"])


@pytest.mark.parametrize("view", ["segment", "junction"])
@pytest.mark.parametrize(
    ("alleles", "expected"),
    [
        (["A", "C"], "SNP"),
        (["acgt", "ACGT"], "same sequence"),
        ([MIDDLE, mutated(MIDDLE, 3, 50, 99)], "3 SNPs"),
        (["", MIDDLE], "180 bp insertion"),
        ([MIDDLE, ""], "180 bp deletion"),
        ([MIDDLE, reverse_complement(MIDDLE)], "inversion"),
        ([MIDDLE, mutated(reverse_complement(MIDDLE), 40, 90)], "inversion"),
        ([f"A{MIDDLE}A", f"C{OTHER}C"], "182 bp replacement"),
        ([MIDDLE, mutated(MIDDLE, 9)[:90] + MIDDLE[95:]], "SNP, 5 bp deletion"),
        ([MIDDLE, MIDDLE[:30] + MIDDLE[33:90] + MIDDLE[95:]], "2 deletions (8 bp)"),
        (["A", "C", "G", "AT"], "4 alleles: SNP; 1 bp insertion"),
        (
            ["A" * n for n in range(1, 6)],
            "5 alleles: 1 bp insertion; 2 bp insertion; 3 bp insertion; ...",
        ),
        (["A" * n for n in range(1, 10)], "9 paths, lengths differ by up to 8 bp"),
    ],
)
def test_alleles_are_compared_with_the_best_covered(alleles, expected, view):
    text = arms(*alleles, overlap=20) + gfa(
        "r+ s+ 20M, t+ u+ 20M", r=LEFT[:20] * 2, u=RIGHT[40:] * 2
    )
    text = text.replace("S\ts\tACGT\n", "").replace("S\tt\tACGT\n", "")
    assert words(text, view=view) == [expected]


@pytest.mark.parametrize("steps", ["s+,a1+,t+", "t-,a1-,s-"])
def test_the_reference_comes_before_depth(steps):
    text = arms("G", "G" + MIDDLE) + f"P\tchr\t{steps}\t*\n"
    assert words(text) == ["180 bp insertion"]
    assert words(text, ref="chr") == ["180 bp deletion"]


def test_without_depths_the_best_covered_is_what_most_paths_take():
    text = gfa("s+ a+, a+ t+, s+ t+") + "P\tx\ts+,t+\t*\nP\ty\tt-,s-\t*\nP\tz\ts+,a+,t+\t*\n"
    assert words(text) == ["4 bp insertion"]


def test_without_sequences_the_lengths_tell_even_if_the_ends_overlap():
    graph = graph_of("s>a>t>c>u s>b>t>d>u", {"a": 42, "b": 45}, {"a": 9, "b": 2}, overlap=30)
    bubbles = sb.find_superbubbles(graph)
    assert bubbles["min_len"].min() < 0
    assert described(bubbles) == ["3 bp insertion", "same length"]
    assert described(bubbles[[1, 0, 1]]) == ["same length", "3 bp insertion", "same length"]
    assert described(bubbles[:0]) == []


def test_huge_alleles_are_told_by_their_lengths():
    assert words(arms("A" * MOST_BASES + "C", "C" * MOST_BASES)) == ["1 bp deletion"]


def test_deep_nesting_is_only_counted():
    walks = " ".join(f"s{n}>s{n + 1} t{n + 1}>t{n} s{n}>t{n}" for n in range(3000)) + " s3000>t3000"
    found = described(sb.find_superbubbles(graph_of(walks)))
    assert "3,001 paths, lengths differ by up to 600,000 bp" in found
    assert "200 bp deletion" in found


def test_a_tangle_is_told_by_its_type():
    bubbles = sb.find_superbubbles(graph_of("s>a>t a>a"), tangles=True)
    assert described(bubbles) == ["loop"]


def test_the_report_has_the_column():
    text = gfa(DIAMOND, a="C", b="G").encode()
    assert run("find", "-", "--annotator", "change", stdin=text).stdout.endswith(b"\tSNP\n")
