"""Points that span no area: one point, or points on one line."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Fields, Floats, Mask
from .._numeric.univariate import EPS, adjacent_values

FLAT_MESSAGE = (
    "The points span no area (there are fewer than three, or they are equal or on one line), "
    "so they are summarized as a point or along their line"
)
JITTER = "add jitter of up to half the step between values"
# The first suits rounded values, and the second a heap of zeros among continuous ones.
TIE_CURES = (JITTER, "leave out the rows with the commonest value, such as 0")
NO_WIDTH_MESSAGE = (
    "Half of the points or more are equal or on one line, and the fence holds no others"
)
# Relative to its length, nothing thinner than this can be told from a line by Qhull or LAPACK.
_THINNEST = 1e-12
# If most points are within this share of the range from the median, a wild point sets that range.
_NEAR_MEDIAN = 1e-9


def bounds(points: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and highest x and y; by column, as numpy is slow along axis 0."""
    x, y = points.T
    return np.array((x.min(), y.min())), np.array((x.max(), y.max()))


def _extent(points: Floats) -> tuple[Floats, Floats]:
    """Return the range along each axis, and how much of a coordinate may be rounding error."""
    low, high = bounds(points)
    return high - low, 8 * EPS * np.maximum(-low, high)


def axis_and_slack(line: Floats) -> tuple[int, Floats]:
    """Return the axis that best resolves positions along flat points, and the slack in x and y.

    A point within that slack of their line is on it.
    """
    span, noise = _extent(line)
    resolution = np.divide(span, noise, out=np.zeros(2), where=noise > 0)
    along = int(resolution[1] > resolution[0])
    across = 1 - along
    slack = 4 * (noise + _THINNEST * span)
    if span[along] > 0:
        # An error along a sloping line is also an error across it.
        slack[across] += slack[along] * span[across] / span[along]
    return along, slack


def points_at(positions: Any, line: Floats, along: int) -> Floats:
    """Return the points of a line at positions on the axis `along`; beyond an end, that end."""
    ordered = line[np.lexsort((line[:, 1 - along], line[:, along]))]
    return np.column_stack([np.interp(positions, ordered[:, along], axis) for axis in ordered.T])


def segment(start: Floats, end: Floats) -> BaseGeometry:
    """Return the line between two points, or a point if they are equal."""
    return shapely.LineString([start, end]) if (start != end).any() else shapely.Point(start)


def is_flat(points: Floats) -> bool:
    """Say whether the points lie on one line up to rounding, whatever the units of x and y."""
    span, noise = _extent(points)
    if len(points) < 3 or (span <= noise).any():
        return True
    width, height = span
    x, y = points.T
    x0, y0 = points[x.argmin()]
    y1 = y[x.argmax()]
    # Heights above the line from the leftmost point to the rightmost, as shares of the y range.
    across = (y - y0) / height - (x - x0) / width * ((y1 - y0) / height)
    if np.abs(across).max() > _THINNEST + sum(noise / span):
        return False
    # One wild point, such as a fill value of 1e20, stretches the ranges so far that any cloud
    # passes that test. If most points are very near the median, test those alone.
    near = (np.abs(points - np.median(points, axis=0)) < _NEAR_MEDIAN * span).all(axis=1)
    return bool(near.sum() <= len(points) / 2 or is_flat(points[near]))


def flat_covers(outline: BaseGeometry, points: Floats, fitted: Floats) -> Mask:
    """Say which points lie on a point or segment that summarizes the `fitted` ones."""
    along, slack = axis_and_slack(fitted)
    nearest = points_at(points[:, along], shapely.get_coordinates(outline), along)
    return np.all(np.abs(points - nearest) <= slack, axis=1)


def flat_fields(points: Floats, whis: float | None) -> Fields:
    """Return a 1-D box plot along the points' line, as the fields common to all results."""
    along, _ = axis_and_slack(points)
    positions = points[:, along]
    quartiles = np.quantile(positions, [0.25, 0.5, 0.75])
    if whis is None or len(points) < 3:
        whiskers = positions.min(), positions.max()
    else:
        whiskers = adjacent_values(positions, whis)
    q1, median, q3, low, high = points_at([*quartiles, *whiskers], points, along)
    outer = segment(low, high)
    return {
        "center": tuple(median.tolist()),
        "inner": segment(q1, q3),
        "outer": outer,
        "outliers": ~flat_covers(outer, points, points),
    }
