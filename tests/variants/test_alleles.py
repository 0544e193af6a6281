"""Which alleles a site has, from paths or from routes, and their depths and calls."""

import io

import pytest
from naive_gfa import tabbed
from support import bubbles_in, written
from vcf_text import records

from gfatools_sb.variants import sites

SNP = """S s GATTACA | S x T | S y C | S t CCGGTA
    L s + x + 0M | L s + y + 0M | L x + t + 0M | L y + t + 0M | """
LOOP = f"""{SNP} S in GG | S u TG | S out AA
    L in + s + 0M | L t + u + 0M | L u + s + 0M | L t + out + 0M | """
NESTED = """S 1 GATTACA DP:f:30 | S 2 C DP:f:20 | S 3 T DP:f:12 | S 4 G DP:f:8 | S 5 AA DP:f:20
    S 6 CCGGT DP:f:30 | L 1 + 2 + 0M | L 2 + 3 + 0M | L 2 + 4 + 0M | L 3 + 5 + 0M | L 4 + 5 + 0M
    L 5 + 6 + 0M | L 1 + 6 + 0M | """


def brief(text, *keys, atomize=False, **options):
    bubbles = bubbles_in(tabbed(text), ref=None if "ref_fasta" in options else "r*", **options)
    rows = records(written(bubbles, "vcf", atomize=atomize, sample="me"))
    return [" ".join(row.get(key, "-") for key in ("POS", "REF", "ALT", *keys)) for row in rows]


def fasta(bases):
    return io.StringIO(f">chr\n{bases}\n")


def test_the_contigs_of_spades_are_no_samples():
    text = tabbed(SNP + "P @ s+,x+,t+ *").replace("@", "NODE_1_length_14_cov_9")
    (row,) = records(written(bubbles_in(text, ref_fasta=fasta("GATTACATCCGGTA")), "vcf"))
    assert row["ALT"] == "C"


def test_paths_that_take_one_branch_of_most_bubbles_with_depths_are_no_samples():
    text = NESTED + "P contig 1+,2+,3+,5+,6+ *"
    assert brief(text, ref_fasta=fasta("GATTACACTAACCGGT")) == ["7 ACTAA A", "9 T G"]


def test_copies_of_the_reference_are_compared_only_with_tangles():
    text = LOOP + "P r in+,s+,x+,t+,u+,s+,y+,t+,out+ * | P one in+,s+,x+,t+,out+ *"
    assert brief(text, "one") == ["26 C T 1"]
    assert brief(text, "one", tangles=True)[1:] == ["10 T C 0", "26 C T 1"]


def test_without_samples_a_tangle_has_no_record_and_the_bubbles_in_it_do():
    assert brief(LOOP + "P r in+,s+,x+,t+,out+ *", tangles=True) == ["10 T C"]


def test_a_sample_on_the_references_way_has_ref_where_overlaps_are_inexact():
    text = """S p CGT | S s GAGT | S x ACT | S y ATG | S t CGC | L p + s + 3M | L s + x + 3M
        L s + y + 0M | L x + t + 3M | L y + t + 0M
        P r p+,s+,x+,t+ * | P same p+,s+,x+,t+ * | P other p+,s+,y+,t+ *"""
    assert [row.split()[3:] for row in brief(text, "same", "other")] == [["0", "1"]]


def test_a_sample_has_no_call_at_the_atoms_of_a_site_that_it_does_not_pass():
    paths = "P r 1+,2+,3+,5+,6+ * | P gone 1+,6+ * | P snp 2+,4+,5+ * | P absent 1+ *"
    assert brief(NESTED + paths, "gone", "snp", "absent", atomize=True) == [
        "6 CACTA C 1 . .",
        "9 T G,* 2 1 .",
    ]


def test_without_samples_an_atom_has_the_depths_of_its_innermost_site():
    assert brief(NESTED + "P r 1+,2+,3+,5+,6+ *", "me", atomize=True) == [
        "6 CACTA C 20,10:30",
        "9 T G 12,8:20",
    ]


def test_routes_that_share_segments_share_their_depths():
    text = """S s GATTACA DP:f:60 | S a A DP:f:40 | S b C DP:f:20 | S c G DP:f:10 | S d T DP:f:50
        S t CCGGTA DP:f:60 | L s + a + 0M | L s + b + 0M | L a + c + 0M | L a + d + 0M
        L b + d + 0M | L c + t + 0M | L d + t + 0M | P r s+,a+,c+,t+ *"""
    assert brief(text, "me") == ["8 AG AT,CT 10,30,20:60"]


@pytest.mark.parametrize("atomize", [False, True])
def test_an_indel_moves_left_on_each_chromosome_of_a_batch(atomize, monkeypatch):
    monkeypatch.setattr(sites, "BATCH_SITES", 2)
    text = """S a GGGGGGGGGG | S m GG | S n GG | S z GG | S u CTAAA | S d A | S v CC
        L u + d + 0M | L d + v + 0M | L u + v + 0M
        P r1 a+,x0+,m+,x1+,n+,x2+,z+ * | P one#1#1 a+,y0+,m+,y1+,n+,y2+,z+ *
        P r2 u+,d+,v+ * | P one#1#2 u+,v+ *"""
    for n, (v, w) in enumerate(["am", "mn", "nz"]):
        text += f"| S x{n} A | S y{n} C"
        text += "".join(f"| L {v} + {x}{n} + 0M | L {x}{n} + {w} + 0M" for x in "xy")
    assert brief(text, atomize=atomize)[-1] == ("2 TA T" if atomize else "5 AA A")


def test_a_contig_whose_start_the_graph_lacks_has_no_length():
    def contig(start):
        text = tabbed(SNP + f"W r 0 c {start} {start + 14} >s>x>t")
        lines = written(bubbles_in(text, ref="r"), "vcf").decode().splitlines()
        return next(line for line in lines if line.startswith("##contig"))

    assert "length=14" in contig(0) and "length" not in contig(100)
