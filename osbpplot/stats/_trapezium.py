"""The trapezium box plot: box plots of x and of the residuals from a resistant line."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_number
from .._core.types import XY, Fields, Floats, Mask
from .._core.warnings import warn
from ._base.flat import NO_WIDTH_MESSAGE, TIE_CURES, is_flat
from ._base.result import Result
from ._numeric.convex import convex_hull
from ._numeric.univariate import EPS, adjacent_values


class _Band(NamedTuple):
    """A trapezium by its two upright sides: their x, and their lower and upper y."""

    x: XY
    bottom: Floats
    top: Floats

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        return np.interp(x, self.x, self.bottom), np.interp(x, self.x, self.top)

    def covers(self, points: Floats, slack: float) -> Mask:
        x, y = points.T
        bottom, top = self.at(x)
        return (x >= self.x[0]) & (x <= self.x[1]) & (y >= bottom - slack) & (y <= top + slack)

    def holding(self, x: Floats, y: Floats) -> "_Band":
        """Return the band with its sloping sides moved out, unturned, until it holds the points."""
        bottom, top = self.at(x)
        down, up = (bottom - y).max(initial=0), (y - top).max(initial=0)
        return _Band(self.x, self.bottom - down, self.top + up)

    def geometry(self, slack: float) -> BaseGeometry:
        """Return the shape, grown so that rounding leaves no point of its edges outside."""
        x, bottom, top = self
        if (top - bottom).max() <= slack:
            return convex_hull(np.c_[x, top])
        return convex_hull(np.r_[np.c_[x, bottom - slack], np.c_[x, top + slack]])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TrapeziumResult(Result):
    """A trapezium box plot, as returned by `trapezium`.

    It has the members of `Result` too: `inner` and `outer` are the trapezia, and `center` is the
    point of the resistant line at the median of x.

    Attributes
    ----------
    slope, intercept : float
        The resistant line, y = slope · x + intercept. NaN if the points span no area.
    line : shapely geometry
        That line, across the width of `outer`.
    """

    slope: float = math.nan
    intercept: float = math.nan
    line: BaseGeometry = field(default_factory=shapely.LineString)
    # The fence, and the rounding error in y within which a point counts as on it.
    _fence: tuple[_Band, float] | None = None

    _headline = ("slope", "intercept")

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return the two trapezia, and the resistant line as "line"."""
        line = None if self.line.is_empty else self.line
        return self._shapes_from(super().shapes() | {"line": line})

    def _fence_rule(self, points: Floats) -> Mask:
        assert self._fence is not None
        band, slack = self._fence
        return band.covers(points, slack)

    def _follow_fence(self, factor: float) -> Fields:
        if self._is_flat:
            return {}
        return {"line": _line_across(self.outer.bounds[::2], self.center, self.slope)}


def trapezium(points: ArrayLike, *, whis: float = 1.5) -> TrapeziumResult:
    """Fit a trapezium box plot: two trapezia with upright sides along Tukey's resistant line.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y. They do not play the same part: y is taken to depend on x.
    whis : float, default 1.5
        The fence lies at the last values of x, and of the residuals, within this many
        interquartile ranges of their quartiles.

    Returns
    -------
    TrapeziumResult

    Examples
    --------
    >>> points = [(0, 1), (1, 2), (2, 5), (3, 7), (4, 8), (5, 12), (6, 13), (7, 15), (8, 90)]
    >>> round(trapezium(points).slope, 6)
    2.0
    """
    check_number("whis", whis, at_least=0)
    points = as_points(points)
    if is_flat(points):
        return TrapeziumResult._from_flat_points(points, whis)

    # Fit the line, and split its residuals at the median of x.
    x, y = np.ascontiguousarray(points.T)
    q1, x_median, q3 = np.quantile(x, [0.25, 0.5, 0.75]).tolist()
    y_median = float(np.median(y))
    dx, dy = x - x_median, y - y_median
    slope = _resistant_slope(dx, dy)
    residuals = dy - slope * dx
    sides = dx <= 0, dx >= 0
    halves = [residuals[side] for side in sides]
    ends = adjacent_values(x, whis)
    # The rounding error of a residual follows the sizes of its three terms.
    largest_x = max(map(abs, ends))
    spread = np.abs(np.quantile(residuals, [0.25, 0.75])).max()
    noise = 16 * EPS * (abs(y_median) + 2 * abs(slope) * largest_x + spread)

    def band(xs: XY, offsets: Floats) -> _Band:
        """Return the trapezium with a (low, high) offset from the line at each of `xs`."""
        if xs[0] == xs[1]:
            offsets = np.array([[offsets.min(), offsets.max()]] * 2)
        bottom, top = y_median + slope * (np.array(xs) - x_median) + offsets.T
        return _Band(xs, bottom, top)

    # The ordinary points are within the whiskers of x, and within those of their own half.
    whiskers = np.array([adjacent_values(half, whis, noise) for half in halves])
    ordinary = np.zeros(len(x), dtype=bool)
    for side, (low, high) in zip(sides, whiskers, strict=True):
        ordinary |= side & (residuals >= low) & (residuals <= high)
    ordinary &= (x >= ends[0]) & (x <= ends[1])
    # A straight side between the two whisker ends would cut off ordinary points in the half with
    # the longer whisker, so it is moved out.
    fence = band(ends, whiskers).holding(x[ordinary], y[ordinary])
    # Interpolating between the fence's corners adds to the rounding error.
    noise += 4 * EPS * np.abs([fence.bottom, fence.top]).max()
    box = band((q1, q3), np.array([np.quantile(half, [0.25, 0.75]) for half in halves]))
    # Where the spread changes sharply, a corner of the box could reach through the fence.
    bottom, top = np.clip([box.bottom, box.top], *fence.at(np.array(box.x)))
    box = _Band(box.x, bottom, top)
    outer = fence.geometry(noise)
    if not isinstance(outer, shapely.Polygon):
        warn(NO_WIDTH_MESSAGE, *TIE_CURES)
    level = y_median + float(np.median(residuals))
    # The slack rises from the box to the fence to the test of points, so that each holds the last.
    return TrapeziumResult(
        points=points,
        center=(x_median, level),
        inner=box.geometry(0.5 * noise),
        outer=outer,
        outliers=~fence.covers(points, 2 * noise),
        slope=slope,
        intercept=level - slope * x_median,
        line=_line_across(ends, (x_median, level), slope),
        _fence=(fence, 2 * noise),
    )


def _line_across(ends: XY, center: XY, slope: float) -> BaseGeometry:
    return convex_hull(np.array([(x, center[1] + slope * (x - center[0])) for x in ends]))


def _resistant_slope(x: Floats, y: Floats) -> float:
    """Return the slope at which the outer thirds have the same median residual."""
    third = (len(x) + 1) // 3
    ranks = [third - 1, len(x) - third]
    low, high = np.partition(x, ranks)[ranks]
    # Equal x stay together. If one value fills the middle, it joins only a side that is empty.
    left = x <= low if low < high or x.min() == low else x < low
    right = x >= high if low < high or x.max() == high else x > high
    x_left, y_left = x[left], y[left]
    x_right, y_right = x[right], y[right]

    def tilt(slope: float) -> float:
        return float(np.median(y_right - slope * x_right) - np.median(y_left - slope * x_left))

    # The tilt falls strictly with the slope. Solving for its zero always works, where Tukey's
    # own iteration can oscillate for ever.
    run = float(np.median(x_right) - np.median(x_left))
    start = tilt(0.0)
    # Bracket the zero between `near` and `far`, doubling `far` until the tilt changes sign.
    near = 0.0
    far = start / run
    if far == 0:
        return 0.0
    while math.copysign(1, start) * tilt(far) > 0:
        near, far = far, 2 * far
    return float(brentq(tilt, near, far, xtol=EPS * abs(far), rtol=4 * EPS, maxiter=500))
