"""Samples with a known truth: a piece of a real genome, a strain with planted variants, and reads.

Needs art_illumina, and Debian's ragout-examples and kleborate-examples. Thresholds are tuned on
TUNING alone, and scored on the other species.
"""

import random
import subprocess
from pathlib import Path
from typing import NamedTuple

import dnaio
from strains import KLEBORATE, RAGOUT

GENOMES = {
    "aureus": RAGOUT / "S.Aureus/references/COL.fasta.gz",
    "coli": RAGOUT / "E.Coli/references/MG1655-K12.fasta.gz",
    "cholerae": RAGOUT / "V.Cholerae/references/O395.fasta.gz",
    "klebsiella": KLEBORATE / "Klebs_HS11286.fna.xz",
    "pylori": RAGOUT / "H.Pylori/references/G27.fasta.gz",
}
TUNING = ("aureus", "coli")
HELD_OUT = tuple(name for name in GENOMES if name not in TUNING)


class Sample(NamedTuple):
    reads: list[Path]
    """Two files of mates."""
    reference: Path
    """The first strain."""
    genomes: Path
    """All the strains that were read."""
    truth: Path
    """The second strain's variants, as VCF."""


def chromosome(path):
    with dnaio.open(path, fileformat="fasta") as records:
        return max((record.sequence.upper() for record in records), key=len)


def planted(genome, seed):
    """Return a strain with a variant about every 400 bases, and each as (position, REF, ALT).

    88% are SNPs, 11% indels of up to 20 bases, and 1% indels of 50 to 500. A fifth lie within 30
    bases of the last.
    """
    rng, variants, pieces, done = random.Random(seed), [], [], 0
    at = 500
    while at < len(genome) - 1500:
        kind, ref = rng.random(), genome[at]
        if kind < 0.88:
            alt = rng.choice([base for base in "ACGT" if base != ref])
        else:
            size = rng.randint(1, 20) if kind < 0.99 else rng.randint(50, 500)
            if rng.random() < 0.5:
                ref, alt = genome[at : at + size + 1], ref
            else:
                alt = ref + "".join(rng.choices("ACGT", k=size))
        variants.append((at + 1, ref, alt))
        pieces += [genome[done:at], alt]
        done = at + len(ref)
        at = done + (rng.randint(1, 30) if rng.random() < 0.2 else rng.randint(31, 960))
    return "".join(pieces) + genome[done:], variants


def sample(folder, species, depths, length=1_000_000):
    """Return one strain, or two, read to these depths. One that `folder` has is reused."""
    stem = Path(folder).resolve() / "-".join([species, str(length), *map(str, depths)])
    reads = [Path(f"{stem}_{mate}.fq") for mate in (1, 2)]
    made = Sample(reads, *(Path(f"{stem}.{end}") for end in ("ref.fa", "genomes.fa", "truth.vcf")))
    if made.truth.exists():
        return made
    whole = chromosome(GENOMES[species])
    first = whole[min(300_000, max(len(whole) - length, 0)) :][:length]
    second, variants = planted(first, f"{species} {depths}")
    strains = [first, second][: len(depths)]
    made.reference.write_text(f">{species}\n{first}\n")
    made.genomes.write_text("".join(f">strain{n}\n{bases}\n" for n, bases in enumerate(strains)))
    simulate(zip(strains, depths, strict=True), reads)
    head = f"##fileformat=VCFv4.2\n##contig=<ID={species},length={len(first)}>\n"
    head += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    rows = (f"{species}\t{at}\t.\t{ref}\t{alt}\t.\t.\t.\n" for at, ref, alt in variants)
    made.truth.write_text(head + "".join(rows) * (len(depths) > 1))
    return made


def simulate(genomes_and_depths, reads, first_seed=1):
    """Write two files of HiSeq 2500 mates of 125 bases."""
    stem = reads[0].with_suffix(".art")
    source = stem.with_suffix(".source.fa")
    options = ["-ss", "HS25", "-p", "-l", 125, "-m", 400, "-s", 40, "-na", "-i", source, "-o", stem]
    for path in reads:
        path.write_bytes(b"")
    for seed, (genome, depth) in enumerate(genomes_and_depths, first_seed):
        source.write_text(f">strain{seed}\n{genome}\n")
        command = ["art_illumina", *options, "-f", depth, "-rs", seed]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        for mate, path in enumerate(reads, 1):
            with open(path, "ab") as out:
                out.write(Path(f"{stem}{mate}.fq").read_bytes())
            Path(f"{stem}{mate}.fq").unlink()
    source.unlink()
