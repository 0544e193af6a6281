from made_reads import (
    GENOME,
    SMALL,
    called,
    filters,
    novel,
    reads_of,
    reason_at,
    tiled,
    with_snps,
)


def test_no_snp_in_a_repeat_is_missed_outside_the_mask():
    genome = SMALL + SMALL[500:1100] + novel(500)
    snps = [*range(505, 1100, 45), *range(2020, 2600, 45)]
    calls = called(reads_of(with_snps(genome, *snps), 40), genome)
    passing = {at for at, verdict in filters(calls).items() if verdict == "PASS"}
    assert passing <= set(snps) and all(at in passing or reason_at(calls, at) for at in snps)
    assert reason_at(calls, 800) == reason_at(calls, 2300) == "repeat"
    assert reason_at(calls, 1500) is None


def test_shallow_places_are_masked():
    calls = called(tiled(SMALL, 4) + tiled(SMALL[:1500], 6))
    assert [reason_at(calls, at) for at in (500, 1700)] == [None, "low_depth"]


def test_a_place_where_most_reads_stop_short_is_masked():
    reads = tiled(SMALL, 10) + tiled(SMALL[900:1000] + novel(100), 60)
    assert reason_at(called(reads), 1000) == "clipped"


def test_the_mask_is_in_the_references_order():
    reference = f">z\n{SMALL}\n>empty\n>a\n{GENOME[2000:2500]}\n"
    calls = called({"y": tiled(SMALL, 20), "x": tiled(SMALL[500:], 20)}, reference, circular=True)
    rows = [(row.chrom, row.sample) for row in calls.mask]
    assert rows == [("z", "y"), ("z", "x"), ("z", "y"), ("z", "x"), ("a", "y"), ("a", "x")]
