"""Score and time `call` beside the callers on PATH.

python tests/bench/call.py FOLDER [planted|tuning|real|large]

planted  mixtures of the held-out species, beside bwa with bcftools or freebayes, and DiscoSnp++
tuning   those of the other species, without peers
real     a pure strain on its own genome, and on a real relative's, scored by MUMmer's dnadiff
large    5 Mb at 100x, for memory

Without a choice, all but `tuning` run. Needs bcftools, and what `samples.py` needs.
"""

import shutil
import subprocess
from collections import Counter

import samples
import strains
from measure import OURS, arguments, measure

K = 31
KINDS = ("SNPs", "indels", "50+")
MAP = "bwa index -p ref {ref} && bwa mem -t 2 ref {reads} | samtools sort -o reads.bam && "
PEERS = {
    "bcftools": (
        ["bwa", "samtools"],
        MAP + "bcftools mpileup -Ou -f {ref} reads.bam | bcftools call -mv -o calls.vcf",
    ),
    "freebayes": (
        ["bwa", "samtools", "freebayes"],
        MAP + "freebayes -f {ref} reads.bam | bcftools view -i 'QUAL>=20' -o calls.vcf",
    ),
    "DiscoSnp++": (
        ["run_discoSnp++.sh", "bwa"],
        "cat {reads} > all.fq && echo all.fq > fof && cp {ref} ref.fa && "
        "run_discoSnp++.sh -r fof -G ref.fa -u 2 -D 500 && "
        # Version 2.6.2 gives positions that are one too high.
        "awk -v 'OFS=\t' '!/^#/ {{ $2 -= 1 }} 1' *_coherent.vcf > moved.vcf && "
        "bcftools reheader -f {ref}.fai moved.vcf | bcftools view -G -o calls.vcf",
    ),
}


def atoms(vcf, reference):
    """Return the passing records as (position, REF, ALT), split and left-aligned by bcftools."""
    script = 'bcftools view -G -f PASS,. "$0" | bcftools annotate -x INFO | '
    script += 'bcftools norm -m- -a -c x -f "$1" | bcftools norm -f "$1" | bcftools view -H'
    done = subprocess.run(["sh", "-c", script, vcf, reference], capture_output=True, text=True)
    rows = (line.split("\t") for line in done.stdout.splitlines())
    return {(int(row[1]), row[3], row[4]) for row in rows if row[4] != "*"}


def kind(atom):
    size = abs(len(atom[1]) - len(atom[2]))
    return KINDS[(size > 0) + (size >= 50)]


def with_unique_flanks(variants, genome):
    both = (genome, strains.reverse_complement(genome))
    counts = Counter(text[at : at + K] for text in both for at in range(len(genome) - K + 1))

    def flanks(position, ref, alt):
        start, stop = position - 1 + (len(ref) != len(alt)), position - 1 + len(ref)
        return genome[start - K : start], genome[stop : stop + K]

    return {atom for atom in variants if all(counts[flank] == 1 for flank in flanks(*atom))}


def scores(called, truth, unique):
    """Spell precision, recall, and recall over the share of the truth that has unique flanks."""
    for name in KINDS:
        n_called, n_right, n_true, n_unique = (
            sum(kind(atom) == name for atom in some)
            for some in (called, called & truth, truth, unique)
        )
        shares = (f"{n_right / n:.3f}" if n else "    -" for n in (n_called, n_true, n_unique))
        yield f"{name} {' '.join(shares)}"


def ours(reads, reference, out, *options):
    return measure([*OURS, "call", *reads, "--ref-fasta", reference, "-o", out, *options])


def planted(folder, all_species, peers):
    print("each kind: precision, recall, recall over the share with unique flanks")
    for species, depths in ((x, y) for x in all_species for y in ((30, 30), (48, 12))):
        sample, work = samples.sample(folder, species, depths), folder / "calls"
        truth = atoms(sample.truth, sample.reference)
        unique = with_unique_flanks(truth, samples.chromosome(sample.reference))
        print(species, depths, f"{len(unique) / len(truth):.3f} have unique flanks")
        for name in ("call", *peers):
            shutil.rmtree(work, ignore_errors=True)
            work.mkdir()
            if name == "call":
                cost = ours(sample.reads, sample.reference, work / "calls.vcf")
            else:
                reads = " ".join(map(str, sample.reads))
                script = PEERS[name][1].format(ref=sample.reference, reads=reads)
                cost = measure(["sh", "-c", script], cwd=work)
            row = " | ".join(scores(atoms(work / "calls.vcf", sample.reference), truth, unique))
            print(f"  {name:11} {row} | {cost.cpu_seconds:5.1f} CPU s", flush=True)


def real(folder):
    for species in strains.SPECIES:
        own, other, reads, out = (
            folder / f"real-{species}.{end}" for end in ("own.fa", "other.fa", "1.fq", "vcf")
        )
        reads = [reads, reads.with_suffix(".2.fq")]
        first, second = strains.pieces(species)
        own.write_text(f">own\n{first}\n")
        other.write_text(f">other\n{second}\n")
        samples.simulate([(first, 40)], reads)
        ours(reads, own, out)
        print(f"{species}: {len(atoms(out, own))} calls on its own genome")
        ours(reads, other, out)
        measure(["dnadiff", "-p", folder / "dnadiff", other, own])
        rows = [line.split("\t") for line in (folder / "dnadiff.snps").read_text().splitlines()]
        truth = {int(row[0]) for row in rows if "." not in row[1:3]}
        called = {atom[0] for atom in atoms(out, other) if len(atom[1]) == len(atom[2]) == 1}
        recall, precision = (len(called & truth) / len(x) for x in (truth, called))
        print(f"  on a relative's: {len(truth):,} SNPs, {recall=:.3f}, {precision=:.3f}")
        lines = (folder / "dnadiff.1coords").read_text().splitlines()
        aligned = {at for x in map(str.split, lines) for at in range(int(x[0]), int(x[1]) + 1)}
        precision = len(called & truth & aligned) / len(called & aligned)
        print(f"  within the 1-to-1 alignments: {precision=:.3f}")
        # bcftools splits a long replacement base by base, into SNPs that we do not claim.
        query = ["bcftools", "query", "-i", 'FILTER="PASS" && TYPE="snp"', "-f", "%POS\n", out]
        claimed = set(map(int, subprocess.check_output(query).split()))
        print(f"  precision of the SNP records alone: {len(claimed & truth) / len(claimed):.3f}")


def large(folder):
    sample = samples.sample(folder, "klebsiella", (50, 50), 5_000_000)
    for options in ([], ["--memory", "256M"]):
        cost = ours(sample.reads, sample.reference, folder / "large.vcf", *options)
        print(f"5 Mb at 100x {cost} {cost.cpu_seconds:5.1f} CPU s", *options)


def main(folder, only=None):
    folder = folder.resolve()
    if only == "tuning":
        planted(folder, samples.TUNING, [])
    if only in (None, "planted"):
        peers = [name for name, (needs, _) in PEERS.items() if all(map(shutil.which, needs))]
        planted(folder, samples.HELD_OUT, peers)
    if only in (None, "real") and shutil.which("dnadiff"):
        real(folder)
    if only in (None, "large"):
        large(folder)


if __name__ == "__main__":
    main(*arguments(__doc__, 1))
