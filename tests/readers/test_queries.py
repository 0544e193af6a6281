"""Queries and genomes are read whole, with their names, from every format of sequences."""

import gzip
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gfatools_sb as sb
from gfatools_sb.readers import queries, source
from gfatools_sb.readers.queries import Queries
from gfatools_sb.readers.sequences import read_genome

GENBANK = """\
LOCUS       NC_1      12 bp    DNA     linear   BCT 01-JAN-2020
VERSION     NC_1.3
FEATURES             Location/Qualifiers
     source          1..12
ORIGIN
        1 gattacagat ta
//
LOCUS       NODE_2_cov_7.54 bp   DNA linear
VERSION
ORIGIN
        1 ccgg
//
"""
GFF = "##gff-version 3\nchr\t.\tgene\t1\t3\t.\t+\t.\tID=a>b\n"


def records(*texts, **options):
    files = [io.BytesIO(x if isinstance(x, bytes) else x.encode()) for x in texts]
    reader = Queries(files, **options)
    found = [pair for batch in reader.batches() for pair in zip(*batch[:2], strict=True)]
    assert reader.n_records == len(found)
    return found


@given(
    st.lists(st.text("ACGTuRn", max_size=30), min_size=1),
    st.booleans(),
    *[st.integers(1, 20)] * 3,
)
def test_records_stay_whole_wherever_chunks_and_batches_end(reads, is_fastq, width, chunk, batch):
    lines = []
    for number, read in enumerate(reads):
        wrapped = re.findall(f".{{1,{width}}}", read)
        lines += [f"{'>@'[is_fastq]}{' ' * (number % 2)}read{number} a>b", *wrapped]
        lines += ["+", "@" * len(read)] * is_fastq
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK_BYTES", chunk)
        patch.setattr(queries, "BATCH_BASES", batch)
        found = records("\n".join([*lines, ""]))
    assert found == [(f"read{number}", read) for number, read in enumerate(reads)]


def test_a_large_file_comes_in_several_batches():
    reads = io.BytesIO(gzip.compress((b">r\n" + b"ACGT" * 250 + b"\n") * 5000, 1))
    sizes = [len(batch.bases.pool) for batch in Queries(reads).batches()]
    assert sum(sizes) == 5_000_000
    assert max(sizes) < 2_200_000


def test_a_protein_is_refused_and_one_stray_letter_is_not():
    assert len(records(">a\nACGTRYKMSWBDHVNacguE\n")) == 1
    with pytest.raises(sb.InputError, match=':3: "recA" is a protein'):
        records(">a\nACGT\n>recA\nMAIDENKQKALAAALGQIEKQFGKG*\n")


def test_a_glued_header_starts_a_record():
    with pytest.warns(sb.InputWarning, match=":2: 1 header amid a line"):
        genome = read_genome(io.StringIO("> chr one\nACGT>plasmid\nGG\n"))
    assert (list(genome.names), list(genome.bases)) == (["chr", "plasmid"], ["ACGT", "GG"])


def test_genbank_records_are_named_as_in_their_gff():
    expected = [("NC_1.3", "gattacagatta"), ("NODE_2_cov_7.5", "ccgg")]
    assert records(GENBANK) == expected
    assert list(zip(*read_genome(io.StringIO(GENBANK))[1:], strict=True)) == expected


def test_gff_gives_its_fasta_section():
    assert records(GFF + "##FASTA\n>chr\nACG\nT\n") == [("chr", "ACGT")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GFF, "has no ##FASTA section"),
        (GFF + "##FASTA\n>chr\nAC?\n", ':5: "\\?" cannot be'),
        (GENBANK[:-3], ":11: .* cut short"),
        (GENBANK.replace("//\n", "", 1), ":7: .* no //"),
        (GENBANK.replace("ccgg", "cc?g"), ':11: "\\?" cannot be'),
        (GENBANK.replace("ORIGIN", "CONTIG"), ':1: .*"NC_1" has no sequence'),
        (">a\nA\n> \nC\n", ":3: a record has no name"),
    ],
)
def test_a_damaged_genome_is_refused_by_line(text, message):
    with pytest.raises(sb.InputError, match=message):
        read_genome(io.StringIO(text))


def test_files_may_be_empty_only_if_that_is_asked_for():
    assert records("", "\n", may_be_empty=True) == []
    with pytest.raises(sb.InputError, match="there are no reads"):
        records("")


def test_build_takes_u_for_t():
    graph = sb.build(io.BytesIO(b">a\nGAUuACA\n"), 5, 1, forward_only=True)
    assert list(graph.sequences) == ["GATTACA"]
