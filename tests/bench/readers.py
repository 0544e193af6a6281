"""Read one graph in every format, and compare each reader with the GFA reader.

    python tests/bench/readers.py FOLDER [UNITIGS.fa]

UNITIGS.fa comes from BCALM, and is by default that of `graphs.unitigs`. The same graph is written
to FOLDER in the other formats.
"""

from pathlib import Path

import graphs
from measure import OURS, arguments, median_of
from strains import reverse_complement

import gfatools_sb as sb


def strands(sequence):
    return sequence, reverse_complement(sequence)


def write_fastg(graph, out):
    lengths, depths = graph.lengths.tolist(), graph.depths.tolist()

    def name(v):
        prime = "'" * (v & 1)
        return f"EDGE_{v // 2 + 1}_length_{lengths[v // 2]}_cov_{depths[v // 2]:f}{prime}"

    for segment, sequence in enumerate(graph.sequences):
        for v, bases in enumerate(strands(sequence), 2 * segment):
            targets = ",".join(map(name, graph.successors(v).tolist()))
            out.write(f">{name(v)}{':' if targets else ''}{targets};\n")
            out.writelines(f"{bases[i : i + 60]}\n" for i in range(0, len(bases), 60))


def write_velvet(graph, out):
    overlap = graph.common_overlap()
    out.write(f"{graph.n_segments}\t0\t{overlap + 1}\t1\n")
    for segment, sequence in enumerate(graph.sequences):
        kmers = len(sequence) - overlap
        total = round(graph.depths[segment] * kmers)
        out.write(f"NODE\t{segment + 1}\t{kmers}\t{total}\t{total}\t0\t0\n")
        out.writelines(f"{bases[overlap:]}\n" for bases in strands(sequence))
    sources, targets, _ = graph.links
    for link in zip(sources.tolist(), targets.tolist(), strict=True):
        first, second = (f"{'-' * (v & 1)}{v // 2 + 1}" for v in link)
        out.write(f"ARC\t{first}\t{second}\t1\n")


def main(folder, unitigs=None):
    unitigs = Path(unitigs or graphs.unitigs(folder))
    gfa, fastg, velvet = (folder / name for name in ("graph.gfa", "graph.fastg", "LastGraph"))
    graph = sb.read(unitigs)
    median_of(1, [*OURS, "convert", unitigs, "-o", gfa])
    for path, write in ((fastg, write_fastg), (velvet, write_velvet)):
        if not path.exists():
            with open(path, "w") as out:
                write(graph, out)
    print(graph)
    for path in (gfa, unitigs, fastg, velvet):
        commands = ([*OURS, job, "-q", path, "-o", "/dev/null"] for job in ("find", "annotate"))
        find, annotate = (median_of(3, command) for command in commands)
        size = path.stat().st_size / 1e6
        print(f"{path.name:16} {size:5.0f} MB   find {find}   annotate {annotate}")


if __name__ == "__main__":
    main(*arguments(__doc__, 1))
