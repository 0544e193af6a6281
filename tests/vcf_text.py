"""For the tests of variants: VCF as dictionaries, and random pangenomes."""

import random

from naive_gfa import tabbed
from support import random_bases, reverse_complement


def records(text):
    """Return each record as a dictionary of its columns, INFO keys and samples."""
    lines = (text if isinstance(text, str) else text.decode()).splitlines()
    head, *rows = [line.split("\t") for line in lines if not line.startswith("##")]
    rows = [dict(zip(head, row, strict=True)) for row in rows]
    return [row | dict(pair.split("=") for pair in row["INFO"].split(";")) for row in rows]


def random_pangenome(seed, shortest=1):
    """Return GFA of nested bubbles with paths, and their sequences. Odd seeds have overlaps."""
    rng, segments, links = random.Random(seed), {}, set()
    overlap = rng.randint(1, 6) * (seed % 2)

    def segment(start, end, middle):
        name, bases = str(len(segments) + 1), start + middle + end
        sign = rng.choice("+-")
        segments[name] = bases if sign == "+" else reverse_complement(bases)
        return name + sign, bases

    def chain(start, end, level):
        """Return a list of segments and of lists of branches, from one junction to another."""
        parts = []
        for _ in range(
            rng.randint(1, 3) if level == 0 or (level < 3 and rng.random() < 0.4) else 0
        ):
            left = random_bases(rng, overlap)
            skips = rng.random() < 0.4
            right = left if skips else random_bases(rng, overlap)
            parts.append(
                segment(start, left, "".join(rng.choices("AC", k=rng.randint(shortest, 4))))
            )
            branches = [chain(left, right, level + 1) for _ in range(rng.randint(2 - skips, 3))]
            parts.append(branches + [[]] * skips)
            start = right
        return [
            *parts,
            segment(start, end, "".join(rng.choices("ACT", k=rng.randint(shortest, 5)))),
        ]

    def walk(parts):
        return [s for p in parts for s in (walk(rng.choice(p)) if isinstance(p, list) else [p])]

    whole, lines, spelled = chain(random_bases(rng, overlap), random_bases(rng, overlap), 0), [], {}
    for name in ["ref", *(f"S{n // 2}#{n % 2 + 1}#c" for n in range(4))]:
        steps = walk(whole)
        spelled[name] = steps[0][1] + "".join(bases[overlap:] for _, bases in steps[1:])
        steps = [step for step, _ in steps]
        links |= set(zip(steps, steps[1:], strict=False))  # noqa: RUF007
        if name != "ref" and rng.random() < 0.5:
            steps = [step[:-1] + "+-"[step[-1] == "+"] for step in reversed(steps)]
        lines.append(f"P {name} {','.join(steps)} *")
    lines += [f"S {name} {bases or '* LN:i:0'}" for name, bases in segments.items()]
    lines += [f"L {v[:-1]} {v[-1]} {w[:-1]} {w[-1]} {overlap}M" for v, w in sorted(links)]
    return tabbed("|".join(lines)), spelled
