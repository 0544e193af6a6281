"""Made-up reads for `call`. Positions count from 1."""

import io
import random

from support import random_bases, reverse_complement

import gfatools_sb as sb

GENOME = random_bases(random.Random(1), 6_000)
SMALL = GENOME[:2000]
OTHER_BASE = dict(zip("ACGT", "CGTA", strict=True))


def novel(length, seed=2):
    return random_bases(random.Random(seed), length)


def with_snps(genome, *positions):
    return "".join(OTHER_BASE[x] if at in positions else x for at, x in enumerate(genome, 1))


def fasta(reads, both_strands=True):
    turned = (reverse_complement(x) if both_strands and n % 2 else x for n, x in enumerate(reads))
    return "".join(f">r\n{read}\n" for read in turned)


def reads_of(genome, depth, length=100, errors=0.002, both_strands=True):
    """Draw reads at random."""
    rng, lines = random.Random(f"{genome}{depth}"), []
    for _ in range(depth * len(genome) // length):
        start = rng.randrange(len(genome) - length + 1)
        bases = genome[start : start + length]
        read = "".join(rng.choice("ACGT") if rng.random() < errors else x for x in bases)
        lines.append(
            f">r\n{reverse_complement(read) if both_strands and rng.random() < 0.5 else read}\n"
        )
    return "".join(lines)


def tiled(genome, depth, length=100):
    """Lay reads without errors evenly."""
    starts = (n * length // depth for n in range((len(genome) - length) * depth // length + 1))
    return fasta(genome[start : start + length] for start in starts)


def over(genome, at, n_forward, n_reverse=0):
    """Return reads with a position in their middle."""
    read = genome[at - 50 : at + 50]
    return fasta([read] * n_forward + [reverse_complement(read)] * n_reverse, False)


def called(reads, reference=SMALL, **options):
    """Call in this process. `reads` is a text, or one for each sample."""
    is_one = isinstance(reads, str)
    files = io.StringIO(reads) if is_one else {x: io.StringIO(y) for x, y in reads.items()}
    if reference is not None:
        reference = io.StringIO(reference if reference[0] == ">" else f">chr\n{reference}\n")
    return sb.call(files, reference, **options)


def records(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def rows_of(calls):
    sb.write(calls, out := io.StringIO())
    return records(out.getvalue())


def filters(calls):
    return {int(row[1]): row[6] for row in rows_of(calls)}


def genotypes(calls):
    return {int(row[1]): [cell.split(":")[0] for cell in row[9:]] for row in rows_of(calls)}


def growths(calls):
    """Return the bases that each passing record adds."""
    return [len(row[4]) - len(row[3]) for row in rows_of(calls) if row[6] == "PASS"]


def reason_at(calls, position):
    return next((x.reason for x in calls.mask if x.start < position <= x.end), None)
