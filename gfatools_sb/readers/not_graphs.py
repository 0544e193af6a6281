"""What to say of a file that no reader recognises."""

import re

BUILD = "make a graph with `gfatools-sb build`"
ALIGNMENTS = f"holds alignments, not a graph. Take the reads out with `samtools fastq` and {BUILD}."
CUTTLEFISH = "Only Cuttlefish 1 writes GFA: `cuttlefish build -f 1` on genomes"
VG = "Convert it with `vg convert -f FILE > graph.gfa`."
ABYSS = "`abyss-todot --gfa1 FILE > graph.gfa`"
BANDAGE = "Convert it with `Bandage reduce FILE graph.gfa`."
# In vg's streams, a count of messages comes before the tag that names their type.
VG_COUNT = rb"[\x80-\xff]{0,9}[\x01-\x7f]"
DOT_COMMENTS = rb"(?:\s|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+"


def _magic(number: int) -> bytes:
    """Return a pattern for the four bytes that start a file of libhandlegraph's."""
    return re.escape(number.to_bytes(4, "big").replace(b"\r", b"\n"))


# The start of a graph in a format that we do not read, the format, and the way to GFA.
OTHER_FORMATS = (
    (
        DOT_COMMENTS
        + rb'(?i:(?:strict\s++)?(?:di)?graph)\b\s*+(?:"[^"]*+"|[^\s{]*+)'
        + DOT_COMMENTS
        + rb"\{",
        "a Graphviz file",
        f"If ABySS wrote it, use {ABYSS}, or run abyss-pe with graph=gfa1. "
        "Otherwise have its program write GFA.",
    ),
    (rb"GBZ [\x01-\x1f]\0\0\0", "a GBZ file", VG),
    (VG_COUNT + rb"\x02VG", "a vg graph (Protobuf)", VG),
    (_magic(3080648541) + b"|" + VG_COUNT + rb"\x0bPackedGraph", "a vg graph (PackedGraph)", VG),
    (_magic(676155192) + b"|" + VG_COUNT + rb"\x09HashGraph", "a vg graph (HashGraph)", VG),
    (_magic(4143290017) + b"|" + VG_COUNT + rb"\x02XG", "a vg graph (XG)", VG),
    (
        rb'\s*+\{\s*+"(?:node|edge)":\s*+\[\s*+\{\s*+"(?:id|sequence|from)"',
        "a vg graph (JSON)",
        "Convert it with `vg view -J -g FILE > graph.gfa`.",
    ),
    (_magic(1988148666), "an odgi graph", "Convert it with `odgi view -g -i FILE > graph.gfa`."),
    (rb"\s*+(?:HT\t\w\w:\w:|VT\t\S++\t[A-Za-z*])", "SGA's ASQG", BANDAGE),
    (rb"\s*+>[^\n]* len=\d++ (?:\S++ )?path=\[", "Trinity's FASTA", BANDAGE),
    (rb"(?:\d++\t[ACGT]++(?:\n|\Z))++\d*+\t?\Z", "Cuttlefish's .cf_seg", f"{CUTTLEFISH}."),
    (rb"Reference:\d++_Sequence:", "Cuttlefish's .cf_seq", f"{CUTTLEFISH}."),
    (rb'\s*+\{\s*+"(?:basic|parameters) info":', "Cuttlefish's JSON summary", f"{CUTTLEFISH}."),
)
# The start of any other file, and what such a file is. The first that matches stands.
KINDS = (
    (
        rb"(?s:.{257})ustar|PK\x03\x04|7z\xbc\xaf|Rar!\x1a",
        "is an archive. Unpack it, and name the graph file or the assembler's folder.",
    ),
    (rb"BAM\x01|CRAM[\x01-\x04]|@(?:HD|SQ|RG|PG|CO)\t", ALIGNMENTS),
    (rb"[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t(?:\*|(?:\d+[MIDNSHP=X])+)\t", ALIGNMENTS),
    (
        rb"\s*+@.*+\n(?:.*+\n|(?:[A-Za-z. \t]*+\n)++)\+",
        f"holds reads, not a graph. Assemble them, or {BUILD}.",
    ),
    (
        rb"\s*>(?:NODE|EDGE)_\S*[:']",
        "starts like FASTG, but its first header does not end in a semicolon; is it cut short?",
    ),
    (
        rb"\s*>k\d+_\d+ flag=",
        "holds MEGAHIT's contigs, not a graph. Make one with "
        "`megahit_toolkit contig2fastg K intermediate_contigs/kK.contigs.fa`.",
    ),
    (
        rb"\s*>\d+\n",
        "holds sequences, not a graph. If they are Cuttlefish's unitigs, which have no links: "
        f"{BUILD}, with -d 1 and their k. {CUTTLEFISH}.",
    ),
    (
        rb"\s*>\d+ LN:i:\d+\s",
        "holds sequences, not a graph. If they are GGCAT's unitigs, run it with -e for links.",
    ),
    (
        rb"\s*>",
        "holds sequences, not a graph. For SPAdes, use assembly_graph_with_scaffolds.gfa; "
        f"for Velvet, LastGraph; or {BUILD}.",
    ),
    (rb"[\d\t]+\nROADMAP", "is Velvet's Roadmaps, not a graph. Run velvetg, and use LastGraph."),
    (rb"version https://git-lfs", "is a Git LFS pointer, not the file. Run `git lfs pull`."),
    (rb"(?i:\s*<(?:!doctype html|html))", "is a web page, not a graph. Download the raw file."),
    (rb"#chrom\tstart\tend\t", "is a report, not a graph. Name the graph that it was made from."),
    (
        rb"[^\0]{0,8000}\0",
        "holds binary data, not a graph that we read. Have its program write GFA.",
    ),
)
UNKNOWN = "is in no graph format that we know: GFA, FASTG, Velvet's LastGraph or unitig FASTA."


def other_format(head: bytes) -> str | None:
    """Return what to say after the file's name, if it is another program's kind of graph."""
    for start, name, advice in OTHER_FORMATS:
        if re.match(start, head):
            return f"is {name}, which we do not read. {advice}"
    return None


def diagnosis(head: bytes) -> str:
    """Return the rest of a sentence that starts with the file's name."""
    return next((text for start, text in KINDS if re.match(start, head)), UNKNOWN)
