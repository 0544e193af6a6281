"""Split sites into atoms: single SNPs and indels.

A **carrier** is one route through a whole site: a haplotype's, a read's, or one of the graph's own.
It is compared with the reference as a whole, so its atoms cannot contradict each other. Then atoms
of one position and REF become a record, and each carrier is looked up at each record.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, offsets_of, spans
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.detours import Edits, edits_of, parents_of
from gfatools_sb.variants.reads import ReadPasses, Stretches
from gfatools_sb.variants.shifting import Atoms, atoms_of
from gfatools_sb.variants.sites import Loci, Sites

# VCF's allele for a carrier in which another record's atom has removed or replaced these bases.
LACKING = b"*"
# Larger than any position in a pool of bases, so that a carrier and a position make one number.
STRIDE = 1 << 40


def atomized(loci: Loci, sites: Sites, reads: ReadPasses | None = None) -> Sites:
    """Return the records of a batch of sites, by position, with genotypes or else with depths."""
    if sites.calls is not None:
        return _of_haplotypes(loci, sites, sites.calls)
    tops = _outermost(sites)
    owners, walks, sequences = sites.owners(), sites.walks, sites.sequences
    if reads is None:  # each allele is a stretch that covers its whole site
        assert sites.depths is not None
        every, counts = np.arange(len(owners)), np.stack([sites.depths, 0 * sites.depths], axis=2)
        reach = np.full(len(owners), STRIDE // 2)
        found = Stretches(owners, walks, sequences, every, -reach, reach, counts)
    else:  # the alleles that no read has get records too
        outer = np.flatnonzero(tops == np.arange(len(sites)))
        found = reads.through(sites.rows[outer])
        owners = np.append(outer[found.sites], owners)
        walks, sequences = WalkList.joined([found.walks, walks]), found.sequences + sequences
    edits, carriers, uses = edits_of(loci, sites, owners, walks, sequences)
    rows = sites.rows[edits.sites]
    floors = loci.in_pool(rows, loci.floors(sites.rows[tops[edits.sites]], past_siblings=True))
    atoms, edits = atoms_of(loci, edits, rows, floors, carriers, uses)
    records = _Records.of(atoms, tops[edits.sites])

    # The graph's routes each know only their own site, so a record is counted at its innermost.
    holders = edits.sites if reads is None else tops[edits.sites]
    counted = np.zeros(len(records.starts), dtype=np.int64)
    np.maximum.at(counted, records.of_atom, holders[atoms.edits])
    origins = loci.in_pool(sites.rows[owners], loci.starts[sites.rows[owners]])
    stretches, alleles = records.covered(found, atoms, owners, origins, counted)
    counts = np.zeros((records.bounds[-1], *found.counts.shape[1:]))
    np.add.at(counts, alleles, found.counts[stretches])
    depths, forward = counts.sum(axis=2), None if reads is None else counts[..., 0]
    is_used = np.nan_to_num(depths).any(axis=1)
    return records.as_sites(loci, sites, atoms, edits, is_used, None, depths, forward)


def _of_haplotypes(loci: Loci, sites: Sites, calls: Array) -> Sites:
    """A haplotype's route is that through the outermost site that it passes in just one way."""
    assert sites.levels is not None
    parents, is_known = parents_of(sites), calls != NONE
    is_outermost, by_level = is_known.copy(), np.argsort(sites.levels, kind="stable")
    for nested in np.split(by_level, offsets_of(np.bincount(sites.levels))[1:-1])[1:]:
        is_outermost[nested] &= ~is_known[parents[nested]]
        is_known[nested] |= is_known[parents[nested]]
    haplotypes, at = np.nonzero((is_outermost & (calls > 0)).T)
    alleles, taken = np.unique(sites.bounds[at] + calls[at, haplotypes], return_inverse=True)
    routes = sites.owners()[alleles], sites.walks.take(alleles), sites.sequences.take(alleles)
    edits, owners, uses = edits_of(loci, sites, *routes)
    bounds = offsets_of(np.bincount(owners, minlength=len(alleles)))
    carriers = haplotypes.repeat(np.diff(bounds)[taken])
    uses = uses[spans(bounds[taken], bounds[taken + 1])]

    # An indel may move left through any site of the batch, as far as its haplotype's last atom.
    rows = sites.rows[edits.sites]
    is_first_sequence = loci.passes.sequences[rows] == loci.passes.sequences[sites.rows[0]]
    floors = np.where(is_first_sequence, loci.floors(sites.rows[:1], past_siblings=True), 0)
    atoms, edits = atoms_of(loci, edits, rows, loci.in_pool(rows, floors), carriers, uses)
    records = _Records.of(atoms, np.zeros_like(edits.sites))
    n_records, n_haplotypes = len(records.starts), calls.shape[1]
    every = np.tile(np.arange(n_records), n_haplotypes)
    found = records.alleles(atoms, np.arange(n_haplotypes).repeat(n_records), every)[0]
    found = found.reshape(n_haplotypes, n_records).T
    numbers, holders = found - records.bounds[:-1, None], edits.sites[atoms.edits[records.examples]]
    # A haplotype that does not pass a record's site can still have its atom, from another site.
    is_called = is_known[holders] | (numbers > 0)
    is_used = np.bincount(found[is_called], minlength=records.bounds[-1]) > 0
    calls = np.where(is_called, numbers, NONE)
    return records.as_sites(loci, sites, atoms, edits, is_used, calls, None, None)


def _outermost(sites: Sites) -> Counts:
    """Return the top-level site around each, or itself."""
    return np.maximum.accumulate(np.where(parents_of(sites) == NONE, np.arange(len(sites)), 0))


class _Records(NamedTuple):
    """Record `i` has the alleles `bounds[i]:bounds[i + 1]`: REF, its atoms' ALTs, and LACKING."""

    starts: Counts
    stops: Counts
    bounds: Counts
    examples: Counts
    """One atom of each record."""
    of_atom: Counts
    """The record of each distinct atom,"""
    allele_of_atom: Counts
    """and its allele."""

    @classmethod
    def of(cls, atoms: Atoms, groups: Counts) -> "_Records":
        """Atoms share a record only if their edits are of one group."""
        # Of two records at one position the longer comes first, as only a later one can have `*`.
        keys = np.stack([atoms.starts, -atoms.stops, groups[atoms.edits]], axis=1)
        keys, examples, of_atom = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        alts = of_atom << 32 | Texts.of(atoms.alts).numbered()[0]
        alts, ranks = np.unique(alts, return_inverse=True)
        bounds = offsets_of(np.bincount(alts >> 32, minlength=len(keys)) + 2)
        return cls(keys[:, 0], -keys[:, 1], bounds, examples, of_atom, ranks + 2 * of_atom + 1)

    def alleles(
        self, atoms: Atoms, carriers: Array, records: Array
    ) -> tuple[Counts, Counts, Flags]:
        """Look up pairs of a carrier and a record. Return for each pair:

        - the carrier's allele;
        - its last atom that starts at the record or before, as an index into `uses`, or NONE;
        - whether that atom decides the allele, by being its ALT or by removing its bases.
        """
        keys = np.append(atoms.carriers * STRIDE + atoms.starts[atoms.uses], 2**62)
        last = np.searchsorted(keys, carriers * STRIDE + self.starts[records], side="right") - 1
        last[keys[last] // STRIDE != carriers] = NONE
        atom = np.append(atoms.uses, 0)[last]
        own = self.of_atom[atom]
        has_it = (last != NONE) & (own == records)
        lacks = (last != NONE) & (own < records) & (self.starts[records] < atoms.stops[atom])
        # An indel keeps its first base, so a record of just that base is not affected.
        lacks &= self.stops[records] > atoms.starts[atom] + atoms.is_indel[atom]
        others = np.where(lacks, self.bounds[records + 1] - 1, self.bounds[records])
        return np.where(has_it, self.allele_of_atom[atom], others), last, has_it | lacks

    def covered(
        self, found: Stretches, atoms: Atoms, owners: Array, origins: Counts, counted: Counts
    ) -> tuple[Counts, Counts]:
        """Return a stretch and its allele for each record that the stretch covers.

        Whatever its allele, a read must cover the same number of bases, so no allele gets more.
        `owners` has each route's site, and `origins` where that starts in the reference's bases.
        `counted` has for each record the site whose routes count for it.
        """
        if not len(self.starts):
            return self.starts, self.starts
        before, after = np.zeros((2, len(self.starts)), dtype=np.int64)
        np.maximum.at(before, self.of_atom, atoms.before)
        np.maximum.at(after, self.of_atom, atoms.after)
        # Positions on a route count as those on the reference do, but for its indels so far.
        growth = np.array([*map(len, atoms.alts)]) - (atoms.stops - atoms.starts)
        grown = offsets_of(growth[atoms.uses])
        base = grown[np.searchsorted(atoms.carriers, atoms.carriers)]
        places = np.append(atoms.starts[atoms.uses] + grown[:-1] - base, 0)
        shifts = np.append(grown[1:] - base, 0)
        keys = np.append(atoms.carriers * STRIDE + places[:-1], 2**62)
        routes = found.routes
        starts, stops = (origins[routes] + x for x in (found.starts, found.stops))

        def on_reference(positions: Counts) -> Counts:
            wanted = routes * STRIDE + positions.clip(0, STRIDE - 1)
            last = np.searchsorted(keys, wanted, side="left") - 1
            last[keys[last] // STRIDE != routes] = NONE
            within: Counts = np.where(
                last == NONE, 0, np.append(atoms.starts[atoms.uses], 0)[last] + 1
            )
            mapped: Counts = np.maximum(positions - shifts[last], within).clip(0, STRIDE - 1)
            return mapped

        order = np.lexsort((self.starts, counted))
        sorted_keys, own = counted[order] * STRIDE + self.starts[order], owners[routes] * STRIDE
        firsts, lasts = (
            np.searchsorted(sorted_keys, own + on_reference(x)) for x in (starts, stops)
        )
        lasts = np.maximum(firsts, lasts)
        stretches = np.arange(len(routes)).repeat(lasts - firsts)
        records = order[spans(firsts, lasts)]
        alleles, last, is_by_atom = self.alleles(atoms, routes[stretches], records)
        # The read must cover the atom that decides its allele, or else the record's own place.
        own_starts = np.append(atoms.starts[atoms.uses], NONE)[last]
        is_at_atom = is_by_atom | (own_starts == self.starts[records])
        at = np.where(is_at_atom, places[last], self.starts[records] + shifts[last])
        giver = np.where(is_by_atom, self.of_atom[np.append(atoms.uses, 0)[last]], records)
        covers = starts[stretches] <= at - before[giver]
        covers &= stops[stretches] >= at + after[giver]
        return stretches[covers], alleles[covers]

    def as_sites(
        self,
        loci: Loci,
        sites: Sites,
        atoms: Atoms,
        edits: Edits,
        is_used: Flags,
        calls: Array | None,
        depths: Array | None,
        forward_depths: Array | None,
    ) -> Sites:
        """Return the records, with LACKING only where it is used."""
        n_atoms, firsts, lacking = len(atoms.alts), self.bounds[:-1], self.bounds[1:] - 1
        texts = Texts.of([*atoms.alts, LACKING]) + Texts.cut(loci.bases, self.starts, self.stops)
        of_allele, walked = np.empty((2, self.bounds[-1]), dtype=np.int64)
        of_allele[self.allele_of_atom], of_allele[lacking] = np.arange(n_atoms), n_atoms
        of_allele[firsts] = n_atoms + 1 + np.arange(len(firsts))
        walked[self.allele_of_atom] = 2 * atoms.edits + 1
        walked[firsts], walked[lacking] = 2 * atoms.edits[self.examples], 2 * len(edits.bases)
        walks = WalkList(edits.walks.steps, np.append(edits.walks.offsets, len(edits.walks.steps)))
        kept = np.ones(len(walked), dtype=bool)
        kept[lacking] = is_used[lacking]
        rows = sites.rows[edits.sites[atoms.edits[self.examples]]]
        starts = self.starts - loci.in_pool(rows, np.zeros(len(rows), dtype=np.int64))
        records = Sites(
            rows,
            starts,
            offsets_of(kept)[self.bounds],
            texts.take(of_allele[kept]),
            walks.take(walked[kept]),
            calls=calls,
            depths=None if depths is None else depths[kept],
            forward_depths=None if forward_depths is None else forward_depths[kept],
        )
        return records.take(np.lexsort((starts, loci.chrom_of[loci.passes.sequences[rows]])))
