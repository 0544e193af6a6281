"""Small graphs that invite a wrong name, genotype or anchor."""

import subprocess
from itertools import pairwise, product

import pytest
from naive_gfa import command, tabbed
from support import SHARED, needs, needs_shared
from vcf_text import records

SNP = """S s GATTACA | S x T | S y C | S t CCGGTA
    L s + x + 0M | L s + y + 0M | L x + t + 0M | L y + t + 0M | """


def find(text, *args):
    output, messages = command("find", text, "--format=vcf", *args)
    return records(output), output, messages


def samples(row):
    names = list(row)
    return {name: row[name] for name in names[9 : names.index(row["INFO"][:2])]}


def chain(*parts):
    """Return a chain of segments and of bubbles, given as tuples. An empty branch is a link.
    The path `chr` takes each first branch, and a sample each other way."""
    lines, choices = [], []
    for n, part in enumerate(parts):
        branches = part if isinstance(part, tuple) else (part,)
        names = [f"{n}{'abc'[i]}" if x or x is part else None for i, x in enumerate(branches)]
        lines += [f"S {name} {x or '* LN:i:0'}" for name, x in zip(names, branches) if name]  # noqa: B905
        choices.append(names)
    for n, way in enumerate(product(*choices)):
        steps = [name for name in way if name]
        lines += [f"L {v} + {w} + 0M" for v, w in pairwise(steps)]
        lines.append(f"P {f'h{n}' if n else 'chr'} {'+,'.join(steps)}+ *")
    return tabbed("|".join(dict.fromkeys(lines)))


def test_atoms_of_one_site_are_numbered_and_an_only_one_is_not():
    text = chain("GATTACA", ("CAGTCATTCA", "TAGTCATTCG"), "CCGG", ("A", "T"), "GGC")
    rows = find(text, "--ref=chr", "--atomize")[0]
    assert [row["ID"] for row in rows] == [">0a>2a_1", ">0a>2a_2", ">2a>4a"]
    assert {row["LV"] for row in rows} == {"0"}


def test_without_genotypes_nothing_counts_them():
    (row,), output, _ = find(tabbed(SNP + "P chr s+,x+,t+ *"), "--ref=chr")
    assert row["INFO"].startswith("AF=") and "AC" not in row and "AN" not in row
    assert "ID=AC" not in output and "ID=AN" not in output


@needs("bcftools")
@pytest.mark.parametrize("name", ["c_1;len=14", "gi|5:1-9%*", "a#1#c"])
def test_bcftools_finds_a_contig_by_its_own_name(name, tmp_path):
    (row,), output, _ = find(tabbed(SNP + "P @ s+,x+,t+ *").replace("@", name), f"--ref={name}")
    (tmp_path / "r.fa").write_text(f">{name}\nGATTACATCCGGTA\n")
    norm = ["bcftools", "norm", "--check-ref=e", "-f", tmp_path / "r.fa"]
    done = subprocess.run(norm, input=output, text=True, capture_output=True, check=True)
    assert row["#CHROM"] == name and "[W::" not in done.stderr


def test_names_that_differ_stay_different():
    paths = "P r,1 s+,x+,t+ * | P r%2C1 s+,x+,t+ * | P =r s+,x+,t+ * | P a=b s+,y+,t+ *"
    rows = find(tabbed(SNP + paths + " | P a%3Db s+,x+,t+ *"), "--ref=*r*")[0]
    assert [row["#CHROM"] for row in rows] == ["r%2C1", "r%252C1", "%3Dr"]
    assert samples(rows[0]) == {"a%253Db": "0", "a%3Db": "1"}


def test_a_haplotype_has_the_place_of_its_number():
    names = ["A#2#c", "B#1#c", "B#3#c", "C#0#c", "D#1#c", "E#2024#c"]
    paths = " | ".join(f"P {name} s+,y+,t+ *" for name in names)
    (row,) = find(tabbed(SNP + "P chr s+,x+,t+ * | " + paths), "--ref=chr")[0]
    assert samples(row) == {"A": ".|1", "B": "1|.|1", "C": "1", "D": "1", "E": "1"}
    assert (row["AN"], row["NS"]) == ("6", "5")


def test_a_reference_given_as_a_path_and_as_a_walk_is_one():
    paths = "P r#0#c s+,x+,t+ * | W r 0 c 0 14 >s>x>t | P A#1#c s+,y+,t+ *"
    assert len(find(tabbed(SNP + paths), "--ref=r")[0]) == 1


def test_with_absolute_the_pieces_of_a_sequence_are_one_sample():
    text = chain("GATTACA", ("A", "C"), "CCGG", ("A", "T"), "GGC")
    text += tabbed("P c:0-12 0a+,1b+,2a+ * | P c[8-16] 2a+,3a+,4a+ *")
    rows = find(text, "--ref=chr", "--absolute")[0]
    assert [row["c"] for row in rows] == ["1", "0"] and len(samples(rows[0])) == 4
    assert len(samples(find(text, "--ref=chr")[0][0])) == 5


@pytest.mark.parametrize("steps", ["s+,y+,t+", "t-,y-,s-"])
def test_the_summary_tells_of_paths_that_differ_where_no_bubble_is(steps):
    text = tabbed(SNP + "S d GATCT | L y + d + 0M | P chr s+,x+,t+ * | P same s+,x+,t+ *")
    assert "where no bubble is" not in find(text, "--ref=chr")[2]
    text += tabbed(f"P one {steps} *")
    rows, _, messages = find(text, "--ref=chr")
    assert not rows and "1 place where no bubble is" in messages and "--ignore-tips" in messages
    rows, _, messages = find(text, "--ref=chr", "--ignore-tips=5")
    assert len(rows) == 1 and "where no bubble is" not in messages


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ([("C", ""), "TT"], ["3 A G 0", "4 CT T 0"]),
        ([("C", "TT"), "", ("T", "A"), "G"], ["3 A G 0", "4 C TT 0", "5 T A 0"]),
        ([("C", ""), "T", ("G", ""), "A"], ["3 A G 0", "4 CT T 0", "6 GA A 0"]),
        ([("C", ""), "", ("T", "A"), "G"], ["3 AC A,GC,G 0", "3 AC A 1", "5 T A 0"]),
    ],
)
def test_an_anchor_is_never_the_base_of_another_top_level_record(rest, expected):
    rows = find(chain("GG", ("A", "G"), "", *rest), "--ref=chr")[0]
    assert [" ".join(row[key] for key in ("POS", "REF", "ALT", "LV")) for row in rows] == expected


def test_a_first_record_that_needs_the_next_ones_base_tells_of_both():
    rows = find(chain("", ("AC", ""), "", ("", "T"), "GG"), "--ref=chr")[0]
    assert [(row["REF"], row["ALT"]) for row in rows if row["LV"] == "0"] == [("ACG", "ACTG,G,TG")]


def test_two_deletions_at_the_start_share_the_base_after_both():
    rows = find(chain("", ("AC", ""), "", ("T", ""), "GG"), "--ref=chr")[0]
    assert [(row["REF"], row["ALT"]) for row in rows if row["LV"] == "0"] == [("ACTG", "ACG,TG,G")]


def test_a_haplotype_that_passes_neither_of_two_merged_records_has_no_call():
    text = chain("GG", ("A", "G"), "", ("C", ""), "", ("T", "A"), "G") + tabbed("P short 0a+ *")
    assert {row["short"] for row in find(text, "--ref=chr")[0]} == {"."}


def test_records_of_two_chromosomes_never_clash():
    paths = "P r1 s+,x+,t+ * | P r2 s+,x+,t+ * | P one s+,y+,t+ *"
    rows = find(tabbed(SNP + paths), "--ref=r?")[0]
    assert [(row["POS"], row["ALT"], row["LV"]) for row in rows] == [("8", "C", "0")] * 2


def test_an_insertion_and_a_deletion_that_undo_each_other_make_no_atom():
    rows = find(chain("GG", ("A", ""), "", ("", "A"), "TT"), "--ref=chr", "--atomize")[0]
    assert rows and {row["h3"] for row in rows} <= {"0"}


def test_an_indel_that_moves_into_a_site_is_called_where_a_haplotype_does_not_pass_that():
    text = chain("GC", ("A", ""), "AA", ("A", ""), "TT") + tabbed("P short 2a+,4a+ *")
    first = find(text, "--ref=chr", "--atomize")[0][0]
    assert (first["POS"], first["REF"], first["short"]) == ("2", "CA", "1")


def test_two_deletions_at_the_start_are_joined_with_a_snp_at_the_base_after_both():
    text = chain("", ("AC", ""), "", ("T", ""), "", ("G", "C"), "AA")
    (row,) = [row for row in find(text, "--ref=chr", "--atomize")[0] if row["h7"] != "0"][:1]
    assert (row["REF"], row["ALT"].split(",")[int(row["h7"]) - 1]) == ("ACTG", "C")


def case(name, *args, reads=False):
    folder = SHARED / "variant-cases"
    args += (f"--reads=one={folder / name}.fq.gz",) * reads
    args += () if any(arg.startswith("--ref") for arg in args) else ("--ref=chr",)
    return find((folder / f"{name}.gfa").read_text(), *args)


def depths(row):
    return [int(depth) for depth in row["one"].split(":")[1].split(",")]


def is_half(row):
    return 0.35 < depths(row)[1] / sum(depths(row)) < 0.65


@needs_shared
def test_shared_cases_of_reads():
    (row,) = [x for x in case("nested-mixed", "--atomize", reads=True)[0] if x["POS"] == "401"]
    assert row["one"].startswith("0/1") and is_half(row)
    rows = case("deletion-share", "--atomize", reads=True)[0]
    assert is_half(max(rows, key=lambda row: len(row["REF"])))
    rows = case("close-snps", reads=True)[0]
    assert len(rows) == 10 and all(row["one"].startswith("0/1") and is_half(row) for row in rows)
    (row,) = case("two-alts", "--atomize", reads=True)[0]
    assert row["one"].startswith("1/2:0,")


@needs_shared
def test_shared_cases_of_paths():
    (row,) = [row for row in case("deleted-base", "--atomize")[0] if row["POS"] == "307"]
    assert [row["REF"], *row["ALT"].split(",")][int(row["gone"])] == "*"
    assert len(case("inversion", "--atomize", "--tangles")[0]) == 1
    rows = case("ids-and-counts", "--atomize")[0]
    assert len({row["ID"] for row in rows}) == len(rows) == 3 and not {"AC", "AN"} & {*rows[0]}
    assert case("contig-name", "--ref=contig*")[0][0]["#CHROM"] == "contig_69;len=81"
    assert sorted(samples(case("sample-names")[0][0]).values()) == ["0", "1"]
    assert case("second-haplotype", "--ref=ref")[0][0]["A"] == ".|1"
    assert len(case("reference-twice", "--ref=ref")[0]) == 1
    assert [samples(row) for row in case("sample-in-pieces", "--absolute")[0]] == [{"ctg": "1"}] * 2
    assert "--ignore-tips" in case("dead-end")[2]
