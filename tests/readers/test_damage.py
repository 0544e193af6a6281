"""Cut and corrupted files of every format end in a result or in our own error.

DAMAGE_ROUNDS sets the damaged copies of each file, and DAMAGE_SEED the first seed.
"""

import bz2
import gzip
import io
import lzma
import os
import random
import re
import warnings
from contextlib import suppress
from functools import partial

import pytest
from support import FIXTURES

import gfatools_sb as sb
from gfatools_sb.readers import source

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", 25))
FIRST_SEED = int(os.environ.get("DAMAGE_SEED", 0))

NUMBERS = [0, 1, -1, 30, 2**30, 2**31 - 1, 2**31, 2**32, 9 * 10**9, 2**63 - 1, 2**64, 10**400]
WORDS = [
    *(str(number).encode() for number in NUMBERS),
    *(bytes([byte]) for byte in b"\0\t\n\r +-*$:;,'<>#_[\xff"),
    *(b"", b"nan", b"1e99", b"2147483647M", b"9I9D", b"\xef\xbb\xbf", b"\xc2\xa0", b"x" * 10_001),
    *(b"\nS\t", b"\nL\t", b"\nE\t", b"\nP\t", b"\nNODE\t", b"\nARC\t", b"\tLN:i:", b" L:+:"),
]
TOKEN = re.compile(rb"\d+|[A-Za-z]+|.", re.DOTALL)


def fixture(name):
    return (FIXTURES / name).read_bytes()


def with_walks():
    """The SPAdes graph with the records and tags that no assembler here writes."""
    lines = []
    for number, line in enumerate(fixture("spades.gfa").splitlines()):
        fields = line.split(b"\t")
        if fields[0] == b"S":
            line += b"\tSN:Z:chr\tSO:i:%d\tSR:i:%d" % (1000 * number, number % 3 == 0)
        elif fields[0] == b"P":
            steps = re.sub(rb"(\d+)-,?", rb"<\1", re.sub(rb"(\d+)\+,?", rb">\1", fields[2]))
            line = b"W\tsample\t%d\tchr\t0\t*\t%s" % (number, steps)
        lines.append(line)
    return b"\n".join([*lines, b"J\t11\t+\t16\t-\t10", b"C\t11\t+\t16\t+\t0\t*\n"])


def with_groups():
    text = fixture("abyss.gfa2")
    pairs = re.findall(rb"\nE\t\S+\t(\S+)\t(\S+)", text)[:12]
    groups = b"".join(b"O\to%d\t%s %s\n" % (n, *pair) for n, pair in enumerate(pairs))
    return text + groups + b"O\tall\to0+ o1-\nU\tu\t1 2\nG\tg\t1+\t2-\t10\t*\n"


def with_reads():
    reads = b"SEQ\t1\n1\t0\t0\t330\t0\n-2\t0\t330\t634\t0\nNR\t-3\t2\n5\t0\t0\n6\t1\t0\n"
    return fixture("velvet.LastGraph") + reads


NAMES = "spades.gfa spades-raw.gfa abyss.gfa abyss.gfa2 spades.fastg megahit.fastg bcalm.unitigs.fa"
ORIGINALS = {name: fixture(name) for name in NAMES.split()} | {
    "walks.gfa": with_walks(),
    "groups.gfa2": with_groups(),
    "velvet.LastGraph": with_reads(),
}
PACKINGS = [
    lambda data: gzip.compress(data, 1, mtime=0),
    lambda data: bz2.compress(data, 1),
    lambda data: lzma.compress(data, preset=0),
    lambda data: data.decode("latin-1").encode("utf-16"),
]


def harmed(data, rng):
    """Do one harm. Most go to tokens, or nearly all would land in sequences."""
    tokens = TOKEN.findall(data) or [b""]
    lines = data.splitlines(keepends=True) or [b""]
    at, token, line = (rng.randrange(max(len(x), 1)) for x in (data, tokens, lines))
    match rng.randrange(9):
        case 0:
            return data[:at]
        case 1:
            return b"".join(tokens[:token])
        case 2:
            return data[:at] + rng.randbytes(rng.randint(1, 4)) + data[at + rng.randint(0, 40) :]
        case 3:
            return b"".join(lines[:line] + lines[line + rng.randint(1, 3) :])
        case 4:
            lines.insert(line, rng.choice(lines))
            return b"".join(lines)
        case 5 | 6:  # a number for a number or a sign for a sign, which mostly still parses
            kind = rng.choice([bytes.isdigit, b"+-".__contains__])
            alike = [i for i, text in enumerate(tokens) if kind(text)] or [0]
            others = WORDS[: len(NUMBERS)] if rng.random() < 0.3 else [tokens[i] for i in alike]
            tokens[rng.choice(alike)] = rng.choice(others)
        case _:
            tokens[token : token + rng.randint(0, 1)] = [rng.choice(WORDS)]
    return b"".join(tokens)


def damaged(data, rng):
    pack = rng.choice(PACKINGS) if rng.random() < 0.25 else bytes
    if pack is not bytes and rng.random() < 0.5:
        return harmed(pack(data), rng)
    for _ in range(rng.choice([1, 1, 2, 5])):
        data = harmed(data, rng)
    return pack(data)


def use(data, rng):
    """Do what the commands do. Return how many detections ended in written results."""
    graph, n_results = sb.read(io.BytesIO(data)), 0
    for options in ({}, {"view": "junction"}, {"ref": "*"}, {"consensus": io.BytesIO()}):
        options["algorithm"] = rng.choice(["linear", "onodera"])
        options |= {"weak": rng.random() < 0.3, "ignore_tips": rng.choice([0, 64, 10**6])}
        with suppress(sb.Error):
            bubbles = sb.find_superbubbles(graph, **options)
            sb.write(bubbles, io.BytesIO(), format="bed")
            sb.write(bubbles, io.BytesIO(), format="gfa", colour=rng.choice([None, "type"]))
            n_results += 1
            with suppress(sb.Error):
                sb.write(bubbles, io.BytesIO(), format="vcf", atomize=rng.random() < 0.5)
            edited = rng.choice([sb.pop, partial(sb.extract, context=1)])(bubbles)
            for result in (edited, sb.pop(sb.find_superbubbles(edited))):
                sb.write(result, io.BytesIO())
    for format in ("gfa1", "gfa2"):
        with suppress(sb.Error), warnings.catch_warnings(action="ignore", category=sb.InputWarning):
            sb.write(graph, io.BytesIO(), format=format)
    assert len(graph.sequences) == graph.n_segments
    return n_results


@pytest.mark.parametrize("name", ORIGINALS)
def test_damaged_file_ends_in_a_result_or_our_error(name, monkeypatch):
    assert use(ORIGINALS[name], random.Random(0)) >= 2
    outcomes = set()
    for seed in range(FIRST_SEED, FIRST_SEED + ROUNDS):
        rng = random.Random(f"{name} {seed}")
        # Small chunks put block ends, long lines and threads into small files.
        monkeypatch.setattr(source, "CHUNK_BYTES", rng.choice([256, 4096, 1 << 20, 1 << 20]))
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # NumPy tells of overflow so
            warnings.simplefilter("ignore", sb.InputWarning)
            try:
                outcomes.add("result" if use(damaged(ORIGINALS[name], rng), rng) else "error")
            except sb.Error:
                outcomes.add("error")
            except Exception as error:
                error.add_note(f"to repeat: DAMAGE_SEED={seed} DAMAGE_ROUNDS=1")
                raise
    assert outcomes == {"result", "error"} or ROUNDS < 20
