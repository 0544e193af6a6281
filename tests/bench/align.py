"""Score and time `align`.

python tests/bench/align.py FOLDER [genes|reads|scaling] [GRAPH...]

genes    genes and long reads that cross links, in graphs of two real strains and in each GRAPH
reads    1 Mb at 60x on its clean graph, beside bwa and minimap2 on the genome
scaling  ten times the reads, and ten times the graph
"""

import random

import numpy as np
import samples
import strains
from clean import records
from measure import OURS, arguments, in_turn, measure

import gfatools_sb as sb

N_QUERIES = 300
# The length, the share of bases that are changed, and the share of the changes that are indels.
KINDS = {
    "genes at 0%": (1200, 0, 0),
    "genes at 5%": (1200, 0.05, 0.1),
    "genes at 10%": (1200, 0.1, 0.1),
    "long reads": (8000, 0.05, 0.7),
}


def mutated(bases, rate, indel_share, rng):
    def changed(base):
        if rng.random() >= indel_share:
            return rng.choice("ACGT".replace(base, ""))
        return rng.choice(["", base + rng.choice("ACGT")])

    return "".join(changed(base) if rng.random() < rate else base for base in bases)


def n_whole(walks):
    """Count the queries that have one line, which leaves out at most 1% of them."""
    _, which, counts = np.unique(walks["query"], return_inverse=True, return_counts=True)
    spans = (walks["query_end"] - walks["query_start"]) / walks["query_length"]
    return int(((counts[which] == 1) & (spans >= 0.99)).sum())


def score(label, graph):
    """Queries are spelled along random walks, so the graph is known to hold them."""
    rng, cells = random.Random(1), []
    for name, (size, rate, indel_share) in KINDS.items():
        queries = {}
        while len(queries) < N_QUERIES:
            walk = [rng.randrange(2 * graph.n_segments)]
            start = max(int(graph.lengths[walk[0] >> 1]) - rng.randrange(1, size), 0)
            while len(bases := graph.spell(walk)[start:]) < size and len(
                graph.successors(walk[-1])
            ):
                walk.append(rng.choice(graph.successors(walk[-1]).tolist()))
            if len(bases) >= size and len(walk) > 1:
                queries[f"q{len(queries)}"] = mutated(bases[:size], rate, indel_share, rng)
        cells.append(f"{name} {n_whole(sb.align(graph, queries)) / N_QUERIES:.3f}")
    noise = {f"r{n}": "".join(rng.choices("ACGT", k=8000)) for n in range(N_QUERIES)}
    print(f"{label}: {', '.join(cells)}; random sequence has {len(sb.align(graph, noise))} lines")


def genes(folder, *graphs):
    for species in strains.SPECIES:
        pieces = "".join(f">s\n{piece}\n" for piece in strains.pieces(species))
        (folder / "two.fa").write_text(pieces)
        score(f"two {species}", sb.build(folder / "two.fa", k=31, d=1))
    for path in graphs:
        score(path, sb.read(path))


def clean_graph(sample):
    graph = sample.reference.with_suffix(".clean.gfa")
    if not graph.exists():
        sb.write(sb.clean(sb.build(sample.reads, k=31, d=2)), graph)
    return graph


def reads(folder):
    sample = samples.sample(folder, "cholerae", (60,))
    graph, files = clean_graph(sample), " ".join(map(str, sample.reads))
    commands = {
        "align": [*OURS, "align", graph, *sample.reads, "-o", "reads.gaf"],
        "bwa": [
            "sh",
            "-c",
            f"bwa index -p ref {sample.reference}; bwa mem -t 2 ref {files} >o.sam",
        ],
        "minimap2": [
            "minimap2",
            "-x",
            "sr",
            "-c",
            "-t",
            2,
            "-o",
            "o.paf",
            sample.reference,
            *sample.reads,
        ],
    }
    for name, cost in in_turn(commands, 1, cwd=folder).items():
        print(f"{name:9}{cost} {cost.cpu_seconds:6.2f} CPU s")
    rows = [line.split("\t", 4) for line in (folder / "reads.gaf").read_text().splitlines()]
    n_reads = sum(path.read_bytes().count(b"\n") for path in sample.reads) // 4
    print(f"whole: {sum(x[2] == '0' and x[1] == x[3] for x in rows) / n_reads:.4f} of {n_reads:,}")

    measure([*OURS, "convert", graph, "--depths", files.replace(" ", ","), "-o", folder / "d.gfa"])
    counted, genome = sb.read(folder / "d.gfa"), records(sample.reference)[0]
    genome += "|" + strains.reverse_complement(genome)
    copies = np.array([genome.count(bases) for bases in counted.sequences])
    is_long = (counted.lengths >= 5000) & (copies > 0)
    errors = np.abs(counted.depths[is_long] / (60 * copies[is_long]) - 1)
    print(
        f"depths of {is_long.sum()} segments of 5 kb or more are off by at most {errors.max():.3f}"
    )


def scaling(folder):
    sample = samples.sample(folder, "cholerae", (60,))
    small, large = clean_graph(sample), folder / "large.gfa"
    others = [
        samples.chromosome(samples.GENOMES[name])[:4_500_000] for name in ("coli", "klebsiella")
    ]
    genomes = [*records(sample.reference), *others]
    (folder / "large.fa").write_text("".join(f">g\n{genome}\n" for genome in genomes))
    sb.write(sb.build(folder / "large.fa", k=31, d=1), large)
    for label, graph, times in (("1 Mb", small, 1), ("10x reads", small, 10), ("10 Mb", large, 1)):
        cost = measure([*OURS, "align", graph, *sample.reads * times, "-o", "/dev/null"])
        print(f"{label:10}{cost} {cost.cpu_seconds:6.2f} CPU s")


if __name__ == "__main__":
    folder, *rest = arguments(__doc__, 9)
    parts = {part.__name__: part for part in (genes, reads, scaling)}
    for name in rest[:1] or parts:
        parts[name](folder.resolve(), *rest[1:])
