import pytest
from made_reads import (
    GENOME,
    SMALL,
    called,
    filters,
    genotypes,
    novel,
    over,
    reads_of,
    reason_at,
    rows_of,
    tiled,
    with_snps,
)

ONE = with_snps(SMALL, 1000)
BESIDE = tiled(SMALL[:800], 20)


def site(alt, ref, strain=ONE):
    """Return reads with so many of each allele at 1000, as forward and reverse."""
    return BESIDE + over(strain, 1000, *alt) + over(SMALL, 1000, *ref)


def test_two_reads_are_too_few():
    assert filters(called(site((2, 1), (0, 0)))) == {1000: "PASS"}
    assert filters(called(site((1, 1), (0, 0)))) == {1000: "LowDepth"}


def test_stray_reads_under_a_deletion_are_doubted():
    reads = tiled(SMALL[:900] + SMALL[1100:], 100) + over(ONE, 1000, 2, 2)
    assert filters(called(reads, min_af=0))[1000] == "LowDepth"


@pytest.mark.parametrize(
    ("alt", "ref", "verdict"),
    [
        ((12, 0), (20, 20), "StrandBias"),
        ((3, 0), (6, 6), "PASS"),  # may be chance
        ((120, 40), (300, 300), "PASS"),  # no chance, but on both strands
        ((20, 0), (4, 12), "PASS"),  # too many for a systematic error
        ((12, 0), (40, 0), "PASS"),  # as in an amplicon's end
    ],
)
def test_a_minor_allele_on_one_strand_is_doubted(alt, ref, verdict):
    assert filters(called(site(alt, ref))) == {1000: verdict}


@pytest.mark.parametrize(
    ("positions", "n_others", "verdict"),
    [
        ((990, 995, 1000, 1005), 20, "Cluster"),
        ((990, 995, 1000, 1005), 0, "PASS"),
        ((990, 995, 1000), 20, "PASS"),
        ((976, 992, 1008, 1024), 20, "PASS"),
    ],
)
def test_dense_changes_in_few_reads_are_a_cluster(positions, n_others, verdict):
    reads = site((5, 5), (n_others, n_others), with_snps(SMALL, *positions))
    assert filters(called(reads)) == dict.fromkeys(positions, verdict)


def test_a_replacement_passes_only_in_all_reads_and_is_else_masked():
    strain = SMALL[:1000] + novel(65) + SMALL[1060:]
    assert set(filters(called(tiled(strain, 30))).values()) == {"PASS"}
    calls = called(tiled(strain, 30) + tiled(SMALL, 12))
    assert set(filters(calls).values()) == {"Cluster"} and reason_at(calls, 1030) == "filtered"


@pytest.mark.parametrize("seed", [0, 2])
def test_a_copy_that_the_reference_lacks_is_filtered_and_masked(seed):
    genome = GENOME + with_snps(GENOME[1000:2000], 500) + novel(500, seed)
    calls = called(reads_of(genome, 40), GENOME)
    assert filters(calls) == {1500: "HighDepth"} and reason_at(calls, 1500) == "filtered"


def test_mixed_sites_beside_an_extra_copy_share_its_doubt():
    strain = with_snps(GENOME, 2100)
    reads = tiled(strain, 20) + tiled(with_snps(strain, 2150, 4000), 20)
    calls = called(reads + tiled(with_snps(GENOME, 1900)[1000:2000], 40), GENOME)
    assert filters(calls) == {1900: "HighDepth", 2100: "PASS", 2150: "HighDepth", 4000: "PASS"}


@pytest.mark.parametrize("kind", ["plasmid", "amplicon", "uneven", "slightly"])
def test_deep_places_that_are_no_extra_copy_pass(kind):
    reference, piece, depth = GENOME, slice(2800, 3200), 20
    if kind == "plasmid":
        reference, piece = (
            f">chr\n{GENOME[:2600]}\n>plasmid\n{GENOME[2600:3400]}\n",
            slice(2600, 3400),
        )
    if kind == "uneven":
        depths = enumerate([8, 20, 50] * 4)
        reads = "".join(tiled(GENOME[500 * n :][:600], x) for n, x in depths if n not in (5, 6))
        depth = 40
    elif kind == "slightly":
        reads, depth = tiled(GENOME[:2900], 200) + tiled(GENOME[3100:], 200), 145
    else:
        reads = tiled(GENOME[:2600] if kind == "plasmid" else GENOME, 20)
        depth = 150 if kind == "amplicon" else depth
    reads += tiled(GENOME[piece], depth) + tiled(with_snps(GENOME, 3000)[piece], depth)
    assert list(filters(called(reads, reference)).values()) == ["PASS"]


def test_min_af_chooses_records_and_changes_no_genotype():
    reads = {"a": site((5, 5), (45, 45)), "b": site((20, 20), (0, 0))}
    for min_af in (0, 0.05, 0.5):
        assert genotypes(called(reads, min_af=min_af)) == {1000: ["0/1", "1/1"]}
    assert not filters(called(reads["a"], min_af=0.2))
    rare = tiled(SMALL[500:1500], 400) + over(ONE, 1000, 6, 6)
    assert genotypes(called(rare, min_af=0.02)) == {1000: ["0/0"]}


def test_a_haploid_sample_has_no_genotype_at_a_mixed_site():
    reads = {"a": site((10, 10), (10, 10)), "b": site((10, 10), (0, 0)), "c": tiled(SMALL, 20)}
    (row,) = rows_of(called(reads, ploidy=1))
    assert row[9:11] == [".:20,20:40", "1:0,20:20"] and row[11].startswith("0:")


def test_adding_samples_takes_no_call_from_another():
    own = site((4, 4), (22, 22))
    others = {
        "deep": tiled(SMALL, 400),
        "biased": site((12, 0), (20, 20)),
        "dense": site((5, 5), (20, 20), with_snps(SMALL, 990, 995, 1000, 1005)),
        "deleted": tiled(SMALL[:900] + SMALL[1100:], 30),
    }
    (alone,) = rows_of(called(own))
    (joint,) = (x for x in rows_of(called({"own": own} | others)) if x[1] == "1000")
    assert alone[6] == joint[6] == "PASS" and alone[9][:8] == joint[9][:8] == "0/1:44,8"
