import shutil
import subprocess

import pytest
from made_reads import records
from support import SHARED, needs, needs_shared

import gfatools_sb as sb

pytestmark = needs_shared
CASES = SHARED / "variant-cases"


def atoms(vcf, reference):
    command = ["bcftools", "norm", "-m-", "-a", "-c", "x", "-f", reference, vcf]
    rows = records(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    return {(row[1], row[3], row[4]) for row in rows if row[6] in ("PASS", ".") and row[4] != "*"}


@needs("bcftools")
@pytest.mark.parametrize(
    ("name", "least_share"), [("ebola", 0.99), ("sars2-control", 1), ("t7-454", 0.9)]
)
def test_real_reads_give_what_mappers_agree_on(name, least_share, tmp_path):
    folder = SHARED / "reads" / name
    reference = shutil.copyfile(folder / "ref.fa", tmp_path / "ref.fa")
    sb.write(sb.call(sorted(folder.glob("reads_*")), reference), tmp_path / "out.vcf")
    files = tmp_path / "out.vcf", folder / "agreed.vcf", folder / "seen.vcf"
    ours, agreed, seen = (atoms(x, reference) for x in files)
    assert len(ours & agreed) >= least_share * len(agreed)
    assert len(ours - agreed - seen) <= max(5, len(agreed) / 10)


@needs("bcftools")
def test_real_reads_of_lambda_give_most_of_breseqs_calls(tmp_path):
    folder = SHARED / "lambda"
    reference = shutil.copyfile(folder / "reference.fa", tmp_path / "ref.fa")
    sb.write(sb.call(folder / "reads.fq.gz", reference), tmp_path / "out.vcf")
    ours, theirs = (atoms(x, reference) for x in (tmp_path / "out.vcf", folder / "breseq.vcf"))
    assert len(ours & theirs) >= 36 and len(ours - theirs) <= 11
    assert 5_996 in {len(ref) - len(alt) for _, ref, alt in ours & theirs}


@pytest.mark.filterwarnings("ignore:.*amid a line of bases")
@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("blank-in-header.fa", ("chr", 1001)),
        ("glued-header.fa", ("plasmid", 701)),
        ("genbank-reference.gbk", ("chr", 901)),
    ],
)
def test_untidy_references_are_read(reference, expected):
    (record,) = sb.call((CASES / reference).with_suffix(".fq.gz"), CASES / reference)
    assert (record.chrom, record.pos) == expected
