import pytest
from made_reads import (
    SMALL,
    called,
    fasta,
    filters,
    growths,
    novel,
    over,
    reason_at,
    rows_of,
    tiled,
    with_snps,
)


def test_a_shallow_stretch_is_called_beside_a_deep_one():
    strain = with_snps(SMALL, 200, 1500)
    reads = tiled(strain[:400], 1000) + tiled(strain, 15)
    assert filters(called(reads)) == {200: "PASS", 1500: "PASS"}


def test_variants_are_called_near_the_ends_and_beside_a_gap():
    reference = SMALL[:1015] + "N" * 50 + SMALL[1065:]
    calls = called(tiled(with_snps(SMALL, 21, 1001, 1981), 60), reference)
    assert filters(calls) == dict.fromkeys((21, 1001, 1981), "PASS")
    assert reason_at(calls, 1016) == reason_at(calls, 1065) == "gap"


def test_three_unknown_bases_are_called_and_four_are_a_gap():
    reference = SMALL[:500] + "NNN" + SMALL[503:1000] + "NNNN" + SMALL[1004:]
    calls = called(tiled(SMALL, 30), reference.lower())
    assert list(filters(calls)) == [501, 502, 503] and reason_at(calls, 1001) == "gap"


@pytest.mark.parametrize("growth", [-36, 36])
def test_a_tandem_repeat_gains_or_loses_a_copy(growth):
    genomes = SMALL, SMALL[:1036] + SMALL[1000:]
    reference, strain = genomes if growth > 0 else genomes[::-1]
    assert growths(called(tiled(strain, 30), reference)) == [growth]


@pytest.mark.parametrize("length", [30, 100])
def test_an_insertion_longer_than_the_reads_is_assembled(length):
    strain = SMALL[:1000] + novel(400) + SMALL[1000:]
    assert growths(called(tiled(strain, 30, length))) == [400]


def test_a_chimera_of_two_amplicons_is_no_deletion():
    reads = tiled(SMALL[:800], 200) + tiled(SMALL[800:], 20)
    assert not growths(called(reads + over(SMALL[:500] + SMALL[1500:], 500, 10, 10)))


def test_a_short_deletion_is_called_where_the_depth_drops():
    strain = SMALL[:1000] + SMALL[1005:]
    assert growths(called(tiled(strain[:1030], 200) + tiled(strain, 20))) == [-5]


def test_a_deletion_over_a_circles_origin_comes_as_two_records():
    kept = SMALL[300:1800]
    reads = tiled(kept + kept[:100], 30)
    rows = rows_of(called(reads, circular=True))
    assert [row[6] for row in rows] == ["PASS", "PASS"] and rows[0][1] == "1"
    assert sum(len(row[3]) - len(row[4]) for row in rows) == 500
    assert not growths(called(reads))
    # Where the bases are there as well, the same join is a duplication.
    assert not growths(called(reads + tiled(SMALL + SMALL[:100], 30), circular=True))


def test_a_circle_is_called_to_its_first_base():
    strain = with_snps(SMALL, 1)
    calls = called(tiled(strain + strain[:200], 30), circular=True)
    assert filters(calls) == {1: "PASS"} and not calls.mask


@pytest.mark.parametrize(
    "tail",
    [
        with_snps(SMALL, 1001)[1000:1008],  # aligns by chance after a mismatch
        SMALL[1000:1003] + novel(30),
    ],
)
def test_an_adapter_is_no_variant(tail):
    assert not filters(called(tiled(SMALL, 20) + fasta([SMALL[910:1000] + tail] * 30)))


def test_reads_that_end_in_a_repeat_do_not_count_against_its_indel():
    strain = SMALL[:1000] + "TG" + SMALL[1000:]
    (row,) = rows_of(called(tiled(strain, 100)))
    assert row[9].startswith("1/1:0,")


def test_a_long_insertion_in_half_of_the_reads_gets_flanks_from_past_other_bubbles():
    strain = with_snps(SMALL, 975, 1025)
    strain = strain[:1000] + novel(400) + strain[1000:]
    assert 400 in growths(called(tiled(strain, 20, 30) + tiled(SMALL, 20, 30)))


def test_a_deletion_in_half_of_the_reads_is_judged_by_the_depth_clear_of_its_ends():
    reads = tiled(SMALL[:900] + SMALL[1300:], 40) + tiled(SMALL, 10)
    assert growths(called(reads)) == [-400]


@pytest.mark.parametrize(("size", "expected"), [(90_000, [-90_000]), (110_000, [])])
def test_a_jump_too_far_is_no_deletion(size, expected):
    reference = SMALL[:1000] + novel(size) + SMALL[1000:]
    assert growths(called(tiled(SMALL, 20), reference)) == expected


@pytest.mark.parametrize(("tail", "n_unsure"), [("", 2), (novel(40, 5), 8)])
def test_the_last_bases_of_an_alignment_count_for_no_allele(tail, n_unsure):
    strain = with_snps(SMALL, 1000)

    def n_reference_reads(stop):
        reads = fasta(
            [SMALL[900:stop] + with_snps(SMALL, stop + 1)[stop:][: bool(tail)] + tail] * 9
        )
        (row,) = rows_of(called(reads + over(strain, 1000, 10, 10) + tiled(SMALL[:800], 20)))
        return int(row[9].split(":")[1].split(",")[0])

    assert n_reference_reads(999 + n_unsure) == 0 and n_reference_reads(1003 + n_unsure) == 9
