"""Score `call` on real reads.

python tests/bench/real_reads.py FOLDER SET...

Each SET is a folder with reads_*, ref.fa and three answers: agreed.vcf (what bcftools and freebayes
both call after a mapper), seen.vcf (what either does) and covered.bed (the bases under ten reads).
Then changes are planted in the reference, at covered places with no variant near. The reads must
differ from it there.
"""

import random
import shutil
from pathlib import Path

import dnaio
import numpy as np
from call import atoms, ours
from measure import arguments

SPACING = 150


def flags_of(bed, size):
    flags = np.zeros(size, dtype=bool)
    for row in (x.split("\t") for x in bed.read_text().splitlines() if x[0] != "#"):
        flags[int(row[1]) : int(row[2])] = True
    return flags


def planted(genome, is_free, rng):
    """Return the changed genome, and the records that turn it back."""
    changed, rows, done = "", [], 0
    for at in (x + rng.randrange(50) for x in range(10, len(genome) - 100, SPACING)):
        if not is_free[at - 10 : at + 20].all():
            continue
        changed, kind, size = changed + genome[done:at], rng.random(), rng.randint(1, 8)
        true, false = genome[at], rng.choice("ACGT".replace(genome[at], ""))
        if kind < 0.3:
            inserted = "".join(rng.choices("ACGT", k=size))
            true, false = (
                (genome[at : at + size + 1], true) if kind < 0.15 else (true, true + inserted)
            )
        rows.append((len(changed) + 1, false, true))
        changed, done = changed + false, at + len(true)
    return changed + genome[done:], rows


def score(folder, data):
    reads = sorted(data.glob("reads_*"))
    reference, out, bed, truth = (folder / x for x in ("r.fa", "o.vcf", "m.bed", "t.vcf"))
    with dnaio.open(data / "ref.fa") as file:
        (record,) = file
    name, genome = record.id, record.sequence.upper()
    shutil.copyfile(data / "ref.fa", reference)
    Path(f"{reference}.fai").unlink(missing_ok=True)
    cost = ours(reads, reference, out, "--mask", bed)
    answers = data / "agreed.vcf", data / "seen.vcf"
    agreed, seen, called = (atoms(x, reference) for x in (*answers, out))
    covered = flags_of(data / "covered.bed", len(genome))
    masked = (flags_of(bed, len(genome)) & covered).sum() / covered.sum()

    for at, ref, _ in agreed | seen:
        covered[at - 1 : at + len(ref)] = False
    changed, rows = planted(genome, covered, random.Random(1))
    reference.write_text(f">{name}\n{changed}\n")
    Path(f"{reference}.fai").unlink()
    head = f"##fileformat=VCFv4.2\n##contig=<ID={name}>\n"
    head += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    lines = (f"{name}\t{at}\t.\t{ref}\t{alt}\t.\t.\t.\n" for at, ref, alt in rows)
    truth.write_text(head + "".join(lines))
    ours(reads, reference, out, "--mask", bed)
    missed = atoms(truth, reference) - atoms(out, reference)
    is_masked = flags_of(bed, len(changed))
    n_silent = sum(not is_masked[at - 1 : at + len(ref)].any() for at, ref, _ in missed)
    print(
        f"{data.name:14} found {len(called & agreed):3} of {len(agreed):3}, "
        f"extra {len(called - agreed - seen):3}; "
        f"planted {len(rows) - len(missed):3} of {len(rows):3}, "
        f"{n_silent} missed outside the mask; masked {masked:.1%}; {cost.cpu_seconds:.1f} CPU s",
        flush=True,
    )


if __name__ == "__main__":
    folder, *sets = arguments(__doc__, 99)
    for data in sets:
        score(folder, Path(data))
