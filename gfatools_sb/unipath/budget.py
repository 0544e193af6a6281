"""The memory that a build may use, and the refusal when a step cannot fit in it."""

import os
import re
import resource
from collections.abc import Iterator

from gfatools_sb.errors import InputError, UsageError, quoted
from gfatools_sb.parallel import cgroup_settings, thread_count

MIB = 1 << 20
UNITS = "KMGT"
LEAST = 128 * MIB
# Python, NumPy, the decompressor, and what the allocator keeps for itself.
RESERVE = 64 * MIB
# A thread comes with a queue of jobs and a heap of its own.
THREAD_BYTES = 24 * MIB
# Unless the user grants more, partitions spill beyond this: a disk's cache is nearly as fast.
UNASKED = 1024 * MIB


class Budget:
    """A cap on the memory of the whole process. With none given, it is the machine's."""

    def __init__(self, memory: int | str | None) -> None:
        asked = parse_size(memory) if isinstance(memory, str) else memory
        if asked is not None and asked < LEAST:
            raise UsageError(f"memory must be at least {spell_size(LEAST)}, not {memory}")
        machine = max(min(_machine_limits()), LEAST)
        self.is_machines = asked is None or asked > machine
        self.limit = min(asked or machine, machine)
        self.free = self.limit - RESERVE
        """The bytes that the steps of a build share."""
        self.holding = self.free if asked else min(self.free, UNASKED)
        """The bytes from which data that could also wait on disk takes its share."""
        self.threads = threads_within(self.free, THREAD_BYTES)

    def require(self, size: float, subject: str) -> None:
        """Refuse to go on unless `size` bytes fit."""
        if size <= self.free:
            return
        needs = f"{subject} need at least {spell_size(size + RESERVE)} of memory"
        if self.is_machines:
            cause = f"and only {spell_size(self.limit)} is at hand. Use a larger machine"
        else:
            cause = f"and --memory is {spell_size(self.limit)}. Raise it"
        raise InputError(f"{needs}, {cause}, or raise -d to keep fewer k-mers")


def threads_within(room: float, each: float) -> int:
    """Return how many of the threads can work at once, if each takes `each` bytes."""
    return max(1, min(thread_count(), int(room // max(each, 1))))


def parse_size(text: str) -> int:
    """Return the bytes in `500M`, `4G` or `1.5GiB`. Units are powers of 1,024."""
    match = re.fullmatch(r"(\d{1,18}(?:\.\d*)?) ?(?:([KMGT])I?)?B?", text.strip().upper())
    if not match:
        raise UsageError(f"{quoted(text)} is no amount of memory; write it like 500M or 4G")
    return int(float(match[1]) * (1024 << 10 * UNITS.index(match[2]) if match[2] else 1))


def spell_size(size: float) -> str:
    """Spell an amount as `parse_size` reads it, rounded up."""
    if size < 10 * 1024 * MIB:
        return f"{-int(-size // MIB)}M"
    return f"{-int(-size // (1024 * MIB))}G"


def _machine_limits() -> Iterator[int]:
    """Yield the physical memory, and the limits of a container or a cluster's scheduler."""
    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    # `ulimit -v` also counts what is reserved and never used.
    if (addresses := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        yield addresses // 2
    for limits in cgroup_settings("memory", ["memory.limit_in_bytes"], ["memory.max"]):
        yield from limits
