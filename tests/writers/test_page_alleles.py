"""What the page says of each allele."""

from support import bubbles_in, gfa

from gfatools_sb.writers.page.alleles import alleles_of


def test_only_the_references_own_strand_is_labelled_so():
    links = "".join(
        f"L\t{x}\t+\t{y}\t+\t0M\n"
        for way in ("sat", "sbt", "tcu", "tdu", "uev", "ufv")
        for x, y in (way[:2], way[1:])
    )
    ends = {"s": "GATTACA", "t": "CCGTA", "u": "TTGAC", "v": "AGGCA"}
    graph = gfa(a="A", b="T", c="C", d="G", e="AAC", f="GTT", **ends) + links
    paths = "P\tref#0#one\ts+,a+,t+,d+,u+\t*\nP\tref#0#two\tv-,e-,u-\t*\n"
    bubbles = bubbles_in(graph + paths, ref="ref")
    assert sorted(bubbles["strand"]) == ["+", "+", "-"]
    shown = [allele for site in alleles_of(bubbles, bubbles.ids) for allele in site["alleles"]]
    assert len(shown) == 6
    assert [allele["path"] for allele in shown if "reference" in allele] == ["a+", "d+", "e+"]
