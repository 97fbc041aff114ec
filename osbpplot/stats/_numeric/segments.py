"""Exact distances from many points to the nearest of many segments."""

import numpy as np

from ..._core.types import Floats, Rows

# This many pairs of a point and a segment stay in the processor's cache.
_PAIRS = 2**15


def distance_to_segments(x: Floats, y: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return the distance from each point to the nearest segment; their ends have shape (m, 2).

    The points are halved again and again, and each half keeps only the segments that can be
    nearest to one of its points. That is several times as fast as a query of GEOS for each point.
    """
    steps = ends - starts
    # The lower limit makes a segment of no length count as its start.
    inverse = 1 / np.maximum((steps * steps).sum(axis=1), np.finfo(np.float64).tiny)
    distances = np.empty(len(x))
    pending: list[tuple[Rows, Floats]] = [(np.arange(len(x)), np.c_[starts, steps, inverse].T)]
    while pending:
        rows, segments = pending.pop()
        xs, ys = x[rows], y[rows]
        if len(rows) * segments.shape[1] <= _PAIRS or len(rows) <= 1:
            distances[rows] = np.sqrt(_squared_distances(xs, ys, segments[..., None]).min(axis=0))
            continue
        left, right = xs.min(), xs.max()
        bottom, top = ys.min(), ys.max()
        middle = np.array([left + right, bottom + top]) / 2
        away = np.sqrt(_squared_distances(middle[:1], middle[1:], segments))
        # A point is up to half a diagonal from the middle. It can be that much nearer to one
        # segment and that much farther from another, so the margin is a whole diagonal.
        segments = segments[:, away <= away.min() + np.hypot(right - left, top - bottom)]
        first = xs < middle[0] if right - left > top - bottom else ys < middle[1]
        if first.any():
            pending += [(rows[first], segments), (rows[~first], segments)]
        else:  # the points are all in one place
            distances[rows] = away.min()
    return distances


def _squared_distances(x: Floats, y: Floats, segments: Floats) -> Floats:
    """Broadcast points against segments, which are rows of start, step and 1 / length²."""
    x0, y0, dx, dy, inverse = segments
    x, y = x - x0, y - y0
    # Project each point onto the segment, and measure what is left. Working in place is quicker.
    along = x * dx
    along += y * dy
    along *= inverse
    along.clip(0, 1, out=along)
    x -= along * dx
    y -= along * dy
    x *= x
    y *= y
    return np.add(x, y, out=x)
