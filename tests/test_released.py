"""Each argument, member and flag of a release is still there, and is given as it was."""

import inspect
import re
from operator import attrgetter

import pytest
from support import DIAMOND_GFA, bubbles_in, run

import gfatools_sb as sb

CALLS = """
read(graph, *, overlap=None, threads=None)
find_superbubbles(graph, *, algorithm="linear", view="segment", weak=False, tangles=False, \
ignore_tips=0, ref=(), ref_fasta=None, consensus=None, absolute=False, annotators=(), threads=None)
write(bubbles, target, *, format=None, threads=None, **options)
extract(bubbles, context=0)
pop(bubbles, merge=True)
clean(graph, *, collapse=False, min_depth=None, max_tip=None, ref=(), depths=None, threads=None)
stats(bubbles)
build(reads, k=27, d=3, *, forward_only=False, memory=None, tmp_dir=None, threads=None)
to_gfapy(graph, *, colour=None)
annotate_gfapy(gfa, *, colour=None, **options)
Graph.from_links(segments, links, depths=None, paths=None)
Bubble.alleles(self, max_alleles=100, flank=None)
"""
EVERY = "-h --help -o --output -q --quiet -t --threads --strict"
READ = "--depths --overlap"
DETECT = f"{READ} --absolute --algorithm --annotator --ignore-tips --ref --ref-fasta --tangles "
DETECT += "--view --weak"
FILTER = "--cause --max-len --max-size --min-len --min-size --top-level --type"
FLAGS = {
    "find": f"{DETECT} {FILTER} --atomize --color --colour --consensus --flank --format "
    "--max-alleles --reads --sample --sequences",
    "annotate": f"{DETECT} --bed --color --colour",
    "stats": f"{DETECT} --json",
    "extract": f"{DETECT} {FILTER} --color --colour --context --region --segment --sequences --to",
    "pop": f"{DETECT} {FILTER} --all --no-merge --removed --sequences --to",
    "clean": f"{READ} --collapse --max-tip --min-depth --ref --removed --sequences --to",
    "build": "-d -k --forward-only --memory --tmp-dir",
    "call": "-d -k --consensus --graph --memory --min-af --reads --ref-fasta --sample --tmp-dir",
    "convert": f"{READ} --to",
    "validate": "",
    "plugins": "",
}


@pytest.mark.parametrize("call", CALLS.strip().splitlines(), ids=lambda x: x.partition("(")[0])
def test_a_function_takes_the_arguments_that_it_did(call):
    name, _, arguments = call[:-1].partition("(")
    then = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    now = inspect.signature(attrgetter(name)(sb)).parameters
    for place, (key, old) in enumerate(then.items()):
        assert now[key].default == old.default or old.default is old.empty, key
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (list(now).index(key), now[key].kind) == (place, old.kind), key
    assert not [key for key, new in now.items() if key not in then and new.default is new.empty]


def test_the_members_are_there():
    bubbles = bubbles_in(DIAMOND_GFA)
    for owner, members in [
        (sb, "Bubble Bubbles Error Graph InputError InputWarning __version__"),
        (bubbles.graph, "n_segments n_links names sequences lengths depths index links paths"),
        (bubbles.graph, "successors predecessors spell to_networkx"),
        (bubbles, "columns graph to_pandas visited"),
        (bubbles[0], "segments alleles"),
    ]:
        assert [name for name in members.split() if not hasattr(owner, name)] == []


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_the_flags_that_it_did(command):
    listed = re.findall(r"--?[a-z][\w-]*", run(command, "--help").stdout.decode())
    assert set(f"{EVERY} {FLAGS[command]}".split()) - set(listed) == set()
