"""The graphs that the benchmarks run on. Each is made once, in a folder that the user names."""

import gzip
import lzma
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from gfatools_sb.text.columns import SIGNS, Numbers, Words
from gfatools_sb.text.rows import Field, format_rows

GENOMES = ("ragout/examples/*/references/*.fasta.gz", "kleborate/examples/data/*.fna.xz")


def made(path, write):
    """Return `path`, after calling `write(out)` to make it if it is not there."""
    if not path.exists():
        print(f"making {path.name}", file=sys.stderr)
        unfinished = path.with_name(path.name + ".part")
        with open(unfinished, "wb") as out:
            write(out)
        unfinished.rename(path)
    return path


def unitigs(folder):
    """BCALM's unitigs (k = 31) of the genomes in Debian's ragout and kleborate examples."""

    def write(out):
        genomes = [
            path for pattern in GENOMES for path in sorted(Path("/usr/share/doc").glob(pattern))
        ]
        if not genomes or not shutil.which("bcalm"):
            sys.exit("this needs the Debian packages bcalm, ragout-examples and kleborate-examples")
        with open(folder / "genomes.fa", "wb") as fasta:
            for path in genomes:
                fasta.write(
                    (gzip if path.suffix == ".gz" else lzma).decompress(path.read_bytes()).rstrip()
                    + b"\n"
                )
        options = ["-in", "genomes.fa", "-kmer-size", "31", "-abundance-min", "1", "-out", "bcalm"]
        subprocess.run(["bcalm", *options], cwd=folder, check=True, capture_output=True)
        out.write((folder / "bcalm.unitigs.fa").read_bytes())

    return made(folder / "unitigs.fa", write)


def de_bruijn(folder):
    """The unitigs as GFA: all S lines with their k-mer counts, and then each link once."""

    def write(out):
        links = []
        with open(unitigs(folder), "rb") as lines:
            for header, sequence in zip(lines, lines, strict=True):
                name, _length, count, _mean, *arcs = header[1:].split()
                out.write(b"S\t%s\t%s\t%s\n" % (name, sequence.strip(), count))
                for arc in arcs:
                    _, sign, other, other_sign = arc.split(b":")
                    if (int(name), sign == b"-") <= (int(other), other_sign == b"+"):
                        links.append(b"L\t%s\t%s\t%s\t%s\t30M\n" % (name, sign, other, other_sign))
        out.writelines(links)

    return made(folder / "dbg.gfa", write)


def copies(source, count, path, name=b"%d", paths=False):
    """Renumbered copies of a GFA1 graph whose names are numbers, one after another."""

    def write(out):
        with (gzip.open if source.suffix == ".gz" else open)(source, "rb") as lines:
            rows = [line.split(b"\t") for line in lines]
        step = 1 + max(int(row[1]) for row in rows if row[0] == b"S")
        # The file with a hole for each name, so that a copy is one formatting operation.
        template, numbers = [], []
        for row in rows:
            if row[0] in (b"S", b"L"):
                holes = (1,) if row[0] == b"S" else (1, 3)
                numbers += [int(row[hole]) for hole in holes]
                fields = (name if i in holes else f.replace(b"%", b"%%") for i, f in enumerate(row))
                template.append(b"\t".join(fields))
            elif row[0] == b"P" and paths:
                numbers += [0, *map(int, re.findall(rb"\d+", row[2]))]
                template.append(b"P\t%s_%%d\t%s\t*\n" % (row[1], re.sub(rb"\d+", name, row[2])))
        template, numbers = b"".join(template), np.array(numbers)
        out.write(b"H\tVN:Z:1.0\n")
        for copy in range(count):
            out.write(template % tuple((numbers + copy * step).tolist()))

    return made(path, write)


def write_segments(out, count):
    """Write segments 0 to `count - 1`, of four bases each."""
    for start in range(0, count, 1 << 22):
        names = np.arange(start, min(start + (1 << 22), count))
        out.writelines(format_rows([b"S\t", Field(Numbers(names)), b"\tACGT\n"], names - start))


def write_links(out, sources, targets):
    """Write links between vertices."""
    template = [b"L"]
    for end in (sources, targets):
        template += [b"\t", Field(Numbers(end >> 1)), b"\t", Field(Words(SIGNS, end & 1))]
    out.writelines(format_rows([*template, b"\t0M\n"], np.arange(len(sources))))


def nested(folder, levels):
    """Bubbles nested `levels` deep: segment i leads to i + 1, and to its partner at the far end."""

    def write(out):
        last = 2 * levels
        write_segments(out, last + 1)
        write_links(out, 2 * np.arange(last), 2 * np.arange(1, last + 1))
        write_links(out, 2 * np.arange(levels), 2 * (last - np.arange(levels)))

    return made(folder / f"nested-{levels}.gfa", write)


def nested_with_short_alleles(folder, levels):
    """Nested bubbles whose shortest, longest and best paths all pass by the bubble inside.

    Only the branch `y` is longer than the overlap, so no allele grows with the levels below it.
    """

    def write(out):
        for i in range(levels):
            rows = [f"S x{i} ACG DP:f:9", f"S y{i} ACGACG DP:f:30"]
            rows += [f"S {end}{i} ACG DP:f:9" for end in "st"]
            links = [(f"s{i}", f"{branch}{i}") for branch in "xy"]
            links += [(f"{branch}{i}", f"t{i}") for branch in "xy"]
            links += [(f"s{i - 1}", f"s{i}"), (f"t{i}", f"t{i - 1}")] if i else []
            rows += [f"L {a} + {b} + 3M" for a, b in links]
            out.write("".join(row + "\n" for row in rows).replace(" ", "\t").encode())

    return made(folder / f"nested-short-{levels}.gfa", write)


def spine(folder, length):
    """The paper's quadratic case: a spine that all links to one sink with an outside parent."""

    def write(out):
        sink, outside = length, length + 1
        write_segments(out, length + 2)
        write_links(out, 2 * np.arange(length - 1), 2 * np.arange(1, length))
        write_links(out, 2 * np.append(np.arange(length), outside), np.full(length + 1, 2 * sink))

    return made(folder / f"spine-{length}.gfa", write)


def compressed(source):
    """The file through gzip, at its default level."""
    return made(
        source.with_name(source.name + ".gz"),
        lambda out: subprocess.run(["gzip", "-c", source], stdout=out, check=True),
    )
