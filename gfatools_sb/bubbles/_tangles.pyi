from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.graph.arrays import Bytes, Counts, Ids

class Measurer:
    def __init__(
        self, forest: Forest, measures: tuple[Bytes, Ids, Counts, Counts, Counts, Ids]
    ) -> None: ...
    def measure(self, order: Ids) -> None: ...
