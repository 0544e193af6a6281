"""The commands give the same bytes in a Python that has only what macOS has."""

import subprocess
import sys

import pytest
from support import FIXTURES, run

WITHOUT_LINUX = """
import mmap, os, select, sys

LINUX_ONLY = {
    os: "sched_getaffinity preadv pwritev posix_fadvise posix_fallocate copy_file_range splice"
        " memfd_create pipe2 fdatasync O_TMPFILE O_DIRECT",
    mmap: "MADV_NOHUGEPAGE MADV_HUGEPAGE MADV_REMOVE MAP_POPULATE",
    select: "poll epoll",
}
for module, names in LINUX_ONLY.items():
    for name in names.split():
        vars(module).pop(name, None)


def no_kernel_files(event, arguments):
    if event == "open" and str(arguments[0]).startswith(("/proc/", "/sys/")):
        raise FileNotFoundError(arguments[0])


sys.addaudithook(no_kernel_files)
from gfatools_sb.cli.main import main
sys.exit(main())
"""
READS = [FIXTURES / "reads_1.fq.gz", FIXTURES / "reads_2.fq.gz"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["annotate", "-"],
        ["clean", FIXTURES / "spades-raw.gfa"],
        ["build", *READS, "--memory", "128M"],
        ["call", *READS, "--ref-fasta", FIXTURES / "reference.fa"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_command_needs_no_call_that_only_linux_has(arguments):
    graph = (FIXTURES / "spades.gfa").read_bytes()
    command = [sys.executable, "-P", "-c", WITHOUT_LINUX, *arguments]
    done = subprocess.run(command, input=graph, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert done.stdout == run(*arguments, stdin=graph).stdout
