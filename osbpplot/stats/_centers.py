"""The centres of a cloud, one at a time or side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_choice
from .._core.types import XY
from ._base.flat import is_flat
from ._base.result import Result, short_repr
from ._numeric.convex import convex_hull
from ._numeric.location import CENTER_METHODS, CenterMethod, locate


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CentersResult(Result):
    """The centres of a cloud, as returned by `centers`.

    It has the members of `Result` too: `center` is the first centre asked for, `outer` is the
    convex hull, `inner` is None, and no point is an outlier.

    Attributes
    ----------
    mean, median, spatial, medoid : tuple of float or None
        The barycentre, the median of each coordinate, the place with the least summed distance to
        the points, and the data point with the least. None if not asked for.
    """

    mean: XY | None = None
    median: XY | None = None
    spatial: XY | None = None
    medoid: XY | None = None

    _positions = ("center", *CENTER_METHODS)

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return each centre that was asked for, as a point, and any notch."""
        return self._shapes_from(self.to_row())

    def to_row(self) -> dict[str, Any]:
        found = (name for name in CENTER_METHODS if getattr(self, name) is not None)
        return {name: shapely.Point(getattr(self, name)) for name in found}

    def _check_fence(self) -> None:
        raise ValueError("`calibrate` does not apply to centres, which have no fence.")

    def __repr__(self) -> str:
        return short_repr(self, {"n": self.n} | {n: getattr(self, n) for n in self.to_row()})


def center(points: ArrayLike, method: CenterMethod = "medoid") -> XY:
    """Find the centre of a cloud of points.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite coordinates.
    method : {"mean", "median", "spatial", "medoid"}, default "medoid"
        The barycentre; the median of each coordinate; the place with the least summed distance
        to the points (the geometric median); or the data point with the least summed distance.

    Returns
    -------
    tuple of float
        The centre, (x, y).

    Notes
    -----
    Among tied medoids the one with the least x, then y, is returned. Where thousands of points
    nearly tie, as on a circle, the search stops with a `DataWarning` at a point whose summed
    distance is within one part in 100,000 of the least.
    """
    check_choice("method", method, CENTER_METHODS)
    return locate(as_points(points), method)


def centers(
    points: ArrayLike, *, methods: CenterMethod | Sequence[CenterMethod] = CENTER_METHODS
) -> CentersResult:
    """Find several centres of a cloud of points.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    methods : str or sequence of str, default ("mean", "median", "spatial", "medoid")
        The centres to find; see `center`.

    Returns
    -------
    CentersResult

    Examples
    --------
    >>> centers([(0, 0), (1, 0), (0, 1), (1, 1), (8, 8)], methods=["mean", "medoid"])
    CentersResult(n=5, mean=(2, 2), medoid=(1, 1))
    """
    methods = as_methods(methods)
    points = as_points(points)
    found: dict[str, Any] = {method: locate(points, method) for method in methods}
    return CentersResult(
        points=points,
        center=found[methods[0]],
        inner=None,
        outer=convex_hull(points),
        outliers=np.zeros(len(points), dtype=bool),
        degenerate=is_flat(points),
        **found,
    )


def as_methods(methods: Any) -> tuple[CenterMethod, ...]:
    """Return one or more names of centres, checked and without repeats."""
    several = isinstance(methods, Iterable) and not isinstance(methods, str)
    names = list(methods) if several else [methods]
    # An empty list is checked as if it were a name, so that the error shows it.
    for name in names or [names]:
        check_choice("methods", name, CENTER_METHODS)
    return tuple(dict.fromkeys(names))
