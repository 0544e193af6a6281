"""Score `strains` on simulated mixtures, and on real strains mixed, after `build` and `clean`.

python tests/bench/mixtures.py FOLDER [SPECIES...]
"""

import warnings

import numpy as np
import samples
import strains as real
from measure import arguments

import gfatools_sb as sb

K, LENGTH = 31, 300_000
# The depth of each strain in each sample.
MIXTURES = {
    "pure": [(60,)],
    "48+12": [(48, 12)],
    "38+22": [(38, 22)],
    "30+30": [(30, 30)],
    "3 in 3": [(36, 18, 6), (9, 36, 15), (18, 6, 36)],
    "4 in 4": [(30, 15, 9, 6), (6, 30, 15, 9), (12, 6, 30, 12), (9, 12, 6, 33)],
}


def kmers(sequences):
    strands = [(x, real.reverse_complement(x)) for x in sequences]
    return {
        min(a[at : at + K], b[len(a) - at - K : len(a) - at])
        for a, b in strands
        for at in range(len(a) - K + 1)
    }


def score(stem, genomes, depths):
    reads = {}
    for number, own in enumerate(depths):
        reads[f"s{number}"] = files = [folder / f"{stem}-{number}_{mate}.fq" for mate in (1, 2)]
        if not files[1].exists():
            samples.simulate(zip(genomes, own, strict=True), files, first_seed=10 * number + 1)
    graph = sb.clean(sb.build([x for files in reads.values() for x in files], k=K, d=2))
    with warnings.catch_warnings(record=True) as warned:
        found = sb.strains(graph, reads)
    told = [
        f"{stem:26}",
        *(text[:50] for _, text in found.remarks[:3]),
        *(str(x.message) for x in warned),
    ]
    if len(found) == len(genomes) > 1:
        true = (np.array(depths) / np.sum(depths, axis=1, keepdims=True)).T
        matches = [np.abs(true - shares).sum(axis=1).argmin() for shares in found.shares]
        told.append(f"shares within {np.abs(true[matches] - found.shares).max():.3f}")
        sets = [kmers([genome]) for genome in genomes]
        telling = set.union(*sets) - set.intersection(*sets)
        if len(set(depths[0])) == 1:
            told.append(wrong_joins(found.graph, sets))
        else:
            scores = []
            for name, match in zip(found.names, matches, strict=True):
                paths = (x for path, x in found.graph.paths.items() if path.startswith(f"{name}#"))
                ours, own = kmers(map(graph.spell, paths)) & telling, sets[match] & telling
                scores.append((len(ours & own) / max(len(ours), 1), len(ours & own) / len(own)))
            told.append("own {:.3f}, there {:.3f}".format(*np.min(scores, axis=0)))
    print(*told, sep=" | ", flush=True)


def wrong_joins(graph, sets):
    """Count the places in a piece where one strain's own segment follows the other's."""
    owners = np.sign(
        [len(x & sets[0]) - len(x & sets[1]) for x in (kmers([s]) for s in graph.sequences)]
    )
    joins = np.concatenate([np.diff((x := owners[v >> 1])[x != 0]) for v in graph.paths.values()])
    return f"{np.count_nonzero(joins)} of {len(joins)} joins wrong"


folder, *chosen = arguments(__doc__, 9)
for species in chosen or (*samples.HELD_OUT, "real"):
    if species == "real":
        for name in real.SPECIES:
            score(f"real-{name}-48+12", real.pieces(name), MIXTURES["48+12"])
        continue
    first = samples.chromosome(samples.GENOMES[species])[300_000:][:LENGTH]
    second, third = (samples.planted(first, f"{species} {n}")[0] for n in (2, 3))
    genomes = [first, second, third, samples.planted(third, f"{species} 4")[0]]
    for label, depths in MIXTURES.items():
        score(f"{species}-{label.replace(' ', '-')}", genomes[: len(depths[0])], depths)
