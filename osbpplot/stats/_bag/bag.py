"""The bagplot of Rousseeuw, Ruts and Tukey (1999)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, is_number
from ..._core.progress import advance, remaining, shows_progress, subtask
from ..._core.types import XY, Fields, Floats, Mask
from ..._core.warnings import warn
from .._base.flat import JITTER, TIE_CURES, is_flat
from .._base.nested import as_sizes
from .._base.result import Result
from .._numeric.biweight import biweight_covariance
from .._numeric.convex import convex_hull
from .._numeric.points import as_pairs
from .._numeric.univariate import share_count
from .cloud import Cloud, Frame
from .polygon import Convex
from .regions import LOST_TO_ROUNDING, Regions, regions_of

# The number of false outliers that the adaptive fence expects in a clean normal sample.
_FALSE_OUTLIERS = 0.5

_FLAT_BAG = (
    "Over half the points are equal or on one line, so the bag and the fence have no area, "
    "and every point off them is an outlier"
)
_CENTER_ON_EDGE = (
    "The depth median lies on the edge of the bag, because many points are equal or on one line, "
    "so the fence does not reach beyond that edge"
)
_NO_CORE = (
    "The points are so few or so tied that the depth region inside the bag has no area, "
    "so the bag is a rough summary"
)


@dataclass(frozen=True)
class _Shapes:
    """The centre, bag and fence in the plane where they were found."""

    frame: Frame
    center: complex
    bag: Convex
    fence: Convex


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BagResult(Result):
    """The bagplot of one group of points, as returned by `bag`.

    Attributes
    ----------
    center : tuple of float
        The depth median: the centroid of the deepest region.
    inner : shapely geometry
        The bag, which holds about half of the points.
    outer : shapely geometry
        The fence: the bag, grown about the centre by `factor`, and by any `calibration`.
    outliers : ndarray of bool
        True for each point beyond the fence.
    loop : shapely geometry
        The convex hull of the bag and all points that are no outliers.
    k : int
        The bag lies between the depth regions `k` and `k` − 1.
    max_depth : int
        The depth of the centre, as a count of points.
    factor : float
        The factor used; with ``factor="adaptive"``, the one found. NaN if `degenerate`.
    contours : dict
        For each share asked for, the smallest depth region that holds that share of the points.

    See Also
    --------
    Result : The members that all results have.
    """

    loop: BaseGeometry
    k: int
    max_depth: int
    factor: float = math.nan
    contours: dict[float, BaseGeometry] = field(default_factory=dict)
    _shapes: _Shapes | None = None

    _headline = ("max_depth", "k", "factor")

    @property
    def whiskers(self) -> BaseGeometry:
        """Lines to each point between bag and fence, from the bag's edge, away from the centre."""
        self._check_all_points("`whiskers`")
        planar = self.planar
        if (shapes := planar._shapes) is None:
            return shapely.MultiLineString()
        tips = np.unique(planar.points[~planar.outliers], axis=0)
        places = shapes.frame.forward(tips)
        beyond_bag = ~shapes.bag.covers(places)
        if not beyond_bag.any():
            return shapely.MultiLineString()
        tips = tips[beyond_bag]
        reach = shapes.bag.reach(shapes.center, places[beyond_bag])
        roots = planar.center + reach[:, None] * (tips - planar.center)
        lines = shapely.linestrings(np.stack((roots, tips), axis=1))
        return self._to_data(shapely.multilinestrings(lines))

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return the loop as "outer", the bag as "inner", and any depth contours as "contour".

        A calibrated fence comes first, as "fence".
        """
        shapes = {} if self.planar._uncalibrated is None else {"fence": self.outer}
        shapes |= {"outer": self.loop, "inner": self.inner}
        if self.contours:
            rings = [ring.boundary if ring.area else ring for ring in self.contours.values()]
            shapes["contour"] = shapely.GeometryCollection(rings)
        return self._shapes_from(shapes)

    def _fence_rule(self, points: Floats) -> Mask:
        assert self._shapes is not None
        return self._shapes.fence.covers(self._shapes.frame.forward(points))

    def _follow_fence(self, factor: float) -> Fields:
        return {"loop": _loop(self.inner, self.points[~self.outliers])}

    def to_row(self) -> dict[str, Any]:
        return super().to_row() | {"loop_area": float(self.planar.loop.area)}


@shows_progress
def bag(
    points: ArrayLike,
    *,
    factor: float | Literal["adaptive"] = 3,
    contours: float | Iterable[float] | None = None,
    progress: bool = True,
) -> BagResult:
    """Compute a bagplot, exactly and from every point.

    The result follows any affine map of the points, unless `factor` is "adaptive". Points that
    are equal or on one line up to floating-point rounding count as exactly so.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite numbers.
    factor : float or "adaptive", default 3
        The fence is the bag grown about the centre by this factor, which is at least 1. A factor
        of 3 flags about 0.2% of clean normal data. "adaptive" grows with n, so that half a false
        outlier is expected in a clean normal sample of any size.
    contours : float or sequence of float, optional
        Shares of the points, above 0 and at most 1. For each, the smallest depth region that
        holds at least that share is added to the result.
    progress : bool, default True
        Show a progress bar on stderr if the fit takes more than a few seconds.

    Returns
    -------
    BagResult

    Warns
    -----
    DataWarning
        If the points span no area, or are so few or so tied that the bag is degenerate.

    See Also
    --------
    depth, depth_region : The half-plane depth on which the bagplot rests.

    Examples
    --------
    >>> import osbpplot as op
    >>> grid = [(x, y) for x in range(5) for y in range(5)]
    >>> result = op.stats.bag([*grid, (12, 2)])
    >>> result.center, int(result.outliers.sum())
    ((2.0, 2.0), 1)
    """
    adaptive = isinstance(factor, str) and factor == "adaptive"
    if not adaptive and not (is_number(factor) and float(factor) >= 1):
        raise ValueError(f"`factor` must be a number of at least 1, or 'adaptive', not {factor!r}.")
    shares = _as_shares(contours)
    points = as_points(points)
    cloud = Cloud(points)

    # For the progress bar: the centre, the bag and each contour take about equally long.
    step = 1 / (2 + len(shares))
    with subtask(step):
        regions = regions_of(cloud)
        max_depth, deepest = regions.deepest()
    center = _centroid(deepest)
    with subtask(step):
        k, core, bag = _bag_about(center, deepest.tolerance, regions, max_depth)
    rings = {}
    for share in shares:
        with subtask(step):
            rings[share] = _smallest_holding(share, regions).geometry(cloud)

    # Free the search's tables, which are several times the size of the points.
    del regions

    common: Fields = {"k": k, "max_depth": max_depth, "contours": rings}
    if is_flat(points):
        # On a line, the loop is the segment between the whiskers' ends, which is the fence too.
        flat = BagResult._from_flat_points(points, loop=None, **common)
        return replace(flat, loop=flat.outer)
    if len(bag) < 3:
        warn(_FLAT_BAG, *TIE_CURES)
    elif bag.clearance(center).min() <= bag.tolerance:
        warn(_CENTER_ON_EDGE, *TIE_CURES)
    elif len(core) < 3:
        warn(_NO_CORE, "pool small groups", JITTER)

    used = _adaptive_factor(cloud, center, bag) if adaptive else float(factor)
    # The rounding errors of both the corners and the centre grow with the factor.
    fence = Convex(center + used * (bag.corners - center), 2 * used * bag.tolerance)
    outliers = ~fence.covers(cloud.frame.forward(points))
    inner = bag.geometry(cloud)
    return BagResult(
        points=points,
        center=_in_data(center, deepest.tolerance, cloud),
        inner=inner,
        outer=fence.geometry(cloud),
        outliers=outliers,
        loop=_loop(inner, points.compress(~outliers, axis=0)),
        factor=used,
        _shapes=_Shapes(cloud.frame, center, bag, fence),
        **common,
    )


def depth_median(points: Floats) -> XY:
    """Return only the `center` that `bag` gives for points that span an area."""
    cloud = Cloud(points)
    _, deepest = regions_of(cloud).deepest()
    return _in_data(_centroid(deepest), deepest.tolerance, cloud)


def _centroid(deepest: Convex) -> complex:
    """Return the centroid of the deepest region, unless rounding has lost it."""
    with np.errstate(all="ignore"):
        center = deepest.centroid()
    _check_not_lost(center)
    return center


def _in_data(center: complex, tolerance: float, cloud: Cloud) -> XY:
    x, y = cloud.to_data(np.array([center]), tolerance)[0].tolist()
    return x, y


def _check_not_lost(values: Any) -> None:
    """Raise if rounding has made any of the values infinite or NaN."""
    if not np.isfinite(values).all():
        raise ValueError(LOST_TO_ROUNDING)


def _loop(bag: BaseGeometry, kept: Floats) -> BaseGeometry:
    return convex_hull(np.concatenate((kept, shapely.get_coordinates(bag))))


def _as_shares(contours: Any) -> tuple[float, ...]:
    """Check `contours`, and return its distinct shares in ascending order."""
    if contours is None:
        return ()
    several = np.iterable(contours) and not isinstance(contours, str)
    shares = list(contours) if several else [contours]
    return as_sizes("contours", shares, at_most=1) if shares else ()


def _smallest_holding(share: float, regions: Regions) -> Convex:
    """Return the smallest region that holds at least a share of the points."""
    too_few = share_count(share, regions.cloud.n) - 1
    # It is the region just outside the first that holds too few.
    return regions.region(regions.crossing(too_few).k - 1)


def _bag_about(
    center: complex, tolerance: float, regions: Regions, max_depth: int
) -> tuple[int, Convex, Convex]:
    """Return k, region k, and the bag between that region and the one around it.

    Region k is the first that holds no more than half of the points. `tolerance` is the centre's.
    """
    k, weight = regions.crossing(regions.cloud.n // 2)
    outer = regions.region(k - 1)
    advance(remaining() / 2)
    # Where no place is as deep as k, the centre stands in for the region.
    core = regions.region(k) if k <= max_depth else Convex(np.array([center]), 0.0)
    # The centre's own rounding error counts too in deciding whether it lies on an edge.
    tolerance = max(tolerance, core.tolerance, outer.tolerance)
    core = Convex(core.corners, tolerance)
    outer = Convex(outer.corners, tolerance)

    # Interpolate between the two regions on the ray from the centre through each of their corners.
    targets = np.concatenate((core.corners, outer.corners))
    targets = targets[np.abs(targets - center) > tolerance]
    reach = (1 - weight) * core.reach(center, targets) + weight * outer.reach(center, targets)
    _check_not_lost(reach)
    # The centre belongs to the bag, also where it is a corner or the only place.
    ends = np.append(center + reach * (targets - center), center)
    return k, core, Convex.around(ends, regions.cloud.frame)


def _adaptive_factor(cloud: Cloud, center: complex, bag: Convex) -> float:
    """Return the factor of Qin, Gang, Tong and Cui (2025) that controls false outliers."""
    places = cloud.places.repeat(cloud.counts)
    offsets = places - center
    (xx, xy), (_, yy) = biweight_covariance(as_pairs(offsets))[1]
    # The squared Mahalanobis distance, from x and the residual of y on x.
    with np.errstate(over="ignore"):
        residuals = offsets.imag - xy / xx * offsets.real
        squared = offsets.real**2 / xx + residuals**2 / (yy - xy**2 / xx)
    # The chi-square quantile, with 2 degrees of freedom, that so few normal points exceed.
    limit = -2 * math.log(_FALSE_OUTLIERS / cloud.n)
    # The bag's edge stands for the median distance, and the fence should stand for the limit.
    typical = float(np.median(squared))
    factor = max(1.0, math.sqrt(limit / typical)) if typical > bag.tolerance**2 else 1.0

    # Grow the fence further, if need be, until it covers every point within that limit.
    accepted = places[(squared < limit) & ~bag.covers(places)]
    # If the centre is on an edge of the bag, no factor covers the points beyond that edge.
    reach = bag.reach(center, accepted)
    reached = reach[reach * np.abs(accepted - center) > 2 * bag.tolerance]
    return max(factor, float(1 / reached.min(initial=1.0)))
