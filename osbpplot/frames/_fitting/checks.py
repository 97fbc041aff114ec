"""Fits that are computed correctly and still mislead, and what to tell the user about them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.checks import is_number
from ..._core.progress import subtask
from ..._core.types import Floats, Keywords, Rows
from ..._core.warnings import Caution, Cure, collect_warnings
from ...stats._base.flat import JITTER, is_flat
from ...stats._base.interface import observations
from ...stats._base.result import Result, shape_covers
from ...stats._numeric.units import range_ratio
from ...stats._numeric.univariate import robust_spread
from .._plane import ScalePlane, read_scales
from .cures import CureFilter

if TYPE_CHECKING:
    from .one_group import GroupFitter

# One way to mislead. It takes a group's result, how it was fitted, and whether its method has
# given a warning of its own.
Check = Callable[[Result, "GroupFitter", bool], Caution | None]

# Beyond this ratio of the ranges of x and y, the shorter axis has next to no say in a distance.
_MOST_RANGE_RATIO = 30
# The robust spreads must differ this much too, as a few wild points also stretch a range.
_MOST_SPREAD_RATIO = 5
# A fence flags too many if they are over this share, and too many to be a small group's chance.
_MOST_FLAGGED_SHARE = 0.25
_FEWEST_FLAGGED = 8
# A box is crowded if it holds this much of the group beyond its share, and this many more points.
_EXTRA_SHARE = 0.25
_EXTRA_POINTS = 4
# A sample of this size shows whether a large group is worth an exact count, or a cure works.
_SAMPLE_SIZE = 1000
# A share in such a sample is within this of the group's: six standard errors.
_SAMPLING_ERROR = 0.1
# One value that fills this share of a column can fill nearly all between its quartiles.
_TIED_SHARE = 0.4
# A point this close to a box, as a share of the box's size, is on its edge.
_ON_THE_EDGE = 1e-7
# That size is at least this share of the coordinates, so that their rounding error never counts.
_LEAST_SIZE = 1e-6

_JITTER = Cure(JITTER)
_HISTOGRAM = Cure("count them with `sns.histplot`")
_TOO_MANY = "Over a quarter of the points are flagged as outliers, likely because"


def unlike_units(result: Result, fitter: "GroupFitter", warned: bool) -> Caution | None:
    """Warn if one axis decides all distances, and the user has not said whether it should."""
    points = result.planar.points
    request = fitter.request
    decided = "standardize" in request.options or request.geographic or request.crs
    if decided or range_ratio(points) <= _MOST_RANGE_RATIO:
        return None
    short, long = sorted(map(robust_spread, points.T))
    # Points on a line have the same summary in any units.
    if long <= _MOST_SPREAD_RATIO * short or is_flat(points):
        return None
    cause = (
        f"The ranges of x and y differ more than {_MOST_RANGE_RATIO}-fold, so one of them "
        "decides the shape alone"
    )
    unlike = Cure("pass `standardize=True` if their units differ")
    alike = Cure("`standardize=False` if they do not")
    return Caution(cause, (unlike, alike))


@dataclass(frozen=True, kw_only=True)
class _Flagging(Caution):
    """A caution whose likely cause and cure `explain_flagging` has still to find."""

    flagged: int
    tied: bool
    # The points, and the times if there are any, on which to try the cures.
    sample: tuple[np.ndarray, ...]


@dataclass(frozen=True)
class ManyFlagged:
    """A fence that follows the data, and not a share, leaves out over a quarter of them.

    `option` sizes the fence. Below `least` it flags much of any data, so that is what was wanted.
    """

    option: str
    least: float

    def __call__(self, result: Result, fitter: "GroupFitter", warned: bool) -> Caution | None:
        if not _flags_many(result):
            return None
        size = fitter.options[self.option]
        by_share = size is None or np.ndim(size) or np.isfinite(result.calibration or np.nan)
        if by_share or (is_number(size) and size < self.least):
            return None
        tied = _is_tied(result)
        if tied and warned:
            return None
        sample = observations(result.planar, _sample_rows(result.n))
        return _Flagging(_TOO_MANY, flagged=int(result.outliers.sum()), tied=tied, sample=sample)


def explain_flagging(
    cautions: list[Caution], cure_filter: CureFilter, refit: Callable[..., Result]
) -> list[Caution]:
    """Give all groups that flag too many the cause and the cure that are found for the worst."""
    flaggings = [caution for caution in cautions if isinstance(caution, _Flagging)]
    if not flaggings:
        return cautions
    found = _explanation(max(flaggings, key=lambda flagging: flagging.flagged), cure_filter, refit)
    return [replace(found, group=c.group) if isinstance(c, _Flagging) else c for c in cautions]


def _explanation(
    flagging: _Flagging, cure_filter: CureFilter, refit: Callable[..., Result]
) -> Caution:
    """Return the first likely cause whose cure works on the group's sample."""
    points, *times = flagging.sample
    for caution, cured in _candidates(points, flagging.tied, cure_filter):
        # A trial must not disturb the user's own fit, which has succeeded.
        with collect_warnings(), subtask(0), np.errstate(all="ignore"), suppress(ValueError):
            if not _flags_many(refit(cured, *times)):
                return caution
    if flagging.tied:
        return Caution(f"{_TOO_MANY} many values are equal", (_HISTOGRAM,))
    cures = Cure("split them with `hue`"), Cure("use `op.hdrplot`")
    return Caution(f"{_TOO_MANY} they form clusters or a curve", cures)


def _flags_many(result: Result) -> bool:
    flagged = int(np.count_nonzero(result.outliers))
    return flagged >= _FEWEST_FLAGGED and flagged > _MOST_FLAGGED_SHARE * result.n


def _candidates(
    points: Floats, tied: bool, cure_filter: CureFilter
) -> Iterator[tuple[Caution, Floats]]:
    """Yield each cause that fits the points with its cure, and the points after that cure."""
    if tied:
        steps = [np.diff(np.unique(column)).min(initial=np.ptp(column)) for column in points.T]
        noise = np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)
        cause = f"{_TOO_MANY} many values are equal"
        yield Caution(cause, (_JITTER, _HISTOGRAM)), points + noise * steps

    for cause, keywords in _scales_to_try(points, tied, cure_filter):
        written = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
        cure = Cure(f"try `{written}`".replace("'", '"'))
        plane = ScalePlane(**read_scales(**keywords))
        yield Caution(f"{_TOO_MANY} the values {cause}", (cure,)), plane.forward(points)


def _scales_to_try(
    points: Floats, tied: bool, cure_filter: CureFilter
) -> Iterator[tuple[str, Keywords]]:
    """Yield what may be wrong with the values, and the keywords of the scales that would help."""
    columns = dict(zip("xy", points.T, strict=True))

    def log_or_asinh(axes: list[str]) -> Keywords:
        return {
            f"{axis}scale": "log" if axis in cure_filter.log_axes else _asinh_for(columns[axis])
            for axis in axes
        }

    skewed = [axis for axis in cure_filter.free_axes if _is_skewed(columns[axis])]
    logs = tuple(axis in skewed and axis in cure_filter.log_axes for axis in "xy")
    if any(logs) and cure_filter.allows("log_scale", logs):
        yield "are skewed", {"log_scale": all(logs) or logs}
    if skewed:
        yield "are skewed", log_or_asinh(skewed)
    # Ties shrink the quartiles, which makes any tail look long.
    long_tailed = [axis for axis in cure_filter.free_axes if _has_long_tails(columns[axis])]
    if long_tailed and not tied:
        yield "have long tails", log_or_asinh(sorted({*skewed, *long_tailed}))


def _asinh_for(values: Floats) -> tuple[str, dict[str, float]]:
    """Return an asinh scale that is linear over the smallest quarter of the values but zero."""
    quartile = np.quantile(np.abs(values[values != 0]), 0.25)
    return "asinh", {"linear_width": float(f"{quartile:.1g}")}


def crowded_box(result: Result, fitter: "GroupFitter", warned: bool) -> Caution | None:
    """Warn if so many points tie on the box's edge that it holds far more than its share."""
    fit = result.planar
    share = fitter.options.get("box", 0.5)
    limit = share + max(_EXTRA_SHARE, _EXTRA_POINTS / fit.n)
    if warned or limit >= 1:
        return None
    sample = fit.points[_sample_rows(fit.n)]
    if all(len(set(column)) == len(sample) for column in sample.T.tolist()):
        return None
    held = _share_within(fit.inner, sample)
    if held > limit - _SAMPLING_ERROR and len(sample) < fit.n:
        held = _share_within(fit.inner, fit.points)
    cause = (
        f"The box holds far more than its {100 * share:g}% of the points, "
        "because ties put many equal values on its edge"
    )
    return Caution(cause, (_JITTER, _HISTOGRAM)) if held > limit else None


def _sample_rows(n: int) -> Rows:
    if n <= _SAMPLE_SIZE:
        return np.arange(n)
    return np.random.default_rng(0).choice(n, _SAMPLE_SIZE, replace=False)


def _is_tied(result: Result) -> bool:
    """Say whether one value fills so much of a column that it shrinks the quartiles."""
    commonest = max(
        np.unique(column, return_counts=True)[1].max() for column in result.planar.points.T
    )
    return bool(commonest > _TIED_SHARE * result.n)


def _is_skewed(values: Floats) -> bool:
    """Say whether the upper tail is over twice as long as the lower."""
    low, median, high = np.quantile(values, [0.1, 0.5, 0.9])
    return bool(high - median > 2 * (median - low))


def _has_long_tails(values: Floats) -> bool:
    """Say whether the middle 80% span over 3 interquartile ranges. Normal values span 1.9."""
    low, q1, q3, high = np.quantile(values, [0.1, 0.25, 0.75, 0.9])
    return bool(high - low > 3 * (q3 - q1))


def _share_within(shape: BaseGeometry, points: Floats) -> float:
    """Return the share of the points in a convex shape, or on it up to rounding."""
    corners = shapely.get_coordinates(shape)
    unit = np.ptp(corners, axis=0) + _LEAST_SIZE * np.abs(corners).max(axis=0)
    unit[unit == 0] = 1
    scaled = shapely.transform(shape, lambda places: (places - corners[0]) / unit)
    with_edge = scaled.buffer(_ON_THE_EDGE, quad_segs=1)
    return float(shape_covers(with_edge, (points - corners[0]) / unit).mean())
