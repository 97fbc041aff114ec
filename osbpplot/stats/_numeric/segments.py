"""Exact distances from many points to the nearest of many segments."""

import math

import numpy as np

from ..._core.types import Complexes, Floats
from .points import as_complex

# This many pairs of a point and a segment stay in the processor's cache.
_PAIRS = 2**15


def distance_to_segments(x: Floats, y: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return the distance from each point to the nearest segment; their ends have shape (m, 2).

    The points are halved again and again, and each half keeps only the segments that can be
    nearest to one of its points. That is several times as fast as a query of GEOS for each point.
    """
    frames = _frames(as_complex(starts), as_complex(ends))
    # With a row of ones, one matrix product both shifts and turns the points.
    places = np.array([x, y, np.ones(len(x))])
    distances = np.empty(len(x))
    pending = [(np.arange(len(x)), frames)]
    while pending:
        rows, frames = pending.pop()
        own = places.take(rows, axis=1)
        low, high = own.min(axis=1), own.max(axis=1)
        middle = (low + high) / 2
        sides = high - low
        from_middle = np.sqrt(_squared_distances(middle[:, None], frames)).ravel()
        # A point is up to half a diagonal from the middle. It can be that much nearer to one
        # segment and that much farther from another, so the margin is a whole diagonal.
        frames = frames.compress(from_middle <= from_middle.min() + math.hypot(*sides), axis=1)
        # Halve the points across the longer side of their bounding box.
        longest = sides.argmax()
        first = own[longest] < middle[longest]
        if not first.any():  # the points are all in one place
            distances[rows] = from_middle.min()
        elif len(rows) * frames.shape[1] <= _PAIRS:
            distances[rows] = np.sqrt(_squared_distances(own, frames).min(axis=0))
        else:
            pending += [(rows[first], frames), (rows[~first], frames)]
    return distances


def _frames(starts: Complexes, ends: Complexes) -> Floats:
    """Return for each segment the map to coordinates along and across it, about its middle.

    The shape is (2, m, 4). Index 0 gives the coordinate along a segment, and index 1 that across
    it. Each has the factors of x, y and 1, and then half the length (along) or 0 (across).
    """
    steps = ends - starts
    lengths = np.abs(steps)
    # A segment of no length may face any way.
    turn = np.divide(steps.conj(), lengths, out=np.ones_like(steps), where=lengths > 0)
    maps = np.column_stack([turn, 1j * turn, -turn * (starts + steps / 2), lengths / 2])
    return np.array([maps.real, maps.imag])


def _squared_distances(places: Floats, frames: Floats) -> Floats:
    """Return a row for each segment, and a column for each place."""
    along, across = frames[..., :3] @ places
    # Only what lies beyond a segment's ends counts along it. Working in place is quicker.
    np.abs(along, out=along)
    along -= frames[0, :, 3:]
    np.maximum(along, 0, out=along)
    along *= along
    across *= across
    return np.add(along, across, out=along)
