"""Exact convex hulls of many points."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .points import as_complex, distinct_points
from .univariate import EPS

# These constants affect only the speed.
# Up to this many points, discarding the inner ones first costs more than it saves.
_FEW = 500
# With about this many points to a strip, few are kept only because their strip is wide.
_POINTS_IN_A_STRIP = 16
# Up to this many points, a Python loop is quicker than the numpy calls that would shorten it.
_HANDFUL = 50
# A chain goes to that loop as soon as a pass of numpy keeps over this share of its points.
_MOSTLY_KEPT = 0.9


def convex_hull(points: Floats) -> BaseGeometry:
    """Return the convex hull of finite points. Each vertex is one of them, and none is outside.

    It is a counter-clockwise polygon, or a segment or point if the points span no area at all.
    """
    if len(points) > _FEW:
        points = _possible_corners(points)
    if 2 < len(points) <= _FEW:
        # GEOS is quicker, and right unless some points are collinear up to rounding, so check it.
        guess = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
        hull = _strictly_convex(guess[1:]) if len(guess) > 3 else None
        if hull is not None and shapely.intersects_xy(hull, *points.T).all():
            return hull
    # Andrew's monotone chain, in exact arithmetic. Qhull can leave nearly collinear points outside.
    sites = distinct_points(points)[0]
    corners = np.concatenate((convex_chain(sites), convex_chain(sites[::-1])[1:-1]))
    if len(corners) > 2:
        return shapely.polygons(corners)
    return shapely.LineString(corners) if len(corners) == 2 else shapely.Point(corners[0])


def hull_of_ring(ring: Floats) -> BaseGeometry:
    """Return `convex_hull` of a polygon's corners; quickly if the polygon is convex already."""
    return _strictly_convex(ring) or convex_hull(ring)


def _strictly_convex(ring: Floats) -> BaseGeometry | None:
    """Return the polygon as `convex_hull` would, if it plainly turns one way at every point."""
    # Start from the least corner by x and then y, and repeat two corners to get a turn at each.
    first = as_complex(ring).argmin()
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


def convex_chain(chain: Floats) -> Floats:
    """Return the part of a chain that turns strictly left at every point.

    The points must be distinct, and sorted by x and then y, rising or falling.
    """
    while len(chain) > _HANDFUL:
        turns, doubt = _turns(chain)
        if (turns > doubt).all():
            return chain
        # Drop all plain right turns at once. Doubtful turns are left to exact arithmetic.
        before = len(chain)
        chain = chain[np.concatenate(([True], turns > -doubt, [True]))]
        if len(chain) > _MOSTLY_KEPT * before:
            break
    x, y = _whole_numbers(chain.T)
    # The rows so far through which the chain turns strictly left, in exact arithmetic.
    kept: list[int] = []
    for c in range(len(x)):
        while len(kept) > 1:
            a, b = kept[-2], kept[-1]
            if (x[b] - x[a]) * (y[c] - y[b]) > (y[b] - y[a]) * (x[c] - x[b]):
                break
            kept.pop()
        kept.append(c)
    return chain[kept]


def _whole_numbers(values: Floats) -> list[list[int]]:
    """Return the values exactly, all multiplied by one power of two."""
    fractions, exponents = np.frexp(values)
    # As objects they are Python's integers, which have no limit.
    digits = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    return (digits << (exponents - exponents.min())).tolist()


def _possible_corners(points: Floats) -> Floats:
    """Drop points that cannot be corners of the hull.

    Such a point has one at least as high on each side of it, and one at least as low on each side.
    The sides are the other upright strips, which saves sorting the points.
    """
    x, y = np.ascontiguousarray(points.T)
    count = len(x) // _POINTS_IN_A_STRIP
    # The clipping matters only for a range of x so short that its inverse overflows.
    strips = np.interp(x, (x.min(), x.max()), (0, count)).clip(max=count).astype(np.intp)
    kept = np.zeros(len(x), dtype=bool)
    for heights in y, -y:
        # The highest in each strip, with an empty strip added at both ends.
        highest = np.full(count + 3, -np.inf)
        np.maximum.at(highest[1:], strips, heights)
        to_the_left = np.maximum.accumulate(highest)[:-2]
        to_the_right = np.maximum.accumulate(highest[::-1])[-3::-1]
        kept |= heights > np.minimum(to_the_left, to_the_right).take(strips)
    return points.compress(kept, axis=0)
