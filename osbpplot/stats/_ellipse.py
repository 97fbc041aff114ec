"""The standard deviational ellipse, and the confidence ellipse of the mean."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_floats, as_points, check_choice
from .._core.types import XY, Floats, Mask
from .._core.warnings import warn
from ._base.flat import FLAT_MESSAGE, flat_covers, is_flat
from ._base.nested import NestedResult, Sizes, as_sizes, outline_fields
from ._numeric.covariance import moments
from ._numeric.oval import Oval
from ._numeric.univariate import EPS

Convention = Literal["sample", "arcgis", "crimestat"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EllipseResult(NestedResult):
    """Ellipses about the mean, as returned by `ellipse`.

    It has the members of `NestedResult` too: `outlines` holds the rings, and `coverage` the share
    of a normal distribution that each holds. If the points span no area, the rings are segments.

    Attributes
    ----------
    of : {"data", "mean"}
        What the ellipses enclose.
    semi_axes : tuple of float
        Half the major and half the minor axis of `outer`.
    angle : float
        The direction of the major axis in degrees counter-clockwise from +x, in (−90, 90].
    covariance : ndarray of shape (2, 2)
        The covariance of the points, or of their mean, with the convention's divisor.
    cross : shapely geometry
        The cross of dispersion: the major and minor axes of `outer`.
    """

    of: Literal["data", "mean"]
    semi_axes: XY
    angle: float
    covariance: Floats
    cross: BaseGeometry
    _oval: Oval
    _radius: float

    _headline = ("semi_axes", "angle")

    def _covers(self, points: Floats) -> Mask:
        return self._oval.within(self._oval.distances(points), self._radius)

    def to_row(self) -> dict[str, Any]:
        major, minor = self.semi_axes
        return {"semi_major": major, "semi_minor": minor, "angle": self.angle} | super().to_row()


def ellipse(
    points: ArrayLike,
    *,
    coverage: Sizes | None = None,
    n_std: Sizes | None = None,
    of: Literal["data", "mean"] = "data",
    convention: Convention = "sample",
    weights: ArrayLike | None = None,
) -> EllipseResult:
    """Fit ellipses from the mean and the covariance.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    coverage : float or sequence of float, optional
        The share of a normal distribution to hold, between 0 and 1; several values give several
        rings. It is 0.95 unless `n_std` or a GIS convention sets the size.
    n_std : float or sequence of float, optional
        The size in standard deviations, instead of `coverage`. In two dimensions, one holds
        39.3% of a normal distribution, two hold 86.5% and three 98.9%.
    of : {"data", "mean"}, default "data"
        Whether to enclose the points, or to give the confidence ellipse of their mean.
    convention : {"sample", "arcgis", "crimestat"}, default "sample"
        With λ the eigenvalues of the covariance with divisor n, one standard deviation is
        √(λn/(n−1)), √(2λ) or √(2λn/(n−2)). The two GIS conventions are sized by `n_std`,
        which is then 1 by default.
    weights : array-like of shape (n,), optional
        The relative importance of each point, zero or more. Only their ratios matter.

    Returns
    -------
    EllipseResult

    Examples
    --------
    >>> fit = ellipse([(-2, 0), (2, 0), (0, -1), (0, 1)], convention="arcgis")
    >>> [round(half, 6) for half in fit.semi_axes]
    [2.0, 1.0]
    """
    check_choice("of", of, ("data", "mean"))
    check_choice("convention", convention, ("sample", "arcgis", "crimestat"))
    if of == "mean" and convention != "sample":
        raise ValueError(f"`of='mean'` needs `convention='sample'`, not {convention!r}.")
    shares, radii = _sizes(coverage, n_std, convention)
    points = as_points(points)
    weights = None if weights is None else _as_weights(weights, len(points))
    support = points if weights is None else points[weights > 0]
    weights = None if weights is None else weights[weights > 0]

    # Measured from one of the points, a constant coordinate has exactly no spread.
    origin = support[0 if weights is None else weights.argmax()]
    mean, root = moments(np.subtract(support.T, origin[:, None], order="C"), weights)
    center = origin + mean
    root *= math.sqrt(_variance_factor(len(support), weights, of, convention))
    major, minor, angle = _principal_axes(root)
    flat = is_flat(support) or minor == 0
    along = np.array(
        [math.cos(math.radians(angle)) if angle != 90 else 0.0, math.sin(math.radians(angle))]
    )
    across = np.array([-along[1], along[0]])
    oval, radius = Oval(center, root), radii[-1]
    if flat:
        warn(FLAT_MESSAGE)
        minor = 0.0
        outlines = [_diameter(center, size * major * along) for size in radii]
        cross = outlines[-1]
        inside = flat_covers(cross, points, support)
    else:
        distances = oval.distances(points)
        outlines = [oval.polygon(size, points, distances) for size in radii]
        halves = radius * major * along, radius * minor * across
        cross = shapely.MultiLineString([[center - half, center + half] for half in halves])
        inside = oval.within(distances, radius)
    return EllipseResult(
        points=points,
        center=tuple(center.tolist()),
        outliers=~inside,
        degenerate=flat,
        coverage=shares,
        of=of,
        semi_axes=(radius * major, radius * minor),
        angle=angle,
        covariance=root @ root.T,
        cross=cross,
        _oval=oval,
        _radius=radius,
        _flat_support=support if flat else None,
        **outline_fields(outlines),
    )


def _sizes(
    coverage: Sizes | None, n_std: Sizes | None, convention: Convention
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return each ring's share of a normal distribution, and its Mahalanobis radius."""
    if coverage is not None and n_std is not None:
        raise ValueError("Give `coverage` or `n_std`, not both: each sets the ellipse's size.")
    if coverage is not None and convention != "sample":
        raise ValueError(f"`convention={convention!r}` is sized by `n_std`, not by `coverage`.")
    if n_std is None and convention == "sample":
        shares = as_sizes("coverage", 0.95 if coverage is None else coverage, below=1)
        return shares, tuple(math.sqrt(-2 * math.log1p(-share)) for share in shares)
    unit = 1.0 if convention == "sample" else math.sqrt(2)
    radii = tuple(unit * size for size in as_sizes("n_std", 1 if n_std is None else n_std))
    return tuple(-math.expm1(-radius * radius / 2) for radius in radii), radii


def _as_weights(weights: ArrayLike, n: int) -> Floats:
    """Return checked weights, the largest of which is 1."""
    array = as_floats(weights, "weights")
    if array.shape != (n,):
        raise ValueError(
            f"`weights` must have one value for each of the {n} points, not shape {array.shape}."
        )
    bad = ~(np.isfinite(array) & (array >= 0))
    if bad.any():
        raise ValueError(
            f"`weights` must be finite and not negative, but one is {array[bad][0]:g}."
        )
    if not array.any():
        raise ValueError("`weights` are all zero: every group needs a point with some weight.")
    return array / array.max()


def _variance_factor(n: int, weights: Floats | None, of: str, convention: Convention) -> float:
    """Return what turns the covariance with divisor n into the one asked for."""
    if convention != "sample":
        return n / (n - 2) if convention == "crimestat" and n > 2 else 1.0
    if n == 1:
        return 1.0
    if weights is None:
        return (n if of == "data" else 1) / (n - 1)
    # (Σw)² − Σw², summed over pairs so that one dominant weight does not cancel the rest.
    pairs = 2 * weights[1:] @ np.cumsum(weights[:-1])
    return float((weights.sum() ** 2 if of == "data" else weights @ weights) / pairs)


def _principal_axes(root: Floats) -> tuple[float, float, float]:
    """Return the two standard deviations and the major axis's angle, from a Cholesky factor."""
    (xx, xy), (_, yy) = root @ root.T
    # What is only rounding error must not tip an upright ellipse to −90°, or turn a circle.
    xy = xy if abs(xy) > 16 * EPS * math.sqrt(xx) * math.sqrt(yy) else 0.0
    gap = xx - yy if abs(xx - yy) > 16 * EPS * xx else 0.0
    major = math.sqrt((xx + yy + math.hypot(gap, 2 * xy)) / 2)
    minor = min(major, float(root[0, 0] * root[1, 1]) / major) if major else 0.0
    angle = math.degrees(math.atan2(2 * xy, gap)) / 2
    return major, minor, angle if angle > -90 else 90.0


def _diameter(center: Floats, half: Floats) -> BaseGeometry:
    ends = np.array([center - half, center + half])
    return shapely.LineString(ends) if (ends[0] != ends[1]).any() else shapely.Point(center)
