"""The oriented spatial box plot of Etienne, Devogele and McArdle."""

import math
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, NamedTuple, get_args

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_choice, check_number, is_number
from .._core.types import XY, Fields, Floats, Mask
from ._base.flat import flat_covers, is_flat
from ._base.result import Result
from ._numeric.biweight import biweight_covariance
from ._numeric.covariance import covariance_and_excess
from ._numeric.distances import unit_lengths
from ._numeric.location import CENTER_METHODS, CenterMethod, locate, medoid_row
from ._numeric.rectangles import Rule, box_and_fence, within
from ._numeric.units import Standardize
from ._numeric.univariate import EPS

AngleMethod = Literal["pca", "regression", "robust"]

# A value this many times the size of most others is taken for a fill value, such as 1e20.
_FILL_VALUE_RATIO = 1e3
# An error in the angle moves the turned coordinates in proportion to the size of the whole cloud.
# That overstates the error along y if x spans 1e15 times as much, and would tie all values of y.
# So the size counts for at most this many times the spread of the data along the turned axis.
_MOST_SPREADS = 1e6


class Sides(NamedTuple):
    """Distances from the centre to a rectangle's sides, as seen with its first axis level."""

    top: float = math.nan
    bottom: float = math.nan
    right: float = math.nan
    left: float = math.nan


@dataclass(frozen=True)
class _Frame:
    """Coordinates along the rectangles' sides."""

    origin: Floats
    scale: Floats
    turn: float  # radians, after scaling

    def _direction(self) -> tuple[float, float]:
        # In floats the cosine of π/2 is 6e-17, not 0. Times a huge coordinate, that would matter.
        return 0.0 if abs(self.turn) == math.pi / 2 else math.cos(self.turn), math.sin(self.turn)

    def forward(self, points: Floats) -> Floats:
        """Return coordinates of shape (2, n)."""
        x, y = ((points[:, i] - self.origin[i]) / self.scale[i] for i in (0, 1))
        cos, sin = self._direction()
        return np.array([x * cos + y * sin, y * cos - x * sin])

    def inverse(self, places: ArrayLike) -> Floats:
        """Return the (n, 2) data coordinates of n pairs."""
        cos, sin = self._direction()
        return np.asarray(places) @ [[cos, sin], [-sin, cos]] * self.scale + self.origin

    def rounding(self, points: Floats, turned: Floats) -> Floats:
        """Return the rounding error of each turned coordinate: closer values are tied."""
        cos, sin = np.abs(self._direction())
        # How much of x and of y goes into each turned axis.
        mixing = np.array([[cos, sin], [sin, cos]])
        spreads = [_typical(np.abs(points[:, i] - self.origin[i])) for i in (0, 1)] / self.scale
        cloud_size = _typical(np.abs(turned[0]) + np.abs(turned[1]))
        sizes = np.minimum(cloud_size, _MOST_SPREADS * mixing @ spreads)
        offsets = mixing @ np.abs(self.origin / self.scale)
        return 8 * EPS * (offsets + 4 * sizes)

    def rectangle(self, limits: Floats, slack: Floats) -> BaseGeometry:
        """Return the rectangle; a segment or point where ties leave it no width."""
        flat = limits[:, 1] - limits[:, 0] <= 2 * slack
        if flat.any():
            ends = self.inverse(limits.T)
            return shapely.Point(ends[0]) if flat.all() else shapely.LineString(ends)
        # The slack keeps the points that define a side on the polygon after turning back.
        (left, right), (bottom, top) = limits + np.outer(slack, [-1, 1])
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        return shapely.Polygon(self.inverse(corners))


def _typical(sizes: Floats) -> float:
    """Return the mean, but limited by the median if a few fill values make up most of it."""
    mean = float(sizes.mean())
    if np.count_nonzero(sizes > mean / _FILL_VALUE_RATIO) < len(sizes) / 2 and sizes.any():
        return min(mean, _FILL_VALUE_RATIO * float(np.median(sizes[sizes > 0])))
    return mean


class _Limits(NamedTuple):
    """The two rectangles in their own frame, and the rounding error along each of its axes."""

    frame: _Frame
    inner: Floats
    outer: Floats
    slack: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OSBPResult(Result):
    """An oriented spatial box plot: `inner` is the box and `outer` the fence.

    It has the members of `Result`, and these, which are NaN for points that span no area.

    Attributes
    ----------
    angle : float
        Direction of the rectangles' first axis, in degrees counter-clockwise from +x, in
        (-90, 90].
    distances : dict
        For "inner" and "outer", a named tuple (top, bottom, right, left) of distances from the
        centre to the sides: the paper's a, b, c, d and A, B, C, D. With `standardize` they are
        in robust standard deviations.
    symmetry : float
        ``(|A - B| + |C - D|) / (A + B + C + D)``; 0 for a symmetric cloud.
    peakedness : float
        Area of the box over area of the fence; small for a sharp peak with long tails.
    n_inner, n_outer : int
        The number of points in the box and in the fence.
    """

    angle: float = math.nan
    distances: dict[str, Sides] = field(
        default_factory=lambda: {"inner": Sides(), "outer": Sides()}
    )
    symmetry: float = math.nan
    peakedness: float = math.nan
    n_inner: int = 0
    _limits: _Limits | None = None

    _headline: ClassVar[tuple[str, ...]] = ("angle", "symmetry", "peakedness")

    @property
    def n_outer(self) -> int:
        """The number of points in the fence."""
        return self.n - int(self.outliers.sum())

    def _fence_rule(self, points: Floats) -> Mask:
        assert self._limits is not None
        return within(self._limits.frame.forward(points), self._limits.outer, self._limits.slack)

    def _in_box(self, points: Floats) -> Mask:
        if self._limits is None:
            return flat_covers(self.inner, points, self.points)
        return within(self._limits.frame.forward(points), self._limits.inner, self._limits.slack)

    def _follow_fence(self, factor: float) -> Fields:
        if self._limits is None:
            return {}
        turned = self._limits.frame.forward(shapely.get_coordinates(self.outer))
        outer = np.c_[turned.min(axis=1), turned.max(axis=1)]
        return _shape_statistics(self._limits.inner, outer, self.inner, self.outer)


def osbp(
    points: ArrayLike,
    *,
    box: float = 0.5,
    fence: float = 0.95,
    whis: float | None = None,
    rule: Rule = "exact",
    angle: AngleMethod | float = "pca",
    center: CenterMethod = "medoid",
    standardize: Standardize = False,
) -> OSBPResult:
    """Fit an oriented spatial box plot: two rectangles turned along the cloud.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite coordinates.
    box, fence : float, default 0.5 and 0.95
        The share of points for the inner and the outer rectangle.
    whis : float, optional
        Put the fence at Tukey's adjacent values instead: the last points within `whis`
        interquartile ranges of the quartiles, on each turned axis. 1.5 is usual.
    rule : {"exact", "sides", "axes"}, default "exact"
        How a share becomes a rectangle. "exact" holds ceil(share · n) points, and any that tie
        with the last. "sides" cuts (1 - share) / 4 off each side, "axes" (1 - share) / 2.
    angle : {"pca", "regression", "robust"} or float, default "pca"
        The direction: the principal axis, the least-squares line of y on x, the principal axis
        of a biweight covariance, or degrees counter-clockwise from +x.
    center : {"medoid", "mean", "median", "spatial"}, default "medoid"
        See `center`.
    standardize : bool or "auto", default False
        True scales x and y by their robust spreads first, for axes in different units. "auto" does
        so if their ranges, over all groups, differ more than threefold. Unless you pass one of the
        three, `op.fit` and the plots warn where they differ over 30-fold.

    Returns
    -------
    OSBPResult
    """
    check_number("box", box, above=0, at_most=1)
    check_number("fence", fence, above=0, at_most=1)
    if whis is not None:
        check_number("whis", whis, at_least=0)
    elif box > fence:
        raise ValueError(f"`box` ({box}) must not exceed `fence` ({fence}).")
    check_choice("rule", rule, get_args(Rule))
    if not is_number(angle) and not (isinstance(angle, str) and angle in get_args(AngleMethod)):
        raise ValueError(
            f"`angle` must be 'pca', 'regression', 'robust' or a number of degrees, not {angle!r}."
        )
    check_choice("center", center, CENTER_METHODS)
    xy = as_points(points)
    scale = unit_lengths(xy, standardize)
    if is_flat(xy):
        flat = OSBPResult._from_flat_points(xy, 1.5 if whis is None else whis)
        return replace(flat, n_inner=int(flat._in_box(xy).sum()))

    middle = _middle(xy, scale, center)
    frame = _Frame(np.array(middle), scale, _turn(xy, scale, angle))
    turned = frame.forward(xy)
    slack = frame.rounding(xy, turned)
    inner, outer = box_and_fence(turned, slack, box, fence, whis, rule)

    box_shape, fence_shape = frame.rectangle(inner, slack), frame.rectangle(outer, slack)
    return OSBPResult(
        points=xy,
        center=middle,
        inner=box_shape,
        outer=fence_shape,
        outliers=~within(turned, outer, slack),
        angle=math.degrees(_stretch(frame.turn, scale)),
        n_inner=int(within(turned, inner, slack).sum()),
        _limits=_Limits(frame, inner, outer, slack),
        **_shape_statistics(inner, outer, box_shape, fence_shape),
    )


def _shape_statistics(
    inner: Floats, outer: Floats, box: BaseGeometry, fence: BaseGeometry
) -> Fields:
    """Return the paper's statistics, from the limits and the shapes of the two rectangles."""
    # The centre is at 0, so the limits are distances from it.
    near, far = (
        Sides(top, -bottom, right, -left)
        for (left, right), (bottom, top) in (inner.tolist(), outer.tolist())
    )
    lopsided = abs(far.top - far.bottom) + abs(far.right - far.left)
    return {
        "distances": {"inner": near, "outer": far},
        "symmetry": lopsided / sum(far) if fence.length else math.nan,
        "peakedness": box.area / fence.area if fence.area else math.nan,
    }


def osbp_center(points: Floats, center: CenterMethod, standardize: Standardize) -> XY:
    """Return only the `center` that `osbp` gives for points that span an area."""
    return _middle(points, unit_lengths(points, standardize), center)


def _middle(points: Floats, scale: Floats, method: CenterMethod) -> XY:
    scaled = points / scale
    # The medoid is taken by its row, since scaling it back could change its last digit.
    x, y = points[medoid_row(scaled)] if method == "medoid" else locate(scaled, method) * scale
    return float(x), float(y)


def _stretch(turn: float, scale: Floats) -> float:
    """Return the direction that `turn` takes once the axes are multiplied by `scale`."""
    return math.atan2(math.sin(turn) * scale[1], math.cos(turn) * scale[0])


def _turn(points: Floats, scale: Floats, angle: AngleMethod | float) -> float:
    """Return the direction of the first axis in scaled coordinates, in (-π/2, π/2]."""
    if not isinstance(angle, str):
        degrees = 90 - (90 - angle) % 180  # the same line, in (-90, 90]
        return _stretch(math.radians(degrees), 1 / scale)
    covariance = biweight_covariance(points)[1] if angle == "robust" else np.cov(points.T)
    # The covariance loses digits as the data's distance from 0, in standard deviations, grows.
    offset = np.abs(points[0]) / np.sqrt(covariance.diagonal())
    noise = 64 * EPS * (1 + offset.max())
    scaled = covariance / np.outer(scale, scale)
    xy, excess = covariance_and_excess(scaled, noise)
    if angle == "regression":
        return math.atan2(xy, scaled[0, 0])
    return math.atan2(2 * xy, excess) / 2


def side_spokes(result: OSBPResult, part: str) -> tuple[BaseGeometry, ...]:
    """Return the segments from the centre to a rectangle's sides, in the order of `Sides`."""
    if result._limits is None:
        return ()
    top, bottom, right, left = result.distances[part]
    ends = result._limits.frame.inverse([(0, top), (0, -bottom), (right, 0), (-left, 0)])
    return result._to_data(tuple(shapely.LineString([result.planar.center, e]) for e in ends))
