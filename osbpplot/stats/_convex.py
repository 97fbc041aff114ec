"""Exact convex hulls of many points."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ._checks import Floats, Mask
from ._univariate import EPS

_FEW = 500


def convex_hull(points: Floats) -> BaseGeometry:
    """Return the convex hull of finite points: its vertices are points, and it covers them all.

    It is a counter-clockwise polygon, or a segment or point if the points span no area at all.
    """
    # GEOS is exact but slow, so it sees only the points that the hull of a sample leaves over.
    while len(points) > _FEW:
        sample = _exact_hull(points[:: math.isqrt(len(points)) // 4])
        if not isinstance(sample, shapely.Polygon):
            break
        before = len(points)
        points = points[~_well_inside(sample, points)]
        if 2 * len(points) > before:
            break
    return _exact_hull(points)


def _exact_hull(points: Floats) -> BaseGeometry:
    # One line string is far cheaper to build than as many point objects.
    hull = (shapely.linestrings(points) if len(points) > 1 else shapely.Point(points)).convex_hull
    hull = shapely.normalize(hull)
    return hull.reverse() if isinstance(hull, shapely.Polygon) else hull


def _well_inside(hull: shapely.Polygon, points: Floats) -> Mask:
    """Say which points are inside a counter-clockwise hull by more than any rounding error."""
    ring = shapely.get_coordinates(hull)
    x, y = np.ascontiguousarray(points.T)
    margin = 16 * EPS * np.abs(ring[:, 1]).max()
    step = np.diff(ring[:, 0])
    inside = (x > ring[:, 0].min()) & (x < ring[:, 0].max())
    for sign in (1, -1):
        edges = np.flatnonzero(sign * step > 0)
        chain = np.unique(ring[np.concatenate([edges, edges + 1])], axis=0)
        inside &= sign * (y - np.interp(x, *chain.T)) > margin
    return inside
