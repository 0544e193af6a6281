"""Graphs of other programs are refused by name, with the way to GFA."""

import gzip

import pytest
from support import read_text

import gfatools_sb as sb

LIKE_GFA = b"\nS\tx\tACGT\n\0"


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b'digraph adj {\ngraph [k=25]\n"0+" [l=40 C=90]\n}\n', "Graphviz.*abyss-todot"),
        (b"graph{a--b}", "Graphviz"),
        (b'// a\n/* b\n*/\n# c\nstrict DiGraph "a b"\n{\n\tS\t[label=x];\n}\n', "Graphviz"),
        (b"GBZ \1\0\0\0" + LIKE_GFA, "GBZ.*vg convert -f"),
        (gzip.compress(b"\2\2VG\x10" + LIKE_GFA, mtime=0), "vg.*Protobuf.*vg convert -f"),
        ((3080648541).to_bytes(4) + LIKE_GFA, "vg.*PackedGraph"),
        ((676155192).to_bytes(4) + LIKE_GFA, "vg.*HashGraph"),
        ((4143290017).to_bytes(4) + LIKE_GFA, "vg.*XG"),
        ((1988148666).to_bytes(4) + LIKE_GFA, "odgi view -g"),
        (b'{"edge": [{"from": "1", "to": "2"}]}', "vg view -J"),
        (b"HT\tVN:i:1\tOL:i:3\nVT\tr\tACGT\nED\tr r 0 2 4 1 3 4 0 0\n", "ASQG.*Bandage reduce"),
        (b">TRINITY_DN1_c0_g1_i1 len=4 path=[0:0-3]\nACGT\n", "Trinity.*Bandage reduce"),
        (b"4\tCCAT\n9\tATGG\n", "Cuttlefish's .cf_seg.*-f 1"),
        (b"Reference:1_Sequence:chr1\t4+ 9-\n", "Cuttlefish's .cf_seq"),
        (b'{\n    "parameters info": {\n', "Cuttlefish's JSON"),
        (b">4\nCCAT\n>9\nATGG\n", "Cuttlefish's unitigs.*gfatools-sb build"),
        (b">0 LN:i:4\nCCAT\n", "GGCAT.* -e"),
        (b"@r\nCC\nAT\n+\nII\nII\n", "holds reads"),
    ],
)
def test_the_refusal_names_the_format(data, advice):
    with pytest.raises(sb.InputError, match=advice):
        read_text(data)


@pytest.mark.parametrize("start", ["# digraph {", "graph of a genome", "4\tCCAT"])
def test_gfa_that_only_starts_like_another_format_is_read(start):
    assert read_text(f"{start}\nS\tx\tACGT\n").n_segments == 1
