"""Exact counts of reads that start and end at chosen places. They are given as GAF."""

import io
import random
from itertools import accumulate, pairwise

import pytest
from naive_gfa import tabbed
from support import bubbles_in, random_bases

import gfatools_sb as sb
from gfatools_sb.variants.records import Judge, VariantFinder, Verdicts, aligned_samples

RNG = random.Random(1)
FLANKS = {"s": random_bases(RNG, 59) + "G", "t": "T" + random_bases(RNG, 59)}
LONG = "C" + random_bases(RNG, 58) + "A"
both_forms = pytest.mark.parametrize("atomize", [False, True])
both_strands = pytest.mark.parametrize("reference", ["+", "-"])


class Site:
    """The graph of some walks from `s` to `t`, and reads of them. The first is the reference."""

    def __init__(self, walks, reference="+", more="", **segments):
        self.segments, self.lines = FLANKS | segments, []
        walks = [["s", *walk.split(), "t"] for walk in walks]
        lines = [f"S {name} {bases}" for name, bases in self.segments.items()]
        lines += sorted({f"L {v} + {w} + 0M" for walk in walks for v, w in pairwise(walk)})
        steps = walks[0] if reference == "+" else walks[0][::-1]
        lines.append(f"P chr {','.join(name + reference for name in steps)} *")
        self.text = tabbed("|".join(lines) + more)

    def read(self, walk, start=0, stop=None, reverse=False, tag="tp:A:P"):
        """Add a read of the bases `start:stop` of a walk, with only the steps that it touches."""
        names = walk.split()
        bounds = [0, *accumulate(len(self.segments[name]) for name in names)]
        stop = bounds[-1] if stop is None else stop
        at = [i for i in range(len(names)) if bounds[i] < stop and bounds[i + 1] > start]
        length, size = bounds[at[-1] + 1] - bounds[at[0]], stop - start
        path, start = "".join(f">{names[i]}" for i in at), start - bounds[at[0]]
        if reverse:
            path, start = "".join(f"<{names[i]}" for i in at[::-1]), length - start - size
        row = f"r{len(self.lines)}", size, 0, size, "+", path, length, start, start + size
        self.lines.append("\t".join(map(str, [*row, size, size, 60, tag])) + "\n")
        return self

    def tile(self, *walks, size=20):
        """Add a read from each place of each walk, on alternate strands."""
        for walk in (f"s {walk} t" for walk in walks):
            for start in range(sum(len(self.segments[x]) for x in walk.split()) - size + 1):
                self.read(walk, start, start + size, reverse=start % 2)
        return self

    def there_and_back(self, back):
        """Let the reference pass `a`, turn round, and come back by another segment or the same."""
        path = f"s+,a+,t+,t-,{back}-,s-"
        self.text = self.text.replace("s+,a+,t+", path) + tabbed("L t + t - 0M")
        return self

    def reads(self):
        return {"x": io.BytesIO("".join(self.lines).encode())}

    def variants(self, atomize=False, **options):
        bubbles = bubbles_in(self.text, ref="chr", **options)
        return sb.variants(bubbles, atomize, reads=self.reads())

    def depths(self, atomize=False, **options):
        return [row.depths[0].round().tolist() for row in self.variants(atomize, **options)]


@both_forms
@both_strands
@pytest.mark.parametrize(
    ("walks", "segments", "depth"),
    [
        (["a", "b"], {"a": "A", "b": "C"}, 20),
        (["a", "b", "c"], {"a": "A", "b": "C", "c": "G"}, 20),
        (["a", ""], {"a": LONG}, 19),
        (["", "a"], {"a": LONG}, 19),
        # A read must span the six bases that fit both alleles, and one more on each side.
        (["a b", "a"], {"a": "CACACA", "b": "CA"}, 13),
        (["b", "a b"], {"a": "CA", "b": "CACACA"}, 13),
    ],
)
def test_even_reads_give_each_allele_the_same_depth(walks, segments, depth, reference, atomize):
    site = Site(walks, reference, **segments).tile(*walks)
    assert site.depths(atomize) == [[depth] * len(walks)]


@both_strands
def test_reads_that_fit_two_long_alleles_are_shared_as_the_others_suggest(reference):
    site = Site(["", "a", "b"], reference, a=f"{LONG}A{LONG[::-1]}", b=f"{LONG}C{LONG[::-1]}")
    ((short, *long),) = site.tile("", "a", "b", "b", "b").depths()
    assert [short, *sorted(long)] == [19, 19, 57]


def test_a_long_allele_does_not_draw_the_reads_that_also_fit_a_short_one():
    site = Site(["", "a", "b"], a=f"{LONG[:30]}A", b=f"{LONG[:30]}C{random_bases(RNG, 300)}A")
    assert site.tile("", "a", "b").depths() == [pytest.approx([19] * 3, abs=1)]


@both_forms
@both_strands
def test_a_read_of_a_nested_snp_also_counts_for_the_allele_around_it(reference, atomize):
    walks = ["u a v", "u b v", ""]
    site = Site(walks, reference, u="CGATC", a="A", b="C", v="TTGCA").tile(*walks)
    assert site.depths(atomize) == [[38, 19], [20, 20, 19] if atomize else [20, 20]]


@both_forms
def test_a_read_that_spans_a_very_long_repeat_counts(atomize):
    site = Site(["a b", "a"], a="CA" * 600, b="CA")
    assert site.read("s a b t").read("s a t").depths(atomize) == [[1, 1]]


def test_a_read_need_not_pass_the_end_of_the_reference():
    site = Site(["", "a"], a="A", t="AAA")
    assert site.read("s a t").read("s t").depths(atomize=True) == [[1, 1]]


def test_a_read_that_ends_in_the_repeat_right_of_an_indel_does_not_count():
    site = Site(["a b u", "a u"], a="CA", b="CA", u="CACA")
    assert site.read("s a b u", 0, 66).read("s a u t").depths() == [[0, 1]]


def test_a_read_that_starts_in_the_repeat_of_a_stopped_indel_does_not_count():
    # The deletion stops at its read's SNP, though the reference's run of A goes on to the left.
    site = Site(["u x m d", "u y m"], u="AAAA", x="A", y="G", m="AAA", d="A")
    site.text += tabbed("L x + m + 0M | L y + m + 0M")
    site.read("s u y m t").read("s u x m d t").read("u x m d t", 2)
    assert site.depths(atomize=True)[-1] == [1, 1]


def test_the_rest_of_a_reads_route_follows_the_deepest_branches():
    # The read ends at C, which is a SNP before u, and an insertion before v.
    site = Site(["a u", "b u", "b v"], a="A", b="C", u="GGTTGG", v="AGGTTGG")
    site.text = site.text.replace("\tGGTTGG\n", "\tGGTTGG\tDP:f:30\n")
    assert site.read("s b").depths(atomize=True) == [[1, 0], [0, 1]]


def test_a_secondary_alignment_does_not_count():
    site = Site(["a", "b"], a="A", b="C").read("s a t").read("s b t", tag="tp:A:S")
    assert site.depths() == [[1, 0]]


@both_forms
def test_a_read_that_ends_in_an_ignored_tip_does_not_count(atomize):
    site = Site(["a", "b"], more="| L b + x + 0M", a="A", b="C", x="GG")
    assert site.read("s a t").read("s b x").depths(atomize, ignore_tips=5) == [[1, 0]]


@both_forms
def test_forward_reads_are_those_of_the_strand_of_each_pass(atomize):
    site, seen = Site(["a", "b"], a="A", b="C").there_and_back("a"), []
    site.read("s a t").read("s a t").read("s b t", reverse=True)

    def verdicts(sites):
        seen.extend(sites.forward_depths[:, 0])
        return Verdicts(sites.take(slice(0)), None)

    bubbles, judge = bubbles_in(site.text, ref="chr"), Judge({}, verdicts)
    reads = aligned_samples(bubbles.graph, site.reads())
    VariantFinder(bubbles, atomize=atomize, reads=reads, judge=lambda _: judge).all_records()
    assert seen == [2, 0, 0, 1]


@pytest.mark.parametrize(
    ("counts", "genotype"),
    [((18, 2), [0, 1]), ((19, 2), [0, 0]), ((1, 3), [1, 1]), ((0, 1), [1, 1]), ((2, 2), [0, 1])],
)
def test_a_second_allele_needs_a_tenth_of_the_reads_and_two_of_them(counts, genotype):
    site = Site(["a", "b"], a="A", b="C")
    for walk in ["s a t"] * counts[0] + ["s b t"] * counts[1]:
        site.read(walk)
    assert site.variants().genotypes.tolist() == [[genotype]]


@both_forms
def test_a_bubble_that_the_reference_passes_twice_has_its_reads_at_both(atomize):
    site = Site(["a", "b"], a="CCACC", b="CCTCC").there_and_back("b")
    site.read("s a t").read("s b").read("b t")
    site.read("s b", 0, 62)  # which ends before the SNP
    assert site.depths(atomize) == [[1, 2], [2, 1]]
