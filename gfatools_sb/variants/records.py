"""The records of a VCF, from bubbles that have a reference."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from gfatools_sb.bubbles import _passes
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.graph.arrays import NONE
from gfatools_sb.parallel import ordered_map
from gfatools_sb.reference.choose import declared
from gfatools_sb.variants.atoms import atomized
from gfatools_sb.variants.depths import ReadBatches, with_read_depths
from gfatools_sb.variants.haplotypes import samples_of
from gfatools_sb.variants.routes import RouteAlleles
from gfatools_sb.variants.sites import Loci, Sites


class Records:
    """Sites in the order of the reference, with alleles from paths or else from routes."""

    def __init__(
        self,
        bubbles: Bubbles,
        atomize: bool,
        max_alleles: int,
        reads: Mapping[str, ReadBatches],
        room: float = math.inf,
    ) -> None:
        """With less `room` than the alleles' k-mers take, the reads are read several times."""
        self._room = room
        reference = bubbles.reference or declared(bubbles)
        bubbles.graph.bases.require_dna()
        self.loci = Loci(bubbles, reference)
        self._atomize, self._max_alleles, self._reads = atomize, max_alleles, reads
        self._is_listed = np.zeros(len(bubbles.forest), dtype=bool)
        self._is_listed[bubbles.ids] = True
        self._haplotypes = samples_of(self.loci)
        if not self._haplotypes and bubbles.options.tangles:  # which have no end of routes
            self.loci = Loci(bubbles, reference, tangles=False)

    def haplotypes(self) -> list[tuple[str, int]]:
        """Return the sample and the number of each haplotype that has calls; none with reads."""
        return self._haplotypes.haplotypes if self._haplotypes and not self._reads else []

    def batches(self) -> Iterator[Sites]:
        """Yield sites as their bubbles give them, for `finished`."""
        if self._haplotypes:
            found = ordered_map(self._haplotypes.sites, self.loci.batches())
        else:  # which keeps state while it works on a batch
            found = map(RouteAlleles(self.loci, self._max_alleles).sites, self.loci.batches())
        batches = map(self._with_alternatives, found)
        if not self._reads:
            return filter(len, batches)
        unread = (replace(sites, calls=None) for sites in batches if len(sites))
        return with_read_depths(self.loci, unread, list(self._reads.values()), self._room)

    def finished(self, sites: Sites) -> Sites:
        """Return the records of a batch, in order. Threads may call this side by side."""
        loci, rows = self.loci, sites.rows
        if self._atomize:
            sites = atomized(loci, sites)
        else:
            sites = sites.normalised(loci, loci.overlaps[rows] > 0, loci.floors(rows, False))
        chroms = loci.chrom_of[loci.passes.sequences[sites.rows]]
        return sites.take(np.lexsort((sites.starts, chroms)))

    def _with_alternatives(self, sites: Sites) -> Sites:
        """Keep the sites that have a second allele, and nest those."""
        ids = self.loci.ids
        sites = sites.take((np.diff(sites.bounds) > 1) & self._is_listed[ids[sites.rows]])
        levels = self.loci.bubbles.forest.levels[ids[sites.rows]]
        around, levels = _passes.enclosing(self.loci.ends[sites.rows], levels)
        parents = np.where(around == NONE, NONE, sites.rows[around])
        return replace(sites, parents=parents, levels=levels)
