"""Memory, disk and threads change how a build goes, and never what it gives."""

import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from bench.measure import measure
from naive_unipath import as_fasta
from support import COMMAND, random_bases, run

import gfatools_sb as sb
from gfatools_sb.unipath import _superkmers, count
from gfatools_sb.unipath._table import Table
from gfatools_sb.unipath.budget import Budget, parse_size
from gfatools_sb.unipath.builder import build_with_facts
from gfatools_sb.unipath.reads import Reads
from gfatools_sb.unipath.spill import Bins, Scratch


def random_reads(n_reads, length):
    letters = np.frombuffer(b"ACGT", np.uint8)[
        np.random.default_rng(1).integers(4, size=n_reads * length)
    ]
    return b"".join(b">r\n" + read.tobytes() + b"\n" for read in letters.reshape(-1, length))


@pytest.fixture(scope="module")
def big(tmp_path_factory):
    """Reads whose partitions and edges both overflow 128M."""
    path = tmp_path_factory.mktemp("reads") / "big.fa"
    path.write_bytes(random_reads(800, 1000) * 40)
    return path


def test_the_bytes_are_the_same_for_any_threads_and_memory(big, tmp_path):
    roomy = run("build", big, "-t", 5)
    tight = run("build", big, "-t", 1, "--memory", "128M", "--tmp-dir", tmp_path)
    assert "temporary files" in tight.stderr
    assert "temporary files" not in roomy.stderr
    assert roomy.stdout == tight.stdout
    assert roomy.stdout.count(b"\tKC:i:38960\t") == 800
    assert not os.listdir(tmp_path)


def test_the_process_stays_within_memory(big):
    assert measure([*COMMAND, "build", big, big, "-t", 16, "--memory", "128M"]).mebibytes <= 128


def test_a_partition_too_big_for_its_table_is_counted_in_shares(monkeypatch):
    generator = random.Random(1)
    reads = [random_bases(generator, 300) for _ in range(100)]
    reads += reads[:50]
    whole = build_with_facts(Reads([as_fasta(reads)]).batches, 27, 2, False, None, None)
    run_counting = count._Counting.run

    def with_small_tables(counting):
        counting.most_slot_bits = count.FEWEST_SLOT_BITS
        run_counting(counting)

    monkeypatch.setattr(count, "N_PARTITIONS", 2)
    monkeypatch.setattr(count._Counting, "run", with_small_tables)
    shared = build_with_facts(Reads([as_fasta(reads)]).batches, 27, 2, False, None, None)
    assert shared.tally == whole.tally == count.Tally(150 * 274, 100 * 274, 50 * 274, 2)
    assert list(shared.graph.sequences) == list(whole.graph.sequences)


@pytest.mark.parametrize("copies", [65_534, 65_535, 65_536, 200_000])
def test_counts_stay_exact_past_sixteen_bits(copies):
    reads = ["A" * (copies + 20), "C" * (copies + 27), "AG" * (copies + 10)]
    built = build_with_facts(Reads([as_fasta(reads)]).batches, 21, 3, False, None, None)
    assert sorted(built.graph.origin.kmer_counts) == [copies, copies + 7, 2 * copies]


def test_a_count_stops_at_its_ceiling_and_does_not_wrap():
    records, _, stops, _ = _superkmers.split(b"A" * 1000, 5, False, 1)
    table, keys, counts = Table(5, False), np.zeros((2, 1), np.uint64), np.zeros(2, np.uint32)
    table.reset(11, 0, 1)
    assert table.add(records[: stops[0]])
    assert table.drain(900, keys, counts, ceiling=255) == 1
    assert (counts[0], table.highest) == (255, 996)


def test_bins_give_back_what_was_added_in_order():
    generator, expected = np.random.default_rng(1), [b""] * 3
    scratch = Scratch(None)
    with Bins(3, 0, scratch) as bins:
        for step in range(60):
            rows = generator.integers(99, size=(generator.integers(400), 2))
            bins.put(step % 3, rows)
            expected[step % 3] += rows.tobytes()
            if step == 30:
                bins.evict()
                assert bins.held == 0
        assert [bins.whole(number).tobytes() for number in range(3)] == expected
        assert scratch.n_bytes + bins.held == sum(map(len, expected))


def test_too_many_solid_kmers_are_refused_from_a_sample(tmp_path):
    reads = random_reads(16, 1_000_000)
    done = run(
        "build", "-", "-d", 1, "--memory", "128M", "-o", tmp_path / "g", stdin=reads, status=1
    )
    assert done.stderr.startswith(("error: about 15,", "error: about 16,"))
    assert "solid k-mers need at least 1" in done.stderr
    assert not os.listdir(tmp_path)


def test_too_many_unipaths_are_refused_before_they_are_walked():
    reads = random_reads(1, 1_000_000)
    done = run("build", "-", "-k", 11, "-d", 1, "--memory", "128M", stdin=reads, status=1)
    assert "bases need at least" in done.stderr


def test_a_full_temporary_folder_is_one_clear_error(big, tmp_path):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    options = ["--memory", "128M", "--tmp-dir", tmp_path]
    done = run("build", big, *options, status=1, preexec_fn=small_files)
    assert done.stderr.startswith(f"error: {tmp_path}: cannot hold temporary files: ")
    assert (done.stdout, done.stderr.count("\n"), os.listdir(tmp_path)) == (b"", 1, [])


def test_a_missing_temporary_folder_is_refused_at_once(tmp_path):
    with pytest.raises(sb.Error, match="absent: cannot hold temporary files"):
        sb.build(as_fasta(["GATTACA"]), 5, 1, tmp_dir=tmp_path / "absent")


@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_temporary_file(number, big, tmp_path):
    command = [*COMMAND, "build", big, big, "-", "--memory", "128M", "--tmp-dir", tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:

        def has_spilled():
            files = Path(f"/proc/{process.pid}/fd").iterdir()
            try:
                return any(tmp_path in f.readlink().parents and f.stat().st_size for f in files)
            except FileNotFoundError:
                return False

        while not has_spilled():
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        assert process.wait() in (128 + number, -number)
        assert process.stderr.read() == b""
    assert not os.listdir(tmp_path)


def test_sizes_are_read_with_binary_units():
    sizes = ["500M", "1.5g", "2 GiB", "4GB", "1T", "200000000"]
    assert list(map(parse_size, sizes)) == [500 << 20, 3 << 29, 2 << 30, 4 << 30, 1 << 40, 2e8]


def test_no_cap_is_above_the_memory_of_the_machine():
    assert Budget("9000T").limit == Budget(None).limit < parse_size("9000T")
