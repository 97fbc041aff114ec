"""Points prepared for depth: sorted, equal ones merged, and mapped to a round cloud of size 1."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Complexes, Floats, Rows
from .._numeric.points import distinct_points
from .._numeric.univariate import EPS

Counts = NDArray[np.int64]

# Multiplying by these turns each quarter to face +x, without rounding.
TURNS = np.array([1, -1j, -1, 1j])

# Data that had a large mean subtracted carry more rounding error than their size suggests.
_LEAST_TOLERANCE = 1e-12
# Products of two coordinates must not overflow.
_FARTHEST = 1e150
# The frame is estimated from at most this many points. Any frame gives the same depths.
_SAMPLE_SIZE = 1024
# A cloud is not sheared if its spread about its trend is over this share of its spread in y.
_ROUND_ENOUGH = 0.7
# A difference counts in choosing the frame only if it is this many times the rounding error.
_ABOVE_ROUNDING = 1e3
# A value is wild, like a fill value, if it is this many times as far out as the top decile.
_WILD = 1e3
# With more points than this to a location on average, weights are quicker than repeated rows.
_MOST_REPEATS = 3


@dataclass(frozen=True)
class Frame:
    """The affine map between data coordinates and the cloud's plane.

    It subtracts (`x0`, `y0`), shears y by `slope` times x, and divides by the two scales.
    `x_reach` is the greatest |x| of a point in the plane, which bounds the rounding of the shear.
    """

    x0: float
    y0: float
    x_scale: float
    y_scale: float
    slope: float = 0.0
    x_reach: float = 0.0

    @classmethod
    def around(cls, x: Floats, y: Floats) -> Self:
        """Return the frame in which the bulk of the points, sorted by x, is round."""
        x0, x_scale = _middle_and_spread(x)
        y0, y_scale = _middle_and_spread(y)
        # A column of equal values has no spread, so its size stands in, or else 1.
        upright = cls(x0, y0, x_scale or abs(x0) or 1.0, y_scale or abs(y0) or 1.0)
        if not (x_scale and y_scale):
            return upright

        # The trend is the median slope from a point of the left half to one of the right half.
        sample = upright.forward(np.array((_sample_of(x), _sample_of(y))).T)
        noise = _ABOVE_ROUNDING * upright.tolerance(np.abs(sample))
        half = len(sample) // 2
        steps = sample[-half:] - sample[:half]
        steps = steps[steps.real > noise[-half:] + noise[:half]]
        if not len(steps):
            return upright
        slope = _median(steps.imag / steps.real)

        # Shear only a cloud that is thin about that trend.
        residuals = sample.imag - slope * sample.real
        shift = _median(residuals)
        residuals = np.abs(residuals - shift)
        # Points on the line differ by rounding error alone, which must not set the scale of y.
        residuals = residuals[residuals > noise * (1 + abs(slope))]
        if not len(residuals) or (thickness := _median(residuals)) > _ROUND_ENOUGH:
            return upright
        # Put the origin on the trend, and make the cloud's thickness the unit of y.
        y0 += shift * y_scale
        x_reach = float(max(x[-1] - x0, x0 - x[0])) / x_scale
        return cls(x0, y0, x_scale, thickness * y_scale, slope * y_scale / x_scale, x_reach)

    def forward(self, points: Floats) -> Complexes:
        """Map (n, 2) data coordinates into the plane."""
        places = np.empty(len(points), dtype=np.complex128)
        with np.errstate(over="ignore"):
            x = points[:, 0] - self.x0
            y = points[:, 1] - self.y0
            if self.slope:
                y -= self.slope * x
            places.real = x / self.x_scale
            places.imag = y / self.y_scale
        coordinates = places.view(np.float64)
        coordinates.clip(-_FARTHEST, _FARTHEST, out=coordinates)
        return places

    def inverse(self, places: Complexes) -> Floats:
        """Map places in the plane to (n, 2) data coordinates."""
        x = places.real * self.x_scale
        return np.array((x + self.x0, places.imag * self.y_scale + self.slope * x + self.y0)).T

    def tolerance(self, reach: Any) -> Any:
        """Return the distance that may be rounding error, within `reach` of the origin."""
        shear = abs(self.slope) / self.y_scale
        # The data's own rounding error grows with their distance from 0, here in the plane's units.
        offset = abs(self.x0) * (1 / self.x_scale + shear) + abs(self.y0) / self.y_scale
        if shear:
            # The shear turns the rounding error of x into an error in y.
            reach = reach + shear * self.x_scale * (1 + np.minimum(reach, self.x_reach))
        # Allow 16 units in the last place for the arithmetic on a place.
        return _LEAST_TOLERANCE + EPS * (2 * offset + 16) + 16 * EPS * reach


def _sample_of(values: Floats) -> Floats:
    return values[:: 1 + len(values) // _SAMPLE_SIZE]


def _median(values: Floats) -> float:
    """Return the lower median: one of the values."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def _middle_and_spread(values: Floats) -> tuple[float, float]:
    """Return a median, and the typical distance to it of the values that differ from it."""
    sample = np.sort(_sample_of(values))
    middle = float(sample[len(sample) // 2])
    # The sample may hold just one value although the whole column holds several.
    for candidates in (sample, values):
        distances = np.sort(np.abs(candidates - middle))
        top_decile = distances[9 * (len(distances) - 1) // 10]
        # A difference that should be 0, like 0.1 + 0.2 - 0.3, must not count as spread.
        noise = 16 * EPS * max(abs(middle), min(distances[-1], _WILD * top_decile))
        distances = distances[distances > noise]
        if len(distances):
            return middle, _median(distances)
    return middle, 0.0


class Points(NamedTuple):
    """Places in the coordinates of a quarter, and their weights unless all are 1."""

    places: Complexes
    weights: Counts | None

    def take(self, rows: Rows) -> "Points":
        """Return some of the points. A row past the end gives the last point."""
        weights = None if self.weights is None else self.weights.take(rows, mode="clip")
        return Points(self.places.take(rows, mode="clip"), weights)

    def turned(self, quarter: int) -> "Points":
        """Return the points, rotated so that `quarter` faces +x."""
        return Points(self.places * TURNS[quarter], self.weights)


def heights_of(places: Complexes, t: Floats | float) -> Floats:
    """Return how far places lie in the direction `t` of their quarter."""
    heights = places.imag * t
    heights += places.real
    return heights


class Cloud:
    """The distinct points in sorted order, which makes every result independent of row order.

    `places` are in the plane of `frame`. `counts` says how many of the `n` points are at each.
    """

    def __init__(self, points: Floats) -> None:
        self.n = len(points)
        self._distinct, self.counts = distinct_points(points)
        self.frame = Frame.around(*self._distinct.T)
        self.places = self.frame.forward(self._distinct)

    def __len__(self) -> int:
        return len(self.places)

    def points(self) -> Points:
        """Return all points, with the equal ones either weighted or repeated."""
        # Over √n copies of one place would stay together in a sector however narrow it is.
        if self.n > _MOST_REPEATS * len(self) or self.counts.max() ** 2 > self.n:
            return Points(self.places, self.counts)
        # A few repeats cost less than weights, which make every sort several times as slow.
        return Points(self.places.repeat(self.counts), None)

    @cached_property
    def _ordered(self) -> list[tuple[Floats, Floats]]:
        """For x and for y, the data's values in order and the midpoints between them."""
        x, y = self._distinct.T
        return [(values, values[:-1] / 2 + values[1:] / 2) for values in (x, np.sort(y))]

    def to_data(self, places: Complexes, tolerance: float) -> Floats:
        """Map places to data coordinates, snapped to any value of the data within `tolerance`."""
        frame = self.frame
        points = frame.inverse(places)
        scales = frame.x_scale, frame.y_scale + abs(frame.slope) * frame.x_scale
        for column, (values, midpoints), scale in zip(points.T, self._ordered, scales, strict=True):
            nearest = values[midpoints.searchsorted(column, "right")]
            np.copyto(column, nearest, where=np.abs(nearest - column) <= tolerance * scale)
        return points
