"""The picture of a whole graph, as SVG."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from gfatools_sb import progress
from gfatools_sb.bubbles.excerpt import Excerpt
from gfatools_sb.bubbles.table import Bubbles
from gfatools_sb.depth.errors import typical_depth
from gfatools_sb.drawing.layout import Layout, laid_out
from gfatools_sb.drawing.overview import Overview, overview
from gfatools_sb.errors import UsageError, counted, printable
from gfatools_sb.graph.arrays import NONE, Array, Floats, Ids
from gfatools_sb.graph.derived import Lineage
from gfatools_sb.graph.paths import Paths
from gfatools_sb.graph.store import Graph
from gfatools_sb.variants.wording import described
from gfatools_sb.walks.table import Walks
from gfatools_sb.writers.colours import Legend, legend_of

WIDTH = 1600
MOST_HEIGHT = 1300
MARGIN = 30
LINE_HEIGHT = 26
# Pixels for one unit of the layout, at most.
MOST_SCALE = 22
# A segment of typical depth is this many layout units wide, clamped to this range of pixels.
SEGMENT_WIDTH = 0.65
SEGMENT_PIXELS = 1.5, 8
# From this width on a segment has a white edge, which shows what passes over what.
EDGE_MIN_PIXELS = 3
# The disc behind a bubble has this radius in pixels, unless the discs would then cover
# over the given share of the picture.
DISC_RADIUS = 9
DISCS_MAX_SHARE = 0.04
MOST_LABELS = 60
PLAIN, INK, MARK = "#8A9099", "#2B2F36", "#000000"
FONT = "DejaVu Sans, Helvetica, Arial, sans-serif"


def write(
    bubbles: Bubbles,
    out: BinaryIO,
    *,
    colour: str | None = None,
    part: Graph | None = None,
    marks: Sequence[Walks] = (),
) -> None:
    """Draw the graph, or an extracted `part`, with the rows in colour and the `marks` labelled."""
    out.write(picture(bubbles, colour, part, marks).encode())


def picture(
    bubbles: Bubbles,
    colour: str | None = None,
    part: Graph | None = None,
    marks: Sequence[Walks] = (),
    titles: bool = True,
) -> str:
    """Return one `svg` element.

    Without `titles`, segments have no tooltips and no alleles are compared, which is quicker.
    """
    segments = None
    if part is not None:
        if not isinstance(part.origin, Excerpt) or part.origin.bubbles.forest is not bubbles.forest:
            raise UsageError("part is what extract() returns for these bubbles")
        segments = np.isin(np.arange(bubbles.graph.n_segments), part.origin.segments())
    with progress.task("Drawing"):
        legend, shown = legend_of(bubbles, colour or "type"), overview(bubbles.graph, segments)
        return "".join(_Picture(bubbles, shown, legend, titles).elements(marks))


class _Picture:
    def __init__(self, bubbles: Bubbles, shown: Overview, legend: Legend, titles: bool) -> None:
        self._bubbles, self._shown, self._legend = bubbles, shown, legend
        self._has_titles = titles
        # A merged chain takes its name and colour from its last segment that is in a bubble.
        parts, holders = shown.parts, bubbles.holders()
        self._examples = np.zeros(shown.graph.n_segments, dtype=np.int64)
        order = np.argsort(holders[parts.steps >> 1] != NONE, kind="stable")
        self._examples[parts.owners()[order]] = parts.steps[order] >> 1
        self._holders: Ids = holders[self._examples]
        self._n_parts = parts.sizes()
        self._is_whole = self._n_parts == 1

        points, offsets = laid_out(shown.graph, self._holders != NONE)
        width, height = points.max(axis=0, initial=1)
        scale = min((WIDTH - 2 * MARGIN) / width, MOST_HEIGHT / height, MOST_SCALE)
        self._height = height * scale + 2 * MARGIN
        self._layout = Layout(points * scale + [(WIDTH - width * scale) / 2, MARGIN], offsets)
        self._width = float(np.clip(SEGMENT_WIDTH * scale, *SEGMENT_PIXELS))
        ratios = shown.graph.depths / (typical_depth(shown.graph) or 1)
        self._widths = self._width * np.sqrt(np.nan_to_num(ratios, nan=1)).clip(0.45, 1.8)

        is_drawn = np.isin(bubbles.ids, self._holders[self._is_whole])
        drawn = bubbles[is_drawn]
        self._words = dict(
            zip(drawn.ids.tolist(), described(drawn) if titles else drawn["type"], strict=True)
        )

    def elements(self, marks: Sequence[Walks]) -> Iterator[str]:
        captions = list(self._captions())
        keys, n_rows = self._keys()
        height = round(self._height + LINE_HEIGHT * (n_rows + len(captions)) + MARGIN / 2)
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" font-family="{FONT}" font-size="17" role="img">\n'
            f'<rect width="{WIDTH}" height="{height}" fill="#FFFFFF"/>\n<g class="graph">\n'
        )
        yield '<g fill-opacity="0.22">\n' + "".join(self._discs()) + "</g>\n"
        yield '<g fill="none" stroke-linecap="round" stroke-linejoin="round">\n'
        yield from (self._links(), *self._segments(), "</g>\n", *self._marks(marks), "</g>\n")
        yield f'<g class="legend" fill="{INK}">\n{keys}'
        for row, caption in enumerate(captions, n_rows):
            y = self._height + LINE_HEIGHT * (row + 0.7)
            yield f'<text x="{MARGIN}" y="{y:.0f}" font-size="15">{_text(caption)}</text>\n'
        yield "</g>\n</svg>\n"

    def _links(self) -> str:
        sources, targets, _ = self._shown.graph.links
        ends = np.hstack([self._layout.ends(sources), self._layout.ends(targets ^ 1)])
        lines = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*row) for row in ends.tolist())
        width = max(self._width / 4, 0.6)
        return f'<path stroke="{INK}" stroke-width="{width:.1f}" d="{lines}"/>\n' if lines else ""

    def _segments(self) -> Iterator[str]:
        """Yield the plain segments first, so that none hides a bubble."""
        points, bounds = self._layout.points.round(1).tolist(), self._layout.offsets.tolist()
        keys, widths = self._legend.of_segments[self._examples], self._widths.tolist()
        order = np.argsort(keys != NONE, kind="stable")
        for segment, key in zip(order.tolist(), keys[order].tolist(), strict=True):
            line, width = _curve(points[bounds[segment] : bounds[segment + 1]]), widths[segment]
            if self._width >= EDGE_MIN_PIXELS and key == NONE:
                edge = f'stroke="#FFF" stroke-width="{width + 2.5:.1f}" stroke-linecap="butt"'
                yield f'<path d="{line}" {edge}/>'
            stroke = PLAIN if key == NONE else self._legend.colours[key]
            yield f'<path d="{line}" stroke="{stroke}" stroke-width="{width:.1f}"'
            yield f"{self._about(segment)}</path>\n" if self._has_titles else "/>\n"

    def _about(self, segment: int) -> str:
        """Return the end of a segment's opening tag, which names its bubble, and its title."""
        graph, bubble = self._shown.graph, int(self._holders[segment])
        title, data = self._bubbles.graph.names[self._examples[segment]], ""
        if n_others := int(self._n_parts[segment]) - 1:
            title += f" and {counted(n_others, 'other segment')}"
        title += f": {graph.lengths[segment]:,} bp"
        title += "" if np.isnan(depth := graph.depths[segment]) else f", depth {depth:.4g}"
        if bubble != NONE:
            chain = f"ch{self._bubbles.forest.chains[bubble] + 1}"
            title += f"; chain {chain}" if n_others else f"; {self._title(bubble)}"
            data = f' data-bubble="sb{bubble + 1}"' + f' data-chain="{chain}"' * bool(n_others)
        return f"{data}><title>{_text(title)}</title>"

    def _title(self, bubble: int) -> str:
        return f"sb{bubble + 1}, {self._words[bubble]}"

    def _discs(self) -> Iterator[str]:
        """Yield a disc behind each bubble, in colour if the bubble is too small to see alone."""
        points, offsets = self._layout
        holders = np.where(self._is_whole, self._holders, NONE).repeat(np.diff(offsets))
        points, holders = points[holders != NONE], holders[holders != NONE]
        ids, which = np.unique(holders, return_inverse=True)
        sums = np.stack([np.bincount(which, x) for x in points.T], axis=1)
        centres = sums / np.bincount(which)[:, None]
        radii = np.zeros(len(ids))
        np.maximum.at(radii, which, np.hypot(*(points - centres[which]).T))
        area = DISCS_MAX_SHARE * WIDTH * self._height / max(len(ids), 1)
        radius = min(DISC_RADIUS, np.sqrt(area / np.pi))
        for bubble, (x, y), is_small in zip(
            ids.tolist(), centres.tolist(), radii < radius, strict=True
        ):
            key = self._legend.of_bubbles[bubble]
            fill = self._legend.colours[key] if is_small and key != NONE else "transparent"
            yield (
                f'<circle class="bubble" data-bubble="sb{bubble + 1}" cx="{x:.1f}" cy="{y:.1f}" '
                f'r="{radius:.1f}" fill="{fill}">'
                f"<title>{_text(self._title(bubble))}</title></circle>\n"
            )

    def _marks(self, marks: Sequence[Walks]) -> Iterator[str]:
        """Yield a line over each piece of a query, and the names of the first queries."""
        labels: dict[str, Floats] = {}
        for walks in marks:
            found = walks.alignments.take(walks.ids)
            owners, lines = found.walks.owners(), []
            begins = Paths.of([""] * found.n_rows, found.walks).positions(self._bubbles.graph)
            bases = (x[owners] - begins for x in (found.path_starts, found.path_ends))
            for row, vertex, start, stop in zip(owners, found.walks.steps, *bases, strict=True):
                if len(points := self._stretch(vertex, start, stop)):
                    lines.append(_curve(points.round(1).tolist()))
                    labels.setdefault(found.names[row], points[len(points) // 2])
            yield (
                f'<path class="mark" d="{"".join(lines)}" fill="none" stroke="{MARK}" '
                f'stroke-linecap="round" stroke-width="{max(self._width / 2, 2.5):.1f}"/>\n'
            )
        taken: list[tuple[float, float, float]] = []
        for name, (x, y) in list(labels.items())[:MOST_LABELS]:
            half = 5.5 * len(name := name[:40]) + 4
            left, top = float(np.clip(x, half, WIDTH - half)), max(y - 14 - self._width, 18)
            while any(abs(left - a) < half + c and abs(top - b) < 20 for a, b, c in taken):
                top += 20
            taken.append((left, top, half))
            yield (
                f'<path d="M{x:.1f} {y:.1f}L{left:.1f} {top + 3:.1f}" stroke="{MARK}"/>'
                f'<text x="{left:.1f}" y="{top:.1f}" text-anchor="middle" font-weight="bold" '
                f'stroke="#FFFFFF" stroke-width="4" paint-order="stroke">{_text(name)}</text>\n'
            )

    def _stretch(self, vertex: int, start: int, stop: int) -> Array:
        """Return the drawn points of bases `start:stop` of an input vertex, if it is shown."""
        lineage = Lineage.of(self._shown.graph)
        place, length = lineage.places[vertex & ~1], lineage.source.lengths[vertex >> 1]
        if place == NONE:
            return np.empty((0, 2))
        bases = np.clip([length - stop, length - start] if vertex & 1 else [start, stop], 0, length)
        first, last = lineage.moved(np.array([vertex >> 1]), bases[:1], bases[1:])
        own = self._layout.points[slice(*self._layout.offsets[place >> 1 :][:2])]
        shares = np.linspace(first[0], last[0], len(own) + 2) / max(
            self._shown.graph.lengths[place >> 1], 1
        )
        return _on_curve(own, shares)

    def _keys(self) -> tuple[str, int]:
        """Return the legend's keys for the colours that are used, and the rows that they take."""
        keys = np.unique(self._legend.of_segments[self._examples])
        x, row, parts = float(MARGIN), 0, []
        for key in [*keys[keys != NONE].tolist(), *keys[keys == NONE].tolist()]:
            label = self._legend.other if key == NONE else self._legend.labels[key]
            if x + (width := 60 + 10 * len(label)) > WIDTH:
                x, row = MARGIN, row + 1
            y = self._height + LINE_HEIGHT * row
            fill = PLAIN if key == NONE else self._legend.colours[key]
            parts.append(
                f'<rect x="{x:.0f}" y="{y + 6:.0f}" width="28" height="10" rx="5" fill="{fill}"/>'
                f'<text x="{x + 36:.0f}" y="{y + 17:.0f}">{_text(label)}</text>\n'
            )
            x += width
        return "".join(parts), row + bool(parts)

    def _captions(self) -> Iterator[str]:
        graph, shown = self._bubbles.graph, self._shown
        if not shown.graph.n_segments:
            yield "There are no segments to draw."
            return
        part = (
            ""
            if shown.left_out or len(shown.parts.steps) == graph.n_segments
            else f"{len(shown.parts.steps):,} of "
        )
        caption = f"{part}{counted(graph.n_segments, 'segment')}"
        if not shown.left_out and (self._legend.of_bubbles != NONE).any():
            caption += f", {counted(len(self._words), 'bubble')} in colour"
        caption += ". Length grows with the square root of the bases" * bool(graph.lengths.any())
        yield caption + (", and width with that of the depth." if (graph.depths > 0).any() else ".")
        yield from (f"Left out: {text}." for text in shown.left_out)


def _text(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))


def _curve(points: list[list[float]]) -> str:
    """Return SVG path data for a curve from the first point to the last, guided by the others."""
    (x, y), *inner, (last_x, last_y) = points
    if not inner:
        return f"M{x} {y}L{last_x} {last_y}"
    bends = (f"{a} {b} {(a + c) / 2:.1f} {(b + d) / 2:.1f} " for (a, b), (c, d) in pairwise(inner))
    return f"M{x} {y}Q{''.join(bends)}{inner[-1][0]} {inner[-1][1]} {last_x} {last_y}"


def _on_curve(points: Floats, shares: Floats) -> Floats:
    """Return the points at fractions `shares` (0 to 1) along the curve that `_curve` draws."""
    if len(points) == 2:
        straight: Floats = points[0] + shares[:, None] * (points[1] - points[0])
        return straight
    joints = np.vstack([points[0], (points[1:-2] + points[2:-1]) / 2, points[-1]])
    at = np.minimum((shares * (len(joints) - 1)).astype(np.int64), len(joints) - 2)
    t = (shares * (len(joints) - 1) - at)[:, None]
    curved: Floats = (
        (1 - t) ** 2 * joints[at] + 2 * t * (1 - t) * points[at + 1] + t**2 * joints[at + 1]
    )
    return curved
