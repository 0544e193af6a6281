"""From the segments and links that a reader finds, in any order, to a checked Graph."""

from collections.abc import Callable

import numpy as np

from gfatools_sb.errors import counted, located, quoted, warn
from gfatools_sb.graph._texts import Interner
from gfatools_sb.graph.adjacency import adjacency
from gfatools_sb.graph.arrays import (
    Counts,
    Depths,
    Flags,
    Growing,
    Ids,
    Symbols,
    ids_of,
    sorted_set,
)
from gfatools_sb.graph.origin import Origin
from gfatools_sb.graph.store import Graph
from gfatools_sb.graph.texts import GrowingTexts, Texts
from gfatools_sb.graph.topology import MAX_LINKS, MAX_SEGMENTS
from gfatools_sb.parallel import ordered_map, over_ranges, ranges
from gfatools_sb.readers._symbols import WORDS_FROM, SegmentIndex, numbers
from gfatools_sb.readers.numbering import Numbering
from gfatools_sb.readers.source import Source

LineOf = Callable[[int], int]
PLAIN = Numbering()


def warn_of(source: Source, count: int, noun: str, what: str, line: int | None) -> None:
    """Warn once of a kind of oddity: `2 links with ... (first here)`."""
    if count:
        first = " (the first is on this line)" if count > 1 and line else ""
        warn(located(source.name, line, f"{counted(count, noun)} {what}{first}"))


class Collector:
    """Takes segments and links a block at a time. Links name their ends by symbol."""

    def __init__(self, source: Source, numbering: Numbering = PLAIN) -> None:
        self._source, self._numbering = source, numbering
        self._words = Interner()
        self._names = GrowingTexts()
        self._symbols = Growing(np.uint32)
        self._lengths = Growing(np.int64)
        self._depths = Growing(np.float32)
        self._ends = Growing(np.uint32)
        self._overlaps: Growing[np.int32] | int = 0

    def number_words(self, words: Texts) -> Ids:
        """Return the number of each name that is a word."""
        if len(self._words) + len(words) > MAX_SEGMENTS:
            raise self._source.error(None, f"has more than {MAX_SEGMENTS:,} names, the limit")
        return self._words.add(words.pool, words.offsets)

    def symbols(self, names: Texts) -> Symbols:
        """Return the symbol of each name, under the plain numbering."""
        symbols = numbers(names.pool, names.offsets)
        words = ids_of(symbols == WORDS_FROM)
        symbols[words] += self.number_words(names.take(words)).view(np.uint32)
        return symbols

    def add_segments(self, names: Texts, symbols: Symbols, lengths: Counts, depths: Depths) -> None:
        """Add the next segments."""
        if len(self._symbols) + len(symbols) > MAX_SEGMENTS:
            raise self._source.error(None, f"has more than {MAX_SEGMENTS:,} segments, the limit")
        self._names.extend(names)
        self._symbols.extend(symbols)
        self._lengths.extend(lengths)
        self._depths.extend(depths)

    def add_links(self, ends: Symbols, overlaps: Ids | int) -> None:
        """Add links: two `2 * symbol + strand` each, and an overlap for each end or for all."""
        if len(self._ends) + len(ends) > 2 * MAX_LINKS:
            raise self._source.error(None, f"has more than {MAX_LINKS:,} links, the limit")
        if not len(ends):
            return
        if not isinstance(overlaps, int) and overlaps.min() == overlaps.max():
            overlaps = int(overlaps[0])
        if isinstance(self._overlaps, int):
            if isinstance(overlaps, int) and (overlaps == self._overlaps or not self._ends):
                self._overlaps = overlaps
            else:
                so_far = np.broadcast_to(self._overlaps, len(self._ends))
                self._overlaps = Growing(np.int32)
                self._overlaps.extend(so_far)
        if not isinstance(self._overlaps, int):
            self._overlaps.extend(np.broadcast_to(overlaps, len(ends)))
        self._ends.extend(ends)

    def draft(self, line_of_segment: LineOf, line_of_link: LineOf) -> "Draft":
        """Match the links with their segments. The callables serve messages alone."""
        names = self._names.take()
        index = SegmentIndex(self._symbols.take())
        if index.repeat:
            first, second = map(line_of_segment, index.repeat)
            name = quoted(names[index.repeat[0]])
            raise self._source.error(
                second, f"segment {name} is defined twice (first on line {first})"
            )
        ends = self._ends.take()
        unknown = np.concatenate(
            over_ranges(lambda start, stop: start + index.resolve(ends[start:stop]), len(ends))
        )
        absent = ends[unknown]
        words, self._words = Texts(*self._words.contents()), Interner()
        symbols, which = np.unique(absent >> 1, return_inverse=True)
        ends[unknown] = 2 * (len(names) + which) + (absent & 1)
        missing = [
            self._numbering.name(symbol) if symbol < WORDS_FROM else words[symbol - WORDS_FROM]
            for symbol in symbols.tolist()
        ]
        self._lengths.extend(np.zeros(len(missing), dtype=np.int64))
        return Draft(
            self._source,
            names,
            Texts.of(missing),
            self._lengths.take(),
            self._depths.take(),
            ends.view(np.int32),
            self._overlaps if isinstance(self._overlaps, int) else self._overlaps.take(),
            line_of_link,
        )


class Draft:
    """A graph's columns while its reader may still amend them."""

    def __init__(
        self,
        source: Source,
        names: Texts,
        missing: Texts,
        lengths: Counts,
        depths: Depths,
        ends: Ids,
        overlaps: Ids | int,
        line_of_link: LineOf,
    ) -> None:
        self._source = source
        self._line_of_link = line_of_link
        self.names = names
        """Of the segments that the file defines."""
        self.missing = missing
        """Of those that only links name. They are numbered after the others."""
        self.lengths = lengths
        """Of all segments; 0 for the missing."""
        self.depths = depths
        """Of the defined segments."""
        self.ends = ends
        """The two vertices of each link in turn, in the order of the file."""
        self.overlaps = overlaps
        """One for all links, or one for each end."""
        self.empty: Ids = np.empty(0, dtype=np.int32)
        """The segments that are said to have no bases."""

    def drop_links(self, dropped: Flags) -> None:
        """Forget some links, and the missing segments that only they name."""
        kept, line_of_link = ids_of(~dropped), self._line_of_link
        self._line_of_link = lambda link: line_of_link(int(kept[link]))
        self.ends = self.ends.reshape(-1, 2)[kept].ravel()
        if not isinstance(self.overlaps, int):
            self.overlaps = self.overlaps.reshape(-1, 2)[kept].ravel()
        defined = len(self.names)
        unknown = ids_of(self.ends >= 2 * defined)
        named, which = np.unique(self.ends[unknown] >> 1, return_inverse=True)
        self.ends[unknown] = 2 * (defined + which) + (self.ends[unknown] & 1)
        self.missing = self.missing.take(named - defined)
        self.lengths = self.lengths[: defined + len(named)]

    def finish(self, origin: Origin) -> Graph:
        """Sort the links into rows, and warn of what is odd about them."""
        names, depths = self.names, self.depths
        if len(self.missing):
            names += self.missing
            depths = np.pad(depths, (0, len(self.missing)), constant_values=np.nan)
            unknown = ids_of(self.ends >= 2 * len(self.names))
            example = quoted(names[self.ends[unknown[0]] >> 1])
            what = f"to a segment that the file lacks, such as {example}; kept as a link"
            self._warn_of(sorted_set(unknown >> 1), what)
        elif not len(names):
            warn(located(self._source.name, None, "holds no segments"))
        self._warn_of(self._too_long(), "with an overlap longer than a segment")
        # Each thread reads all the links to fill its own rows, so more than a few gain nothing.
        parts = ranges(2 * len(names), most=4)
        arcs, overruled = adjacency(len(names), self.ends, self.overlaps, parts, ordered_map)
        self._warn_of(overruled, "given before with another overlap; the first stands")
        return Graph(
            names, self.lengths, depths, arcs, len(self.missing), self.empty, origin=origin
        )

    def _too_long(self) -> Ids:
        longest = np.max(self.overlaps, initial=0)
        if longest == 0 or self.lengths.min(initial=longest) >= longest:
            return np.empty(0, dtype=np.int32)
        lengths = self.lengths[self.ends >> 1]
        return sorted_set(ids_of((lengths < self.overlaps) & (lengths > 0)) >> 1)

    def _warn_of(self, links: Ids, what: str) -> None:
        if len(links):
            warn_of(self._source, len(links), "link", what, self._line_of_link(int(links[0])))
