"""The augmented convex hull: an outline, with descriptive statistics inside it."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, get_args

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_choice, check_number
from .._core.types import XY, Fields, Floats
from .._core.warnings import warn
from ._base.flat import is_flat
from ._base.result import Result, shape_covers
from ._ellipse.ellipse import ellipse
from ._numeric.convex import convex_hull
from ._numeric.kernel import Kernel
from ._numeric.location import locate
from ._numeric.surface import LOG_SCALE, Surface

Outline = Literal["hull", "density"]
Descriptives = Literal["mean_sd", "mean_se", "median", "ellipse"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HullResult(Result):
    """A convex hull or density contour with descriptive statistics, as returned by `hull`.

    It has the members of `Result` too. `center` is the mean, or with ``descriptives="median"``
    the median of each coordinate, and `inner` is None. Points that span no area get neither
    `cross` nor `ellipse`, but the median, quartiles and range along their line.

    Attributes
    ----------
    cross : shapely.MultiLineString or None
        The error bars along x and along y, in that order.
    ellipse : shapely.Polygon or None
        The confidence ellipse of the mean, with ``descriptives="ellipse"``.
    bandwidth_power : float
        As given to `hull`. The densities in the margins of `chplot` follow it.
    """

    cross: BaseGeometry | None = None
    ellipse: BaseGeometry | None = None
    bandwidth_power: float = 0.2

    _headline = ("area_per_point",)

    @property
    def area_per_point(self) -> float:
        """The area of `outer` divided by the number of points, a measure of dispersion."""
        return self.area / self.n

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return the outline as "outer", and the "cross" or "ellipse" inside it."""
        return self._shapes_from(super().shapes() | {"cross": self.cross, "ellipse": self.ellipse})

    def _basis(self) -> Floats:
        return np.diag(self.points.std(axis=0))  # as the kernel's bandwidths


def hull(
    points: ArrayLike,
    *,
    outline: Outline = "hull",
    level: float = 0.95,
    bandwidth_power: float = 0.2,
    descriptives: Descriptives | None = "mean_sd",
    descriptives_level: float = 0.68,
) -> HullResult:
    """Outline points by their convex hull or a density contour, and describe their middle.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    outline : {"hull", "density"}, default "hull"
        The convex hull, which leaves no outliers, or the smallest region that holds `level` of a
        Gaussian kernel estimate, which may have several pieces and holes.
    level : float, default 0.95
        The share of the estimate's mass inside a density outline, between 0 and 1.
    bandwidth_power : float, default 0.2
        The kernel's bandwidth along each axis is SD · n ** -bandwidth_power. From 0 to 0.5;
        larger values follow the points more closely.
    descriptives : {"mean_sd", "mean_se", "median", "ellipse"} or None, default "mean_sd"
        A cross of the mean ± z SD or ± z SE, a cross of the medians and quartiles, or the
        confidence ellipse of the mean.
    descriptives_level : float, default 0.68
        The normal probability that sets z, or the ellipse's confidence; at least 0 and below 1.
        The default gives z = 0.994, and 0 gives no descriptives. Quartiles do not depend on it.

    Returns
    -------
    HullResult

    References
    ----------
    Vidmar, G. and Pohar, M. (2005). Augmented convex hull plots: rationale, implementation in R
    and biomedical applications.

    Examples
    --------
    >>> hull([(0, 0), (4, 0), (4, 3), (0, 3), (2, 1), (2, 2)]).area_per_point
    2.0
    """
    check_choice("outline", outline, get_args(Outline))
    check_number("level", level, above=0, below=1)
    check_number("bandwidth_power", bandwidth_power, at_least=0, at_most=0.5)
    check_choice("descriptives", descriptives, (*get_args(Descriptives), None))
    check_number("descriptives_level", descriptives_level, at_least=0, below=1)
    points = as_points(points)
    if outline == "hull" and level != 0.95:
        warn('A hull holds every point, so `level` has no effect without `outline="density"`')
    if is_flat(points):
        return HullResult._from_flat_points(points, whis=None, bandwidth_power=bandwidth_power)

    if outline == "hull":
        outer = convex_hull(points)
        outliers = np.zeros(len(points), dtype=bool)
    else:
        outer = _densest_region(points, level, bandwidth_power)
        outliers = ~shape_covers(outer, points)

    center = locate(points, "median" if descriptives == "median" else "mean")
    own: Fields = {"bandwidth_power": bandwidth_power}
    if descriptives is not None and descriptives_level > 0:
        if descriptives == "ellipse":
            own["ellipse"] = ellipse(points, of="mean", coverage=descriptives_level).outer
        else:
            own["cross"] = _cross(points, center, descriptives, descriptives_level)
    return HullResult(
        points=points, center=center, inner=None, outer=outer, outliers=outliers, **own
    )


def _densest_region(points: Floats, level: float, bandwidth_power: float) -> BaseGeometry:
    """Return the smallest region that holds `level` of the kernel estimate's mass."""
    mean = np.array(locate(points, "mean"))
    offsets = np.subtract(points.T, mean[:, None], order="C")
    kernels = [Kernel.by_power(values, bandwidth_power) for values in offsets]
    surface = Surface(offsets, kernels, spare=(1 - level) * len(points))
    if not surface.resolved:
        warn(
            "The density's grid cannot resolve so narrow a kernel, so the outline is smoother "
            "than asked for",
            "lower `bandwidth_power` or `level`",
            LOG_SCALE,
        )
    return surface.region(surface.level_holding(level * len(points)), lambda xy: mean + xy)


def _cross(points: Floats, center: XY, descriptives: Descriptives, level: float) -> BaseGeometry:
    """Return the error bar along x and that along y, which cross at `center`."""
    z = -NormalDist().inv_cdf((1 - level) / 2)
    bars = np.full((2, 2, 2), center)  # by bar, end and coordinate
    for axis, values in enumerate(points.T):
        if descriptives == "median":
            bars[axis, :, axis] = np.quantile(values, [0.25, 0.75])
        else:
            spread = values.std(ddof=1) / math.sqrt(len(values) if descriptives == "mean_se" else 1)
            bars[axis, :, axis] += -z * spread, z * spread
    return shapely.multilinestrings(bars)
