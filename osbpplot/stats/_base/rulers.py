"""How far out a point is, on a scale where the fence is at 1, and the fence at any other score."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import XY, Floats, Mask
from .._numeric.covariance import blocks, moments
from .._numeric.segments import distance_to_segments
from .._numeric.univariate import EPS
from .flat import is_flat, line_position

# As a share of a shape's size, anything less is taken for rounding error.
TIE = 1e-9
# Squares of coordinates must not overflow.
_FARTHEST = 1e150
_QUARTER_CIRCLE_SEGMENTS = 32


class Ruler(ABC):
    """The scores that belong to one fence."""

    @abstractmethod
    def measure(self, points: Floats, inside: Mask) -> Floats:
        """Return the scores of finite points, of which those `inside` are known to be."""

    @abstractmethod
    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        """Return the places whose score is at most `score`."""

    def bracket(self, points: Floats) -> tuple[Floats, Floats]:
        """Return a lower and an upper bound on each score, at a small part of its cost."""
        return np.full(len(points), -np.inf), np.full(len(points), np.inf)


def ruler_for(fence: BaseGeometry, center: XY, basis: Callable[[], Floats]) -> Ruler:
    """Return the ruler that suits a fence's shape; `basis` gives the chart of a `_Distance`."""
    if ruler := _unitless_ruler(fence, center):
        return ruler
    # A user's centre may be anywhere, and the chart is only precise near its origin.
    origin = np.clip(np.nan_to_num(center), *np.reshape(fence.bounds, (2, 2)))
    return _Distance(fence, _Chart(origin, basis()))


# One fence is often asked several questions in a row, and a result must not store its ruler.
@lru_cache(maxsize=2)
def _unitless_ruler(fence: BaseGeometry, center: XY) -> Ruler | None:
    """Return the ruler of a fence that is convex or has no area, and None for any other."""
    corners = shapely.get_coordinates(fence)
    if not len(corners):
        return _OnOrOff()
    whole = shapely.get_num_geometries(fence) == 1
    if is_flat(corners):
        return _AlongLine(np.array(center), corners) if whole else _OnOrOff()
    if fence.area == 0:
        return _OnOrOff()
    return _Growth.about(center, corners, fence.area) if whole else None


def ruler_between_walls(
    fence: BaseGeometry, center: XY, basis: Floats, walls: Floats
) -> Ruler | None:
    """Return the ruler of a fence that is cut off at the (low, high) `walls` of x and of y.

    It is None unless the fence has both edges on a wall and edges that are free.
    """
    if np.isinf(walls).all() or fence.area == 0:
        return None
    starts, ends = _segments(fence)
    on_wall = ((starts[..., None] == walls) & (ends[..., None] == walls)).any(axis=(1, 2))
    free = ~on_wall & (starts != ends).any(axis=1)
    if not (on_wall.any() and free.any()):
        return None
    return _FreeDistance(fence, _Chart(np.array(center), basis), free)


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


def agreeing(scores: Floats, inside: Mask) -> Floats:
    """Return scores that are at most 1 just where `inside`, which settles ties and rounding."""
    scores = np.where(np.isnan(scores), np.inf, scores)
    return np.where(inside, np.minimum(scores, 1.0), np.maximum(scores, 1 + EPS))


def scaled_about(origin: Floats | XY, shape: BaseGeometry, factor: float) -> BaseGeometry:
    """Return a shape grown by `factor`, with `origin` staying in its place."""
    return shapely.transform(shape, lambda corners: origin + factor * (corners - origin))


@dataclass(frozen=True)
class _Chart:
    """Coordinates z of the places ``origin + basis @ z``."""

    origin: Floats
    basis: Floats

    def forward(self, points: Floats) -> tuple[Floats, Floats]:
        # Rows are scaled first, as x and y may differ in size by any factor.
        scale = np.abs(self.basis).max(axis=1, keepdims=True)
        (a, b), (c, d) = (self.basis / scale).tolist()
        with np.errstate(over="ignore"):
            offsets = np.subtract(points.T, self.origin[:, None], order="C")
            offsets /= scale * (a * d - b * c)
        x, y = offsets.clip(-_FARTHEST, _FARTHEST, out=offsets)
        return d * x - b * y, a * y - c * x

    def inverse(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda z: self.origin + z @ self.basis.T)

    def radii(self, points: Floats) -> Floats:
        x, y = self.forward(points)
        return np.sqrt(x * x + y * y)

    def geometry(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda corners: np.column_stack(self.forward(corners)))


@dataclass(frozen=True)
class _Growth(Ruler):
    """The factor by which a convex fence must grow about the chart's origin to reach a point.

    Seen from there, side i begins at `angles[i]`, and its points have ``normals[:, i] @ z = 1``.
    """

    chart: _Chart
    angles: Floats
    normals: Floats
    # The distances from the origin to the nearest side and to the farthest corner.
    nearest: float
    farthest: float

    @classmethod
    def about(cls, center: XY, corners: Floats, area: float) -> "_Growth | None":
        """Return the ruler of the polygon with these corners, or None if it is not convex."""
        # Where the fence is round, one tolerance serves for all directions and any units.
        chart = _Chart(*moments(np.ascontiguousarray(corners.T)))
        (width, _), (shear, height) = chart.basis
        noise = np.abs(corners).max(axis=0) @ [(1 + abs(shear / height)) / width, 1 / height]
        tolerance = TIE + 16 * EPS * noise
        hull = shapely.linestrings(*chart.forward(corners)).convex_hull
        if hull.area - area / width / height > tolerance * hull.length:
            return None
        ring = shapely.get_coordinates(hull).view(np.complex128)[::-1, 0]  # GEOS goes clockwise
        origin = complex(*np.ravel(chart.forward(np.array([center]))))
        sides = np.diff(ring)
        # A side as short as the rounding error has no direction.
        real = np.abs(sides) > min(tolerance, 1e-3)
        starts, outward = ring[:-1][real], -1j * sides[real] / np.abs(sides[real])
        place = np.array(center)
        if ((starts - origin) * outward.conj()).real.min() <= tolerance:
            origin = complex(*hull.centroid.coords[0])
            place = chart.origin + chart.basis @ [origin.real, origin.imag]
        starts -= origin
        normals = outward / (starts * outward.conj()).real
        order = np.angle(starts).argsort()
        return cls(
            _Chart(place, chart.basis),
            np.angle(starts[order]),
            np.array([normals.real[order], normals.imag[order]]),
            1 / np.abs(normals).max(),
            np.abs(starts).max(),
        )

    def measure(self, points: Floats, inside: Mask) -> Floats:
        scores = np.empty(len(points))
        for rows in blocks(len(points)):
            x, y = self.chart.forward(points[rows])
            side = self.angles.searchsorted(np.arctan2(y, x), "right") - 1
            scores[rows] = np.abs(self.normals[0][side] * x + self.normals[1][side] * y)
        return scores

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        return scaled_about(self.chart.origin, fence, score)

    def bracket(self, points: Floats) -> tuple[Floats, Floats]:
        radii = self.chart.radii(points)
        return radii / self.farthest, radii / self.nearest


@dataclass(frozen=True)
class _Distance(Ruler):
    """1 ± the distance to the boundary, over the radius of a disc of the fence's area.

    Both are measured in the chart, whose basis holds two steps that the method takes to be
    equally long and at a right angle.
    """

    fence: BaseGeometry
    chart: _Chart

    @cached_property
    def _shape(self) -> BaseGeometry:
        return self.chart.geometry(self.fence)

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        return _segments(self._shape)

    @property
    def _unit(self) -> float:
        return math.sqrt(self._shape.area / math.pi)

    def _origin_to_edge(self) -> float:
        return float(distance_to_segments(np.zeros(1), np.zeros(1), *self._edges)[0])

    def measure(self, points: Floats, inside: Mask) -> Floats:
        distances = distance_to_segments(*self.chart.forward(points), *self._edges)
        return 1 + np.where(inside, -distances, distances) / self._unit

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        buffered = self._shape.buffer((score - 1) * self._unit, quad_segs=_QUARTER_CIRCLE_SEGMENTS)
        return self.chart.inverse(buffered)

    def bracket(self, points: Floats) -> tuple[Floats, Floats]:
        # The fence lies between two discs about the origin. The inner one may be empty.
        nearest = self._origin_to_edge()
        nearest *= 1 if shapely.intersects_xy(self.fence, *self.chart.origin) else -1
        farthest = np.hypot(*self._edges[0].T).max()
        radii = self.chart.radii(points)
        return 1 + (radii - farthest) / self._unit, 1 + (radii - nearest) / self._unit


@dataclass(frozen=True)
class _FreeDistance(_Distance):
    """Like `_Distance`, but only the `free` edges count and move: a point by a wall is not odd."""

    free: Mask

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        starts, ends = _segments(self._shape)
        return starts[self.free], ends[self.free]

    @property
    def _unit(self) -> float:
        # In a corner, the centre can be deeper than a disc of the same area allows.
        return max(super()._unit, self._origin_to_edge())

    def measure(self, points: Floats, inside: Mask) -> Floats:
        return np.maximum(super().measure(points, inside), 0)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        rim = shapely.line_merge(shapely.multilinestrings(np.stack(self._edges, axis=1)))
        band = rim.buffer(abs(score - 1) * self._unit, quad_segs=_QUARTER_CIRCLE_SEGMENTS)
        return self.chart.inverse(self._shape | band if score > 1 else self._shape - band)

    def bracket(self, points: Floats) -> tuple[Floats, Floats]:
        # A point may be far from the origin, along a wall, and still deep inside.
        return Ruler.bracket(self, points)


def _segments(shape: BaseGeometry) -> tuple[Floats, Floats]:
    """Return the starts and ends of all the edges of a shape, holes and loose lines included."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    paths = np.concatenate([shapely.get_rings(parts), parts[shapely.get_dimensions(parts) < 2]])
    corners, path = shapely.get_coordinates(paths, return_index=True)
    # The last corner of a path is joined to itself, which also covers a lone point.
    following = np.arange(len(path)) + np.append(path[1:] == path[:-1], False)
    return corners, corners[following]


@dataclass(frozen=True)
class _AlongLine(Ruler):
    """For a segment or a point: growth along its line, and infinity off it."""

    center: Floats
    corners: Floats

    def _interval(self) -> tuple[float, float, float]:
        places, _ = line_position(np.vstack([self.corners, self.center]), self.corners)
        return places[:-1].min(), places[-1], places[:-1].max()

    def measure(self, points: Floats, inside: Mask) -> Floats:
        low, center, high = self._interval()
        if low == high:
            return np.where(inside, 0.0, np.inf)
        places, on_line = line_position(points, self.corners)
        return np.where(on_line | inside, interval_scores(places, low, center, high), np.inf)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        places, _ = line_position(self.corners, self.corners)
        ends = [places.argmin(), places.argmax()]
        place = growth_origin(*self._interval())
        x, y = (np.interp(place, places[ends], column) for column in self.corners[ends].T)
        return scaled_about((x, y), fence, score)


class _OnOrOff(Ruler):
    """For an outline with no area and no one line to grow along."""

    def measure(self, points: Floats, inside: Mask) -> Floats:
        return np.where(inside, 1.0, np.inf)

    def grown(self, fence: BaseGeometry, score: float) -> BaseGeometry:
        return fence
