"""Score which bubbles are taken for collapsed repeats, against the genomes that were read.

    python tests/bench/repeats.py FOLDER [ISOLATES]

FOLDER keeps the samples between runs. ISOLATES is a folder of assembly graphs (`NAME.gfa.gz`), each
beside its finished genome (`NAME.fa.gz`).

A bubble is a **repeat** if one genome holds its alleles, with 20 bases of flank, more than once. It
is a **variant** if each strain holds one, once, and they differ.
"""

import io
import subprocess
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path

import dnaio
import numpy as np
from samples import GENOMES, chromosome, sample, simulate
from strains import SPECIES, pieces, reverse_complement

import gfatools_sb as sb
from gfatools_sb.depth.repeats import in_repeats

FLANK, MOST_ALLELES, LENGTH, TIPS = 20, 64, 500_000, 64


def places(alleles, genome):
    """Return how often the genome holds each allele, on both strands."""
    by_start, counts = defaultdict(list), dict.fromkeys(alleles, 0)
    for allele in counts:
        by_start[allele[:FLANK]].append(allele)
    strands = f"{genome}|{reverse_complement(genome)}"
    for at in range(len(strands)):
        for allele in by_start.get(strands[at : at + FLANK], ()):
            counts[allele] += strands.startswith(allele, at)
    return counts


def truths(bubbles, genomes):
    """Flag the true repeats, and the true variants."""
    out, alleles = io.BytesIO(), defaultdict(set)
    flank = FLANK + (bubbles.graph.common_overlap() or 0)
    sb.write(bubbles, out, format="fasta", flank=flank, max_alleles=MOST_ALLELES)
    lines = out.getvalue().decode().splitlines()
    for header, allele in zip(lines[::2], lines[1::2], strict=True):
        alleles[header[1:].partition("_")[0]].add(allele)
    counts = [places(set().union(*alleles.values()), genome) for genome in genomes]
    repeats, variants = np.zeros((2, len(bubbles)), dtype=bool)
    for row, name in enumerate(bubbles["name"]):
        held = [[a for a in alleles[name] for _ in range(count[a])] for count in counts]
        repeats[row] = max(map(len, held)) > 1
        variants[row] = not repeats[row] and len(set().union(*held)) > 1
    return repeats, variants


def sequences(path):
    with dnaio.open(path, fileformat="fasta") as records:
        return [record.sequence.upper() for record in records]


def exact(folder, genomes, depths):
    """Return the graph of whole genomes, with no errors and no noise."""
    source = folder / "source.fa"
    source.write_text("".join(f">s\n{g}\n" * n for g, n in zip(genomes, depths, strict=True)))
    return sb.build(source, k=31, d=1)


def isolates(folder):
    for path in sorted(folder.glob("*.gfa.gz")):
        name = path.name.removesuffix(".gfa.gz")
        yield name, sb.read(path), ["|".join(sequences(folder / f"{name}.fa.gz"))]


def without_reads(folder):
    for species, path in GENOMES.items():
        genomes = [chromosome(path)]
        yield f"{species}, exact", exact(folder, genomes, [1]), genomes
    for species in SPECIES:
        genomes = pieces(species)
        for depths in ((1, 1), (4, 1)):
            name = f"{species}, two real strains {depths[0]}:{depths[1]}, exact"
            yield name, exact(folder, genomes, depths), genomes


def from_reads(folder):
    for species in GENOMES:
        made = sample(folder, species, (20, 10), LENGTH)
        graph = sb.clean(sb.build(made.reads, k=31, d=2))
        yield f"{species}, planted variants, 20x + 10x, cleaned", graph, sequences(made.genomes)
    for species, depths in product(SPECIES, ((10, 10), (48, 12))):
        genomes, reads = pieces(species), [folder / f"mixture_{mate}.fq" for mate in (1, 2)]
        simulate(zip(genomes, depths, strict=True), reads)
        name = f"{species}, two real strains, {depths[0]}x + {depths[1]}x"
        yield f"{name}, raw", sb.build(reads, k=31, d=1), genomes
        yield f"{name}, cleaned", sb.clean(sb.build(reads, k=31, d=2)), genomes


def from_spades(folder, species="pylori"):
    genomes, out = [chromosome(GENOMES[species])[-1_000_000:]], folder / f"{species}.spades"
    if not out.exists():
        reads = [folder / f"{species}.isolate_{mate}.fq" for mate in (1, 2)]
        simulate([(genomes[0], 30)], reads)
        command = ["spades.py", "--only-assembler", "-k", "55", "-1", reads[0], "-2", reads[1]]
        subprocess.run([*command, "-t", "2", "-o", out], check=True, capture_output=True)
    yield f"{species}, 30x, SPAdes", sb.read(out), genomes


def main(folder, real=None):
    folder.mkdir(parents=True, exist_ok=True)
    print("| graph | repeats flagged | variants flagged |")
    kinds = [without_reads(folder), from_reads(folder), from_spades(folder)]
    for kind in [isolates(real), *kinds] if real else kinds:
        for name, graph, genomes in kind:
            bubbles = sb.find_superbubbles(
                graph, weak=True, ignore_tips=TIPS * name.endswith("raw")
            )
            flagged = in_repeats(bubbles.forest)[bubbles.ids]
            cells = [f"{flagged[true].sum()} of {true.sum()}" for true in truths(bubbles, genomes)]
            print("|", " | ".join([name, *cells]), "|", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
