"""`clean` on samples with a known truth, on other tools' graphs, and on real reads.

Needs what samples.py needs; the parts `cost` and `others` also need minia, spades-gbuilder, bcalm
and Velvet. Samples and the graphs of other tools are kept in FOLDER.
"""

import argparse
import re
import shlex
from itertools import combinations
from pathlib import Path

import dnaio
import numpy as np
from measure import OURS, in_turn, measure
from samples import GENOMES, HELD_OUT, TUNING, chromosome, sample, simulate
from strains import GBUILDER

import gfatools_sb as sb

K = 31
CODES = np.full(256, 4, dtype=np.uint8)
CODES[list(b"ACGTacgt")] = [0, 1, 2, 3] * 2
# By depths and -d: the least share of N50, the least share of true k-mers, the most false ones.
TARGETS = {
    ((40,), 1): (0.95, 0.999, 100),
    ((40,), 2): (0.95, 0.999, 100),
    ((30, 30), 2): (0.95, 0.998, 500),
    ((48, 12), 2): (0.95, 0.995, 500),
}
# The bases of each genome, by its depth.
COMMUNITIES = (
    {10: 300_000, 40: 300_000, 300: 200_000, 6000: 8_000},
    {30: 300_000, 6000: 8_000},
    {5: 300_000, 20: 300_000, 100: 300_000},
)


def kmers(sequences, k=K):
    """Return the distinct canonical k-mers, of up to 32 bases, as sorted numbers."""
    codes = CODES[np.frombuffer("N".join(sequences).encode() + b"N" * k, dtype=np.uint8)]
    count = len(codes) - k + 1
    unknown = np.append(0, np.cumsum(codes == 4))
    whole = unknown[k:] == unknown[:count]
    bases = (codes & 3).astype(np.uint64)
    forward, reverse = np.zeros((2, count), dtype=np.uint64)
    for at in range(k):
        forward <<= np.uint64(2)
        forward |= bases[at : at + count]
        reverse <<= np.uint64(2)
        reverse |= bases[k - 1 - at :][:count]
    reverse ^= np.uint64(4**k - 1)
    found = np.sort(np.minimum(forward, reverse)[whole])
    return np.append(found[:1], found[1:][found[1:] != found[:-1]])


def n_shared(some, others):
    if not len(others):
        return 0
    return int((others[np.searchsorted(others, some).clip(max=len(others) - 1)] == some).sum())


def records(path):
    with dnaio.open(path, fileformat="fasta") as file:
        return [record.sequence.upper() for record in file]


def n50(graph):
    lengths = np.sort(graph.lengths)[::-1]
    return int(lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)]) if len(lengths) else 0


def counts(graph, truth, k=K):
    """Return how many true and false k-mers a graph has."""
    found = kmers(graph.sequences, k)
    true = n_shared(truth, found)
    return true, len(found) - true


def build(reads, least, out, k=K):
    return measure([*OURS, "build", *reads, "-k", k, "-d", least, "-o", out])


def clean(raw, folder):
    """Return the cleaned graph, and what it cost."""
    cost = measure([*OURS, "clean", raw, "-o", folder / "clean.gfa"])
    return sb.read(folder / "clean.gfa"), cost


def score(folder, species, depths, least):
    made = sample(folder, species, depths)
    build([made.genomes], 1, folder / "true.gfa")
    build(made.reads, least, folder / "raw.gfa")
    graph, _ = clean(folder / "raw.gfa", folder)
    truth = kmers(records(made.genomes))
    true, false = counts(graph, truth)
    share, kept = n50(graph) / n50(sb.read(folder / "true.gfa")), true / len(truth)
    verdict = ""
    if target := TARGETS.get((depths, least)):
        met = share >= target[0] and kept >= target[1] and false <= target[2]
        verdict = "met" if met else "MISSED"
    label = " + ".join(f"{depth}x" for depth in depths)
    figures = f"N50 share {share:.3f}  true k-mers {kept:.5f}  false {false:6,}"
    print(f"{species:11}{label:10} -d {least}  {figures}  {verdict}", flush=True)


def targets(args):
    for species in args.species:
        for depths, least in TARGETS:
            score(args.folder, species, depths, least)


def extremes(args):
    for depth in (10, 200):
        score(args.folder, args.species[0], (depth,), 2)


def community(args):
    """Genomes of very different depths. A piece of 8 kb stands for a phage."""
    folder = args.folder
    for sizes in COMMUNITIES:
        names = (args.species * 4)[: len(sizes)]
        starts = (300_000 + 400_000 * (at // len(args.species)) for at in range(len(sizes)))
        genomes = [
            chromosome(GENOMES[name])[start:][:size]
            for name, start, size in zip(names, starts, sizes.values(), strict=True)
        ]
        stem = "-".join(["community", *names, *map(str, sizes)])
        reads, done = [folder / f"{stem}_{mate}.fq" for mate in (1, 2)], folder / f"{stem}.done"
        if not done.exists():
            simulate(zip(genomes, sizes, strict=True), reads)
            done.touch()
        build(reads, 2, folder / "raw.gfa")
        graphs = sb.read(folder / "raw.gfa"), clean(folder / "raw.gfa", folder)[0]
        found = [kmers(graph.sequences) for graph in graphs]
        for name, depth, genome in zip(names, sizes, genomes, strict=True):
            before, after = (n_shared(kmers([genome]), each) for each in found)
            print(f"{name:11}{depth:5}x  keeps {after / before:.4f} of its k-mers")
        before, after = (len(each) - n_shared(kmers(genomes), each) for each in found)
        print(f"false k-mers {before:,} -> {after:,}", flush=True)


def real(args):
    """Beside Minia, on real reads. NG50 counts only the reference's k-mers in each contig."""
    folder = args.folder
    for data in args.real:
        reads, truth = sorted(data.resolve().glob("reads_*")), kmers(records(data / "ref.fa"))
        build(reads, 2, folder / "raw.gfa")
        (folder / "reads.txt").write_text("".join(f"{path}\n" for path in reads))
        minia = f"minia -in reads.txt -kmer-size {K} -abundance-min 2 -out minia"
        measure(minia.split(), cwd=folder)
        raw = sb.read(folder / "raw.gfa")
        for name, contigs in {
            "clean": sb.clean(raw).sequences,
            "--collapse": sb.clean(raw, collapse=True).sequences,
            "Minia": records(folder / "minia.contigs.fa"),
        }.items():
            sizes = np.sort([0, *(n_shared(kmers([contig]), truth) for contig in contigs)])[::-1]
            ng50 = sizes[min(np.searchsorted(sizes.cumsum(), len(truth) / 2), len(sizes) - 1)]
            print(
                f"{data.name:14}{name:11}{n_shared(truth, kmers(contigs)):8,} k-mers, NG50 {ng50}"
            )


def cost(args):
    folder = args.folder
    for species in args.species:
        reads = sample(folder, species, (40,)).reads
        (folder / "reads.txt").write_text("".join(f"{path}\n" for path in reads))
        first = [*OURS, "build", *map(str, reads), "-k", str(K), "-d", "2"]
        second = [*OURS, "clean", "-", "-o", str(folder / "clean.gfa")]
        pipe = f"{shlex.join(first)} | {shlex.join(second)}"
        commands = {
            "ours": ["bash", "-o", "pipefail", "-c", pipe],
            "minia": f"minia -in reads.txt -kmer-size {K} -abundance-min 2 -out minia".split(),
        }
        ours, minia = (c.cpu_seconds for c in in_turn(commands, args.repeats, cwd=folder).values())
        print(f"{species:11}CPU {ours:.2f} s, Minia {minia:.2f} s: {ours / minia:.2f} of it")


def scaling(args):
    """No genome here has 10 Mb, so the samples are several genomes, and a tenth of each."""
    folder, costs = args.folder, []
    genomes, left = [], 10_000_000
    for name in dict.fromkeys([*args.species, *TUNING, *GENOMES]):
        if left:
            genomes.append(chromosome(GENOMES[name])[:left])
            left -= len(genomes[-1])
    for part in (10, 1):
        pieces = [genome[: len(genome) // part] for genome in genomes]
        stem = "-".join(["scaling", *args.species, str(part)])
        reads, done = [folder / f"{stem}_{mate}.fq" for mate in (1, 2)], folder / f"{stem}.done"
        if not done.exists():
            simulate([(piece, 40) for piece in pieces], reads)
            done.touch()
        costs.append((build(reads, 2, folder / "raw.gfa"), clean(folder / "raw.gfa", folder)[1]))
    for label, small, large in zip(("build", "clean"), *costs, strict=True):
        times = f"{small.cpu_seconds:.2f} -> {large.cpu_seconds:.2f} CPU s"
        print(f"{label}, 1 -> 10 Mb: {times}, {small.mebibytes:.0f} -> {large.mebibytes:.0f} MiB")


def raw_graph(tool, reads):
    """Return another tool's graph of all the k-mers of some reads. It is made once."""
    place = reads[0].with_suffix(f".{tool}")
    place.mkdir(exist_ok=True)
    velvetg = "velvetg . -cov_cutoff 0 -max_divergence 0 -min_contig_lgth 1"
    name, commands = {
        "gbuilder": ("raw.gfa", [f"{shlex.quote(GBUILDER)} all.fq raw.gfa -k {K} -c --gfa -t 2"]),
        "bcalm": ("raw.unitigs.fa", [f"bcalm -in all.fq -kmer-size {K} -abundance-min 1 -out raw"]),
        "velvet": ("LastGraph", [f"velveth . {K} -fastq -short all.fq", velvetg]),
    }[tool]
    if not (place / "done").exists():
        (place / "all.fq").write_bytes(b"".join(path.read_bytes() for path in reads))
        for command in commands:
            measure(shlex.split(command), cwd=place)
        (place / "all.fq").unlink()
        (place / "done").touch()
    return place / name


def others(args):
    """The nodes of SPAdes's graph are k-mers, so its segments are made of (k + 1)-mers."""
    for depths in ((10, 10), (40,)):
        made = sample(args.folder, args.species[0], depths)
        for tool, k in (("gbuilder", K + 1), ("bcalm", K), ("velvet", K)):
            truth, raw = kmers(records(made.genomes), k), raw_graph(tool, made.reads)
            before, after = sb.read(raw), clean(raw, args.folder)[0]
            (had, had_false), (has, has_false) = (counts(g, truth, k) for g in (before, after))
            print(
                f"{tool:9}{depths!s:9} N50 {n50(before):,} -> {n50(after):,}; kept {has / had:.5f} "
                f"of true {k}-mers, {has_false / max(had_false, 1):.5f} of {had_false:,} false",
                flush=True,
            )


def finished(args):
    for path in args.finished:
        before, after = sb.read(path), clean(path, args.folder)[0]
        had, has = (len(kmers(graph.sequences)) for graph in (before, after))
        segments = f"{before.n_segments:,} -> {after.n_segments:,} segments"
        print(f"{path}: {segments}, {had:,} -> {has:,} k-mers")


def variant_kmers(reference, calls, k):
    """Yield the new k-mers of each call: with each choice of the calls within k bases of it."""

    def applied(some):
        bases = reference
        for at, ref, alt, _ in sorted(some, reverse=True):
            bases = bases[:at] + alt + bases[at + len(ref) :]
        return bases

    def apart(a, b):
        return a[0] + len(a[1]) <= b[0] or b[0] + len(b[1]) <= a[0]

    for call in calls:
        at, end = call[0] - k, call[0] + len(call[1]) + k
        near = [x for x in calls if apart(call, x) and at < x[0] + len(x[1]) and x[0] < end]
        yield [
            np.setdiff1d(kmers([applied([*rest, call])], k), kmers([applied(rest)], k), True)
            for size in range(len(near) + 1)
            for rest in combinations(near, size)
            if all(apart(*pair) for pair in combinations(rest, 2))
        ]


def phage(args, k=21, least=3):
    """A call is in a graph if all its new k-mers are. The reads have only 35 bases."""
    folder, data = args.folder, args.phage
    if data is None:
        print("needs --lambda")
        return
    rows = [x.split("\t") for x in (data / "breseq.vcf").read_text().splitlines() if x[0] != "#"]
    calls = [(int(x[1]) - 1, x[3], x[4], float(re.search("AF=([^;]+)", x[7])[1])) for x in rows]
    wanted = list(variant_kmers(records(data / "reference.fa")[0], calls, k))
    build([data / "reads.fq.gz"], least, folder / "raw.gfa", k)
    graphs = {"before": sb.read(folder / "raw.gfa"), "after": clean(folder / "raw.gfa", folder)[0]}
    for label, graph in graphs.items():
        found = kmers(graph.sequences, k)
        lost = [
            f"{at + 1} ({share:.0%})"
            for (at, _, _, share), choices in zip(calls, wanted, strict=True)
            if not any(0 < len(new) == n_shared(new, found) for new in choices)
        ]
        held = f"{len(calls) - len(lost)} of {len(calls)} variants; lacks {', '.join(lost)}"
        print(
            f"{label}, -k {k} -d {least}: {graph.n_segments:,} segments, N50 {n50(graph):,}, {held}"
        )


PARTS = {part.__name__: part for part in (targets, extremes, community, cost, scaling, others)}
PARTS |= {"real": real, "finished": finished, "lambda": phage}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--species",
        nargs="+",
        choices=GENOMES,
        default=HELD_OUT,
        help="extremes and others use the first (default: those that were not tuned on)",
    )
    parser.add_argument("--repeats", type=int, default=3, help="of each timed run")
    parser.add_argument(
        "--real", nargs="+", type=Path, default=[], help="folders with reads_* and ref.fa"
    )
    parser.add_argument("--finished", nargs="+", default=[], help="assemblers' final graphs")
    parser.add_argument(
        "--lambda",
        dest="phage",
        type=Path,
        help="a folder with reads.fq.gz, reference.fa and breseq.vcf",
    )
    args = parser.parse_args()
    args.folder = args.folder.resolve()
    args.folder.mkdir(parents=True, exist_ok=True)
    for part in args.parts:
        print(f"== {part}", flush=True)
        PARTS[part](args)


if __name__ == "__main__":
    main()
