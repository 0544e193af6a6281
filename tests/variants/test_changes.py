"""The SNPs and indels between two sequences."""

import random

from support import random_bases

from gfatools_sb.variants.changes import changes


def found(reference, allele, **options):
    return sorted(changes(reference.encode(), allele.encode(), **options))


def test_one_long_gap_beats_several_short_ones():
    assert sorted(bases for *_, bases in found("AAAACAAAA", "C")) == [b"", b"C"]


def test_two_gaps_beat_many_mismatches():
    middle = "GATCAGCTGC"
    assert found(f"TTTTTT{middle}", f"{middle}AAAAAA") == [(0, 6, b""), (16, 16, b"AAAAAA")]


def test_a_pair_too_large_to_align_is_split_at_a_shared_word():
    middle = random_bases(random.Random(1), 400)
    assert found(f"A{middle}A", f"C{middle}C", most_cells=1000) == [(0, 1, b"C"), (401, 402, b"C")]


def test_a_pair_too_large_to_align_is_one_change_if_each_word_is_repeated():
    middle = random_bases(random.Random(1), 100) * 3
    assert len(found(f"A{middle}A", f"C{middle}C")) == 2
    assert len(found(f"A{middle}A", f"C{middle}C", most_cells=1000)) == 1
