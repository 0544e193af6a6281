"""Find the solid k-mers, in bounded memory.

The reads are cut into partitions such that all copies of a k-mer fall into the same one. Then each
thread counts one partition at a time, in a table that fits its cache if the genome is small.

Of the budget, half holds partitions, a quarter holds solid k-mers, and a quarter is for tables.
"""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from gfatools_sb.errors import InputError
from gfatools_sb.parallel import ordered_map
from gfatools_sb.unipath import _superkmers
from gfatools_sb.unipath._table import Table
from gfatools_sb.unipath.budget import MIB, Budget, threads_within
from gfatools_sb.unipath.edges import Edges
from gfatools_sb.unipath.spill import Bins, Scratch
from gfatools_sb.unipath.workers import run_all

N_PARTITIONS = 1024
# Low partitions are the fuller ones. Visiting them in strides makes the first few a fair sample.
STRIDE = 633
# A thread hands over edges in lots of this many, and holds about this much besides its table.
LOT = 1 << 16
COUNTER_BYTES = 4 * MIB
FEWEST_SLOT_BITS = 11
# What the later steps need for each strand of a solid k-mer: see `walk.py`.
BYTES_AN_EDGE = 4


@dataclass
class Tally:
    """What counting has found. A k-mer and its reverse complement are one, if strands merge."""

    n_kmers: int = 0
    n_distinct: int = 0
    n_solid: int = 0
    highest: int = 0
    """The count of the commonest k-mer."""


def count_kmers(
    reads: Iterable[bytes], d: int, edges: Edges, budget: Budget, scratch: Scratch
) -> Tally:
    """Add to `edges` the k-mers that the batches of reads hold at least `d` times."""
    k, both_strands = edges.layout.k, edges.layout.both_strands
    tally = Tally()
    with Bins(N_PARTITIONS, budget.holding // 2, scratch) as partitions:
        for records, starts, stops, n_kmers in ordered_map(
            lambda text: _superkmers.split(text, k, both_strands, N_PARTITIONS), reads
        ):
            partitions.add(records, starts, stops)
            tally.n_kmers += n_kmers
        if not tally.n_kmers:
            raise InputError(f"no read has {k} bases of A, C, G and T in a row. Try a lower -k")
        _Counting(partitions, d, edges, budget, tally).run()
    if not tally.n_solid:
        raise InputError(
            f"no k-mer is solid: -d asks for {d:,} copies, and no {k}-mer has more than "
            f"{tally.highest:,}. Try a lower -d; a genome or contigs need -d 1"
        )
    return tally


class _Counting:
    """The state that the counting threads share."""

    def __init__(self, partitions: Bins, d: int, edges: Edges, budget: Budget, tally: Tally):
        self.partitions, self.d, self.edges = partitions, d, edges
        self.budget, self.tally = budget, tally
        self.waiting = iter([n * STRIDE % N_PARTITIONS for n in range(N_PARTITIONS)])
        self.n_counted = 0
        self.lock = threading.Lock()
        # A piece of a partition is at most a slot of `partitions`, and a thread holds two.
        overhead = COUNTER_BYTES + budget.holding // N_PARTITIONS
        self.threads = threads_within(budget.free / 4, 2 * overhead)
        table_bytes = budget.free // 4 // self.threads - overhead
        self.most_slot_bits = (table_bytes // (16 * edges.layout.words)).bit_length() - 1

    def run(self) -> None:
        run_all(self._work, range(self.threads), self.threads, "Counting k-mers", N_PARTITIONS)

    def _work(self, _thread: int) -> Iterator[int]:
        layout = self.edges.layout
        table = Table(layout.k, layout.both_strands)
        keys, counts = np.empty((LOT, layout.words), np.uint64), np.empty(LOT, np.uint32)
        filled, last_size, last_distinct = 0, 1, 1 << 12
        for number in self.waiting:
            size = self.partitions.size(number)
            # The partition before is the best guide, but one swollen by a repeat is not richer.
            expected = int(last_distinct * min(size / last_size, 2))
            n_distinct = n_solid = 0
            for is_counted in self._count(table, number, expected) if size else ():
                while is_counted and not table.is_drained:
                    filled += table.drain(self.d, keys[filled:], counts[filled:])
                    if filled > LOT - 2:
                        self.edges.add(keys[:filled], counts[:filled])
                        filled = 0
                if is_counted:
                    n_distinct, n_solid = n_distinct + table.n_distinct, n_solid + table.n_solid
                yield 0
            if size:
                last_size, last_distinct = size, n_distinct
            self.partitions.drop(number)
            self._report(n_distinct, n_solid, table.highest)
            yield 1
        self.edges.add(keys[:filled], counts[:filled])

    def _count(self, table: Table, number: int, expected: int) -> Iterator[bool]:
        """Count a partition, in as many shares as it takes. Yield True when one is in the table."""
        wanted_bits = max((2 * expected).bit_length(), FEWEST_SLOT_BITS)
        bits = min(wanted_bits, self.most_slot_bits)
        n_shares = 1 << wanted_bits - bits
        shares = [(share, n_shares) for share in range(n_shares)]
        while shares:
            share, n_shares = shares.pop()
            table.reset(bits, share, n_shares)
            for piece in self.partitions.pieces(number):
                if not table.add(piece):
                    break
                yield False
            else:
                yield True
                continue
            if bits < self.most_slot_bits:
                bits += 1
                shares.append((share, n_shares))
            else:
                shares += [(share, 2 * n_shares), (share + n_shares, 2 * n_shares)]

    def _report(self, n_distinct: int, n_solid: int, highest: int) -> None:
        """Add a partition to the tally, and refuse as soon as the graph is seen not to fit."""
        tally = self.tally
        with self.lock:
            tally.n_distinct += n_distinct
            tally.n_solid += n_solid
            tally.highest = max(tally.highest, highest)
            self.n_counted += 1
            so_far, share = tally.n_solid, self.n_counted / N_PARTITIONS
        each = BYTES_AN_EDGE * (1 + self.edges.layout.both_strands)
        # Only a clear excess may be judged from a sample.
        foreseen = so_far / share if share >= 1 / 16 else so_far
        if max(so_far, foreseen / 1.5) * each > self.budget.free:
            self.budget.require(foreseen * each, f"about {foreseen:,.0f} solid k-mers")
