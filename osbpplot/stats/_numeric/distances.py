"""Plain distances between points, as the home ranges measure them."""

from typing import TypeVar

import numpy as np

from ..._core.types import XY, Complexes, Floats
from .units import Standardize, should_standardize
from .univariate import EPS, robust_spread

Length = TypeVar("Length", float, Floats)

# Distances that differ by less than this share are equal, so that ties survive a change of units.
_RELATIVE_TIE = 1e-12


def unit_lengths(points: Floats, standardize: Standardize) -> Floats:
    """Return the lengths along x and y that count as equal."""
    if should_standardize(standardize, points):
        return np.array([robust_spread(column) or 1.0 for column in points.T])
    return np.ones(2)


def measured(points: Floats, standardize: Standardize) -> tuple[Complexes, float]:
    """Return the points as x + iy about their median, and the rounding error of a distance.

    That error comes from the data's offset from 0. `tie_slack` adds what grows with the distance.
    """
    median = np.array([np.median(column) for column in points.T])
    scale = unit_lengths(points, standardize)
    scaled = (points - median) / scale
    return scaled.view(np.complex128).ravel(), 4 * EPS * float(np.abs(median / scale).sum())


def tie_slack(noise: float, length: Length) -> Length:
    """Return by how much two distances of about `length` may differ and still be equal."""
    return noise + _RELATIVE_TIE * length


def mean_of(points: Floats) -> XY:
    """Return the mean, which is exact along an axis where all values are equal."""
    x, y = (float(column[0] + (column - column[0]).mean()) for column in points.T)
    return x, y
