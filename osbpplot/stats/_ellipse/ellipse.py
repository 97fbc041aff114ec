"""Ellipses of a covariance: around the data, a new point or the mean, and around all points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_number
from ..._core.progress import shows_progress
from ..._core.types import XY, Fields, Floats, Mask
from ..._core.warnings import warn
from .._base.flat import FLAT_MESSAGE, JITTER, flat_covers, flat_fields, is_flat, segment
from .._base.nested import NestedResult, Sizes, outline_fields
from .._base.rulers import scaled_about
from .._numeric.covariance import Covariance, covariance_and_excess, moments
from .._numeric.mcd import mcd_scatter
from .._numeric.oval import Oval
from .._numeric.robust_covariance import t_scatter
from .._numeric.univariate import EPS
from .._numeric.weights import WeightedPoints, as_weights
from .cautions import (
    is_heavy_tailed,
    warn_if_few_for_mcd,
    warn_if_many_outside,
    warn_of_heavy_tails,
)
from .enclosing import least_ellipse
from .sizing import Convention, Estimator, Of, Sizing


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EllipseResult(NestedResult):
    """Ellipses about one centre, as returned by `ellipse`.

    `outlines` holds the rings, and `coverage` the share that each is sized for. If the points
    span no area, the rings are segments.

    Attributes
    ----------
    of : {"data", "new", "mean", "all"}
        What the ellipses enclose.
    estimator : {"sample", "t", "mcd"}
        What gave the centre and the covariance.
    semi_axes : tuple of float
        Half the major and half the minor axis of `outer`.
    angle : float
        The direction of the major axis in degrees counter-clockwise from +x, in (−90, 90].
    covariance : ndarray of shape (2, 2)
        The covariance of the points, or of their mean, with the convention's divisor.
    cross : shapely geometry
        The cross of dispersion: the major and minor axes of `outer`.
    """

    of: Of
    estimator: Estimator = "sample"
    semi_axes: XY
    angle: float
    covariance: Floats
    cross: BaseGeometry
    _oval: Oval
    _radius: float
    # For `area_interval`: n, and the factor that takes the area of `outer` to the one with the
    # divisor n − 1. None where the interval does not apply.
    _sample: tuple[int, float] | None = None
    _heavy_tailed: bool = False

    _headline = ("semi_axes", "angle")

    @property
    def spokes(self) -> BaseGeometry:
        """A line from the centre to each distinct point."""
        self._check_all_points("`spokes`")
        tips = np.unique(self.planar.points, axis=0)
        ends = np.stack((np.broadcast_to(self.planar.center, tips.shape), tips), axis=1)
        return self._to_data(shapely.multilinestrings(shapely.linestrings(ends)))

    def area_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return a confidence interval for the area of the population's ellipse.

        That is the ellipse of the true covariance at the radius of `outer`. The interval is exact
        for normal data, and needs the sample covariance of points of equal weight. If the points
        have plainly longer tails it is too narrow, and a warning says so.

        Parameters
        ----------
        level : float, default 0.95
            The confidence, between 0 and 1.

        Returns
        -------
        tuple of float
            The lower and the upper limit, in the units of `area`.
        """
        from scipy.special import chdtri

        check_number("level", level, above=0, below=1)
        if self.degenerate:
            raise ValueError("`area_interval` needs at least three points that span an area.")
        if self._sample is None:
            raise ValueError(
                "`area_interval` holds only for the sample covariance: fit with "
                "`estimator='sample'`, without `weights` and without `of='all'`."
            )
        if self._heavy_tailed:
            may_take_logs = self._space is None and not self._is_thinned
            warn_of_heavy_tails(self.points if may_take_logs else None)
        n, rescale = self._sample
        area = math.pi * math.prod(self.semi_axes) * rescale
        # For normal data, 2(n − 1) · area / true area is chi-square with 2n − 4 degrees of freedom.
        low, high = 2 * (n - 1) * area / chdtri(2 * n - 4, [(1 - level) / 2, (1 + level) / 2])
        return float(low), float(high)

    def _fence_rule(self, points: Floats) -> Mask:
        return self._oval.within(self._oval.distances(points), self._radius)

    def _measure(self, points: Floats, inside: Mask) -> Floats:
        if self.degenerate:
            return super()._measure(points, inside)
        return self._oval.distances(points) / self._radius

    def _score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        if self.degenerate:
            return super()._score_bounds(points)
        scores = self._oval.distances(points) / self._radius
        return scores, scores

    def _check_fence(self) -> None:
        if self.of == "mean":
            raise ValueError(
                "`calibrate` does not go with `of='mean'`, whose ellipse is no fence for points."
            )

    def _follow_fence(self, factor: float) -> Fields:
        semi_axes = tuple(factor * half for half in self.semi_axes)
        cross = scaled_about(self.center, self.cross, factor)
        return super()._follow_fence(factor) | {"semi_axes": semi_axes, "cross": cross}

    def to_row(self) -> dict[str, Any]:
        major, minor = self.semi_axes
        return {"semi_major": major, "semi_minor": minor, "angle": self.angle} | super().to_row()


@shows_progress
def ellipse(
    points: ArrayLike,
    *,
    coverage: Sizes | None = None,
    n_std: Sizes | None = None,
    of: Of = "data",
    convention: Convention = "sample",
    estimator: Estimator = "sample",
    weights: ArrayLike | None = None,
    progress: bool = True,
) -> EllipseResult:
    """Fit ellipses from a centre and a covariance.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    coverage : float or sequence of float, optional
        The share of a normal distribution to hold, between 0 and 1; several values give several
        rings. It is 0.95 unless `n_std` or the convention sets the size.
    n_std : float or sequence of float, optional
        The size in standard deviations, instead of `coverage`. In two dimensions, one holds
        39.3% of a normal distribution, two hold 86.5% and three 98.9%.
    of : {"data", "new", "mean", "all"}, default "data"
        What to enclose: the fitted normal distribution; a new point (the prediction ellipse); the
        true mean (Hotelling's confidence ellipse); or every point, with the least area.
    convention : {"sample", "ggplot2", "vegan", "siber", "arcgis", "crimestat"}, default "sample"
        Size the ellipse as that tool does. "siber", "arcgis" and "crimestat" default to
        ``n_std=1``, and the last two take no `coverage`.
    estimator : {"sample", "t", "mcd"}, default "sample"
        The mean and covariance; the fit of a t distribution with 5 degrees of freedom, which far
        points pull less; or the minimum covariance determinant, which ignores up to half of the
        points and is for 20 points or more.
    weights : array-like of shape (n,), optional
        The relative importance of each point, zero or more. Only their ratios matter. For
        frequencies, pass `counts` to `op.fit` or the plot instead.
    progress : bool, default True
        Show a progress bar on stderr if the MCD will take more than a few seconds.

    Returns
    -------
    EllipseResult

    Examples
    --------
    >>> fit = ellipse([(-2, 0), (2, 0), (0, -1), (0, 1)], convention="arcgis")
    >>> [round(half, 6) for half in fit.semi_axes]
    [2.0, 1.0]
    """
    sizing = Sizing(of, convention, estimator, coverage, n_std, weighted=weights is not None)
    points = as_points(points)
    weights = as_weights(weights, len(points))
    used = np.ones(len(points), dtype=bool) if weights is None else weights > 0
    cloud = WeightedPoints(np.ascontiguousarray(points.T), weights).subset(used)
    support = cloud.columns.T
    flat = is_flat(support)

    robust = None if flat else _robust_estimate(cloud, estimator)
    if robust:
        center, root = robust
    elif of == "all":
        center, root = _around_line(support) if flat else least_ellipse(support)
    else:
        # A robust estimator that gave no fit is replaced, and the rings are sized accordingly.
        sizing.estimator = estimator = "sample"
        center, root = _sample_estimate(cloud)
    factor = sizing.variance_factor(cloud)
    root *= math.sqrt(factor)
    major, minor, angle = _principal_axes(root)
    flat = flat or minor == 0
    shares, radii = sizing.rings(cloud)
    oval = Oval(center, root)
    radius = radii[-1]
    has_interval = estimator == "sample" and of != "all" and _has_equal_weights(cloud) and not flat
    if flat:
        warn(FLAT_MESSAGE)
        minor = 0.0
        half = _half_of_line(root, angle)
        outlines = [segment(center - size * half, center + size * half) for size in radii]
        cross = outlines[-1]
        inside = flat_covers(cross, points, support)
    else:
        distances = oval.distances(points)
        outlines = [oval.polygon(size, points, distances) for size in radii]
        cross = _cross(center, radius * major, radius * minor, angle)
        inside = oval.within(distances, radius)
        if estimator != "sample":
            warn_if_many_outside(distances[used] / radius, cloud, shares[-1])
        if estimator == "mcd" and convention == "sample" and n_std is None:
            warn_if_few_for_mcd(len(cloud), radius)
    return EllipseResult(
        points=points,
        center=tuple(center),
        outliers=~inside,
        degenerate=flat,
        coverage=shares,
        of=of,
        estimator=estimator,
        semi_axes=(radius * major, radius * minor),
        angle=angle,
        covariance=root @ root.T,
        cross=cross,
        _oval=oval,
        _radius=radius,
        _sample=(len(cloud), sizing.unbiasing_factor(cloud) / factor) if has_interval else None,
        _heavy_tailed=has_interval and is_heavy_tailed(distances[used] ** 2),
        _flat_support=support if flat else None,
        **outline_fields(outlines),
    )


def _has_equal_weights(cloud: WeightedPoints) -> bool:
    return cloud.weights is None or cloud.weights.min() == 1  # as the largest is 1


def _robust_estimate(cloud: WeightedPoints, estimator: Estimator) -> Covariance | None:
    """Return the fit of a robust estimator; None for "sample", or if the fit collapses."""
    if estimator == "sample":
        return None
    found = t_scatter(cloud) if estimator == "t" else mcd_scatter(cloud.columns)
    if found is None:
        warn(
            f"So many points are equal or on one line that `estimator={estimator!r}` collapses "
            "onto them, so the ellipse is that of `estimator='sample'`",
            JITTER,
        )
    return found


def _sample_estimate(cloud: WeightedPoints) -> tuple[Floats, Floats]:
    """Return the mean, and the Cholesky factor with divisor n."""
    # Measured from one of the points, a constant coordinate has exactly no spread.
    origin = cloud.columns[:, 0 if cloud.weights is None else cloud.weights.argmax()]
    mean, root = moments(cloud.columns - origin[:, None], cloud.weights)
    return origin + mean, root


def _around_line(points: Floats) -> tuple[Floats, Floats]:
    """Return what `least_ellipse` tends to as the points close in on a line."""
    ends = shapely.get_coordinates(flat_fields(points, None)["outer"])
    middle, root = moments(ends.T)
    return middle, root / math.sqrt(2)


def _half_of_line(root: Floats, angle: float) -> Floats:
    """Return the vector from the centre to one SD along the line of a flat cloud."""
    # Only the sign is from the angle, whose rounding would show where x and y differ greatly.
    return np.hypot(*root.T) * (1, -1 if angle < 0 else 1)


def _principal_axes(root: Floats) -> tuple[float, float, float]:
    """Return the two standard deviations and the major axis's angle, from a Cholesky factor."""
    covariance = root @ root.T
    xy, excess = covariance_and_excess(covariance, 16 * EPS)
    major = math.sqrt((covariance.trace() + math.hypot(excess, 2 * xy)) / 2)
    # The product of the two is the factor's determinant, which keeps its digits in a thin ellipse.
    minor = min(major, float(root[0, 0] * root[1, 1]) / major) if major else 0.0
    angle = math.degrees(math.atan2(2 * xy, excess)) / 2
    return major, minor, angle if angle > -90 else 90.0


def _cross(center: Floats, major: float, minor: float, angle: float) -> BaseGeometry:
    # The cosine of 90° in radians is not exactly 0, which would tilt an upright cross.
    cos = math.cos(math.radians(angle)) if angle != 90 else 0.0
    sin = math.sin(math.radians(angle))
    halves = major * np.array([cos, sin]), minor * np.array([-sin, cos])
    return shapely.multilinestrings([[center - half, center + half] for half in halves])
