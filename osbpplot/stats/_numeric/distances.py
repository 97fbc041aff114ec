"""Plain distances between points, as the home ranges measure them."""

from typing import TypeVar

import numpy as np

from ..._core.types import XY, Complexes, Floats
from .univariate import EPS, robust_spread

Length = TypeVar("Length", float, Floats)

# Distances that differ by less than this share are equal, so that ties survive a change of units.
_RELATIVE_TIE = 1e-12


def measured(points: Floats, standardize: bool) -> tuple[Complexes, float]:
    """Return the points as x + iy about their median, and the rounding error of a distance.

    That error comes from the data's offset from 0. `tie_slack` adds what grows with the distance.
    """
    median = np.array([np.median(column) for column in points.T])
    scale = np.array([robust_spread(column) if standardize else 1.0 for column in points.T])
    scale[scale == 0] = 1
    scaled = (points - median) / scale
    return scaled.view(np.complex128).ravel(), 4 * EPS * float(np.abs(median / scale).sum())


def tie_slack(noise: float, length: Length) -> Length:
    """Return by how much two distances of about `length` may differ and still be equal."""
    return noise + _RELATIVE_TIE * length


def mean_of(points: Floats) -> XY:
    """Return the mean, which is exact along an axis where all values are equal."""
    x, y = (float(column[0] + (column - column[0]).mean()) for column in points.T)
    return x, y
