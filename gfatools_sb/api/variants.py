"""From bubbles to their table of variants."""

from collections.abc import Iterable, Mapping

from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.errors import expect
from gfatools_sb.graph.derived import with_inputs
from gfatools_sb.graph.paths import Paths
from gfatools_sb.ledger import recording
from gfatools_sb.parallel import using_threads
from gfatools_sb.readers.queries import Input
from gfatools_sb.variants.haplotypes import NO_SAMPLE
from gfatools_sb.variants.table import Variants
from gfatools_sb.walks.table import Walks
from gfatools_sb.writers.vcf import finder_of


def variants(
    bubbles: Bubbles,
    atomize: bool = False,
    reads: Mapping[str, Input | Iterable[Input] | Walks] | None = None,
    *,
    haplotypes: Mapping[str | None, Iterable[Iterable[int]]] | None = None,
    max_alleles: int = 100,
    sample: str | None = None,
    threads: int | None = None,
) -> Variants:
    """Return the records of the bubbles' VCF. `reads` maps samples to files or to Walks.

    `haplotypes` maps haploid samples to their walks, in place of the graph's paths. Walks under the
    key None add alleles that no sample is said to have.
    """
    expect(bubbles, Bubbles, "find_superbubbles")
    paths = None
    if haplotypes is not None:
        # The empty walk gives a column to a sample that has no other.
        rows = [(x or NO_SAMPLE, walk) for x, walks in haplotypes.items() for walk in ([], *walks)]
        paths = Paths.of([name for name, _ in rows], bubbles.graph.walks_of(x for _, x in rows))
    with using_threads(threads), recording(bubbles.graph.origin.inputs) as read:
        finder = finder_of(
            bubbles,
            atomize=atomize,
            max_alleles=max_alleles,
            reads=reads,
            sample=sample,
            paths=paths,
        )
        batch = finder.all_records()
    return Variants(with_inputs(bubbles.graph, read), finder.header, batch)
