"""The minimum convex polygon: the hull of the points nearest to the mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_choice
from ..._core.types import Complexes, Floats, Mask
from ..._core.warnings import warn
from .._base.flat import FLAT_MESSAGE, flat_covers, flat_fields, is_flat
from .._base.nested import NestedResult, Sizes, as_sizes, outline_fields
from .._base.result import shape_covers
from .._numeric.convex import convex_hull
from .._numeric.distances import mean_of, measured, tie_slack
from .._numeric.points import distinct_rows
from .._numeric.units import Standardize
from .._numeric.univariate import EPS, share_count
from .peel import Peeler


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MCPResult(NestedResult):
    """Minimum convex polygons, as returned by `mcp`.

    `outlines` holds the polygons and `areas` their areas.
    `center` is the mean of all points. Where the points kept span no area, their outline is a
    segment or a point; `degenerate` says so for `outer`.
    """

    _headline = ("area",)


def mcp(
    points: ArrayLike,
    *,
    coverage: Sizes = 0.95,
    peel: Literal["once", "sequential"] = "once",
    standardize: Standardize = False,
) -> MCPResult:
    """Fit minimum convex polygons: convex hulls without the points farthest from the mean.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    coverage : float or sequence of float, default 0.95
        The share of the points to keep, above 0 and at most 1. Several values give several
        polygons.
    peel : {"once", "sequential"}, default "once"
        "once" keeps the points whose distance to the mean is at most its `coverage` quantile.
        "sequential" drops the farthest point and recomputes the mean, until ceil(coverage · n)
        points are left.
    standardize : bool or "auto", default False
        True measures distances after dividing x and y by their robust spreads, for axes in
        different units. "auto" does so if their ranges, over all groups, differ more than
        threefold. Unless you pass one of the three, `op.fit` and the plots warn where they differ
        over 30-fold.

    Returns
    -------
    MCPResult

    Examples
    --------
    >>> mcp([(0, 0), (2, 0), (2, 2), (0, 2), (9, 9)], coverage=0.8).area
    4.0
    """
    shares = as_sizes("coverage", coverage, at_most=1)
    check_choice("peel", peel, ("once", "sequential"))
    points = as_points(points)
    z, noise = measured(points, standardize)

    selections = _nearest(z, noise, shares) if peel == "once" else _peeled(points, z, noise, shares)
    outlines = [_outline(points[kept]) for kept in selections]
    kept = selections[-1]
    flat = not isinstance(outlines[-1], shapely.Polygon)
    support = points[kept] if flat else None
    if flat and is_flat(points):
        warn(FLAT_MESSAGE)
    elif not isinstance(outlines[0], shapely.Polygon):
        warn(
            "The points kept at some `coverage` span no area, so their outline is a point or a "
            "line",
            "raise `coverage`",
        )
    if support is not None:
        inside = flat_covers(outlines[-1], points, support)
    else:
        # A point that was not kept may still lie inside the polygon.
        inside = kept
        inside[~kept] = shape_covers(outlines[-1], points[~kept])
    return MCPResult(
        points=points,
        center=mean_of(points),
        outliers=~inside,
        degenerate=flat,
        coverage=shares,
        _flat_support=support,
        **outline_fields(outlines),
    )


def _outline(points: Floats) -> BaseGeometry:
    return flat_fields(points, None)["outer"] if is_flat(points) else convex_hull(points)


def _nearest(z: Complexes, noise: float, shares: Sequence[float]) -> list[Mask]:
    """Mark for each share the points whose distance to the mean is within that quantile."""
    distances = np.abs(z - z.mean())
    # The quantile lies between two distances; those up to the lower one are within it. The last
    # factor keeps a product that should be whole from being rounded down.
    ranks = [int(share * (len(z) - 1) * (1 + 4 * EPS)) for share in shares]
    limits = np.partition(distances, ranks)[ranks]
    return [distances <= limit + tie_slack(noise, limit) for limit in limits]


def _peeled(points: Floats, z: Complexes, noise: float, shares: Sequence[float]) -> list[Mask]:
    """Mark for each of the rising shares one point at each location that peeling leaves."""
    rows, counts = distinct_rows(points)
    peeler = Peeler(z[rows], counts, noise)
    selections = []
    for share in reversed(shares):
        peeler.peel_to(share_count(share, len(points)))
        kept = np.zeros(len(points), dtype=bool)
        kept[rows] = peeler.counts > 0
        selections.append(kept)
    return selections[::-1]
