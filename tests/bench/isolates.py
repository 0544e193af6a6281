"""Score `--ref-fasta` on isolates: the share of the copies of their bubbles that get a VCF record.

python tests/bench/isolates.py ISOLATES

ISOLATES has a NAME.gfa.gz and a NAME.fa.gz for each. A copy is a place where the genome holds an
allele with 20 bases on each side.
"""

import io
from collections import Counter

from clean import records
from measure import arguments
from strains import reverse_complement

import gfatools_sb as sb

for path in sorted(arguments(__doc__, 0)[0].glob("*.gfa.gz")):
    fasta, vcf = str(path).replace(".gfa.gz", ".fa.gz"), io.StringIO()
    bubbles, genome = sb.find_superbubbles(sb.read(path), ref_fasta=fasta), "|".join(records(fasta))
    genome += "|" + reverse_complement(genome)
    sb.write(bubbles, vcf, format="vcf")
    written = Counter(
        x.split("SB=")[1].split()[0] for x in vcf.getvalue().split("\n") if "SB=" in x
    )
    copies = {b.name: sum(genome.count(x.sequence) for x in b.alleles(flank=20)) for b in bubbles}
    found = sum(min(n, written[name]) for name, n in copies.items())
    print(f"{path.name}: {found} of {sum(copies.values())} copies, in {written.total()} records")
