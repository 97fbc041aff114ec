"""Several centres of one cloud, side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._center import CENTER_METHODS, CenterMethod, locate
from ._checks import XY, as_points, check_choice
from ._convex import convex_hull
from ._flat import is_flat
from ._result import Result, short_repr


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

    def _found(self) -> dict[str, XY]:
        return {name: at for name in CENTER_METHODS if (at := getattr(self, name)) is not None}

    def __repr__(self) -> str:
        return short_repr(self, {"n": self.n, **self._found()})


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
    for name in names or [names]:
        check_choice("methods", name, CENTER_METHODS)
    return tuple(dict.fromkeys(names))
