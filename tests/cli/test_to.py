import pytest
from support import DIAMOND_GFA, run

COMMANDS = [("convert",), ("pop", "--all"), ("extract", "sb1")]


@pytest.mark.parametrize("command", COMMANDS)
def test_to_chooses_the_format(command, tmp_path):
    graph, out = tmp_path / "graph.gfa", tmp_path / "out"
    graph.write_bytes(DIAMOND_GFA)
    args = [command[0], graph, *command[1:]]
    run(*args, "-o", out)
    rows = [line.split("\t") for line in out.read_text().splitlines() if line[0] == "S"]
    assert rows
    assert run(*args, "--to", "fasta").stdout.decode() == "".join(
        f">{row[1]}\n{row[2]}\n" for row in rows
    )
    assert b"VN:Z:2.0" in run(*args, "--to", "gfa2").stdout
    run(*args, "--to", "fasta", "-o", graph, status=2)
    assert graph.read_bytes() == DIAMOND_GFA


def test_pop_tells_of_paths_as_it_does_with_gfa(tmp_path):
    text = DIAMOND_GFA + b"P\tp\ts+,a+,t+\t*\nP\tq\ts+,b+,t+\t*\nP\tx\ta+\t*\nP\ty\tb+\t*\n"
    told = []
    for to in ("gfa1", "fasta"):
        done = run("pop", "-", "--all", "--to", to, "--removed", tmp_path / to, stdin=text)
        rows = [line.split() for line in done.stderr.splitlines() if "rerouted" in line]
        told.append((rows, (tmp_path / to).read_text()))
    assert told[0] == told[1]
    assert told[1][0] and "\npath\t" in told[1][1]
