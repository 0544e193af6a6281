"""From bubbles to their table of variants."""

from collections.abc import Iterable, Mapping

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import expect
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.variants.table import Variants
from gfatools_sb.writers.vcf import finder_of


def variants(
    bubbles: Bubbles,
    atomize: bool = False,
    reads: Mapping[str, Input | Iterable[Input]] | None = None,
    *,
    max_alleles: int = 100,
    sample: str | None = None,
    threads: int | None = None,
) -> Variants:
    """Return the records of the bubbles' VCF. `reads` maps samples to FASTA, FASTQ or GAF."""
    expect(bubbles, Bubbles, "find_superbubbles")
    with using_threads(threads), recording(bubbles.graph.origin.inputs) as read:
        finder = finder_of(
            bubbles, atomize=atomize, max_alleles=max_alleles, reads=reads, sample=sample
        )
        batch = finder.all_records()
    return Variants(with_inputs(bubbles.graph, read), finder.header, batch)
