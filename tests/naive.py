"""Slow, plain versions of the definitions, as the judge of the kernels; and graphs to try them on.

A vertex here is a string such as `"7+"`, and a directed graph a list of `(source, target, label)`.
"""

import io
import random
from collections import defaultdict
from dataclasses import dataclass

import gfatools_sb as sb


def flip(vertex):
    return vertex[:-1] + {"+": "-", "-": "+"}[vertex[-1]]


@dataclass
class Sketch:
    """A small bidirected graph: the length of each segment, and the overlap of each link."""

    lengths: dict
    links: dict

    def arcs(self):
        both = self.links | {(flip(w), flip(v)): o for (v, w), o in self.links.items()}
        return [(v, w, overlap) for (v, w), overlap in both.items()]

    def vertices(self):
        return [name + sign for name in self.lengths for sign in "+-"]

    def lines(self):
        segments = [f"S\t{name}\t*\tLN:i:{length}\n" for name, length in self.lengths.items()]
        return segments + [
            f"L\t{v[:-1]}\t{v[-1]}\t{w[:-1]}\t{w[-1]}\t{overlap}M\n"
            for (v, w), overlap in self.links.items()
        ]

    def graph(self):
        return sb.read(io.StringIO("".join(self.lines())))

    def without(self, names):
        links = {k: o for k, o in self.links.items() if not {k[0][:-1], k[1][:-1]} & names}
        return Sketch(self.lengths, links)


def random_sketch(seed, same_overlap=False):
    """Grow nested bubbles, then spoil some: cycles, self-loops, hairpins, tips, rings."""
    rng = random.Random(seed)
    count = 0

    def new():
        nonlocal count
        count += 1
        return f"{count}{rng.choice('+-')}"

    first, last = new(), new()
    arcs = [(first, last)]
    for _ in range(rng.randint(1, 6)):
        v, w = arc = rng.choice(arcs)
        if rng.random() < 0.35:  # a bubble with an entrance and an exit of its own
            arcs.remove(arc)
            s, middle, t = new(), new(), new()
            other = rng.choice([None, new])
            arcs += [(v, s), (s, middle), (middle, t), (t, w)]
            arcs += [(s, middle := other()), (middle, t)] if other else [(s, t)]
        else:
            middle = new()
            arcs += [(v, middle), (middle, w)]
            if rng.random() < 0.3:
                arcs.remove(arc)
    if rng.random() < 0.15:
        arcs = rng.sample(arcs, len(arcs) // 2)
    ending = rng.random()
    if ending < 0.3:
        arcs.append((last, first))
    elif ending < 0.45:
        middle = new()
        arcs += [(last, middle), (middle, first)]
    elif ending < 0.6:
        turn = rng.choice([last, last, rng.choice(arcs)[1]])
        arcs += [(last, flip(last)), (turn, flip(turn))]
        if rng.random() < 0.7:
            middle = new()
            arcs += [(turn, middle), (middle, flip(turn))]
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 5])):
        v, w = (f"{rng.randint(1, count)}{rng.choice('+-')}" for _ in range(2))
        arcs.append(rng.choice([(v, w), (v, w), (v, v), (v, flip(v))]))
    for _ in range(rng.choice([0, 0, 1, 3])):
        arcs.append((f"{rng.randint(1, count)}{rng.choice('+-')}", new()))

    names = [str(number) for number in range(1, count + 1)]
    rng.shuffle(names)
    links = {min(arc, (flip(arc[1]), flip(arc[0]))): rng.randint(0, 3) for arc in arcs}
    if same_overlap:
        links = dict.fromkeys(links, seed % 4)
    return Sketch({name: rng.randint(4, 12) for name in names}, links)


def reachable(start, neighbours, barrier):
    """The vertices reachable from `start` without passing through `barrier`."""
    found, waiting = {start}, [start]
    while waiting:
        vertex = waiting.pop()
        if vertex != barrier:
            new = set(neighbours[vertex]) - found
            found |= new
            waiting += new
    return found


def is_acyclic(vertices, arcs):
    while vertices:
        sources = vertices - {w for v, w, _ in arcs if v in vertices}
        if not sources:
            return False
        vertices = vertices - sources
    return True


def superbubbles(arcs, weak=False):
    """Definition 1 of the paper: `{(entrance, exit): vertices}`, without the single arcs."""
    children, parents = defaultdict(list), defaultdict(list)
    for v, w, _ in arcs:
        children[v].append(w)
        parents[w].append(v)

    def enclosed(s, t):
        vertices = reachable(s, children, t)
        if s == t or t not in vertices or vertices != reachable(t, parents, s):
            return None
        induced = [arc for arc in arcs if not (weak and arc[:2] == (t, s))]
        return vertices if is_acyclic(vertices, induced) else None

    found = {}
    for s in [vertex for vertex in children if len(children[vertex]) > 1]:
        pairs = {t: vertices for t in list(parents) if (vertices := enclosed(s, t))}
        found |= {(s, t): u for t, u in pairs.items() if not any(x in pairs for x in u - {t})}
    return found


def walks(arcs, s, t):
    """Every path from `s` to `t`, as a list of arcs."""
    if s == t:
        return [[]]
    return [[arc, *rest] for arc in arcs if arc[0] == s for rest in walks(arcs, arc[1], t)]


def junction_arcs(sketch):
    """The paper's graph: each oriented segment is an arc between the junctions at its ends."""
    group = {(v, end): frozenset([(v, end)]) for v in sketch.vertices() for end in ("in", "out")}
    for v, w, _ in sketch.arcs():
        joined = group[v, "out"] | group[w, "in"]
        group |= dict.fromkeys(joined, joined)
    return [(group[v, "in"], group[v, "out"], v) for v in sketch.vertices()]


def tips(arcs, length_of, longest):
    """The vertices of the forward tips, by the rule that `graph/tips.py` states."""
    vertices = {v for arc in arcs for v in arc[:2]}
    children = {v: [(w, o) for u, w, o in arcs if u == v] for v in vertices}
    parents = {v: [u for u, w, _ in arcs if w == v] for v in vertices}

    def height(v, above=()):
        if v in above or any(len(parents[w]) > 1 for w, _ in children[v]):
            return float("inf")
        return length_of(v) + max([0, *(height(w, (*above, v)) - o for w, o in children[v])])

    def rank(v):
        return (len(parents[v]), height(v)) if height(v) <= longest else (float("inf"), 0)

    def is_tip(v):
        return (
            height(v) <= longest
            and bool(parents[v])
            and all(is_tip(p) or any(rank(w) > rank(v) for w, _ in children[p]) for p in parents[v])
        )

    return set(filter(is_tip, vertices))


def ends(bubble):
    """A bubble's entrance and exit, the same for its mirror image."""
    return canonical(bubble.entrance, bubble.exit)


def canonical(s, t):
    return min((s, t), (flip(t), flip(s)))
