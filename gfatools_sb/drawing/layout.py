"""Where each segment of a graph goes. A link is about one unit long.

A segment is a row of points. Short segments that share both their neighbours are a **bundle**: only
one of them is laid out, and they are then spread around it, so that a bubble is never flat or
twisted.
"""

from typing import NamedTuple

import numpy as np

from gfatools_sb.drawing.stress import ASPECT, placed
from gfatools_sb.graph.arrays import NONE, Array, Counts, Flags, Floats, offsets_of, spans
from gfatools_sb.graph.components import components_of
from gfatools_sb.graph.topology import Topology

# A segment's drawn length is LEAST_LENGTH + MEAN_LENGTH * sqrt(bases / mean bases).
LEAST_LENGTH = 1.0
MEAN_LENGTH = 7.0
# Segments in the graph -> the least drawn length of a bubble's branch in a bundle, interpolated.
# Any other segment in a bubble is at least the smaller value long.
BUBBLE_LENGTHS = {500: 4.0, 2_000: 9.0}
# A segment joins a bundle only if its drawn length is at most this many times that least length.
BUNDLE_MAX_RATIO = 2.5
RING_MIN_LENGTH = 12.0
RING_MIN_EDGES = 16
POINT_SPACING = 6.0
# The branches of a bundle lie this share of a branch's least length apart.
BRANCH_GAP = 0.7
COMPONENT_GAP = 5.0


class Layout(NamedTuple):
    """Segment `i` runs along its forward strand through `points[offsets[i]:offsets[i + 1]]`."""

    points: Floats
    offsets: Counts

    def ends(self, vertices: Array) -> Floats:
        """Return the point at which each vertex ends."""
        segments = vertices >> 1
        return self.points[
            np.where(vertices & 1, self.offsets[segments], self.offsets[segments + 1] - 1)
        ]


def laid_out(graph: Topology, in_bubble: Flags) -> Layout:
    """Lay out each component, and pack them, largest first."""
    if not graph.n_segments:
        return Layout(np.empty((0, 2)), np.zeros(1, dtype=np.int64))
    components = components_of(graph)
    lengths = LEAST_LENGTH + MEAN_LENGTH * np.sqrt(graph.lengths / max(graph.lengths.mean(), 1))
    least = np.interp(graph.n_segments, list(BUBBLE_LENGTHS), list(BUBBLE_LENGTHS.values()))
    lengths[in_bubble] = np.maximum(lengths[in_bubble], min(BUBBLE_LENGTHS.values()))
    sources, targets, _ = graph.links
    is_ring = np.bincount(sources[sources == targets] >> 1, minlength=len(lengths)) > 0
    is_ring &= np.bincount(components)[components] == 1
    lengths[is_ring] = np.maximum(lengths[is_ring], RING_MIN_LENGTH)
    leaders, lanes, bypasses = _bundles(graph, lengths <= BUNDLE_MAX_RATIO * least)
    np.maximum.at(lengths, leaders >> 1, np.maximum(lengths, least * (in_bubble & (lanes != 0))))

    is_own = leaders >> 1 == np.arange(len(leaders))
    n_edges = np.ceil(lengths / POINT_SPACING).astype(np.int64)
    n_edges[leaders[lanes != 0] >> 1] = n_edges[leaders[lanes != 0] >> 1].clip(2)
    n_edges[is_ring] = n_edges[is_ring].clip(RING_MIN_EDGES)
    n_edges = n_edges[leaders >> 1]
    offsets = offsets_of(n_edges + 1)
    owners = np.arange(len(leaders)).repeat(n_edges + 1)
    numbered = Layout(np.arange(offsets[-1]), offsets)
    inner = spans(offsets[:-1][is_own], offsets[1:][is_own] - 1)
    is_kept = is_own[sources >> 1] & is_own[targets >> 1] & ~bypasses
    # Many links at one end need room to fan out.
    degrees = np.diff(graph.arcs.offsets)
    link_lengths = (np.maximum(degrees[sources], degrees[targets ^ 1]) / 2).clip(1, MEAN_LENGTH)
    links = np.stack([numbered.ends(sources[is_kept]), numbered.ends(targets[is_kept] ^ 1)], axis=1)
    ends = np.concatenate([np.stack([inner, inner + 1], axis=1), links]).astype(np.int64)
    edge_lengths = np.append((lengths / n_edges)[owners[inner]], link_lengths[is_kept])

    points = np.zeros((offsets[-1], 2))
    used, local = np.flatnonzero(is_own[owners]), np.empty(offsets[-1], dtype=np.int64)
    parts = _grouped(used, components[owners[used]])
    edge_parts = _grouped(np.arange(len(ends)), components[owners[ends[:, 0]]])
    for own, edges in zip(parts, edge_parts, strict=True):
        local[own] = np.arange(len(own))
        points[own] = placed(len(own), local[ends[edges]], edge_lengths[edges])
    points = _spread(
        Layout(points, offsets), leaders, lanes * np.minimum(lengths[leaders >> 1], least)
    )
    _pack(points, _grouped(np.arange(len(points)), components[owners]))
    return Layout(points, offsets)


def _grouped(items: Array, groups: Array) -> list[Array]:
    return np.split(items[np.argsort(groups, kind="stable")], np.cumsum(np.bincount(groups))[:-1])


def _bundles(graph: Topology, is_short: Flags) -> tuple[Counts, Floats, Flags]:
    """Return each segment's leader and lane, and flag the links that bypass a bundle.

    The leader is the one vertex of the bundle that is laid out; a lone segment leads itself. The
    lane is the sideways offset from it. A bypassing link, as of an indel, takes lane 0.
    """
    offsets, targets = graph.arcs.offsets, np.append(graph.arcs.targets, np.int32(NONE))
    leaders, lanes = 2 * np.arange(graph.n_segments), np.zeros(graph.n_segments)
    segments = np.flatnonzero((np.diff(offsets).reshape(-1, 2) == 1).all(axis=1) & is_short)
    after, before = targets[offsets[2 * segments]], targets[offsets[2 * segments + 1]]
    is_between = (after >> 1 != segments) & (after != before)
    segments, after, before = segments[is_between], after[is_between], before[is_between]
    keys = np.minimum(after, before).astype(np.int64) << 32 | np.maximum(after, before)
    keys, firsts, bundles, sizes = np.unique(keys, True, True, True)
    is_turned = after < before
    leaders[segments] = 2 * segments[firsts][bundles] + (is_turned != is_turned[firsts][bundles])

    sources, targets, _ = graph.links
    of_links = np.minimum(sources ^ 1, targets).astype(np.int64) << 32 | np.maximum(
        sources ^ 1, targets
    )
    order = np.argsort(bundles, kind="stable")
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order)) - offsets_of(sizes)[bundles[order]]
    beside_link = (ranks // 2 + 1) * (1 - 2 * (ranks % 2))
    own = np.where(np.isin(keys, of_links)[bundles], beside_link, ranks - (sizes[bundles] - 1) / 2)
    lanes[segments] = own / np.sqrt(np.maximum(sizes[bundles] - 1, 1))
    return leaders, lanes, np.isin(of_links, keys)


def _spread(layout: Layout, leaders: Counts, lanes: Floats) -> Floats:
    """Return the points with each segment of a bundle in its lane."""
    points, offsets = layout
    sizes = np.diff(offsets)
    owners = np.arange(len(sizes)).repeat(sizes)
    steps = np.arange(len(points)) - offsets[owners]
    steps = np.where(leaders[owners] & 1, sizes[owners] - 1 - steps, steps)
    chords = layout.ends(leaders & ~1) - layout.ends(leaders | 1)
    normals = chords[:, ::-1] * [-1, 1] / np.hypot(*chords.T).clip(1e-9)[:, None]
    bows = 0.2 + 1.1 * np.sin(np.pi * steps / (sizes[owners] - 1))
    shifts = normals[owners] * (BRANCH_GAP * lanes[owners] * bows)[:, None]
    spread: Floats = points[offsets[leaders[owners] >> 1] + steps] + shifts
    return spread


def _pack(points: Floats, parts: list[Array]) -> None:
    """Pack the components in rows, in order. Small ones are stacked within a row's height."""
    for own in parts:
        points[own] -= points[own].min(axis=0)
    boxes = np.array([points[own].max(axis=0) for own in parts]) + COMPONENT_GAP
    width = max(boxes[:, 0].max(), np.sqrt(ASPECT * boxes.prod(axis=1).sum()))
    left = top = height = y = column_width = 0.0
    for own, (box_width, box_height) in zip(parts, boxes.tolist(), strict=True):
        if y + box_height > top + height or left + box_width > width:  # a new column
            left, y, column_width = left + column_width, top, 0.0
            if left + box_width > width:  # a new shelf
                left, top, height = 0.0, top + height, 0.0
                y = top
        height = max(height, box_height)
        points[own] += left, y
        y, column_width = y + box_height, max(column_width, box_width)
