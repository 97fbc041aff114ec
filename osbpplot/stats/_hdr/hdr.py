"""The highest-density-region box plot, and the kernel home range."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_number, is_number
from ..._core.types import Fields, Floats, Mask
from ..._core.warnings import warn
from .._base.flat import FLAT_MESSAGE, flat_covers, flat_fields, is_flat
from .._base.nested import NestedResult, Sizes, as_sizes, outline_fields
from .._base.result import shape_covers
from .._base.rulers import Ruler, ruler_between_walls
from .._numeric.univariate import EPS
from .._numeric.weights import WeightedPoints, as_weights
from .clip import Clip, as_bounds, cut, in_bounds
from .estimate import Bandwidth, RoundEstimate, ShapedEstimate


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HDRResult(NestedResult):
    """Highest density regions, as returned by `hdr`.

    `outlines` holds the regions, with their pieces and holes, and `areas` their areas. `center`
    is the mode. Points that span no area have no density, and get the median, quartiles and range
    along their line.

    Attributes
    ----------
    kernel : ndarray of shape (2, 2)
        The covariance of the Gaussian kernel.
    levels : tuple of float
        The density at the edge of each region; NaN for a calibrated fence, which is no contour.
    """

    kernel: Floats
    levels: tuple[float, ...]
    # The lower Cholesky factor of `kernel`, which keeps the width of a very thin one.
    _kernel_root: Floats
    _bounds: Floats

    _headline = ("bandwidth", "area")

    @property
    def bandwidth(self) -> float:
        """The kernel's standard deviation; the geometric mean of the two if it is not round."""
        return math.sqrt(self._kernel_root[0, 0] * self._kernel_root[1, 1])

    def _basis(self) -> Floats:
        return self._kernel_root

    def _ruler(self) -> Ruler:
        walled = ruler_between_walls(self.outer, self.center, self._kernel_root, self._bounds)
        return walled or super()._ruler()

    def _measure(self, points: Floats, inside: Mask) -> Floats:
        # No fence, however far it grows, passes the bounds of `clip`.
        possible = in_bounds(points.T, self._bounds)
        return np.where(possible, super()._measure(points, inside), np.inf)

    def _fence_at(self, score: float) -> BaseGeometry:
        fence = super()._fence_at(score)
        return cut(fence, self._bounds) if fence.area else fence

    def _follow_fence(self, factor: float) -> Fields:
        return super()._follow_fence(factor) | {"levels": (*self.levels[:-1], math.nan)}

    def to_row(self) -> dict[str, Any]:
        return {"bandwidth": self.bandwidth} | super().to_row()


def hdr(
    points: ArrayLike,
    *,
    coverage: Sizes = (0.5, 0.95),
    bandwidth: Bandwidth = "auto",
    bw_adjust: float = 1,
    weights: ArrayLike | None = None,
    clip: Clip = None,
) -> HDRResult:
    """Find the smallest regions that hold given shares of a Gaussian kernel estimate.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    coverage : float or sequence of float, default (0.5, 0.95)
        The share that each region holds, between 0 and 1.
    bandwidth : {"auto", "href"} or float, default "auto"
        "auto" shapes the kernel like the cloud, or like its modes if they are far apart, whatever
        the units. It sizes the regions to hold `coverage` of new points. "href", or a standard
        deviation in data units, gives a round kernel and regions that hold `coverage` of the
        estimate's mass, as adehabitatHR's ``kernelUD`` does.
    bw_adjust : float, default 1
        A factor on the bandwidth. Larger values give smoother regions.
    weights : array-like of shape (n,), optional
        The relative importance of each point, zero or more. Only their ratios matter. For
        frequencies, pass `counts` to `op.fit` or the plot instead.
    clip : (low, high) or a pair of them, optional
        The limits of both x and y, or of each; None is no limit. The regions end there, and the
        mass that would lie beyond is reflected back.

    Returns
    -------
    HDRResult

    References
    ----------
    Hyndman, R. J. (1996). Computing and graphing highest density regions.

    Examples
    --------
    >>> cloud = np.random.default_rng(0).normal(size=(200, 2))
    >>> fit = hdr(np.vstack([cloud, cloud + (12, 0)]))
    >>> len(fit.inner.geoms), fit.contains([(0, 0), (6, 0)]).tolist()
    (2, [True, False])
    """
    shares = as_sizes("coverage", coverage, below=1)
    _check_bandwidth(bandwidth)
    check_number("bw_adjust", bw_adjust, above=0)
    bounds = as_bounds(clip)
    points = as_points(points)
    weights = as_weights(weights, len(points))
    columns = np.ascontiguousarray(points.T)

    used = in_bounds(columns, bounds)
    if not used.all():
        warn(
            "Some points are beyond `clip`, so they are left out of the estimate and are outliers",
            "widen `clip`",
            "drop those rows",
        )
    if weights is not None:
        used &= weights > EPS  # the greatest weight is 1, beside which less is lost to rounding
    if not used.any():
        raise ValueError(f"`clip={clip!r}` leaves no point of some group to fit.")
    cloud = WeightedPoints(columns, weights).subset(used)
    support = cloud.columns.T

    if flat := is_flat(support):
        warn(FLAT_MESSAGE)
        line = flat_fields(support, None)
        center = line["center"]
        root = np.zeros((2, 2))
        levels = (math.nan,) * len(shares)
        # A region for up to half of the points is the box, and any other the whole range.
        smaller = [line["inner" if share <= 0.5 else "outer"] for share in shares[:-1]]
        outlines = (*smaller, line["outer"])
        inside = flat_covers(line["outer"], points, support)
    else:
        estimate: ShapedEstimate | RoundEstimate
        if bandwidth == "auto":
            estimate = ShapedEstimate(cloud, bounds, shares[-1], bw_adjust)
        else:
            estimate = RoundEstimate(cloud, bounds, shares[-1], bw_adjust, bandwidth)
        center = estimate.mode
        root = estimate.kernel.root
        outlines, levels, covered = zip(*map(estimate.region, shares), strict=True)
        inside = used.copy()
        inside[used] = covered[-1]
        inside[~used] = shape_covers(outlines[-1], points[~used])
    return HDRResult(
        points=points,
        center=center,
        outliers=~inside,
        degenerate=flat,
        coverage=shares,
        kernel=root @ root.T,
        levels=levels,
        _kernel_root=root,
        _bounds=bounds,
        _flat_support=support if flat else None,
        **outline_fields(outlines),
    )


def _check_bandwidth(bandwidth: str | float) -> None:
    named = isinstance(bandwidth, str) and bandwidth in ("auto", "href")
    if not (named or (is_number(bandwidth) and float(bandwidth) > 0)):
        raise ValueError(
            f"`bandwidth` must be 'auto', 'href' or a number above 0, not {bandwidth!r}."
        )
