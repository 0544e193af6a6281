"""For the tests of readers: a plain de Bruijn graph builder, and graphs as plain Python."""

from naive import canonical
from support import reverse_complement


def read_fasta(path):
    """Return the sequences of a FASTA file by their headers."""
    records = (record.split("\n") for record in path.read_text().split(">")[1:])
    return {header: "".join(lines) for header, *lines in records}


def sequences(graph):
    return dict(zip(graph.names, graph.sequences, strict=True))


def links(graph):
    pairs = zip(graph.links.source.tolist(), graph.links.target.tolist(), strict=True)
    return {canonical(*(graph.names[v >> 1] + "+-"[v & 1] for v in pair)) for pair in pairs}


def unitigs(genomes, k, merge=True):
    """Return the unitigs (or single k-mers) for an odd k, and the arcs between their vertices."""
    kmers = {g[i : i + k] for g in genomes for i in range(len(g) - k + 1)}
    kmers |= set(map(reverse_complement, kmers))

    def after(kmer):
        return [kmer[1:] + base for base in "ACGT" if kmer[1:] + base in kmers]

    def extended(sequence):
        while merge and len(following := after(sequence[-k:])) == 1:
            if following[0] in used or len(after(reverse_complement(following[0]))) != 1:
                break
            used.update((following[0], reverse_complement(following[0])))
            sequence += following[0][-1]
        return sequence

    used, found = set(), []
    for kmer in sorted(kmers):
        if kmer not in used:
            used.update((kmer, reverse_complement(kmer)))
            found.append(extended(reverse_complement(extended(kmer))))
    strands = [strand for unitig in found for strand in (unitig, reverse_complement(unitig))]
    starting = {strand[:k]: v for v, strand in enumerate(strands)}
    return found, [(v, starting[x]) for v, s in enumerate(strands) for x in after(s[-k:])]
