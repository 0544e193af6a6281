from gfatools_sb.bubbles.forest import Forest
from gfatools_sb.bubbles.measures import Measures
from gfatools_sb.graph._view import Rows
from gfatools_sb.graph.arrays import Ids

def members(
    rows: Rows, entrances: Ids, exits: Ids, side_at: Ids, first: int
) -> tuple[Ids, Ids]: ...

class Measurer:
    def __init__(self, forest: Forest, measures: Measures) -> None: ...
    def measure(self, order: Ids) -> None: ...
