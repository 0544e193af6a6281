"""The rule for each bubble's cause, and the columns beside it."""

import random

import pytest
from naive_gfa import Parsed, command, find, tabbed


def chain(*branches, usual=30, alleles=("C", "T"), tag="DP:f"):
    """A chain of simple bubbles with these pairs of depths, beside a long ordinary segment."""
    lines = [f"S rest * LN:i:100000 {tag}:{usual}", f"S s0 GATTACA {tag}:{sum(branches[0])}"]
    for i, depths in enumerate(branches):
        for name, bases, depth in zip((f"a{i}", f"b{i}"), alleles, depths, strict=True):
            lines += [f"S {name} {bases} {tag}:{depth}"]
            lines += [f"L s{i} + {name} + 0M", f"L {name} + s{i + 1} + 0M"]
        lines += [f"S s{i + 1} GGCAT {tag}:{sum(depths)}"]
    return tabbed("|".join(lines))


def causes(text):
    return list(find(text, annotators="cause")["cause"])


@pytest.mark.parametrize(
    ("depths", "usual", "cause"),
    [
        ((100, 4), 100, "error"),
        ((1, 12), 14, "error"),
        ((15, 15), 30, "variant"),
        ((24, 6), 30, "variant"),
        ((3000, 3000), 30, "variant"),  # in a plasmid or a phage
        ((6000, 40), 30, "error"),
        ((100, 12), 100, "variant"),
        ((30, 3), 30, "error"),
        ((20, 3.2), 30, "unknown"),
        ((1, 1), 30, "unknown"),
        ((0, 0), 0, "unknown"),
        # Relative depths, as Unicycler writes them.
        ((0.5, 0.45), 1, "variant"),
        ((6, 1), 1, "variant"),
        ((1, 0.03), 1, "error"),
    ],
)
def test_the_depths_of_the_branches_tell_the_cause(depths, usual, cause):
    assert causes(chain(depths, usual=usual)) == [cause]


@pytest.mark.parametrize("tag", ["DP:f", "dp:i", "km:f", "rd:i", "ll:f", "KC:i", "RC:i"])
def test_each_assemblers_tag_is_evidence(tag):
    assert causes(chain((40, 1), usual=40 * (100000 if "C:" in tag else 1), tag=tag)) == ["error"]


def test_two_reads_are_an_error_unless_a_rare_strain_is_about_as_weak():
    assert causes(chain(*[(15, 2)] * 3, usual=16)) == ["error"] * 3
    strain = [(15, depth) for depth in (2, 2.4, 2.7, 3, 3.2, 3.5, 4)] * 10
    assert "error" not in causes(chain(*strain, usual=16))


def test_a_weak_branch_that_is_long_and_unlike_the_best_is_no_error():
    rng = random.Random(1)
    first, second = ("".join(rng.choices("ACGT", k=400)) for _ in range(2))
    assert causes(chain((40, 1), alleles=(first, first[:200] + first[203:]))) == ["error"]
    assert causes(chain((40, 1), alleles=(first, second))) == ["unknown"]
    assert causes(chain((40, 1), alleles=("* LN:i:1", "* LN:i:5000"))) == ["unknown"]


def test_an_error_may_change_a_tenth_of_a_long_allele():
    def cause(shorter):
        return causes(chain((40, 1), alleles=("* LN:i:5000", f"* LN:i:{shorter}")))

    assert (cause(4600), cause(4400)) == (["error"], ["unknown"])


def test_bubbles_with_deep_nesting_inside_have_no_divergence():
    lines = ["S s20 A DP:f:30", "S t20 A DP:f:30", "L s20 + t20 + 0M"]
    for i in range(20):
        lines += [f"S s{i} A DP:f:30 | S t{i} C DP:f:30 | S x{i} G DP:f:1"]
        lines += [f"L s{i} + {w} + 0M" for w in (f"s{i + 1}", f"x{i}")]
        lines += [f"L {v} + t{i} + 0M" for v in (f"t{i + 1}", f"x{i}")]
    found = {x.entrance: x.divergence for x in find(tabbed("|".join(lines)), annotators="cause")}
    assert found["s0+"] is None and found["s10+"] is not None


def test_a_bubble_is_no_error_if_a_real_allele_is_nested_on_its_best_path():
    around = "S in A DP:f:30 | S out A DP:f:30 | S x C DP:f:1 | L in + x + * | L x + out + *"
    around = tabbed(around + "| L in + s0 + * | L s1 + out + *")
    assert causes(chain((15, 15)) + around) == ["variant", "variant"]
    assert causes(chain((29, 1)) + around) == ["error", "error"]


def test_one_segment_without_depth_leaves_the_cause_unknown():
    (bubble,) = find(chain((40, 1)).replace("\tDP:f:1\n", "\n"), annotators="cause")
    assert (bubble.cause, bubble.best_depth, bubble.weakest_depth) == ("unknown", None, None)


def test_divergence_is_edits_over_the_longer_allele_where_it_can_be_had():
    def divergence(*alleles):
        return find(chain((20, 10), alleles=alleles), annotators="cause")[0].divergence

    assert divergence("ACGTACGT", "acgAACG") == 2 / 8
    assert divergence("ACGT", "* LN:i:4") is None
    assert divergence("A" * 20_001, "C") is None


def test_the_report_gains_four_columns_and_bandage_a_colour():
    header, row = command("find", chain((40, 1.5)), "--annotator=cause")[0].splitlines()
    assert header.split("\t")[-4:] == ["best_depth", "weakest_depth", "divergence", "cause"]
    assert row.split("\t")[-4:] == ["40.0", "1.5", "1.0", "error"]
    tags = Parsed(command("annotate", chain((40, 1), (15, 15)), "--colour=cause")[0]).tags
    assert (tags["b0"]["CL"], tags["b1"]["CL"]) == ("#D55E00", "#0072B2")


def test_one_copy_of_a_common_repeat_is_no_error_beside_all_the_others():
    feeders = [f"S {x}{i} * LN:i:5000 DP:f:30" for i in range(41) for x in "uv"]
    feeders += [f"L u{i} + s0 + 0M | L s1 + v{i} + 0M" for i in range(41)]
    assert causes(chain((1200, 30))) == ["error"]
    assert causes(chain((1200, 30)) + tabbed("|".join(feeders))) == ["repeat"]


def test_a_bare_link_is_never_the_error():
    text = "S s A DP:f:41 | S a C DP:f:40 | S t G DP:f:41 | L s + a + 0M | L a + t + 0M"
    assert causes(tabbed(text + " | L s + t + 0M")) == ["unknown"]


def test_vcf_records_get_a_filter_from_their_cause_and_none_is_dropped(tmp_path):
    def filters(text):
        vcf = command("find", text, "--format=vcf", "--consensus", tmp_path / "c.fa")[0]
        return [line.split("\t")[6] for line in vcf.splitlines() if line[0] != "#"]

    assert filters(chain((40, 1), (20, 20))) == ["SeqError", "PASS"]
    feeders = [f"S {x}{i} {'A' * 2000} DP:f:30" for i in range(2) for x in "uv"]
    feeders += [f"L u{i} + s0 + 0M | L s1 + v{i} + 0M" for i in range(2)]
    assert filters(chain((30, 30)) + tabbed("|".join(feeders))) == ["Repeat"]


def test_clean_is_suggested_when_a_good_part_of_the_bubbles_are_errors():
    def suggests_clean(text):
        return "gfatools-sb clean" in command("find", text)[1]

    assert suggests_clean(chain(*[(40, 1)] * 3, *[(20, 20)] * 7))
    assert not suggests_clean(chain((40, 1), *[(20, 20)] * 9))
    assert not suggests_clean(chain((40, 1), alleles=("* LN:i:400", "* LN:i:400")))
    feeders = [f"S {x}{i} * LN:i:5000 DP:f:30" for i in range(41) for x in "uv"]
    feeders += [f"L u{i} + s0 + 0M | L s1 + v{i} + 0M" for i in range(41)]
    assert not suggests_clean(chain((1200, 30)) + tabbed("|".join(feeders)))
