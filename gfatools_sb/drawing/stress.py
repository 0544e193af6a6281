"""Lay out one connected graph in the plane, given the lengths of its edges."""

import numpy as np

from gfatools_sb.drawing._stress import Edges, descend
from gfatools_sb.graph.arrays import Array, Floats, offsets_of

# Each point keeps its distance to its MOST_PAIRS / n_points nearest points, at least LEAST_NEAR.
MOST_PAIRS = 400_000
LEAST_NEAR = 24
N_PIVOTS = 40
N_STEPS = 20
# A component over this many times as long as it is thick, and longer than FOLD_MIN_LENGTH, is
# folded into rows.
FOLD_MIN_RATIO = 5
FOLD_MIN_LENGTH = 150
ROW_GAP = 8
ASPECT = 1.5


def placed(n_points: int, ends: Array, lengths: Array) -> Floats:
    """Return x and y for each point. `ends` has the two points of each edge."""
    sources, targets = np.append(ends, ends[:, ::-1], axis=0).T
    order = np.argsort(sources, kind="stable")
    rows = offsets_of(np.bincount(sources, minlength=n_points)), targets[order].astype(np.int32)
    edges = Edges(*rows, np.tile(lengths, 2)[order].astype(np.float32))

    # Each pivot is the point furthest from those before it.
    pivots = np.zeros(min(N_PIVOTS, n_points), dtype=np.int32)
    distances, nearest = np.zeros((len(pivots), n_points), np.float32), np.full(n_points, np.inf)
    for at in range(len(pivots)):
        pivots[at] = nearest.argmax()
        points, found = edges.nearest(pivots[at : at + 1], n_points - 1)
        distances[at, points[0]] = found[0]
        nearest = np.minimum(nearest, distances[at])

    places = _first_guess(distances)
    n_near = min(max(MOST_PAIRS // n_points, LEAST_NEAR), n_points - 1)
    near = edges.nearest(np.arange(n_points, dtype=np.int32), n_near)
    steps = np.geomspace(distances.max() ** 2 / 50, 0.02, N_STEPS)
    descend(places, *near, pivots, distances.T.copy(), n_points / len(pivots), steps)
    return _folded(_level(places.astype(np.float64)))


def _first_guess(distances: Array) -> Array:
    """Pivot MDS (Brandes and Pich, 2006), with a little noise to separate coincident points."""
    squares = distances.astype(np.float64) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1]
    places = squares.T @ (axes * np.where(axes[0] < 0, -1, 1))
    places *= distances.max() / np.ptp(places[:, 0])
    noise = np.sin(np.arange(places.size) ** 2.0 % 6283).reshape(places.shape)
    return np.ascontiguousarray(places.round(2) + noise, dtype=np.float32)


def _level(places: Floats) -> Floats:
    """Turn the places so that their longest axis runs along x."""
    x, y = (places - places.mean(axis=0)).T
    turned = (x + 1j * y) * np.exp(-0.5j * np.angle(((x + 1j * y) ** 2).sum()))
    return np.stack([turned.real, turned.imag], axis=1)


def _folded(places: Floats) -> Floats:
    """Bend a long, thin component into rows that run to and fro, so that it can be drawn larger."""
    length, thickness = np.ptp(places, axis=0)
    if length < max(FOLD_MIN_RATIO * thickness, FOLD_MIN_LENGTH):
        return places
    x, y = (places - places.min(axis=0) - [0, thickness / 2]).T
    radius = 0.6 * thickness + ROW_GAP / 2
    n_rows = max(round(np.sqrt(length / (2 * radius * ASPECT))), 2)
    turn = np.pi * radius
    straight = max((length - (n_rows - 1) * turn) / n_rows, 0)
    rows, along = np.divmod(x, straight + turn)
    angles, sides = (along - straight).clip(0) / radius, 1 - 2 * (rows % 2)
    x = np.minimum(along, straight) + (radius - sides * y) * np.sin(angles)
    y = 2 * radius * rows + radius - (radius - sides * y) * np.cos(angles)
    return np.stack([np.where(sides > 0, x, straight - x), y], axis=1)
