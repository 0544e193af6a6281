"""Work goes on within the limits that a container or a scheduler sets."""

import os
import resource
import threading

import pytest
from support import run

from gfatools_sb import parallel
from gfatools_sb.cli.bars import Bars
from gfatools_sb.unipath.workers import run_all

V1 = {"cpu/job/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/job/step", {"job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("3:cpu,cpuacct:/job\n2:cpuset:/", V1 | {"cpu/job/cpu.cfs_quota_us": "50000"}, 1),
        ("3:cpu,cpuacct:/job", V1 | {"cpu/job/cpu.cfs_quota_us": "-1"}, 8),
        ("", {}, 8),
    ],
)
def test_the_default_keeps_to_the_cpu_quota(groups, files, expected, tmp_path, monkeypatch):
    for name, text in (files | {"own": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(parallel, "OWN_CGROUPS", str(tmp_path / "own"))
    monkeypatch.setattr(parallel, "CGROUP_ROOT", str(tmp_path))
    monkeypatch.setattr(parallel, "_cpu_quotas", parallel._cpu_quotas.__wrapped__)
    assert parallel.thread_count() == expected
    with parallel.using_threads(5):
        assert parallel.thread_count() == 5


@pytest.mark.parametrize("allowed", [0, 2])
def test_each_job_is_done_once_when_threads_cannot_start(allowed, monkeypatch):
    start, others, done = threading.Thread.start, threading.active_count(), []

    def start_a_few(thread):
        if threading.active_count() - others >= allowed:
            raise RuntimeError("can't start new thread")
        start(thread)

    def work(job):
        done.append(job)
        yield 1

    monkeypatch.setattr(threading.Thread, "start", start_a_few)
    with parallel.using_threads(4), Bars().task("Working", None):
        assert list(parallel.ordered_map(abs, range(0, -20, -1))) == list(range(20))
        run_all(work, range(20), 4, "Working", 20)
    assert done == list(range(20))


@pytest.mark.parametrize(
    "parts",
    [(b"3\t0\t3\t1\n", b"NODE\t%d\t50000000\t9\t9\n", 2), (b"", b">%d LN:i:50000000 KC:i:9\n", 1)],
    ids=["velvet", "unitigs"],
)
def test_long_segments_fit_in_a_limited_address_space(parts, tmp_path):
    head, header, strands = parts
    with open(tmp_path / "graph", "wb") as file:
        file.write(head)
        for name in (1, 2, 3):
            file.writelines([header % name, *[b"ACGGT" * 10_000_000, b"\n"] * strands])

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000 << 10,) * 2)

    assert "3 segments" in run("find", tmp_path / "graph", "-t", 8, preexec_fn=limit).stderr
    (tmp_path / "graph").unlink()
