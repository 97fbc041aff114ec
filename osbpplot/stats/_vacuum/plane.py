"""The plane in which a vacuum hull is made.

Its points are often complex numbers, so that one multiplication rotates them along an edge.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._core.types import XY, Floats
from .._base.flat import bounds
from .._numeric.univariate import EPS

# Products of lengths below this could underflow.
_LEAST_LENGTH = 1e-100


def spans(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return the ranges of x and y, 0 where they are only rounding error, and that error."""
    rounding = 8 * EPS * np.maximum(-low, high) + _LEAST_LENGTH
    return np.where(high - low > rounding, high - low, 0), rounding


@dataclass(frozen=True)
class Plane:
    """Coordinates in which the points fit a unit square, and x and y weigh the same.

    `noise` is the distance in this plane below which two positions may differ by rounding alone.
    """

    origin: Floats
    unit: Floats
    noise: float

    @classmethod
    def around(cls, points: Floats, scale: XY) -> Self:
        """Fit a plane to `points`; `scale` holds the lengths along x and y that count as equal."""
        low, high = bounds(points)
        span, rounding = spans(low, high)
        # Keep the proportions of `scale`, and make the longer side of the points 1.
        unit = np.multiply(scale, (span / scale).max() or 1.0)
        return cls(low, unit, max(float((rounding / unit).max()), 8 * EPS))

    def forward(self, points: Floats) -> Floats:
        """Map data coordinates into the plane."""
        return (points - self.origin) / self.unit

    def inverse(self, points: Floats) -> Floats:
        """Map points of the plane to data coordinates."""
        return points * self.unit + self.origin
