"""Reads in every ordinary shape are taken, and damaged ones are refused by file and record."""

import bz2
import gzip
import io
import lzma
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from naive_unipath import as_fasta
from support import random_bases

import gfatools_sb as sb
from gfatools_sb.readers import source
from gfatools_sb.readers._reads import Parser
from gfatools_sb.unipath import reads as reads_module
from gfatools_sb.unipath.reads import Reads

FASTQ = b"@a\nGATTACA\n+\nIIIIIII\n@b x\nccgNtt\n+b x\n@>IIII\n"


def sequences(data):
    reads = Reads([io.BytesIO(data)])
    return b"".join(reads.batches(5)).decode().split(), reads.n_records


@pytest.mark.parametrize(
    "data",
    [
        FASTQ,
        FASTQ[:-1],
        FASTQ.replace(b"\n@b", b"\n\n \n@b").replace(b"\n", b" \t\n"),
        FASTQ.replace(b"GATT", b"GATT\n").replace(b"IIIIIII", b"III\n@III"),
        b"\n" + FASTQ + b"\n\n",
        FASTQ.replace(b"\n", b"\r\n"),
        FASTQ.replace(b"@a", "@größe".encode()),
        gzip.compress(FASTQ[:21], mtime=0) + gzip.compress(FASTQ[21:], mtime=0),
        bz2.compress(FASTQ),
        lzma.compress(FASTQ),
        b">a\nGATTACA\n>b\nccgNtt",
        b"\n;about ACGT\n>a ACGT > 1\nGAT\n\nTA CA \n;ACGT\n>b\r\nccg\r\nNtt\r\n\r\n",
        ">a\nGATTACA\n>b\nccgNtt\n".encode("utf-16"),
    ],
)
def test_untidy_and_compressed_files_give_the_same_reads(data):
    assert sequences(data) == (["GATTACA", "ccgNtt"], 2)


@pytest.mark.parametrize("data", [FASTQ + b"@c\n\n+\n\n", b">a\nGATTACA\n>c\n>b\nccgNtt\n"])
def test_an_empty_read_is_no_error(data):
    assert sequences(data) == (["GATTACA", "ccgNtt"], 3)


@given(st.lists(st.text("ACGTn", max_size=30), min_size=1), st.integers(1, 9), st.integers(1, 20))
def test_fastq_may_be_wrapped_padded_and_cut_anywhere(reads, width, chunk):
    lines = []
    for read in reads:
        bases, qualities = (
            re.findall(f".{{1,{width}}}", s) for s in (read, ("@+I" * 10)[: len(read)])
        )
        lines += ["@ACGT 1", *bases, "+", *qualities, *[""] * (len(read) % 3)]
    text = ["\n", " \n", "\t \n"][width % 3].join(lines).encode()
    parser = Parser(True)
    found = b"".join(parser.feed(text[at : at + chunk])[0] for at in range(0, len(text), chunk))
    parser.feed(b"", True)
    assert (found.decode().split("\n")[:-1], parser.n_records) == (reads, len(reads))


@given(st.lists(st.text("ACGTn", max_size=30), min_size=1), st.integers(1, 9), st.integers(1, 20))
def test_fasta_may_be_cut_into_chunks_anywhere(reads, width, chunk):
    lines = []
    for read in reads:
        lines += [">ACGT>ACGT 1", ";ACGT 2", *re.findall(f".{{1,{width}}}", read)]
    text = "\n".join([*lines, ""]).encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK_BYTES", chunk)
        assert sequences(text) == ([read for read in reads if read], len(reads))
        with pytest.raises(sb.InputError, match=f':{len(lines) + 1}: record {len(reads)} has "7"'):
            sequences(text + b"AC7\n")


def test_a_chromosome_keeps_the_kmers_between_batches(monkeypatch):
    monkeypatch.setattr(reads_module, "BATCH_BYTES", 1000)
    genome = random_bases(random.Random(1), 10_026)
    graph = sb.build(as_fasta(["\n".join(re.findall(".{1,60}", genome))]), d=1, forward_only=True)
    assert (list(graph.sequences), graph.depths.tolist()) == ([genome], [1])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (FASTQ[:-4], ":8: record 2: .*length of sequence and qualities differ"),
        (FASTQ + b"@c\nACG", ":9: record 3: the file is cut short"),
        (FASTQ + b"@c\nACG\n+\n", ":9: record 3: the file is cut short"),
        (FASTQ + b"c\nACG\n+\nIII\n", ":9: record 3: line expected to start with '@'"),
        (b"@a\nACG\nIII\n" + FASTQ, ":4: record 1: line expected to start with '.'"),
        (b"\n@a\nACG\n+\nII\n" + FASTQ, ":5: record 1: length of sequence and qualities"),
        (b"@a\nAC\nG\n+\nIIII\n", ":5: record 1: length of sequence and qualities"),
        (gzip.compress(FASTQ * 50, mtime=0)[:-20], ": the compressed data ends early"),
        (b">a\nACGT\n>b cut sh", ":3: record 2 ends in its header"),
        (b">a\nACGT\n>b\nAC\n" + FASTQ, ':5: record 2 has "@" in its sequence'),
        (b"S\t1\tACGT\n", ": is neither FASTA nor FASTQ"),
        (b"@HD\tVN:1.6\n", ": holds alignments"),
        (b" \n", ": there are no reads"),
    ],
)
def test_a_damaged_file_is_refused_by_name_and_record(data, message, tmp_path):
    (tmp_path / "reads").write_bytes(data)
    with pytest.raises(sb.InputError, match="reads" + message):
        sb.build(tmp_path / "reads", 5, 1)


def test_a_compressed_file_that_is_cut_short_far_in_names_the_record(tmp_path):
    (tmp_path / "reads").write_bytes(gzip.compress(FASTQ * 100_000)[:-20])
    with pytest.raises(sb.InputError, match=r"reads: .*cut short.* record \d+,\d+"):
        sb.build(tmp_path / "reads", 5, 1)


def test_files_count_together_and_no_kmer_spans_two():
    files = [io.BytesIO(b">a\nGATTACA"), io.BytesIO(b"@a\nGATTACA\n+\nIIIIIII")]
    graph = sb.build(files, 5, 1, forward_only=True)
    assert (list(graph.sequences), graph.depths.tolist()) == (["GATTACA"], [2])


def test_an_empty_file_among_others_is_a_warning():
    with pytest.warns(sb.InputWarning, match="1 file without reads"):
        assert sb.build([io.BytesIO(), io.BytesIO(FASTQ)], 7, 1).n_segments == 1


def test_a_missing_file_is_found_before_any_is_read(tmp_path):
    first = io.BytesIO(FASTQ)
    with pytest.raises(sb.InputError, match=r"absent\.fq: cannot be read"):
        sb.build([first, tmp_path / "absent.fq"])
    assert first.tell() == 0
