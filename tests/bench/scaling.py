"""Show that ten times the input costs about ten times the time.

    python tests/bench/scaling.py FOLDER

The time is that of reading, detecting and writing the report in this process, because Python's
start would hide the small sizes. For alleles it is the CPU time of writing alone, beside the bytes
written.
"""

import io
import time
from pathlib import Path

import graphs
from measure import arguments
from phases import phases

import gfatools_sb as sb

SIZES = (10_000, 100_000, 1_000_000)
REAL = Path(__file__).parents[2] / "fixtures/spades-raw.gfa"


def main(folder):
    per_copy = REAL.read_text().count("S\t")
    families = {
        "copies of a SPAdes graph, segments": lambda n: graphs.copies(
            REAL, round(n / per_copy), folder / f"copies-{n}.gfa"
        ),
        "nested bubbles, levels": lambda n: graphs.nested(folder, n),
        "spine with one sink, segments": lambda n: graphs.spine(folder, n),
    }
    for name, make in families.items():
        show(name, make, SIZES, "linear")
    show(
        "spine, by the paper's search",
        lambda n: graphs.spine(folder, n),
        (3_000, 30_000),
        "onodera",
    )
    alleles(folder)


def alleles(folder):
    levels, every_row = (1_000, 10_000, 100_000), slice(None)
    for name, make, sizes, rows in (
        ("short alleles", graphs.nested_with_short_alleles, levels, every_row),
        ("long alleles", graphs.nested, (300, 1_000, 3_000), every_row),
        ("long alleles, the ten outermost bubbles", graphs.nested, levels, slice(10)),
    ):
        print(f"FASTA of nested bubbles with {name}, levels")
        for size in sizes:
            bubbles, out = sb.find_superbubbles(sb.read(make(folder, size)))[rows], io.BytesIO()
            started = time.process_time()
            sb.write(bubbles, out, format="fasta")
            seconds, written = time.process_time() - started, out.tell()
            each = f"{1e9 * seconds / written:.0f} ns a byte"
            print(f"  {size:>9,} {seconds:8.3f} s {written:>13,} bytes, {each}")


def show(name, make, sizes, algorithm):
    print(name)
    before = None
    for size in sizes:
        seconds = min(sum(phases(make(size), algorithm).values()) for _ in range(3))
        print(f"  {size:>9,} {seconds:8.3f} s" + (f"  x {seconds / before:.1f}" if before else ""))
        before = seconds


if __name__ == "__main__":
    main(*arguments(__doc__, 0))
