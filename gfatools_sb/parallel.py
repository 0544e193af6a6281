"""Threads. Kernels release the GIL, so plain threads run them side by side."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import cache
from itertools import chain, islice, pairwise
from typing import TYPE_CHECKING, TypeVar

from gfatools_sb.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Job = TypeVar("Job")
Result = TypeVar("Result")

# Past this, the steps that run on one thread set the pace.
DEFAULT_MOST = 8
# Fewer items than this are done sooner than a thread starts.
WORTH_A_THREAD = 1 << 15
OWN_CGROUPS = "/proc/self/cgroup"
CGROUP_ROOT = "/sys/fs/cgroup"

_chosen: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count() -> int:
    """Return the caller's choice, or else the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _chosen.get() or min(cores or 1, DEFAULT_MOST, *_cpu_quotas())


def cgroup_settings(controller: str, v1: list[str], v2: list[str]) -> Iterator[list[int]]:
    """Yield the numbers in some files of our control group, and of each group above it.

    The files are named for each version of cgroups. A group that sets no limit may be left out.
    """
    for line in _words(OWN_CGROUPS, "\n"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        parts = group.rstrip("/").split("/")
        for level in range(len(parts), 0, -1):
            folder = "/".join([CGROUP_ROOT, controller if controllers else "", *parts[:level]])
            names = v1 if controllers else v2
            words = [word for name in names for word in _words(f"{folder}/{name}")]
            if words and all(word.isdecimal() for word in words):  # not "max" or -1
                yield [int(word) for word in words]


def _words(path: str, between: str | None = None) -> list[str]:
    with suppress(OSError), open(path, errors="surrogateescape") as file:
        return file.read().strip().split(between)
    return []


@cache
def _cpu_quotas() -> list[int]:
    """Return the cores' worth of time that a container or a scheduler grants, rounded up."""
    found = cgroup_settings("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"], ["cpu.max"])
    return [-(-pair[0] // pair[1]) for pair in found if len(pair) == 2 and all(pair)]


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Set the thread count for the work inside. None leaves it as it is."""
    if count is not None and count < 1:
        raise UsageError(f"threads must be at least 1, not {count}")
    token = _chosen.set(count or _chosen.get())
    try:
        yield
    finally:
        _chosen.reset(token)


@contextmanager
def thread_pool(threads: int) -> Iterator["Executor | None"]:
    """Give a pool whose threads all run, or None if the system will not start that many."""
    from concurrent.futures import ThreadPoolExecutor

    pool, all_started, refused = ThreadPoolExecutor(threads), threading.Event(), False
    try:
        try:
            for _ in range(threads):  # a pool starts a thread only while the others are busy
                pool.submit(all_started.wait)
        except RuntimeError:
            refused = True
        finally:
            all_started.set()
        if refused:
            pool.shutdown()
        yield None if refused else pool
    finally:
        pool.shutdown(cancel_futures=True)


def ordered_map(work: Callable[[Job], Result], jobs: Iterable[Job]) -> Iterator[Result]:
    """Like `map`, on threads. Only a few jobs are under way at once, which bounds memory."""
    jobs = iter(jobs)
    first = deque(islice(jobs, thread_count()))
    threads = len(first)
    jobs = chain((first.popleft() for _ in range(threads)), jobs)
    with thread_pool(threads) if threads > 1 else nullcontext() as pool:
        if pool is None:
            yield from map(work, jobs)
            return
        running: deque[Future[Result]] = deque()
        for job in jobs:
            running.append(pool.submit(work, job))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def ranges(count: int, most: int | None = None) -> list[tuple[int, int]]:
    """Split `range(count)` into a start and a stop for each thread that it is worth."""
    parts = max(1, min(thread_count(), most or count, count // WORTH_A_THREAD))
    return list(pairwise(count * part // parts for part in range(parts + 1)))


def over_ranges(work: Callable[[int, int], Result], count: int) -> list[Result]:
    """Split `range(count)` among the threads, and call `work(start, stop)` on each part."""
    return list(ordered_map(lambda part: work(*part), ranges(count)))
