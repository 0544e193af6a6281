"""A genome from a file passes the bubbles where it aligns to them."""

import io
import random

import pytest
from support import SHARED, needs_shared, random_bases, reverse_complement, written

import gfatools_sb as sb

RNG = random.Random(3)
LEFT, RIGHT, SPACER = (random_bases(RNG, 300) for _ in range(3))
BLUNT = sb.Graph.from_links(
    {"s": LEFT, "a": "A", "c": "C", "t": RIGHT},
    [(v, "+", w, "+", 0) for v, w in ("sa", "sc", "at", "ct")],
)
OVERLAPPED = sb.build(io.StringIO(f">a\n{LEFT}A{RIGHT}\n>c\n{LEFT}C{RIGHT}\n"), k=21, d=1)


def passes(graph, *sequences):
    """Return each pass as its sequence, and the bases that all alleles do not share."""
    fasta = io.StringIO("".join(f">g{n}\n{bases}\n" for n, bases in enumerate(sequences)))
    found = sb.find_superbubbles(graph, ref_fasta=fasta).reference.passes
    rows = zip(found.sequences, found.starts, found.ends, strict=True)
    return [(int(sequence), int(start), int(end)) for sequence, start, end in rows]


@pytest.mark.parametrize("graph", [BLUNT, OVERLAPPED], ids=["blunt", "overlapped"])
class TestOneSnp:
    def test_each_copy_of_a_repeat_is_a_pass(self, graph):
        genome = LEFT + "A" + RIGHT + SPACER + reverse_complement(LEFT + "C" + RIGHT)
        assert passes(graph, genome, LEFT + "G" + RIGHT) == [
            (0, 300, 301),
            (0, 1201, 1202),
            (1, 300, 301),
        ]

    def test_differences_beside_the_bubble_do_not_hide_it(self, graph):
        genome = LEFT[:100] + LEFT[103:295] + "N" + LEFT[296:] + "A" + RIGHT[:4] + "N" + RIGHT[5:]
        assert passes(graph, genome) == [(0, 297, 298)]

    def test_a_sequence_may_end_a_few_bases_past_it(self, graph):
        assert passes(graph, LEFT[-5:] + "A" + RIGHT, LEFT + "C" + RIGHT[:5], LEFT) == [
            (0, 5, 6),
            (1, 300, 301),
        ]

    def test_a_record_at_a_sequences_end_has_only_the_difference(self, graph):
        fasta = io.StringIO(f">g\n{LEFT[-5:]}A{RIGHT}\n>h\n{LEFT}C{RIGHT[:3]}\n")
        text = written(sb.find_superbubbles(graph, ref_fasta=fasta), "vcf").decode()
        rows = [line.split("\t") for line in text.splitlines() if line[0] != "#"]
        assert [row[:2] + row[3:5] for row in rows] == [
            ["g", "6", "A", "C"],
            ["h", "301", "C", "A"],
        ]

    def test_a_relatives_long_allele_is_a_pass_but_a_distant_exit_is_not(self, graph):
        assert passes(graph, LEFT + SPACER + RIGHT) == [(0, 300, 600)]
        assert passes(graph, LEFT + SPACER * 4 + RIGHT) == []
        assert passes(graph, LEFT[:200] + SPACER + RIGHT) == []
        assert passes(graph, LEFT + SPACER + RIGHT[100:]) == []

    def test_a_strangers_genome_gets_a_warning_and_a_short_gene_does_not(self, graph):
        assert passes(graph, RIGHT[:40]) == []
        with pytest.warns(sb.InputWarning, match="is it of this genome"):
            passes(graph, SPACER)


@needs_shared
@pytest.mark.parametrize("name", ["SAMD00491671", "SAMN15735178"])
def test_an_isolates_genome_passes_its_repeats_several_times(name):
    graph = sb.read(SHARED / f"isolates/{name}.gfa.gz")
    bubbles = sb.find_superbubbles(graph, ref_fasta=SHARED / f"isolates/{name}.fa.gz")
    assert len(bubbles.reference.passes.sides) >= 2 * len(bubbles)
