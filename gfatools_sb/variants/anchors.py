"""Keep top-level records apart where only an empty segment parts their bubbles.

An indel's record begins with the base before it, its anchor. If that base is another record's,
the base after serves. If that is taken too, the record is nested in the one before, whose alleles
then tell what each haplotype has in both.

    reference   G  A  C  T        a SNP at A, and C deleted
    records        A>G CT>T       and not AC>A
"""

from dataclasses import dataclass, replace

import numpy as np

from gfatools_sb.graph.arrays import NONE, Array, offsets_of
from gfatools_sb.graph.texts import Texts
from gfatools_sb.graph.walks import WalkList
from gfatools_sb.variants.changes import n_shared_by_all
from gfatools_sb.variants.sites import Loci, Sites


@dataclass
class _Record:
    """One of the few sites that are looked at one by one."""

    start: int
    alleles: list[bytes]
    walks: list[list[int]]
    calls: Array | None

    @classmethod
    def of(cls, sites: Sites, site: int) -> "_Record":
        alleles = range(sites.bounds[site], sites.bounds[site + 1])
        steps, offsets = sites.walks
        return cls(
            int(sites.starts[site]),
            [sites.sequences.raw(allele) for allele in alleles],
            [steps[offsets[allele] : offsets[allele + 1]].tolist() for allele in alleles],
            None if sites.calls is None else sites.calls[site],
        )

    @property
    def stop(self) -> int:
        return self.start + len(self.alleles[0])

    @property
    def first_change(self) -> int:
        return self.start + n_shared_by_all(self.alleles)

    def absorb(self, later: "_Record", after: bytes) -> None:
        """Extend the alleles over a later record, if the two overlap only in unchanged bases.

        Each pair of alleles that a haplotype has becomes one allele. If one is then empty, all
        gain `after`, the base that follows both records.
        """
        cut = min(self.stop, later.first_change)
        n_anchors = n_shared_by_all([allele[::-1] for allele in self.alleles])
        if self.calls is None or later.calls is None or cut < self.stop - n_anchors:
            return
        heads = [allele[: len(allele) - (self.stop - cut)] for allele in self.alleles]
        rest = self.alleles[0][later.stop - self.start :]
        tails = [allele[cut - later.start :] + rest for allele in later.alleles]
        numbers, walks, calls = dict[bytes, int](), [], []
        pairs = [(0, 0), *zip(self.calls.tolist(), later.calls.tolist(), strict=True)]
        for pair in pairs:
            ours, theirs = (max(call, 0) for call in pair)  # as REF stands where a call lacks
            allele = heads[ours] + tails[theirs]
            if allele not in numbers:
                numbers[allele] = len(numbers)
                walk, onward = self.walks[ours], later.walks[theirs]
                walks.append(walk + onward[1:] if walk and walk[-1:] == onward[:1] else [])
            calls.append(NONE if max(pair) == NONE else numbers[allele])
        alleles = [allele + after * (b"" in numbers) for allele in numbers]
        if len(alleles) > 1 and all(alleles):
            self.alleles, self.walks, self.calls = alleles, walks, np.array(calls[1:])


def kept_apart(loci: Loci, sites: Sites) -> Sites:
    """Return normalised sites, in the order of their passes, with anchors that do not clash."""
    assert sites.parents is not None
    top = np.flatnonzero(sites.parents == NONE)
    sequences = loci.passes.sequences[sites.rows[top]]
    stops = sites.starts[top] + sites.sequences.sizes()[sites.bounds[top]]
    is_neighbour = np.append(sequences[1:] == sequences[:-1], False)
    clashes = np.flatnonzero(is_neighbour[:-1] & (sites.starts[top[1:]] < stops[:-1]))
    if not len(clashes):
        return sites

    records: dict[int, _Record] = {}
    parents, at = sites.parents.copy(), 0
    for first in clashes.tolist():
        if first < at:
            continue
        at = first
        holder = int(top[at])
        records.setdefault(holder, _Record.of(sites, holder))
        while is_neighbour[at] and sites.starts[top[at + 1]] < records[holder].stop:
            at += 1
            site, before = int(top[at]), records[holder]
            record = records[site] = _Record.of(sites, site)
            limit = _Record.of(sites, top[at + 1]).first_change if is_neighbour[at] else np.inf
            alleles = [allele[before.stop - record.start :] for allele in record.alleles]
            stop = np.array([max(before.stop, record.stop)])
            after = loci.between(sites.rows[[site]], stop, stop + 1).raw(0)
            if not all(alleles) and record.stop < limit:
                alleles = [allele + after for allele in alleles]
            if all(alleles) and record.first_change >= before.stop:
                record.start, record.alleles, holder = before.stop, alleles, site
            else:
                parents[site] = sites.rows[holder]
                before.absorb(record, after)
    return _with_records(replace(sites, parents=parents), records)


def _with_records(sites: Sites, records: dict[int, _Record]) -> Sites:
    """Return the sites with some of them replaced."""
    changed, new = np.array(list(records)), list(records.values())
    order = np.arange(len(sites))
    order[changed] = len(sites) + np.arange(len(new))
    own = sites.take(changed)

    def both(old: Array | None, more: Array | None) -> Array | None:
        return None if old is None or more is None else np.concatenate([old, more])

    sizes = offsets_of(np.array([len(record.alleles) for record in new]))
    return Sites(
        np.append(sites.rows, own.rows),
        np.append(sites.starts, [record.start for record in new]),
        np.append(sites.bounds, sites.bounds[-1] + sizes[1:]),
        sites.sequences + Texts.of(allele for record in new for allele in record.alleles),
        WalkList.joined([sites.walks, WalkList.of([x for record in new for x in record.walks])]),
        calls=both(sites.calls, np.array([record.calls for record in new])),
        depths=both(sites.depths, own.depths),
        parents=both(sites.parents, own.parents),
        forward_depths=both(sites.forward_depths, own.forward_depths),
    ).take(order)
