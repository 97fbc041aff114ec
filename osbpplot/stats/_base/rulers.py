"""How far out a point is, on a scale where the fence is at 1, and the fence at any other score."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import XY, Complexes, Floats, Mask
from .._numeric.covariance import Covariance, moments, whiten
from .._numeric.segments import distance_to_segments
from .._numeric.univariate import EPS
from .flat import axis_and_slack, is_flat, points_at

# As a share of a shape's size, anything less is taken for rounding error.
TIE = 1e-9
# Bounds on scores are trusted to this much. Their rounding error is less, unless the points lie
# over 1e13 times their spread from the origin.
_BOUND_MARGIN = 0.01
# Squares of coordinates must not overflow.
_FARTHEST = 1e150
# The round corners of a grown outline then fall short of true arcs by 0.03% of the growth.
_QUARTER_CIRCLE_SEGMENTS = 32
# In standard deviations of a fence's corners: a longer side is never dismissed as rounding error.
_SHORTEST_CERTAIN_SIDE = 1e-3


class Ruler:
    """Scores points against one fence, and grows or shrinks that fence to any score.

    This base class serves a fence that has no area and is not one segment, and so cannot grow.
    """

    def measure(self, points: Floats, inside: Mask) -> Floats:
        """Return the scores of finite points. `inside` says which of them the fence holds."""
        return np.where(inside, 1.0, np.inf)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        """Return the places whose score is at most `score`."""
        return fence

    def score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        """Return a lower and an upper bound on each score, at a small share of its cost."""
        return np.full(len(points), -np.inf), np.full(len(points), np.inf)


def ruler_for(fence: BaseGeometry, center: XY, basis: Callable[[], Floats]) -> Ruler:
    """Return the ruler that suits a fence's shape.

    `basis` gives the method's metric. It is called only for a fence that is not convex.
    """
    if ruler := _unitless_ruler(fence, center):
        return ruler
    # A user's centre may be anywhere, and distances are only precise near the origin.
    origin = np.clip(np.nan_to_num(center), *np.reshape(fence.bounds, (2, 2)))
    return _Distance(fence, Covariance(origin, basis()))


# One fence often scores several batches in a row. Kept on the result, its ruler would be pickled.
@lru_cache(maxsize=2)
def _unitless_ruler(fence: BaseGeometry, center: XY) -> Ruler | None:
    """Return the ruler of a fence that is convex or has no area, and None for any other."""
    corners = shapely.get_coordinates(fence)
    one_piece = shapely.get_num_geometries(fence) == 1
    if len(corners) and is_flat(corners):
        return _AlongLine(center, corners) if one_piece else Ruler()
    if fence.area == 0:
        return Ruler()
    return _Growth.about(center, corners, fence.area) if one_piece else None


def ruler_between_walls(
    fence: BaseGeometry, center: XY, basis: Floats, walls: Floats
) -> Ruler | None:
    """Return the ruler of a fence that is cut off at the (low, high) `walls` of x and of y.

    It is None unless the fence has both edges on a wall and edges that are free.
    """
    if np.isinf(walls).all() or fence.area == 0:
        return None
    edges = _edges(fence)
    # Both ends of such an edge have the same wall's x, or its y.
    on_wall = (edges[..., None] == walls).all(axis=0).any(axis=(1, 2))
    free = ~on_wall & (edges[0] != edges[1]).any(axis=1)
    if not (on_wall.any() and free.any()):
        return None
    return _FreeDistance(fence, Covariance(np.array(center), basis), free)


def growth_origin(low: float, center: float, high: float) -> float:
    """Return the place about which an interval grows: its centre, unless that is at an end."""
    margin = TIE * (high - low) + 16 * EPS * abs(center)
    return center if low + margin < center < high - margin else (low + high) / 2


def interval_scores(values: Floats, low: float, center: float, high: float) -> Floats:
    """Return the factor by which an interval must grow to reach each value."""
    origin = growth_origin(low, center, high)
    room = np.where(values > origin, high - origin, origin - low)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(values == origin, 0.0, np.abs(values - origin) / room)


def consistent_with(scores: Floats, inside: Mask) -> Floats:
    """Move scores that rounding left on the wrong side of 1, so that they agree with `inside`."""
    scores = np.where(np.isnan(scores), np.inf, scores)
    return np.where(inside, np.minimum(scores, 1.0), np.maximum(scores, 1 + EPS))


def surely_below(upper_bounds: Floats, score: float) -> Mask:
    """Say which points are sure to score less than `score`, given upper bounds on their scores.

    Only bounds below 1 are trusted, as beyond its fence a method may have rules of its own.
    """
    return upper_bounds < min(score, 1) - _BOUND_MARGIN


def scaled_about(origin: Floats | XY, shape: BaseGeometry, factor: float) -> BaseGeometry:
    """Return a shape grown by `factor`, with `origin` staying in its place."""
    return shapely.transform(shape, lambda corners: origin + factor * (corners - origin))


def _whitened(points: Floats, metric: Covariance) -> Floats:
    """Return x and y in the plane where the metric is the plain distance, however far they lie."""
    with np.errstate(over="ignore", invalid="ignore"):
        white = whiten(points.T, *metric)
    # Unlike `clip`, these also replace the NaN that an overflow can leave.
    np.fmin(white, _FARTHEST, out=white)
    return np.fmax(white, -_FARTHEST, out=white)


@dataclass(frozen=True)
class _Growth(Ruler):
    """The factor by which a convex fence must grow about the metric's centre to reach a point.

    Seen from there, side i begins at `angles[i]`. Its points are those whose dot product with
    `normals[i]` is 1.
    """

    metric: Covariance
    angles: Floats
    normals: Complexes
    # The distance from that centre to the farthest corner.
    farthest: float

    @classmethod
    def about(cls, center: XY, corners: Floats, area: float) -> "_Growth | None":
        """Return the ruler of the polygon with these corners, or None if it is not convex."""
        # Whiten the corners, so that one tolerance serves for all directions and any units.
        metric = moments(np.ascontiguousarray(corners.T))
        (width, _), (shear, height) = metric.root
        # How far the rounding of x and y can move a corner in the whitened plane, in units of EPS.
        noise = np.abs(corners).max(axis=0) @ [(1 + abs(shear / height)) / width, 1 / height]
        tolerance = TIE + 16 * EPS * noise
        hull = shapely.linestrings(*whiten(corners.T, *metric)).convex_hull
        # A convex polygon differs from its hull by no more than a thin strip along the edge.
        if hull.area - area / width / height > tolerance * hull.length:
            return None
        # From here on places are complex numbers: (a * b.conj()).real is their dot product.
        ring = shapely.get_coordinates(hull).view(np.complex128)[::-1, 0]  # GEOS goes clockwise
        place = np.array(center)
        origin = complex(*_whitened(place[None], metric).flat)
        sides = np.diff(ring)
        # A side as short as the rounding error has no direction.
        kept = np.abs(sides) > min(tolerance, _SHORTEST_CERTAIN_SIDE)
        starts = ring[:-1][kept]
        outward = -1j * sides[kept] / np.abs(sides[kept])
        to_sides = ((starts - origin) * outward.conj()).real
        if to_sides.min() <= tolerance:
            # The centre is on the edge or outside, so grow about the centroid.
            (centroid,) = shapely.get_coordinates(hull.centroid)
            origin = complex(*centroid)
            place = metric.unwhiten(centroid)
        starts -= origin
        normals = outward / (starts * outward.conj()).real
        angles = np.angle(starts)
        order = angles.argsort()
        farthest = np.abs(starts).max()
        return cls(Covariance(place, metric.root), angles[order], normals[order], farthest)

    def measure(self, points: Floats, inside: Mask) -> Floats:
        x, y = _whitened(points, self.metric)
        sides = self.angles.searchsorted(np.arctan2(y, x), "right") - 1
        return np.abs(self.normals.real[sides] * x + self.normals.imag[sides] * y)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        return scaled_about(self.metric.center, fence, score)

    def score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        # The boundary lies between the circles through its farthest corner and its nearest side.
        radii = np.linalg.norm(_whitened(points, self.metric), axis=0)
        return radii / self.farthest, radii * np.abs(self.normals).max()


class _Distance(Ruler):
    """1 ± the distance to the boundary, over the radius of a disc of the fence's area.

    Both are measured in the method's own metric.
    """

    def __init__(self, fence: BaseGeometry, metric: Covariance) -> None:
        self._metric = metric
        self._shape = shapely.transform(fence, lambda corners: _whitened(corners, metric).T)
        self._edges = _edges(self._shape)
        self._unit = math.sqrt(self._shape.area / math.pi)

    def measure(self, points: Floats, inside: Mask) -> Floats:
        distances = distance_to_segments(*_whitened(points, self._metric), *self._edges)
        return 1 + np.where(inside, -distances, distances) / self._unit

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        return shapely.transform(self._moved_out((score - 1) * self._unit), self._metric.unwhiten)

    def score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        # The boundary lies between two circles about the centroid. If that is outside the fence,
        # the inner one has a negative radius.
        middle = shapely.get_coordinates(self._shape.centroid)
        nearest = distance_to_segments(*middle.T, *self._edges)
        nearest *= 1 if shapely.intersects_xy(self._shape, *middle[0]) else -1
        farthest = np.linalg.norm(self._edges - middle, axis=2).max()
        radii = np.linalg.norm(_whitened(points, self._metric) - middle.T, axis=0)
        return 1 + (radii - farthest) / self._unit, 1 + (radii - nearest) / self._unit

    def _moved_out(self, by: float) -> BaseGeometry:
        return self._shape.buffer(by, quad_segs=_QUARTER_CIRCLE_SEGMENTS)


class _FreeDistance(_Distance):
    """Like `_Distance`, but only the `free` edges count and move, and not those on a wall.

    A point is not unusual for lying near a bound of the data, such as zero.
    """

    def __init__(self, fence: BaseGeometry, metric: Covariance, free: Mask) -> None:
        super().__init__(fence, metric)
        self._edges = self._edges[:, free]
        # Between two walls, the centre can be farther from the free edges than the disc's radius.
        to_edge = distance_to_segments(np.zeros(1), np.zeros(1), *self._edges).item()
        self._unit = max(self._unit, to_edge)

    def measure(self, points: Floats, inside: Mask) -> Floats:
        return np.maximum(super().measure(points, inside), 0)

    # A point may be far from the centroid, along a wall, and still deep inside.
    score_bounds = Ruler.score_bounds

    def _moved_out(self, by: float) -> BaseGeometry:
        rim = shapely.line_merge(shapely.multilinestrings(self._edges.swapaxes(0, 1)))
        band = rim.buffer(abs(by), quad_segs=_QUARTER_CIRCLE_SEGMENTS)
        return self._shape | band if by > 0 else self._shape - band


def _edges(shape: BaseGeometry) -> Floats:
    """Return the starts and the ends of a shape's edges, holes and loose lines included."""
    # Twice, as a collection may hold multipolygons.
    pieces = shapely.get_parts(shapely.get_parts(shape))
    paths = np.concatenate([shapely.get_rings(pieces), pieces[shapely.get_dimensions(pieces) < 2]])
    corners, path = shapely.get_coordinates(paths, return_index=True)
    # The last corner of a path is joined to itself, which also covers a lone point.
    following = np.arange(len(path)) + np.append(path[1:] == path[:-1], False)
    return np.array([corners, corners[following]])


class _AlongLine(Ruler):
    """For a segment or a point: growth along its line, and infinity off it."""

    def __init__(self, center: XY, corners: Floats) -> None:
        self._along, self._slack = axis_and_slack(corners)
        positions = corners[:, self._along]
        self._ends = corners[[positions.argmin(), positions.argmax()]]
        self._interval = positions.min(), center[self._along], positions.max()

    def measure(self, points: Floats, inside: Mask) -> Floats:
        low, center, high = self._interval
        if low == high:
            return np.where(inside, 0.0, np.inf)
        positions = points[:, self._along]
        across = 1 - self._along
        start, end = self._ends[:, across]
        with np.errstate(all="ignore"):
            steps = (positions - low) / (high - low)
            off = np.abs(points[:, across] - start - steps * (end - start))
            # The rounding of the line's ends is magnified beyond them.
            on_line = off <= self._slack[across] * (1 + np.abs(steps))
        return np.where(on_line | inside, interval_scores(positions, low, center, high), np.inf)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        origin = points_at(growth_origin(*self._interval), self._ends, self._along)
        return scaled_about(origin, fence, score)
