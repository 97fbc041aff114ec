"""The plane in which a vacuum hull is made.

Its points are often complex numbers, so that a multiplication turns them into an edge's frame.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ..._core.types import XY, Floats
from .._base.flat import bounds
from .._numeric.univariate import EPS

Complexes = NDArray[np.complex128]


def as_complex(points: Floats) -> Complexes:
    """View (n, 2) coordinates as n complex numbers."""
    return np.ascontiguousarray(points).view(np.complex128)[:, 0]


def as_pairs(values: Complexes) -> Floats:
    """View n complex numbers as (n, 2) coordinates."""
    return np.ascontiguousarray(values).view(np.float64).reshape(-1, 2)


def rounding_error(low: Floats, high: Floats) -> Floats:
    """Return the least difference in x and in y that counts, given their bounds."""
    # Below the constant, areas underflow.
    return 8 * EPS * np.maximum(np.abs(low), np.abs(high)) + 1e-100


def neighbour_tree(points: Floats) -> KDTree:
    """Return a k-d tree that is quick to build."""
    return KDTree(points, leafsize=64, balanced_tree=False, compact_nodes=False)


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
        rounding = rounding_error(low, high)
        span = np.where(high - low > rounding, high - low, 0)
        unit = np.multiply(scale, (span / scale).max() or 1.0)
        return cls(low, unit, max(float((rounding / unit).max()), 8 * EPS))

    def forward(self, points: Floats) -> Floats:
        """Map data coordinates into the plane."""
        # By column, as numpy is slow along a short last axis.
        return np.stack([(points[..., i] - self.origin[i]) / self.unit[i] for i in (0, 1)], axis=-1)

    def inverse(self, points: Floats) -> Floats:
        """Map points of the plane to data coordinates."""
        return points * self.unit + self.origin
