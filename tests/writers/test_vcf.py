"""VCF from paths, from routes and from reads, judged by bcftools and by vg's own."""

import gzip
import io
import random
import re
import subprocess
from itertools import pairwise

import pytest
from naive_gfa import command, tabbed
from support import (
    SHARED,
    needs,
    needs_shared,
    random_bases,
    read_text,
    reverse_complement,
    run,
    written,
)
from vcf_text import random_pangenome, records

import gfatools_sb as sb


def brief(text, *keys):
    return [
        " ".join(row.get(key, "-") for key in ("POS", "REF", "ALT", *keys)) for row in records(text)
    ]


def vcf(text, *args):
    return command("find", text, "--format=vcf", *args)[0]


def bcftools(*args, stdin=None):
    done = subprocess.run(
        ["bcftools", *map(str, args)], input=stdin, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


NESTED = tabbed("""
    S 1 GATTACA DP:f:30 | S 2 C DP:f:20 | S 3 T DP:f:12 | S 4 G DP:f:8 | S 5 AA DP:f:20
    S 6 CCGGT DP:f:30 | L 1 + 2 + 0M | L 2 + 3 + 0M | L 2 + 4 + 0M | L 3 + 5 + 0M | L 4 + 5 + 0M
    L 5 + 6 + 0M | L 1 + 6 + 0M""")
PATHS = tabbed("""
    P ref 1+,2+,3+,5+,6+ * | W A 2 c 0 12 >1>6 | W A 1 c 0 16 <6<5<4<2<1 | P plain 2+,3+,5+ *
    W B 1 x 0 12 >1>6 | W B 1 y 0 16 >1>2>3>5>6""")


def test_records_follow_vgs_conventions():
    assert brief(vcf(NESTED + PATHS, "--ref=ref"), "ID", "LV", "PS", "SB", "A", "B", "plain") == [
        "7 ACTAA A,ACGAA >1>6 0 - sb1 2|1 . .",
        "9 T G >2>5 1 >1>6 sb2 1|. 0 0",
    ]
    first = records(vcf(NESTED + PATHS, "--ref=ref"))[0]
    assert first["INFO"].startswith("AC=1,1;AF=0.5,0.5;AN=2;AT=>1>2>3>5>6,>1>6,>1>2>4>5>6;NS=1;")
    backwards = vcf(NESTED + tabbed("P r 6-,5-,3-,2-,1- * | P s 1+,2+,4+,5+,6+ *"), "--ref=r")
    assert brief(backwards, "ID") == ["6 TTAG TTCG <6<1", "8 A C <5<2"]


def test_without_other_paths_alleles_are_routes_with_depths():
    text = NESTED + tabbed("P ref 1+,2+,4+,5+,6+ *")
    assert brief(vcf(text, "--ref=ref", "--sample=me"), "AF", "me") == [
        "7 ACGAA A 0.3333 20,10:30",
        "9 G T 0.6 8,12:20",
    ]
    assert brief(vcf(text, "--ref=ref", "--type=simple"), "LV") == ["9 G T 0"]


def test_of_too_many_routes_the_references_and_the_deepest_are_kept(tmp_path):
    arms = {"AAC": 1, "CCG": 9, "GGT": 5, "TTA": 2}
    text = "S s GATTACAGGC DP:f:17 | S t CATGCATTTG DP:f:17 | P r s+,AAC+,t+ *"
    for arm, depth in arms.items():
        text += f" | S {arm} {arm} DP:f:{depth} | L s + {arm} + 0M | L {arm} + t + 0M"
    assert brief(vcf(tabbed(text), "--ref=r", "--max-alleles=3"), "in") == [
        "11 AAC CCG,GGT 1,9,5:15"
    ]


def test_the_reference_is_declared_by_the_graph_or_the_error_names_the_ways_to_give_one():
    assert len(records(vcf(tabbed("H VN:Z:1.1 RS:Z:ref_other") + NESTED + PATHS))) == 2
    rgfa = tabbed("""
        S s GAT SN:Z:c SO:i:5 SR:i:0 | S t CC SN:Z:c SO:i:8 SR:i:0 | S a GG SN:Z:d SO:i:0 SR:i:1
        L s + t + 0M | L s + a + 0M | L a + t + 0M""")
    assert brief(vcf(rgfa), "#CHROM", "in") == ["8 T TGG c .,.:."]
    messages = command("find", NESTED, "--format=vcf", status=2)[1]
    assert all(flag in messages for flag in ("--ref NAME", "--ref-fasta", "--consensus", "RS:Z"))


@needs("bcftools")
@pytest.mark.parametrize("shortest", [1, 0], ids=["plain", "with empty segments"])
def test_top_level_records_lie_apart_and_give_each_haplotype(tmp_path, shortest):
    n_nested = 0
    for seed in range(60):
        text, spelled = random_pangenome(seed, shortest)
        if not all(spelled.values()):
            continue
        fasta, target = tmp_path / f"{seed}.fa", tmp_path / f"{seed}.vcf.gz"
        fasta.write_text(f">ref\n{spelled.pop('ref')}\n")
        sb.write(sb.find_superbubbles(read_text(text), ref="ref"), target)
        assert bcftools("index", target).stderr == ""
        bcftools("norm", "--check-ref=e", "-f", fasta, target)
        n_nested += b"LV=1" in gzip.decompress(target.read_bytes())
        top = [row for row in records(gzip.decompress(target.read_bytes())) if row["LV"] == "0"]
        assert all(int(x["POS"]) + len(x["REF"]) <= int(y["POS"]) for x, y in pairwise(top)), seed
        for name, bases in spelled.items():
            sample, haplotype, _ = name.split("#")
            done = bcftools(
                "consensus", "-i", "LV=0", "-s", sample, "-H", haplotype, "-f", fasta, target
            )
            assert "".join(done.stdout.split()[1:]) == bases, seed
    assert n_nested > 20


def graph_of(*strains, k=21):
    return sb.build(io.BytesIO("".join(f">s\n{x}\n" for x in strains).encode()), k=k, d=1)


def on(genome, graph, **options):
    fasta = io.BytesIO(f">chr one\n{genome}\n".encode())
    return written(
        sb.find_superbubbles(graph, ref_fasta=fasta, view=options.pop("view", "segment")),
        "vcf",
        **options,
    )


GENOME = random_bases(random.Random(5), 200) + "GTACACACACGT" + random_bases(random.Random(6), 600)


@pytest.mark.parametrize("view", ["segment", "junction"])
def test_with_overlaps_ends_are_trimmed_and_indels_left_aligned_on_either_strand(view):
    graph = graph_of(GENOME, GENOME[:206] + GENOME[208:])
    assert brief(on(GENOME, graph, view=view)) == ["202 TAC T"]
    assert brief(on(reverse_complement(GENOME), graph, view=view)) == ["602 CGT C"]


def test_atomize_parts_a_snp_from_an_indel_and_keeps_a_long_insertion_whole():
    inserted = random_bases(random.Random(1), 300)
    snp = "A" if GENOME[400] != "A" else "C"
    other = GENOME[:400] + snp + GENOME[401:410] + GENOME[414:600] + inserted + GENOME[600:]
    graph = graph_of(GENOME, other)
    assert len(records(on(GENOME, graph))) == 2
    found = records(on(GENOME, graph, atomize=True))
    assert [len(row["ALT"]) - len(row["REF"]) for row in found] == [0, -4, 300]
    assert (found[0]["POS"], found[0]["REF"], found[0]["ALT"]) == ("401", GENOME[400], snp)


@pytest.mark.parametrize(("n_old", "n_new"), [(120, 200), (160, 110), (100, 100)])
def test_atomize_keeps_a_swap_of_unrelated_sequence_as_one_record(n_old, n_new):
    other = GENOME[:300] + random_bases(random.Random(n_new), n_new) + GENOME[300 + n_old :]
    (row,) = records(on(GENOME, graph_of(GENOME, other), atomize=True))
    at = int(row["POS"]) - 1
    assert GENOME[:at] + row["ALT"] + GENOME[at + len(row["REF"]) :] == other


def test_an_atom_of_nested_records_is_written_once_with_its_genotypes():
    assert brief(vcf(NESTED + PATHS, "--ref=ref", "--atomize"), "A", "B", "plain") == [
        "6 CACTA C 0|1 . .",
        "9 T G,* 1|2 0 0",
    ]


def test_short_segments_of_a_blunt_graph_are_placed_as_its_path_is_or_not_at_all(tmp_path):
    n_passed = n_placed = 0
    for seed in range(0, 40, 2):
        text, spelled = random_pangenome(seed)
        (tmp_path / "r.fa").write_text(f">ref\n{spelled['ref']}\n")
        reports = (
            command("find", text, *x)[0]
            for x in (["--ref=ref"], ["--ref-fasta", tmp_path / "r.fa"])
        )
        passed, placed = ({*re.findall(r"\nref\t\d+\t\d+\tsb\d+", x)} for x in reports)
        assert placed <= passed, seed
        n_passed, n_placed = n_passed + len(passed), n_placed + len(placed)
    assert n_placed > 0.8 * n_passed


def test_a_consensus_is_the_best_covered_path_and_the_reference(tmp_path):
    output = vcf(NESTED, "--consensus", tmp_path / "c.fa")
    assert (tmp_path / "c.fa").read_text() == ">ch1 consensus by gfatools-sb\nGATTACACTAACCGGT\n"
    assert brief(output, "#CHROM") == ["7 ACTAA A ch1", "9 T G ch1"]


def test_reads_give_each_sample_depths_and_a_genotype():
    other = GENOME[:100] + "ACGT".replace(GENOME[100], "")[0] + GENOME[101:500] + GENOME[503:]
    mixes = {
        "a": [GENOME] * 5,
        "b": [reverse_complement(other)] * 4,
        "c": [GENOME] * 8 + [other] * 2,
    }
    reads = {k: io.BytesIO("".join(f">r\n{x}\n" for x in v).encode()) for k, v in mixes.items()}
    found = records(on(GENOME, graph_of(GENOME, other), reads=reads))
    assert [[row[key] for key in ("a", "b", "c", "AF", "AC")] for row in found] == [
        ["0/0:5,0:5", "1/1:0,4:4", "0/1:8,2:10", "0.3158", "3"]
    ] * 2


@needs("bcftools", "tabix")
def test_odd_names_shift_no_field_and_tabix_takes_the_file(tmp_path):
    text = (NESTED + PATHS).replace("\t3\t", "\tx y;z=<\t").replace("3+", "x y;z=<+")
    text = text.replace(">3>", ">4>").replace("\tref\t", "\t#r, <f>[1]\t").replace("plain", "a b,c")
    (tmp_path / "g.gfa").write_text(text)
    run("find", "g.gfa", "--ref=#r", "-o", "x.vcf.gz", cwd=tmp_path)
    subprocess.run(["tabix", "x.vcf.gz"], cwd=tmp_path, check=True)
    done = bcftools("view", tmp_path / "x.vcf.gz")
    inner = records(done.stdout)[1]
    assert done.stderr == "" and inner["#CHROM"] == "%23r%2C%20%3Cf%3E%5B1%5D"
    assert inner["AT"] == ">2>x%20y%3Bz%3D%3C>5,>2>4>5" and inner["a%20b%2Cc"] == "0"


def test_sequence_that_is_not_dna_is_refused():
    text = (NESTED + PATHS).replace("GATTACA", "MKVLEFE")
    assert "is not DNA" in command("find", text, "--format=vcf", "--ref=ref", status=1)[1]


@needs_shared
def test_lpa_has_the_records_of_vg():
    theirs = records(gzip.decompress((SHARED / "pangenomes/LPA.vg.vcf.gz").read_bytes()))
    theirs = {(row["POS"], row["REF"], row["ID"]): row for row in theirs}
    bubbles = sb.find_superbubbles(sb.read(SHARED / "pangenomes/LPA.gfa.gz"), ref="chm13")
    ours = records(written(bubbles, "vcf"))
    keys = [(row["POS"], row["REF"], row["ID"]) for row in ours]
    assert len(set(keys)) == len(ours) == 9530 and set(keys) <= theirs.keys()
    names, n_compared = [row["SB"] for row in ours], 0
    for key, row in zip(keys, ours, strict=True):
        for sample in [k for k in row if "__" in k] if names.count(row["SB"]) == 1 else ():
            if row[sample].isdigit() and theirs[key][sample].isdigit():
                alleles = [
                    [x["REF"], *x["ALT"].split(",")][int(x[sample])] for x in (row, theirs[key])
                ]
                assert alleles[0] == alleles[1]
                n_compared += 1
    assert n_compared > 9000


@needs_shared
def test_with_tangles_lpa_has_all_the_records_of_vg_and_nests_them_alike():
    theirs = records(gzip.decompress((SHARED / "pangenomes/LPA.vg.vcf.gz").read_bytes()))
    graph = sb.read(SHARED / "pangenomes/LPA.gfa.gz")
    ours = records(written(sb.find_superbubbles(graph, ref="chm13", tangles=True), "vcf"))
    keys = "POS", "REF", "ID", "LV", "PS"
    rows = [sorted([row.get(key, "") for key in keys] for row in each) for each in (ours, theirs)]
    assert rows[0] == rows[1]


@needs_shared
@pytest.mark.parametrize(
    ("graph", "ref", "count"),
    [("corpus/pggb-C4.gfa.gz", "grch38", 1020), ("pangenomes/DRB1.gfa.gz", "gi|568815592", 1207)],
)
def test_real_pangenomes_have_their_number_of_records(graph, ref, count):
    found = records(written(sb.find_superbubbles(sb.read(SHARED / graph), ref=ref), "vcf"))
    assert len(found) == count and (ref != "grch38" or "|" in found[0]["HG00438"])
