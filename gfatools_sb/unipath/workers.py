"""Long jobs on threads, which stop soon after a signal or a failure.

`parallel.ordered_map` waits for the jobs under way. One job here may be a whole chromosome, so it
is a generator, and each `yield` is a point at which it can be given up.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from typing import TypeVar

from gfatools_sb import progress
from gfatools_sb.parallel import thread_pool
from gfatools_sb.unipath._heap import trim

Job = TypeVar("Job")


def run_all(
    work: Callable[[Job], Iterator[int]], jobs: Sequence[Job], threads: int, label: str, total: int
) -> None:
    """Run `work` on each job. It yields the amounts that it has done, out of `total`."""
    trim()
    stop = threading.Event()

    def run(job: Job) -> None:
        for amount in work(job):
            advance(amount)
            if stop.is_set():
                return

    n_threads = max(1, min(threads, len(jobs)))
    with progress.task(label, total) as advance, thread_pool(n_threads) as pool:
        try:
            if pool is None:
                for job in jobs:
                    run(job)
            else:
                for future in as_completed([pool.submit(run, job) for job in jobs]):
                    future.result()
        finally:
            stop.set()
    trim()
