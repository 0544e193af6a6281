"""Time `draw` beside `Bandage image`, and on a large raw graph.

python tests/bench/draw.py FOLDER [GRAPH...]
"""

import os

import samples
from measure import OURS, arguments, in_turn, measure

folder, *graphs = arguments(__doc__, 9)
out, offscreen = folder / "picture.png", os.environ | {"QT_QPA_PLATFORM": "offscreen"}
for graph in graphs:
    commands = {
        "draw": [*OURS, "draw", graph, "-o", out],
        "Bandage": ["Bandage", "image", graph, out],
    }
    print(
        graph,
        *(f"{x}: {cost}" for x, cost in in_turn(commands, 3, env=offscreen).items()),
        sep="\n  ",
    )
for depths in ((10,), (40,)):
    raw = folder / "raw.gfa"
    measure(
        [
            *OURS,
            "build",
            *samples.sample(folder, "cholerae", depths).reads,
            "-k31",
            "-d1",
            "-o",
            raw,
        ]
    )
    n_segments = sum(line.startswith("S") for line in raw.read_text().splitlines())
    print(f"{n_segments:9,} segments: {measure([*OURS, 'draw', raw, '-o', out])}")
