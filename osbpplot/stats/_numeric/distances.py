"""Plain distances between points, as the home ranges measure them."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._core.types import XY, Floats, Rows
from .univariate import EPS, robust_spread

Complexes = NDArray[np.complex128]
Length = TypeVar("Length", float, Floats)


def measured(points: Floats, standardize: bool) -> tuple[Complexes, float]:
    """Return the points as x + iy about their median, and the rounding error of a distance.

    That error is the part due to the data's offset; a long distance has `tie_slack` in all.
    """
    median = np.array([np.median(column) for column in points.T])
    scale = np.array([robust_spread(column) if standardize else 1.0 for column in points.T])
    scale[scale == 0] = 1
    scaled = (points - median) / scale
    return scaled.view(np.complex128).ravel(), 4 * EPS * float(np.abs(median / scale).sum())


def tie_slack(noise: float, length: Length) -> Length:
    """Return by how much two distances of about `length` may differ and still be equal."""
    return noise + 1e-12 * length


def distinct(points: Floats) -> tuple[Rows, Rows]:
    """Return one row for each distinct location, ordered by x and then y, and its count."""
    order = np.argsort(points[:, 0])
    x = points[order, 0]
    if (x[1:] == x[:-1]).any():
        order = np.argsort(np.ascontiguousarray(points).view(np.complex128).ravel())
    y = points[order, 1]
    starts = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]) | (y[1:] != y[:-1])])
    return order[starts], np.diff(starts, append=len(points))


def mean_of(points: Floats) -> XY:
    """Return the mean, which is exact along an axis where all values are equal."""
    x, y = (float(column[0] + (column - column[0]).mean()) for column in points.T)
    return x, y
