"""Points prepared for depth: sorted, equal ones merged, and mapped to a round cloud of size 1."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Complexes, Floats
from .._numeric.points import distinct_points
from .._numeric.univariate import EPS

Counts = NDArray[np.int64]

# Data that had a large mean subtracted carry more rounding error than their size suggests.
_LEAST_TOLERANCE = 1e-12
# Products of two coordinates must not overflow.
_FARTHEST = 1e150
_SAMPLE_SIZE = 1024
# A cloud that is at least this thick, for its height, is not sheared.
_ROUND_ENOUGH = 0.7


@dataclass(frozen=True)
class Frame:
    """The affine map between data coordinates and the cloud's plane."""

    x0: float
    y0: float
    x_scale: float
    y_scale: float
    slope: float = 0.0
    x_reach: float = 0.0

    @classmethod
    def around(cls, x: Floats, y: Floats) -> Self:
        """Return the frame in which the bulk of the points, sorted by x, is round."""
        (x0, x_scale), (y0, y_scale) = _middle_and_spread(x), _middle_and_spread(y)
        upright = cls(x0, y0, x_scale or abs(x0) or 1.0, y_scale or abs(y0) or 1.0)
        if not (x_scale and y_scale):
            return upright
        sample = upright.forward(np.array((_sample_of(x), _sample_of(y))).T)
        noise = 1e3 * upright.tolerance(np.abs(sample))
        # The slope is the median one between the points' left and right halves.
        half = len(sample) // 2
        steps = sample[-half:] - sample[:half]
        steps = steps[steps.real > noise[-half:] + noise[:half]]
        if not len(steps):
            return upright
        slope = _median(steps.imag / steps.real)
        residuals = sample.imag - slope * sample.real
        shift = _median(residuals)
        residuals = np.abs(residuals - shift)
        # Points on the line differ by rounding error alone, which must not set the scale of y.
        residuals = residuals[residuals > noise * (1 + abs(slope))]
        if not len(residuals) or (thickness := _median(residuals)) > _ROUND_ENOUGH:
            return upright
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
            places.real, places.imag = x / self.x_scale, y / self.y_scale
        parts = places.view(np.float64)
        np.minimum(np.maximum(parts, -_FARTHEST, out=parts), _FARTHEST, out=parts)
        return places

    def inverse(self, places: Complexes) -> Floats:
        """Map places in the plane to (n, 2) data coordinates."""
        x = places.real * self.x_scale
        return np.array((x + self.x0, places.imag * self.y_scale + self.slope * x + self.y0)).T

    def tolerance(self, reach: Any) -> Any:
        """Return the distance that may be rounding error, within `reach` of the origin."""
        shear = abs(self.slope) / self.y_scale
        offset = abs(self.x0) * (1 / self.x_scale + shear) + abs(self.y0) / self.y_scale
        if shear:  # which turns the rounding of x into an error in y
            reach = reach + shear * self.x_scale * (1 + np.minimum(reach, self.x_reach))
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
    for candidates in (sample, values):
        distances = np.abs(candidates - middle)
        # A difference that should be 0, like 0.1 + 0.2 - 0.3, must not count as spread.
        noise = 16 * EPS * max(abs(middle), min(distances.max(), 1e3 * _top_decile(distances)))
        distances = distances[distances > noise]
        if len(distances):
            return middle, _median(distances)
    return middle, 0.0


def _top_decile(distances: Floats) -> float:
    rank = 9 * (len(distances) - 1) // 10
    return float(np.partition(distances, rank)[rank])


class Cloud:
    """The distinct points in sorted order, which makes every result independent of row order."""

    def __init__(self, points: Floats) -> None:
        self.n, self._points = len(points), points
        distinct, self.counts = distinct_points(points)
        self.frame = Frame.around(distinct[:, 0], distinct[:, 1])
        self.places = self.frame.forward(distinct)

    def __len__(self) -> int:
        return len(self.places)

    def columns(self) -> tuple[Floats, Floats, Counts | None]:
        """Return x and y in the plane, and weights unless each row is one point."""
        places, weights = self.places, None
        if self.n > 3 * len(self) or self.counts.max() ** 2 > self.n:
            weights = self.counts
        elif self.n > len(self):
            # A few repeats cost less than weights, which make every sort several times as slow.
            places = places.repeat(self.counts)
        return places.real.copy(), places.imag.copy(), weights

    @cached_property
    def noise(self) -> float:
        """How much a count varies as a line turns: √n, and more where points come in heaps."""
        return math.sqrt(self.n if self.n == len(self) else self.counts @ self.counts)

    @cached_property
    def _values(self) -> list[Floats]:
        return [np.sort(column + 0.0) for column in self._points.T]

    def to_data(self, places: Complexes, tolerance: float) -> Floats:
        """Map places back. A coordinate within `tolerance` of one in the data becomes that one."""
        frame = self.frame
        points = frame.inverse(places)
        scales = frame.x_scale, frame.y_scale + abs(frame.slope) * frame.x_scale
        for column, values, scale in zip(points.T, self._values, scales, strict=True):
            slack = tolerance * scale
            ends = values.searchsorted((column - 2 * slack, column + 2 * slack))
            if (ends[0] == ends[1]).all():  # the usual case: no value is near
                continue
            after = np.minimum(values.searchsorted(column), len(values) - 1)
            above, below = values[after], values[after - 1]
            nearest = np.where(np.abs(above - column) <= np.abs(column - below), above, below)
            np.copyto(column, nearest, where=np.abs(nearest - column) <= slack)
        return points
