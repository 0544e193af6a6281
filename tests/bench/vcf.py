"""Time VCF beside `annotate`, and placing on a FASTA file beside writing the alleles.

python tests/bench/vcf.py FOLDER chr6.C4.gfa

chr6.C4.gfa is in the `test` folder of pangenome/odgi.
"""

import random
from itertools import pairwise
from pathlib import Path

import graphs
import samples
from measure import OURS, arguments, in_turn

import gfatools_sb as sb


def compare(label, graph, out, jobs):
    commands = {job: [*OURS, *job.split(), graph, "-o", out] for job in jobs}
    print(label)
    for job, cost in in_turn(commands, 3, [out]).items():
        print(f"  {cost}  {job}")


def two_strains(folder, n_genomes):
    """Return the graph of 5 Mb genomes and a strain of each, and the genomes."""
    genome, graph = (folder / f"bacteria-{n_genomes}.{end}" for end in ("fa", "gfa"))
    if not graph.exists():
        real, rng = samples.chromosome(samples.GENOMES["klebsiella"]), random.Random(0)
        # Further genomes are the first with its pieces' bases swapped, and so are unrelated to it.
        tables = [str.maketrans("ACGT", "".join(rng.sample("ACGT", 4))) for _ in range(997)]
        pieces = [real[at : at + 12] for at in range(0, len(real), 12)]
        others = (
            "".join(x.translate(rng.choice(tables)) for x in pieces) for _ in range(n_genomes - 1)
        )
        genomes, strains = [real, *others], folder / "strains.fa"
        genome.write_text("".join(f">g{n}\n{bases}\n" for n, bases in enumerate(genomes)))
        strains.write_text("".join(f">s\n{samples.planted(x, 1)[0]}\n" for x in genomes))
        sb.write(sb.build([genome, strains], k=31, d=1), graph)
    return graph, genome


def inside_a_deletion(n_haplotypes=600, n_snps=500):
    """Yield the paths of haplotypes that differ by SNPs, or lack them all."""
    rng = random.Random(0)
    yield ["s", "t"]
    for _ in range(n_haplotypes):
        steps = (x for at in range(n_snps) for x in (f"m{at}", f"{rng.choice('AC')}{at}"))
        yield ["s", *steps, "end", "t"]


def nested(levels=2000):
    """Yield the paths of deletions within deletions."""
    for depth in (*range(1, levels, 40), levels):
        yield [*(f"s{at}" for at in range(depth)), *(f"t{at}" for at in range(depth)[::-1])]


def with_paths(target, paths):
    """Write the graph of some paths. The last is the reference."""
    rng, paths = random.Random(1), list(paths)
    names = dict.fromkeys(name for path in paths for name in path)
    bases = {x: x[0] if x[0] in "AC" else "".join(rng.choices("ACGT", k=10)) for x in names}
    links = {(v, "+", w, "+", 0) for path in paths for v, w in pairwise(path)}
    if "s1" in names:
        links |= {(name, "+", f"t{name[1:]}", "+", 0) for name in names if name[0] == "s"}
    steps = {f"h{n}": [f"{x}+" for x in path] for n, path in enumerate(paths[::-1])}
    sb.write(sb.Graph.from_links(bases, sorted(links), paths=steps), target)
    return target


def atoms(folder):
    jobs = ["find --format=vcf --ref=h0", "find --format=vcf --ref=h0 --atomize"]
    for paths in (inside_a_deletion, nested):
        compare(paths.__name__, with_paths(folder / "paths.gfa", paths()), folder / "out", jobs)


def main(folder, pangenome):
    out = folder / "out"
    atoms(folder)
    for count in (20, 200):
        graph = graphs.copies(Path(pangenome), count, folder / f"c4-{count}.gfa", paths=True)
        compare(f"{count} copies of C4", graph, out, ["annotate", "find --format=vcf --ref=grch38"])
    for count in (1, 10):
        graph, genome = two_strains(folder, count)
        placing = f"find --ref-fasta={genome}"
        compare(
            f"{5 * count} Mb",
            graph,
            out,
            ["find --format=fasta", placing, f"{placing} --format=vcf"],
        )


if __name__ == "__main__":
    main(*arguments(__doc__, 1))
