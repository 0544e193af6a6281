"""Depths and the counts of links, from reads and from GAF."""

import io
import random
import re

import numpy as np
import pytest
from support import gfa, random_bases, read_text, reverse_complement, run

import gfatools_sb as sb
from gfatools_sb.api.depths import with_depths

BLUNT = gfa("a+ b+", a="ACGT", b="GG").replace("0M", "0M\tRC:i:99\tXX:Z:y")


def gaf(*rows):
    """Each row is a name, a path, its length, the start and the end on it, and tags."""
    lines = []
    for number, row in enumerate(rows):
        name, path, length, start, end, *tags = row.split()
        query = [name, 999, 20 * number, 20 * number + int(end) - int(start), "+"]
        lines.append("\t".join(map(str, [*query, path, length, start, end, 1, 1, 60, *tags])))
    return "\n".join(lines)


def depths_of(text, *rows):
    graph = with_depths(read_text(text), io.StringIO(gaf(*rows)))
    return dict(zip(graph.names, (graph.depths * graph.lengths).round(3).tolist(), strict=True))


def test_only_primary_alignments_count():
    assert depths_of(BLUNT, "r >a>b 6 1 5", "r >a 4 0 4 tp:A:S") == {"a": 3, "b": 1}


@pytest.mark.parametrize("row", ["r >a 8 2 7", "r <a 8 1 6", "r >a>b>c 10 2 7"])
def test_bases_in_overlaps_count_whether_or_not_the_walk_lists_their_segments(row):
    text = gfa("a+ b+ 4M, b+ c+ 4M", a="A" * 8, b="A" * 5, c="A" * 5)
    assert depths_of(text, row) == {"a": 5, "b": 3, "c": 2}
    assert depths_of(text, "r >a 8 6 8") == {"a": 2, "b": 2, "c": 2}


def test_a_link_as_long_as_its_segment_is_not_followed_for_ever():
    assert depths_of(gfa("a+ b+ 4M, b+ b+ 4M", a="A" * 8), "r >a 8 0 8")["a"] == 8


def test_the_alleles_of_a_de_bruijn_graph_get_their_own_depths():
    generator = random.Random(1)
    major = random_bases(generator, 1000)
    minor = major[:500] + reverse_complement(major[500]) + major[501:]
    graph = sb.build(io.StringIO(f">a\n{major}\n>b\n{minor}\n"), 31, 1)
    reads = [
        genome[at : at + 100] if at % 2 else reverse_complement(genome[at : at + 100])
        for genome, step in ((major, 1), (minor, 5))
        for at in range(0, 901, step)
    ]
    graph = with_depths(graph, io.StringIO("".join(f">r\n{read}\n" for read in reads)))
    assert np.sort(graph.depths[graph.lengths == 61]) == pytest.approx([20, 100], rel=0.03)


@pytest.mark.parametrize("version", ["gfa1", "gfa2"])
def test_a_read_counts_once_for_a_link_and_its_mirror(version, tmp_path):
    (tmp_path / "1.gaf").write_text(gaf("r >a>b 6 1 5", "r <b<a 6 1 5", "stops >a>b 6 0 4"))
    (tmp_path / "2,x.gaf").write_text(gaf("r <b<a 6 1 5"))
    text = run("convert", "-", "--to", version, stdin=BLUNT.encode()).stdout
    for flags in (["1.gaf,2,x.gaf"], ["1.gaf", "--depths", "2,x.gaf"]):
        done = run("convert", "-", "--to", "gfa1", "--depths", *flags, stdin=text, cwd=tmp_path)
        assert b"\tXX:Z:y\tRC:i:2\n" in done.stdout
        assert re.findall(rb"DP:f:(\S+)|RC:i:99", done.stdout) == [b"3.25", b"1.5"]


def test_links_keep_their_counts_in_graphs_that_are_no_gfa_or_are_edited():
    links = [(v, "+", w, "+", 0) for v, w in ("xs", "sa", "sb", "at", "bt")]
    graph = sb.Graph.from_links(dict.fromkeys("xsabt", "ACGT"), links)
    for each in (graph, sb.extract(sb.find_superbubbles(graph))):
        out = io.BytesIO()
        sb.write(with_depths(each, io.StringIO(gaf("r >s>a 8 0 8"))), out, format="gfa")
        counts = re.findall(rb"L\ts\t\+\t(.).*RC:i:(\d+)", out.getvalue())
        assert counts == [(b"a", b"1"), (b"b", b"0")]


def test_clean_takes_reads_and_will_not_write_over_them(tmp_path):
    bases = random_bases(random.Random(2), 400)
    (tmp_path / "r.fa").write_text(f">r\n{bases}\n")
    graph = sb.clean(read_text(gfa(a=bases)), depths=[tmp_path / "r.fa"] * 2)
    assert graph.depths.tolist() == [2]
    with pytest.raises(sb.Error, match=r"r\.fa"):
        sb.write(graph, tmp_path / "r.fa")


def test_reads_of_another_sample_and_a_table_among_reads_are_refused():
    with pytest.raises(sb.InputError, match="no read is aligned"):
        with_depths(read_text(BLUNT), io.StringIO(f">r\n{'CT' * 50}\n"))
    with pytest.raises(sb.InputError, match="neither FASTA, FASTQ nor GAF"):
        with_depths(read_text(BLUNT), [io.StringIO(gaf("r >a 4 0 4")), io.StringIO("a,1\n")])
