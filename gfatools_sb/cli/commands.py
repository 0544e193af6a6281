"""The commands by task, and what their help says.

Each is a module here with `add_arguments(parser)` and `run(args)`, imported only when chosen.
"""

from typing import NamedTuple


class Command(NamedTuple):
    """A line for the list of commands, and the arguments of one typical run."""

    purpose: str
    example: str


TASKS = {
    "start from reads": {
        "call": Command(
            "call variants from reads, as VCF",
            "reads_1.fq.gz reads_2.fq.gz --ref-fasta reference.fa -o variants.vcf",
        ),
        "build": Command(
            "make the unipath graph of reads", "reads_1.fq.gz reads_2.fq.gz -k 31 -o graph.gfa"
        ),
    },
    "find bubbles": {
        "find": Command(
            "write the bubbles as a report, an HTML page, VCF or FASTA",
            "graph.gfa -o bubbles.html",
        ),
        "annotate": Command(
            "write the graph as GFA with its bubbles tagged",
            "graph.gfa --colour type -o annotated.gfa --bed bubbles.bed",
        ),
        "draw": Command("draw the graph and its bubbles, as SVG or PNG", "graph.gfa -o graph.png"),
        "strains": Command(
            "tell how many strains are mixed, their shares and their sequences", "graph.gfa"
        ),
        "stats": Command(
            "count motifs and bubbles, as the superbubble paper does", "graph.gfa --view junction"
        ),
    },
    "find sequences": {
        "align": Command(
            "put genes, genomes or reads on the graph", "graph.gfa reference.fa -o reference.gaf"
        ),
    },
    "edit a graph": {
        "clean": Command(
            "remove sequencing errors, and keep real variants",
            "graph.gfa -o clean.gfa --removed removed.tsv",
        ),
        "pop": Command(
            "collapse bubbles to their best-covered path", "graph.gfa --max-len 100 -o smooth.gfa"
        ),
        "extract": Command(
            "write the subgraph of some bubbles or chains", "graph.gfa sb3 --context 2 -o part.gfa"
        ),
    },
    "convert and check": {
        "convert": Command(
            "write any readable graph as GFA1, GFA2 or FASTA", "graph.fastg -o converted.gfa"
        ),
        "validate": Command("check a GFA file against the specification", "graph.gfa"),
        "plugins": Command("list the installed readers, annotators, writers and commands", ""),
    },
}
COMMANDS = {name: command for group in TASKS.values() for name, command in group.items()}


def overview(installed: dict[str, str]) -> str:
    """Return the end of the main help: the commands by task, and then those of plugins."""
    lines = []
    for task, group in TASKS.items():
        lines += [f"{task}:", *(f"  {name:<10}{own.purpose}" for name, own in group.items()), ""]
    if installed:
        lines += ["from plugins:", *(f"  {name:<9} {text}" for name, text in installed.items()), ""]
    return "\n".join([*lines, "gfatools-sb COMMAND --help gives its options and an example."])


def example(name: str) -> str:
    """Return the end of a command's help."""
    if name not in COMMANDS:
        return ""
    return f"example:\n  gfatools-sb {name} {COMMANDS[name].example}".rstrip()
