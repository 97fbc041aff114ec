"""The rangefinder box plot: the box plots of x and of y, joined."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_number
from .._core.types import XY, Fields, Floats, Mask
from .._core.warnings import warn
from ._base.flat import NO_WIDTH_MESSAGE, TIE_CURES, is_flat
from ._base.result import Result
from ._numeric.convex import convex_hull
from ._numeric.univariate import adjacent_values


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RangefinderResult(Result):
    """A rangefinder box plot, as returned by `rangefinder`.

    It has the members of `Result` too: `center` is the median of x and of y, `inner` the
    rectangle of their quartiles, and `outer` that of their adjacent values.

    Attributes
    ----------
    cross : shapely geometry
        Two lines through `center`, each from quartile to quartile.
    whiskers : shapely geometry
        Four lines at the adjacent values, each spanning the other variable's quartiles.
    """

    cross: BaseGeometry = field(default_factory=shapely.MultiLineString)
    whiskers: BaseGeometry = field(default_factory=shapely.MultiLineString)

    def _fence_rule(self, points: Floats) -> Mask:
        return _within(self.outer, points)

    def _follow_fence(self, factor: float) -> Fields:
        if self._is_flat or self.inner is None:
            return {}
        fence = self.outer.bounds
        return {"whiskers": _lines(fence[::2], fence[1::2], self.inner)}


def rangefinder(points: ArrayLike, *, whis: float = 1.5) -> RangefinderResult:
    """Fit a rangefinder box plot: the medians, quartiles and adjacent values of x and of y.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    whis : float, default 1.5
        The fence lies at the last values within this many interquartile ranges of the quartiles.

    Returns
    -------
    RangefinderResult

    Examples
    --------
    >>> rangefinder([(1, 5), (2, 1), (3, 4), (4, 2), (50, 3)]).outer.bounds
    (1.0, 1.0, 4.0, 5.0)
    """
    check_number("whis", whis, at_least=0)
    points = as_points(points)
    if is_flat(points):
        return RangefinderResult._from_flat_points(points, whis)

    columns = np.ascontiguousarray(points.T)
    # The three quartiles of each variable.
    (x1, x2, x3), (y1, y2, y3) = np.quantile(columns, [0.25, 0.5, 0.75], axis=1).T.tolist()
    xs, ys = (adjacent_values(column, whis) for column in columns)
    inner = _rectangle((x1, x3), (y1, y3))
    outer = _rectangle(xs, ys)
    if not isinstance(outer, shapely.Polygon):
        warn(NO_WIDTH_MESSAGE, *TIE_CURES)
    return RangefinderResult(
        points=points,
        center=(x2, y2),
        inner=inner,
        outer=outer,
        outliers=~_within(outer, points),
        cross=_lines([x2], [y2], inner),
        whiskers=_lines(xs, ys, inner),
    )


def _rectangle(xs: XY, ys: XY) -> BaseGeometry:
    return convex_hull(np.array([(x, y) for x in xs for y in ys]))


def _lines(xs: Sequence[float], ys: Sequence[float], box: BaseGeometry) -> BaseGeometry:
    """Return vertical lines at `xs` and horizontal ones at `ys`, as long as the box's sides.

    Lines of no length are left out.
    """
    left, bottom, right, top = box.bounds
    upright = [[(x, bottom), (x, top)] for x in xs]
    level = [[(left, y), (right, y)] for y in ys]
    return shapely.MultiLineString([line for line in upright + level if line[0] != line[1]])


def _within(rectangle: BaseGeometry, points: Floats) -> Mask:
    left, bottom, right, top = rectangle.bounds
    x, y = points.T
    return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)
