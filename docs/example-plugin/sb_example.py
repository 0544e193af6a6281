"""One plugin of each kind for gfatools-sb."""

from typing import Any, BinaryIO, ClassVar

import gfatools_sb as sb


class ArrowReader:
    """Reads a toy format: `%arrows`, and then segments, links and paths.

    s = GATTACA
    s -> a
    main : s a t
    """

    def recognises(self, head: bytes) -> bool:
        return head.startswith(b"%arrows")

    def read(self, source: Any) -> sb.Graph:
        segments, links, paths = {}, [], {}
        for number, line in enumerate(source.lines(), 1):
            match line.split():
                case [name, "=", sequence]:
                    segments[name] = sequence
                case [first, "->", second]:
                    links.append((first, "+", second, "+", 0))
                case [name, ":", *steps]:
                    paths[name] = [step + "+" for step in steps]
                case [] | ["%arrows"]:
                    pass
                case _:
                    raise source.error(number, "expected a segment, a link or a path")
        return sb.Graph.from_links(segments, links, paths=paths)


class GcAnnotator:
    """Adds the share of G and C among each bubble's interior bases."""

    def annotate(self, bubbles: sb.Bubbles) -> dict[str, list[float | None]]:
        sequence_of = dict(zip(bubbles.graph.names, bubbles.graph.sequences, strict=True))
        shares = []
        for bubble in bubbles:
            bases = "".join(sequence_of[name] for name in bubble.segments).upper()
            shares.append((bases.count("G") + bases.count("C")) / len(bases) if bases else None)
        return {"gc": shares}


class MemberWriter:
    """Writes a line for each bubble and each segment inside it."""

    suffixes = (".members",)
    options: ClassVar = {"separator": {"metavar": "TEXT", "help": "between the two names"}}

    def write(self, bubbles: sb.Bubbles, out: BinaryIO, separator: str = "\t") -> None:
        for bubble in bubbles:
            for name in bubble.segments:
                out.write(f"{bubble.name}{separator}{name}\n".encode(errors="surrogateescape"))


class DeepCommand:
    """Edits a graph: keeps the segments of some depth, and merges what is then unbranched."""

    help = "keep only the deep segments"
    options: ClassVar = {"min_depth": {"type": float, "metavar": "D", "help": "(default: 10)"}}

    def run(self, graph: sb.Graph, min_depth: float = 10) -> sb.Graph:
        return sb.merge(sb.keep(graph, graph.depths >= min_depth))
