"""The public table of variants, and what is written of it."""

import io
import pickle
import random
from dataclasses import replace

import numpy as np
import pytest
from naive_gfa import tabbed
from support import bubbles_in, random_bases, written
from vcf_text import random_pangenome, records

import gfatools_sb as sb
from gfatools_sb.variants import sites
from gfatools_sb.variants.records import Judge, VariantFinder, Verdicts, aligned_samples

NESTED = tabbed("""
    S 1 GATTACA | S 2 C | S 3 T | S 4 G | S 5 AA | S 6 CCGGT | L 1 + 2 + 0M | L 2 + 3 + 0M
    L 2 + 4 + 0M | L 3 + 5 + 0M | L 4 + 5 + 0M | L 5 + 6 + 0M | L 1 + 6 + 0M
    P ref 1+,2+,3+,5+,6+ * | W A 1 c 0 16 >1>2>4>5>6 | W A 2 c 0 12 >1>6 | P B 2+,3+,5+ *""")
LEFT, RIGHT = (random_bases(random.Random(seed), 60) for seed in (1, 2))
SNP = tabbed(f"""
    S s {LEFT} | S x A | S y C | S t {RIGHT} | L s + x + 0M | L s + y + 0M | L x + t + 0M
    L y + t + 0M | P chr s+,x+,t+ *""")


def fasta(bases):
    return "".join(f">r{n}\n{LEFT}{base}{RIGHT}\n" for n, base in enumerate(bases)).encode()


def test_columns_and_genotypes_are_those_of_the_records():
    variants = sb.variants(bubbles_in(NESTED, ref="ref"))
    assert isinstance(variants, sb.Variants) and variants.samples == ["A", "B"]
    assert [[getattr(row, name) for name in variants.columns] for row in variants] == [
        ["ref", 7, ">1>6", "ACTAA", ["ACGAA", "A"], None, "PASS", "sb1", 0, None],
        ["ref", 9, ">2>5", "T", ["G"], None, "PASS", "sb2", 1, ">1>6"],
    ]
    assert variants.genotypes.tolist() == [[[1, 2], [-1, -2]], [[1, -1], [0, -2]]]
    assert variants[1:].genotypes.tolist() == [variants[1].genotypes.tolist()]
    assert variants.depths is None and variants[0].depths is None
    assert list(pickle.loads(pickle.dumps(variants))) == list(variants)


def test_depths_are_by_sample_and_a_sample_without_reads_has_no_genotype():
    reads = {"mixed": io.BytesIO(fasta("AAACC")), "blank": io.BytesIO()}
    with pytest.warns(sb.InputWarning, match="blank.* has no reads"):
        variants = sb.variants(bubbles_in(SNP, ref="chr"), reads=reads)
    assert variants.depths.shape == (1, 2, 2) and variants[0].depths[0].tolist() == [3, 2]
    assert variants.genotypes.tolist() == [[[0, 1], [-1, -1]]]
    assert records(written(variants, "vcf"))[0]["blank"].startswith("./.:")


@pytest.mark.parametrize("atomize", [False, True])
def test_the_table_of_many_batches_gives_the_file_that_is_streamed(atomize, monkeypatch):
    for seed in range(30):
        bubbles = bubbles_in(random_pangenome(seed, shortest=0)[0], ref="ref")
        whole = written(bubbles, "vcf", atomize=atomize)
        with monkeypatch.context() as patch:
            patch.setattr(sites, "BATCH_SITES", 1)
            in_batches = written(bubbles, "vcf", atomize=atomize)
            assert written(sb.variants(bubbles, atomize), "vcf") == in_batches, seed
        assert atomize or in_batches == whole, seed


@pytest.mark.parametrize("atomize", [False, True])
def test_some_rows_are_written_in_order_and_nested_only_among_themselves(atomize):
    n_moved_up = 0
    for seed in range(30):
        variants = sb.variants(bubbles_in(random_pangenome(seed)[0], ref="ref"), atomize)
        rows = random.Random(seed).sample(range(len(variants)), len(variants) * 2 // 3)
        found = {row["ID"]: row for row in records(written(variants[np.array(rows, int)], "vcf"))}
        assert list(found) == [variants[row].id for row in sorted(rows)]
        for row, record in zip(sorted(rows), found.values(), strict=True):
            assert int(record["LV"]) == (
                int(found[record["PS"]]["LV"]) + 1 if "PS" in record else 0
            )
            n_moved_up += record.get("PS") not in (None, variants[row].parent)
    assert n_moved_up or atomize


def test_a_table_without_rows_has_its_samples_and_a_header():
    variants = sb.variants(bubbles_in(NESTED, ref="ref")[:0])
    assert len(variants) == 0 and variants.genotypes.shape == (0, 2, 2)
    assert written(variants, "vcf").endswith(b"FORMAT\tA\tB\n")


def test_variants_are_written_only_as_vcf_and_never_over_their_reads(tmp_path):
    (reads := tmp_path / "reads").write_bytes(fasta("AC"))
    variants = sb.variants(bubbles_in(SNP, ref="chr"), reads={"one": reads})
    for target in (tmp_path / "x.bed", reads):
        with pytest.raises(sb.Error):
            sb.write(variants, target)
    assert reads.read_bytes() == fasta("AC") and not (tmp_path / "x.bed").exists()


def test_a_judge_gives_haploid_calls_a_quality_and_filters():
    def verdicts(found):
        return Verdicts(replace(found, calls=np.array([[1, 0]])), np.array([5]), np.array([31.26]))

    bubbles, out = bubbles_in(SNP, ref="chr"), io.BytesIO()
    files = {"a": io.BytesIO(fasta("CC")), "b": io.BytesIO(fasta("A"))}
    judge = Judge({"X": "x", "Y": "y", "Z": "z"}, verdicts, ploidy=1)
    reads = aligned_samples(bubbles.graph, files)
    finder = VariantFinder(bubbles, atomize=True, reads=reads, judge=lambda _: judge)
    sb.write(sb.Variants(bubbles.graph, finder.header, finder.all_records()), out, format="vcf")
    (row,) = records(out.getvalue())
    found = [row[key] for key in ("QUAL", "FILTER", "AN", "a", "b")]
    assert found == ["31.3", "X;Z", "2", "1:0,2:2", "0:1,0:1"]
