import io

import pytest
from made_reads import SMALL, called, filters, genotypes, novel, tiled, with_snps

import gfatools_sb as sb

READS = tiled(with_snps(SMALL, 1000), 20)


def test_any_form_of_input_is_taken_and_none_is_overwritten(tmp_path):
    reads, reference = tmp_path / "s_R1.fa", tmp_path / "ref.fa"
    reads.write_text(READS)
    reference.write_text(f">chr\n{SMALL}\n")
    with reads.open("rb") as file:
        for given in (file, str(reads), [reads], {"s": reads}):
            calls = sb.call(given, reference)
            assert filters(calls) == {1000: "PASS"}
    for path in (reads, reference):
        with pytest.raises(sb.Error):
            sb.write(calls[:1], path, format="vcf")
        with pytest.raises(sb.Error):
            sb.call(reads, reference, graph=path)
    assert reads.read_text() == READS and SMALL in reference.read_text()


@pytest.mark.parametrize("options", [{"d": 0}, {"ploidy": 3}, {"min_af": 2}, {"consensus": "x"}])
def test_wrong_options_are_refused(options):
    with pytest.raises(sb.Error):
        called(READS, **options)


@pytest.mark.parametrize(
    ("reads", "reference"),
    [(f">r\n{SMALL[:100]}\n", SMALL), (">r\nACGT\n", SMALL), (READS, "N" * 500)],
    ids=["no solid k-mer", "short", "all N"],
)
def test_with_nothing_to_call_all_is_masked(reads, reference):
    with pytest.warns(sb.InputWarning):
        calls = called(reads, reference)
    assert not len(calls) and sum(x.end - x.start for x in calls.mask) == len(reference)


def test_a_reference_without_bases_is_refused():
    with pytest.raises(sb.InputError, match="has no bases"):
        called(READS, ">empty\n")


def test_rna_is_read_as_dna():
    assert filters(called(READS.replace("T", "U"))) == {1000: "PASS"}


def test_a_consensus_holds_shallow_pieces_too_and_allows_an_empty_sample():
    reads = tiled(SMALL, 20) + tiled(with_snps(SMALL, 1000), 10) + tiled(novel(300), 8)
    reads += f">adapter\n{novel(60, 3)}\n" * 20
    with pytest.warns(sb.InputWarning, match="no reads"):
        calls = called({"a": reads, "blank": ""}, None, consensus=(out := io.StringIO()))
    assert list(genotypes(calls).values()) == [["0/1", "./."]]
    long, short = map(len, out.getvalue().splitlines()[1::2])
    assert long > 1950 and short > 250


def test_the_graph_has_the_depth_of_each_branch():
    called(READS, graph=(out := io.StringIO()))
    graph = sb.read(io.StringIO(out.getvalue()))
    lacked, had = sorted(graph.depths[graph.lengths == 1])
    assert lacked == 0 and 18 <= had <= 20
