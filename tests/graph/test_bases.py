"""The readers' kernels complement bases without the table, and must agree with it."""

from support import read_text

from gfatools_sb.graph.bases import CODES, COMPLEMENT


def test_a_reader_complements_as_the_table_does():
    graph = read_text(f">EDGE_1_length_32_cov_1';\n{CODES.decode()}\n")
    assert graph.sequences.raw(0) == CODES[::-1].translate(COMPLEMENT.tobytes())
