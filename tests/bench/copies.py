"""Score the `copies` annotator on tandem repeats planted in real genomes, and read at 40x.

python tests/bench/copies.py FOLDER

Each genome gets 100 repeats of 2 to 6 copies, with units of 40 to 1,500 bases. A repeat that is
reported as no loop counts as wrong.
"""

import random
import subprocess
from collections import Counter

from measure import arguments
from samples import GENOMES, HELD_OUT, chromosome, simulate

import gfatools_sb as sb

SPACING, N_REPEATS, DEPTH = 5_000, 100, 40


def with_repeats(genome, rng):
    """Return the genome with repeats, and each one's start, stop and number of copies."""
    longer, repeats = genome[:SPACING], []
    for at in range(SPACING, SPACING * (N_REPEATS + 1), SPACING):
        unit, copies = round(40 * (1500 / 40) ** rng.random()), rng.randint(2, 6)
        repeats.append((at, at + unit, copies))
        longer += genome[at : at + unit] * (copies - 1) + genome[at : at + SPACING]
    return longer, repeats


def score(graph, reference, repeats):
    found = sb.find_superbubbles(graph, tangles=True, ref_fasta=reference, annotators="copies")
    loops, tally = [b for b in found if b.copies and b.chrom == "plain"], Counter()
    for start, stop, copies in repeats:
        near = [b.copies for b in loops if abs(b.start - start) + abs(b.end - stop) < 300]
        tally["no loop" if not near else "right" if near[0] == copies else "wrong"] += 1
    return ", ".join(f"{tally[word]} {word}" for word in ("right", "wrong", "no loop"))


def main():
    (folder,) = arguments(__doc__, 0)
    for species in HELD_OUT:
        plain = chromosome(GENOMES[species])[300_000:][: SPACING * (N_REPEATS + 1)]
        genome, repeats = with_repeats(plain, random.Random(species))
        reference, spades = folder / f"{species}.plain.fa", folder / f"{species}.spades"
        reads = [folder / f"{species}.tandem_{mate}.fq" for mate in (1, 2)]
        reference.write_text(f">plain\n{plain}\n")
        simulate([(genome, DEPTH)], reads)
        print(species, "build, clean:", score(sb.clean(sb.build(reads, k=31)), reference, repeats))
        command = ["spades.py", "--only-assembler", "-k", "55", "-1", reads[0], "-2", reads[1]]
        subprocess.run([*command, "-t", "2", "-o", spades], check=True, capture_output=True)
        print(species, "SPAdes:", score(sb.read(spades), reference, repeats), flush=True)


if __name__ == "__main__":
    main()
