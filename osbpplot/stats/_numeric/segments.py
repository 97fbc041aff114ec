"""Exact distances from many points to the nearest of many segments."""

import math

import numpy as np

from ..._core.types import Floats, Rows

# So many pairs of a point and a segment, or a run of them, stay in the processor's cache.
_PAIRS = 2**15
# Among fewer segments, runs save nothing.
_FEWEST_FOR_RUNS = 100


def distance_to_segments(x: Floats, y: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return the distance from each point to the nearest segment; their ends have shape (m, 2).

    The points are halved again and again, and each half keeps only the segments that can be
    nearest to one of its points. That is several times as fast as a query of GEOS for each point.
    """
    steps = ends - starts
    # A segment of no length is its start.
    inverse = 1 / np.maximum((steps * steps).sum(axis=1), np.finfo(np.float64).tiny)
    distances = np.empty(len(x))
    pending: list[tuple[Rows, Floats]] = [(np.arange(len(x)), np.c_[starts, steps, inverse].T)]
    while pending:
        rows, segments = pending.pop()
        xs, ys, count = x[rows], y[rows], segments.shape[1]
        if len(rows) * count <= _PAIRS or len(rows) <= 1:
            distances[rows] = np.sqrt(_squared_distances(xs, ys, segments[..., None]).min(axis=0))
            continue
        if count >= _FEWEST_FOR_RUNS and len(rows) * math.isqrt(count) <= _PAIRS:
            distances[rows] = _by_runs(xs, ys, segments)
            continue
        left, right, bottom, top = xs.min(), xs.max(), ys.min(), ys.max()
        middle = np.array([left + right, bottom + top]) / 2
        away = np.sqrt(_squared_distances(middle[:1], middle[1:], segments))
        segments = segments[:, away <= away.min() + np.hypot(right - left, top - bottom)]
        first = xs < middle[0] if right - left > top - bottom else ys < middle[1]
        if first.any():
            pending += [(rows[first], segments), (rows[~first], segments)]
        else:  # the points are all in one place
            distances[rows] = away.min()
    return distances


def _by_runs(x: Floats, y: Floats, segments: Floats) -> Floats:
    """Put a circle around each run of successive segments, and search only the nearest runs."""
    count = segments.shape[1]
    length = math.isqrt(count) // 2
    members = np.arange(0, count, length) + np.arange(length)[:, None]
    runs = segments.take(members, axis=1, mode="clip")
    starts, steps = runs[0] + 1j * runs[1], runs[2] + 1j * runs[3]
    middles = starts[length // 2]
    radii = np.abs([starts - middles, starts + steps - middles]).max(axis=(0, 1))
    away = np.sqrt((x - middles.real[:, None]) ** 2 + (y - middles.imag[:, None]) ** 2)
    run, point = np.nonzero(away - radii[:, None] <= away.min(axis=0))
    squares = np.full(len(x), np.inf)
    found = _squared_distances(x[point], y[point], runs.take(run, axis=2))
    np.minimum.at(squares, point, found.min(axis=0))
    return np.sqrt(squares)


def _squared_distances(x: Floats, y: Floats, segments: Floats) -> Floats:
    """Broadcast points against segments, whose five numbers are along the first axis."""
    x0, y0, dx, dy, inverse = segments
    x, y = x - x0, y - y0
    along = x * dx
    along += y * dy
    along *= inverse
    along.clip(0, 1, out=along)
    x -= along * dx
    y -= along * dy
    x *= x
    y *= y
    return np.add(x, y, out=x)
