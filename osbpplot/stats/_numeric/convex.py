"""Exact convex hulls of many points."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask
from .points import as_complex, distinct_points
from .univariate import EPS

# These constants affect only the speed.
# Up to this many points, discarding the inner ones first costs more than it saves.
_FEW = 500
# Up to this many points, a Python loop is quicker than the numpy calls that would shorten it.
_HANDFUL = 50
# A chain goes to that loop as soon as a pass of numpy keeps over this share of its points.
_MOSTLY_KEPT = 0.9


def convex_hull(points: Floats) -> BaseGeometry:
    """Return the convex hull of finite points: its vertices are points, and it covers them all.

    It is a counter-clockwise polygon, or a segment or point if the points span no area at all.
    """
    # Exact arithmetic is slow, so first discard the points inside the hull of a sample.
    while len(points) > _FEW:
        sample = _chains(points[:: math.isqrt(len(points)) // 4])
        before = len(points)
        points = points.compress(~_well_inside(*sample, points), axis=0)
        if 2 * len(points) > before:
            break
    if 2 < len(points) <= _FEW:
        # GEOS is quicker, and right unless some points are collinear up to rounding.
        guess = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
        hull = _strictly_convex(guess[1:]) if len(guess) > 3 else None
        if hull is not None and shapely.intersects_xy(hull, *points.T).all():
            return hull
    lower, upper = _chains(points)
    if len(lower) == 1:
        return shapely.Point(lower[0])
    if len(lower) == len(upper) == 2:
        return shapely.LineString(lower)
    return shapely.polygons(np.concatenate((lower, upper[1:])))


def hull_of_ring(ring: Floats) -> BaseGeometry:
    """Return `convex_hull` of a polygon's corners; quickly if the polygon is convex already."""
    hull = _strictly_convex(ring) if len(ring) > 2 else None
    return convex_hull(ring) if hull is None else hull


def _strictly_convex(ring: Floats) -> BaseGeometry | None:
    """Return the polygon as `convex_hull` would, if it plainly turns one way at every point."""
    first = int(as_complex(ring).argmin())  # by x, and then by y
    ring = ring.take(np.arange(first, first + len(ring) + 2), axis=0, mode="wrap")
    turns, doubt = _turns(ring)
    if (turns > doubt).all():
        return shapely.polygons(ring[:-1])
    return shapely.polygons(ring[-2::-1]) if (turns < -doubt).all() else None


def _turns(chain: Floats) -> tuple[Floats, Floats]:
    """Return the cross product at each inner point (above 0 for a left turn), and its error."""
    dx, dy = (chain[1:] - chain[:-1]).T
    left, right = dx[:-1] * dy[1:], dy[:-1] * dx[1:]
    return left - right, 4 * EPS * (np.abs(left) + np.abs(right))


def _chains(points: Floats) -> tuple[Floats, Floats]:
    """Return the hull's lower side from left to right, and its upper side back.

    This is Andrew's monotone chain. GEOS's hull can cross itself where points are collinear up
    to rounding, and Qhull's can leave such points outside.
    """
    sites = distinct_points(points)[0]
    return _left_turns(sites), _left_turns(sites[::-1])


def _left_turns(chain: Floats) -> Floats:
    """Drop points until the chain turns strictly left at every one."""
    while len(chain) > _HANDFUL:
        turns, doubt = _turns(chain)
        if (turns > doubt).all():
            return chain
        # Drop all plain right turns at once. Doubtful turns are left to exact arithmetic.
        before = len(chain)
        chain = chain[np.concatenate(([True], turns > -doubt, [True]))]
        if len(chain) > _MOSTLY_KEPT * before:
            break
    x, y = map(_whole_numbers, chain.T)
    return chain[_exact_turns(x, y)]


def _exact_turns(x: list[int], y: list[int]) -> list[int]:
    """Return the rows that are left when the chain through them turns strictly left."""
    kept: list[int] = []
    for c in range(len(x)):
        while len(kept) > 1:
            a, b = kept[-2], kept[-1]
            if (x[b] - x[a]) * (y[c] - y[b]) > (y[b] - y[a]) * (x[c] - x[b]):
                break
            kept.pop()
        kept.append(c)
    return kept


def _whole_numbers(values: Floats) -> list[int]:
    """Return the values exactly, all multiplied by one power of two."""
    fractions, exponents = np.frexp(values)
    digits = np.ldexp(fractions, 53).astype(np.int64).tolist()
    return [d << e for d, e in zip(digits, (exponents - exponents.min()).tolist(), strict=True)]


def _well_inside(lower: Floats, upper: Floats, points: Floats) -> Mask:
    """Say which points lie between the two sides of a hull by more than any rounding error."""
    x, y = np.ascontiguousarray(points.T)
    margin = 16 * EPS * max(np.abs(side[:, 1]).max() for side in (lower, upper))
    inside = (x > lower[0, 0]) & (x < lower[-1, 0])
    # Each side may end in a vertical edge, which is left out because `np.interp` needs rising x.
    inside &= y - np.interp(x, *lower[np.r_[True, np.diff(lower[:, 0]) > 0]].T) > margin
    inside &= np.interp(x, *upper[np.r_[True, np.diff(upper[:, 0]) < 0]][::-1].T) - y > margin
    return inside
