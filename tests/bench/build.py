"""`build` beside BCALM 2 on simulated reads of E. coli.

    python tests/bench/build.py FOLDER

Needs bcalm, art_illumina and the genomes of Debian's ragout-examples. The reads (4.3 GB) are
simulated once and kept in FOLDER.
"""

import argparse
import gzip
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import OURS, measure, median_of
from strains import RAGOUT, reverse_complement

GENOME = RAGOUT / "E.Coli/references/MG1655-K12.fasta.gz"
K, THREADS = 27, 2


def simulate(folder, seed):
    """Return 40x reads, from the folder if an earlier run left them."""
    reads = folder / f"reads{seed}.fq"
    if not reads.exists():
        options = f"-ss HS20 -l 100 -f 40 -rs {seed} -na -q -i genome.fa -o part{seed}"
        measure(["art_illumina", *options.split()], cwd=folder)
        (folder / f"part{seed}.fq").rename(reads)
    return reads


def compressed(reads):
    packed, part = reads.with_suffix(".fq.gz"), reads.with_suffix(".part")
    if not packed.exists():
        with reads.open("rb") as plain, gzip.open(part, "wb", compresslevel=4) as output:
            shutil.copyfileobj(plain, output)
        part.rename(packed)
    return packed


def without_names(segments, links):
    """Describe a graph so that names and strands do not matter."""
    bases = {(name, "+"): sequence for name, sequence, _ in segments}
    bases |= {(name, "-"): reverse_complement(sequence) for name, sequence, _ in segments}
    other = {"+": "-", "-": "+"}
    unitigs = sorted((min(bases[n, "+"], bases[n, "-"]), count) for n, _, count in segments)
    return unitigs, {
        min((bases[a, x], bases[b, y]), (bases[b, other[y]], bases[a, other[x]]))
        for a, x, b, y in links
    }


def our_graph(path):
    text = path.read_text()
    segments = re.findall(r"^S\t(\d+)\t(\w+)\t.*KC:i:(\d+)", text, re.M)
    return without_names(segments, re.findall(r"^L\t(\d+)\t(.)\t(\d+)\t(.)", text, re.M))


def bcalm_graph(path):
    records = re.findall(r">(\d+) .*KC:i:(\d+)(.*)\n(\w+)", path.read_text())
    links = [
        (name, *link)
        for name, _, tags, _ in records
        for link in re.findall(r"L:(.):(\d+):(.)", tags)
    ]
    return without_names([(name, bases, count) for name, count, _, bases in records], links)


def ours(folder, inputs, *options, repeats=1):
    """Return the cost of a build, and its summary as a dictionary."""
    command = [*OURS, "build", *inputs, "-k", K, "-t", THREADS, "-o", "ours.gfa", *options]
    with (folder / "ours.log").open("wb") as log:
        cost = median_of(repeats, [*command, "--tmp-dir", "."], cwd=folder, stderr=log)
    lines = (folder / "ours.log").read_text().splitlines()
    return cost, dict(re.split(r"\s{2,}", line, maxsplit=1) for line in lines)


def race(folder, reads, repeats):
    """Print both programs' costs on one file. Return whether their graphs are the same."""
    cost, summary = ours(folder, [reads], "-d", 3, repeats=repeats)
    options = f"-kmer-size {K} -abundance-min 3 -nb-cores {THREADS} -out bcalm"
    peer = median_of(repeats, ["bcalm", "-in", reads, *options.split()], cwd=folder)
    same = our_graph(folder / "ours.gfa") == bcalm_graph(folder / "bcalm.unitigs.fa")
    print(f"40x, {reads.name}\n  gfatools-sb {cost}\n  BCALM 2     {peer}")
    print(f"  {peer.seconds / cost.seconds:.1f} times as fast; same unitigs, counts, links: {same}")
    print(f"  unipaths: {summary['unipaths']}\n  {summary['succinct graph']}", flush=True)
    return same


def capped(folder, label, inputs, d, mebibytes):
    """Print the cost of a build under a cap. Return whether it kept to it."""
    cost, summary = ours(folder, inputs, "-d", d, "--memory", f"{mebibytes}M")
    print(f"{label}, -d {d}, --memory {mebibytes}M\n  gfatools-sb {cost}")
    for fact in ("solid k-mers", "unipaths", "succinct graph", "temporary files"):
        print(f"  {fact}: {summary.get(fact, 'none')}", flush=True)
    return cost.mebibytes <= mebibytes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where reads are kept and the programs work")
    parser.add_argument("--genome", default=GENOME, help="a gzipped FASTA file")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each program in a race")
    args = parser.parse_args()
    folder = args.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "genome.fa").write_bytes(gzip.decompress(Path(args.genome).read_bytes()))
    with ThreadPoolExecutor(THREADS) as pool:
        reads = list(pool.map(lambda seed: simulate(folder, seed), range(1, 11)))
    passed = [
        race(folder, reads[0], args.repeats),
        race(folder, compressed(reads[0]), args.repeats),
        capped(folder, "the genome itself", ["genome.fa"], 1, 512),
        capped(folder, "40x", reads[:1], 3, 512),
        capped(folder, "400x", reads, 3, 512),
        capped(folder, "400x", reads, 30, 128),
    ]
    sys.exit(0 if all(passed) else "the graphs differ, or a cap was passed")


if __name__ == "__main__":
    main()
