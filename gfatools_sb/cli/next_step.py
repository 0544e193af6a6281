"""The last row of a summary: one command that fits what was just found or written."""

import argparse
import os
import shlex
from itertools import count

import gfatools_sb as sb
from gfatools_sb.progress import Row
from gfatools_sb.writers.output import DESCRIPTORS, uncompressed_name

# Bandage is slow to lay out more.
BANDAGE_MAX_SEGMENTS = 20_000


def after_finding(bubbles: sb.Bubbles, args: argparse.Namespace) -> list[Row]:
    """Suggest what follows a run that wrote the bubbles of GRAPH."""
    format = args.format
    graph, on_reference = bubbles.graph, _options(args, "ref", "ref_fasta")
    same_graph = [_input(args.graph), *_options(args, "overlap", "depths")]
    if not len(bubbles.forest):
        if args.tangles or args.view != "segment" or not graph.n_links:
            return []
        return _suggest("look for loops and inversions", "find", *same_graph, "--tangles")
    if format == "vcf":
        return after_vcf(args.output)
    if format == "gfa" and (in_bandage := _draw(graph, args.output, args)):
        return in_bandage

    same_bubbles = [*same_graph, *_options(args, "sequences", "weak", "tangles", "ignore_tips")]
    same_bubbles += [*on_reference, *_options(args, "absolute", "gff", "region", "near", "context")]
    if format != "html":
        page = _new_file(args.graph, ".html")
        return _suggest("browse the bubbles", "find", *same_bubbles, "-o", page)
    if not _has_sequences(graph):
        return []
    consensus = [] if on_reference else ["--consensus", _new_file(args.graph, ".consensus.fa")]
    variants = _new_file(args.graph, ".vcf")
    return _suggest("write the variants", "find", *same_bubbles, *consensus, "-o", variants)


def clean_first(args: argparse.Namespace) -> list[Row]:
    """Suggest `clean` for GRAPH, which is full of errors."""
    return _clean(args.graph, *_options(args, "overlap", "depths", "sequences"))


def after_building(args: argparse.Namespace) -> list[Row]:
    """Suggest what follows a graph made from reads."""
    return _clean(args.output) if _is_file(args.output) and args.format.startswith("gfa") else []


def after_editing(graph: sb.Graph, args: argparse.Namespace) -> list[Row]:
    """Suggest a look at a graph that was written to `-o`."""
    return _draw(graph, args.output, args) or after_writing(args)


def after_writing(args: argparse.Namespace) -> list[Row]:
    """Suggest a look at the bubbles of a graph that was just written."""
    if not _is_file(output := args.output) or not args.format.startswith("gfa"):
        return []
    return _suggest("browse the bubbles", "find", _input(output), "-o", _new_file(output, ".html"))


def after_aligning(graph: sb.Graph, args: argparse.Namespace) -> list[Row]:
    """Suggest a look at where the sequences lie."""
    if args.format.startswith("gfa"):
        return _draw(graph, args.output, args)
    if args.format != "gaf" or not _is_file(args.output) or not os.path.getsize(args.output):
        return []
    same_graph = [_input(args.graph), *_options(args, "overlap", "sequences")]
    return _suggest("list the bubbles on them", "find", *same_graph, "--near", _input(args.output))


def after_vcf(output: str) -> list[Row]:
    """Suggest what follows a VCF."""
    if not _is_file(output):
        return []
    words = ["bcftools", "view", "-H", "-f", "PASS", _input(output)]
    return [("next", f"list the variants that pass: {shlex.join(words)}")]


def _clean(graph: str, *options: str) -> list[Row]:
    cleaned = _new_file(graph, ".clean.gfa")
    return _suggest("remove sequencing errors", "clean", _input(graph), *options, "-o", cleaned)


def _draw(graph: sb.Graph, output: str, args: argparse.Namespace) -> list[Row]:
    """Bandage reads only GFA1, and only from a file that is not compressed."""
    is_gfa = args.format.startswith("gfa") and output.endswith(".gfa") and _is_file(output)
    is_gfa1 = is_gfa and not _starts_as_gfa2(output)
    if not is_gfa1 or not 0 < graph.n_segments <= BANDAGE_MAX_SEGMENTS:
        return []
    words = ["Bandage", "image", _input(output), _new_file(output, ".png")]
    words += ["--colour", "custom"] if getattr(args, "colour", None) else []
    return [("next", f"draw the graph: {shlex.join(words)}")]


def _has_sequences(graph: sb.Graph) -> bool:
    try:
        return bool(graph.bases.has_sequence.all())
    except sb.InputError:
        return False


def _starts_as_gfa2(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return b"VN:Z:2" in file.read(1 << 12)
    except OSError:
        return False


def _suggest(purpose: str, *words: str) -> list[Row]:
    return [("next", f"{purpose}: gfatools-sb {shlex.join(words)}")]


def _options(args: argparse.Namespace, *names: str) -> list[str]:
    """Spell again those of the named options that were given."""
    words = []
    for name in names:
        flag, given = "--" + name.replace("_", "-"), getattr(args, name, None)
        if given is True:
            words.append(flag)
        elif given or (name == "overlap" and given == 0):
            words += [f"{flag}={value}" for value in (given if type(given) is list else [given])]
    return words


def _is_file(path: str) -> bool:
    return path != "-" and not path.startswith(DESCRIPTORS) and os.path.isfile(path)


def _input(path: str) -> str:
    """Spell a path so that it is no flag. A pipe cannot be read again, so a word stands for it."""
    if not (_is_file(path) or os.path.isdir(path)):
        return "GRAPH"
    return f"./{path}" if path.startswith("-") else path


def _new_file(source: str, suffix: str) -> str:
    """Name a file after `source`, in the current folder, that would replace nothing."""
    name = os.path.basename(os.path.normpath(_input(source)))
    stem = os.path.splitext(name[: len(uncompressed_name(name))])[0].lstrip("-.") or "graph"
    names = (f"{stem}{'' if number == 1 else f'-{number}'}{suffix}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
