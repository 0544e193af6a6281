"""Ordinary files that a reader can get wrong in silence, each with its right value."""

import pytest
from naive_gfa import Parsed, command, tabbed
from support import SHARED, needs_shared, read_text, run, written

import gfatools_sb as sb
from gfatools_sb.readers import source

SEGMENTS = "S in CAGTTCAGGA | S x TTG | S y TCGA | S out ACCGTTAG"
LINKS = "L in + x + 0M | L in + y + 0M | L x + out + 0M | L y + out + 0M"
BUBBLE = tabbed(f"{SEGMENTS} | {LINKS}")


def rows(text, *args):
    report = command("find", text, *args)[0]
    return [" ".join(line.split("\t")[:3]) for line in report.splitlines()[1:]]


def lengths(text):
    (bubble,) = sb.find_superbubbles(read_text(text))
    return bubble.min_len, bubble.max_len


@pytest.mark.parametrize("version", ["gfa1", "gfa2"])
def test_a_segment_of_length_0_has_its_whole_sequence(version):
    text = BUBBLE.replace("TTG\n", "*\tLN:i:0\tdp:f:9\n").replace("TCGA", "TCGA\tdp:f:1")
    text = written(read_text(text), version).decode().replace("\t0\t0\t0M\nE", "\t0$\t0$\t0M\nE", 1)
    bubbles = sb.find_superbubbles(read_text(text))
    assert [allele.sequence for allele in bubbles[0].alleles()] == ["", "TCGA"]
    assert list(sb.pop(bubbles).sequences) == ["CAGTTCAGGAACCGTTAG"]


def test_an_empty_dead_end_is_a_tip_and_one_of_unknown_length_is_not():
    for tag, n_bubbles in (("LN:i:0", 1), ("xx:i:0", 0)):
        graph = read_text(BUBBLE + tabbed(f"S tip * {tag} | L x + tip + 0M"))
        assert len(sb.find_superbubbles(graph, ignore_tips=5)) == n_bubbles


@pytest.mark.parametrize("chunk", [16, 1 << 20])
@pytest.mark.parametrize(
    ("tidy", "untidy"),
    [
        ("TTG\tLN:i:3\tDP:f:7", "TTG LN:i:3 DP:f:7"),
        ("LN:i:3\tDP:f:7", "LN:i:3 DP:f:7"),
        ("AGGA\tDP:f:2", "AGGA DP:f:2"),
        ("S\tx\tTTG", "S\tx TTG"),
        ("S\tx\t", "S\tx \t"),
        ("TCGA", "TC GA"),
        ("L\tin\t+\ty\t+\t0M", "L\tin + y + 0M"),
        ("L\tin\t+\ty\t+", "L\tin\t+\t y \t+"),
        ("y\t+\t0M\txx:i:1", "y\t+\t0M xx:i:1"),
    ],
)
def test_blanks_among_tabs_are_read_as_meant_with_a_warning(tidy, untidy, chunk, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
    text = BUBBLE.replace("TTG\n", "TTG\tLN:i:3\tDP:f:7\n").replace("y\t+\t0M", "y\t+\t0M\txx:i:1")
    text = "H\tVN:Z:1.0\n" + text.replace("CAGTTCAGGA", "CAGTTCAGGA" * 9 + "\tDP:f:2")
    assert tidy in text
    with pytest.warns(sb.InputWarning, match="1 line with blanks"):
        bubbles = sb.find_superbubbles(read_text(text.replace(tidy, untidy)))
    expected = sb.find_superbubbles(read_text(text))
    assert written(bubbles, "gfa") == written(expected, "gfa")
    assert bubbles.graph.lengths.tolist() == [90, 3, 4, 8] and bubbles.graph.depths[1] == 7


def test_a_path_line_may_have_blanks_and_a_name_may_hold_one():
    assert rows(BUBBLE + "P\tchr in+,x+,out+ *\n", "--ref=chr") == ["chr 10 13"]
    assert rows(BUBBLE + "P\tchr\tin+, x+, out+\t*\n", "--ref=chr") == ["chr 10 13"]
    text = BUBBLE.replace("\tx\t", "\tmy x\t").replace("TCGA", "TCGA\tzz:Z:see AB:i:1")
    assert lengths(text) == (3, 4) and written(read_text(text), "gfa").decode() == text


def test_mixed_versions_are_converted_to_one():
    text = tabbed(f"H VN:Z:2.0 | S in 2 CA | S x 1 T | S y 1 G | S out 2 AC | {LINKS}")
    for version, letter in (("gfa2", "E"), ("gfa1", "L")):
        output = written(read_text(text), version).decode()
        assert [row[0] for row in Parsed(output).of("LE")] == [letter] * 4
    assert written(read_text("H\tVN:Z:2.0\n" + BUBBLE), "gfa1").startswith(b"H\tVN:Z:1.0\nS")


@pytest.mark.parametrize(("tag", "depth"), [("rd:i:0", 1), ("ka:f:2.5", 2.5), ("rd:i:3 dp:i:9", 9)])
def test_depth_tags(tag, depth):
    assert read_text(tabbed(f"S a ACGT {tag}")).depths[0] == depth


@pytest.mark.parametrize("overlap", ["2:", ":2"])
def test_a_one_sided_overlap_stands_for_both_sides(overlap):
    assert lengths(BUBBLE.replace("0M", overlap)) == (-1, 0)


def test_each_strand_gives_its_own_side_of_an_inexact_overlap():
    lines = ["L a + b + 40M", "L b - a - 43M"]
    for order in (lines, lines[::-1]):
        graph = read_text(tabbed("S a * LN:i:100 | S b * LN:i:100 | " + "|".join(order)))
        assert graph.arcs.overlaps.tolist() == [43, 40]


def test_a_paths_overlap_stands_where_its_link_has_none():
    text = BUBBLE + tabbed("S pre GGGGCAGT | L pre + in + * | P chr pre+,in+,y+,out+ 4M,0M,0M")
    assert rows(text, "--ref=chr") == ["chr 14 18"]
    assert rows(written(read_text(text), "gfa2").decode(), "--ref=chr") == ["chr 14 18"]
    assert [*Parsed(command("pop", text, "--all")[0]).sequences.values()] == [
        "GGGGCAGTTCAGGATCGAACCGTTAG"
    ]
    # Paths that disagree each keep their own, through an edit too.
    text += tabbed("P other pre+,in+,y+,out+ 1M,0M,0M")
    assert rows(text, "--ref=other") == ["other 17 21"]
    paths = Parsed(command("pop", text, "--all")[0]).of("P")
    assert [row[2:] for row in paths] == [["pre+,merged1+", "4M"], ["pre+,merged1+", "1M"]]


@pytest.mark.parametrize(
    ("joins", "overlaps"),
    [("J pre + in + *", "50J,0M,0M"), ("J pre + in + 50 | L pre + in + 0M", "*"), ("", "50J,.,.")],
)
def test_a_semicolon_is_a_jump_of_the_paths_distance_or_else_the_j_lines(joins, overlaps):
    text = BUBBLE + tabbed(f"S pre GG | {joins} | P chr pre+;in+,y+,out+ {overlaps}")
    assert rows(text, "--ref=chr") == ["chr 62 66"]
    popped = read_text(command("pop", text, "--all")[0])
    (paths,) = popped.path_batches()
    assert paths.ends(popped).tolist() == [74]


@pytest.mark.parametrize(
    ("name", "ref", "absolute"),
    [
        ("chr1:500-521", "chr1", "chr1 510 513"),
        ("chr1:501-521", "chr1", "chr1 510 513"),
        ("h#0#chr1[500-521]", "chr1", "h#0#chr1 510 513"),
        ("h#0#chr1[500]", "h#0#chr1", "h#0#chr1 510 513"),
        ("h#1#chr1#0", "chr1", "h#1#chr1#0 10 13"),
    ],
)
def test_a_range_in_a_name_is_looked_past_and_added_on_request(name, ref, absolute):
    other = name.replace("chr1", "chr10")
    text = BUBBLE + tabbed(f"P {other} in+,y+,out+ * | P {name} in+,x+,out+ *")
    assert rows(text, "--ref", ref) == [f"{name} 10 13"]
    assert ("--absolute" in command("find", text, "--ref", ref)[1]) == (not name.endswith("#0"))
    assert rows(text, "--ref", ref, "--absolute") == [absolute]


@pytest.mark.parametrize(
    "path",
    [
        "P c:500-523 pre+,in+,x+,out+ *",
        "P c:501-523 pre+,in+,x+,out+ *",
        "W h 0 c 500 523 >pre>in>x>out",
    ],
)
def test_pieces_and_conversions_read_back_to_the_same_place(path):
    text = BUBBLE + tabbed(f"S pre GG | L pre + in + 0M | {path}")
    piece = command(
        "extract", text, "--region=c:513-513", "--segment=y", "--context=1", "--absolute"
    )[0]
    assert "pre" not in piece
    for same in (text, piece, command("convert", piece, "--to=gfa2")[0]):
        assert rows(same, "--ref=c", "--absolute")[0].endswith("c 512 515")


def test_records_that_an_edit_makes_stale_are_dropped_or_told_of():
    text = BUBBLE + tabbed("Q r >in>x | Z h 1 c 0 21 >r>out | Y what ever")
    output, messages = command("pop", text, "--all")
    assert Parsed(output).of("QZY") == [["Y", "what", "ever"]]
    assert ":9: 2 records with a walk" in messages and ":11: 1 record of a kind" in messages
    assert command("pop", text, "--type=indel", "--strict")[0] == text


@pytest.mark.parametrize("chunk", [12, 1 << 20])
@pytest.mark.parametrize(
    "line",
    [
        "P chr in+,x+,ou",
        "P chr in+,x+,",
        "P chr",
        "W h 0 c 0 21 >in>x",
        "W h 0 c * * >in>x>o",
        "W h 0",
    ],
)
def test_a_file_cut_inside_a_path_is_an_error(line, chunk, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
    with pytest.raises(sb.InputError, match=r":9: path .* ends inside a step"):
        read_text(BUBBLE + tabbed(line)[:-1])
    for whole in ("P chr in+,x+,out+ *", "W h 0 c 0 21 >in>x>out"):
        assert read_text(BUBBLE + tabbed(whole)[:-1]).n_links == 4


def test_outputs_that_other_tools_would_mishandle_get_a_warning():
    assert (
        "bedtools drops" in command("find", BUBBLE + tabbed("P track2 in+,x+,out+ *"), "--ref=t")[1]
    )
    text = BUBBLE + tabbed("L in + out + 0M")
    assert "--flank 1" in command("find", text, "--format=fasta")[1]
    assert "warning" not in command("find", text, "--format=fasta", "--flank=1")[1]


@needs_shared
@pytest.mark.parametrize(
    ("graph", "ref", "chrom", "start"),
    [
        ("corpus/pggb-C4.gfa.gz", "grch38", "grch38#chr6", 31972046),
        ("pangenomes/DRB1.gfa.gz", "gi|568815592", "gi|568815592", 32578767),
    ],
)
def test_real_pangenomes_and_their_pieces_have_absolute_coordinates(graph, ref, chrom, start):
    def places(graph, **options):
        bubbles = sb.find_superbubbles(graph, ref=ref, **options)
        return {frozenset(b.segments): (b.chrom, b.start) for b in bubbles if ref in b.chrom}

    whole = sb.read(SHARED / graph)
    absolute = places(whole, absolute=True)
    assert absolute == {key: (chrom, start + at) for key, (_, at) in places(whole).items()}
    piece = run("extract", SHARED / graph, "sb30", "sb31", "--context=3").stdout
    of_piece = places(read_text(piece), absolute=True)
    assert of_piece and of_piece.items() <= absolute.items()
