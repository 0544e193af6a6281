import random

from made_reads import (
    GENOME,
    SMALL,
    called,
    fasta,
    filters,
    growths,
    over,
    reads_of,
    reason_at,
    rows_of,
    tiled,
    with_snps,
)


def test_a_lone_minor_variant_of_a_short_genome_is_no_error():
    genome = GENOME[:900]
    reads = tiled(genome, 170) + tiled(with_snps(genome, 151), 30)
    assert filters(called(reads, genome)) == {151: "PASS"}


def test_the_same_counts_are_worth_less_among_more_errors():
    def verdicts(errors, n_alt):
        reads = reads_of(SMALL, 50, errors=errors) + over(with_snps(SMALL, 1000), 1000, *n_alt)
        return filters(called(reads, min_af=0))

    assert verdicts(0, (3, 3)) == {1000: "PASS"}
    noisy = verdicts(0.045, (3, 3))
    assert "PASS" not in noisy.values() and len(noisy) < 5


def test_slips_in_homopolymers_are_learned():
    parts, rng = [GENOME[at : at + 40] for at in range(0, 2000, 40)], random.Random(4)

    def genome(slips):
        return "".join(x + "C" + "A" * (7 - slips(n)) + "G" for n, x in enumerate(parts))

    molecules = [genome(lambda n: n == 25 or rng.random() < 0.4) for _ in range(40)]
    reads = "".join(tiled(x[rng.randrange(100) :], 1) for x in molecules)
    calls = called(reads, genome(lambda n: 0))
    assert growths(calls) == [-1]
    doubted = [int(x[1]) for x in rows_of(calls) if x[6] == "LowQual"]
    assert doubted and {reason_at(calls, at) for at in doubted} == {"filtered"}


def test_qual_rises_with_the_reads_and_is_finite_at_any_depth():
    strain, quals = with_snps(SMALL, 1000), []
    for count in (4, 40, 4000):
        (row,) = rows_of(called(tiled(SMALL[:900], 100) + fasta([strain[950:1050]] * count)))
        quals.append(float(row[5]))
    assert 20 < quals[0] < quals[1] < quals[2] < 1e5
