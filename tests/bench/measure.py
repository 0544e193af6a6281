"""What the benchmark scripts share: their arguments, and the time and peak memory of a process."""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

OURS = [sys.executable, "-m", "gfatools_sb"]
# As an install does, so that no run spends its time on this.
compileall.compile_dir(Path(__file__).parents[2] / "gfatools_sb", quiet=1)

# A child's peak starts from its parent's size, so a small process stands between the two.
LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
figures = time.perf_counter() - started, usage.ru_maxrss, usage.ru_utime + usage.ru_stime
os.write(int(sys.argv[1]), " ".join(map(str, figures)).encode())
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    """Peak resident memory, mapped pages included."""
    cpu_seconds: float
    """User and system time, on all threads and in all children."""

    def __str__(self):
        return f"{self.seconds:7.2f} s {self.mebibytes:6.0f} MiB"


def arguments(usage, most):
    """Return the first argument, as a folder that exists, and at most `most` further ones."""
    if not 2 <= len(sys.argv) <= most + 2 or sys.argv[1].startswith("-"):
        sys.exit(usage)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    return folder, *sys.argv[2:]


def measure(command, **options):
    """Run a command that must succeed. What it prints is shown only if it fails."""
    with tempfile.TemporaryFile() as figures, tempfile.TemporaryFile() as log:
        launcher = [sys.executable, "-S", "-c", LAUNCHER, str(figures.fileno())]
        options = {"stdout": log, "stderr": log, "pass_fds": [figures.fileno()]} | options
        if subprocess.run([*launcher, *map(str, command)], **options).returncode:
            log.seek(0)
            sys.exit(f"failed: {command}\n{log.read()[-2000:].decode(errors='replace')}")
        figures.seek(0)
        seconds, peak, cpu_seconds = map(float, figures.read().split())
    return Cost(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), cpu_seconds)


def in_turn(commands, repeats, outputs=(), **options):
    """Return each command's median times and highest peak. Taking turns, they share any drift.

    `outputs` are removed before each round.
    """
    costs = {label: [] for label in commands}
    for _ in range(repeats):
        for path in filter(os.path.exists, outputs):
            os.remove(path)
        for label, command in commands.items():
            costs[label].append(measure(command, **options))
    return {
        label: Cost(
            sorted(runs)[repeats // 2].seconds,
            max(run.mebibytes for run in runs),
            sorted(run.cpu_seconds for run in runs)[repeats // 2],
        )
        for label, runs in costs.items()
    }


def median_of(repeats, command, outputs=(), **options):
    """Like `in_turn`, for one command."""
    return in_turn({"only": command}, repeats, outputs, **options)["only"]
