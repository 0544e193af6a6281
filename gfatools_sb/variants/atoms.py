"""Split sites into atoms: single SNPs and indels, each once, however many alleles have it."""

from dataclasses import replace

import numpy as np

from gfatools_sb.graph.arrays import NONE, Floats, sorted_set
from gfatools_sb.graph.texts import Texts
from gfatools_sb.text.rows import each, format_block
from gfatools_sb.variants.align import changes
from gfatools_sb.variants.sites import Loci, Sites, distinct


def atomized(loci: Loci, sites: Sites) -> Sites:
    """Return a site of two alleles for each atom, left-aligned. It has the name of the innermost
    site that holds the atom, and the calls or depths of all that do."""
    sequences, owners = list(sites.sequences.each_raw()), sites.owners()
    carriers, shifts, pairs = [], [], []
    for alt, first in enumerate(sites.bounds[owners].tolist()):
        for start, stop, bases in changes(sequences[first], sequences[alt]) if alt > first else ():
            carriers.append(alt)
            shifts.append(start)
            pairs += [sequences[first][start:stop], bases]
    assert sites.parents is not None and sites.levels is not None
    of_allele = np.array(carriers, dtype=np.int64)
    of_site = owners[of_allele]
    rows, everyone = sites.rows[of_site], np.arange(len(of_site))
    atoms = Sites(
        rows,
        sites.starts[of_site] + np.array(shifts, dtype=np.int64),
        2 * np.arange(len(rows) + 1),
        Texts.of(pairs),
        sites.walks.take(np.stack([sites.bounds[of_site], of_allele], axis=1).ravel()),
        parents=sites.parents[of_site],
        levels=sites.levels[of_site],
    ).normalised(loci, np.ones(len(rows), dtype=bool), loci.floors(rows, past_siblings=True))

    old, new = (each(atoms.sequences.take(2 * everyone + side), after=b">") for side in (0, 1))
    numbers = distinct(loci.in_pool(rows, atoms.starts), format_block([old, new], everyone))
    order = np.lexsort((-sites.levels[of_site], numbers))
    atoms = atoms.take(order[np.diff(numbers[order], prepend=NONE) > 0])
    held = sorted_set(numbers.astype(np.int64) << 32 | of_allele)
    atom, allele = held >> 32, held & 0xFFFFFFFF

    if sites.calls is not None:
        calls, own = np.full((len(atoms), sites.calls.shape[1]), NONE), sites.calls[owners[allele]]
        has_it = own == (allele - sites.bounds[owners[allele]])[:, None]
        np.maximum.at(calls, atom, np.where(own == NONE, NONE, has_it))
        atoms = replace(atoms, calls=calls)

    def gathered(depths: Floats | None) -> Floats | None:
        if depths is None:
            return None
        carrying, total = np.zeros((2, len(atoms), depths.shape[1]))
        np.add.at(carrying, atom, depths[allele])
        totals = np.add.reduceat(np.nan_to_num(depths), sites.bounds[:-1])
        np.maximum.at(total, atom, totals[owners[allele]])
        pairs = np.stack([np.maximum(total - carrying, 0), carrying], axis=1)
        return pairs.reshape(2 * len(atoms), depths.shape[1])

    depths, forward_depths = gathered(sites.depths), gathered(sites.forward_depths)
    return replace(atoms, depths=depths, forward_depths=forward_depths)
