"""Fits that are computed correctly and still mislead, and what to tell the user about them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._core.checks import is_number
from .._core.progress import subtask
from .._core.types import Floats, Mask, Rows
from .._core.warnings import collect_warnings
from ..stats._base.flat import is_flat
from ..stats._base.interface import observations
from ..stats._base.result import Result, shape_covers
from ..stats._numeric.units import range_ratio
from ..stats._numeric.univariate import robust_spread

_MOST_RANGE_RATIO = 30
_FEWEST_FLAGGED = 8
# A box is crowded if it holds this much of the group beyond its share, and this many more points.
_EXTRA_SHARE = 0.25
_EXTRA_POINTS = 4
# A sample of this size shows whether a large group is worth an exact count, or a cure works.
_SAMPLE_SIZE = 1000
_JITTER = "Add jitter of up to half the step between values, or count them with `sns.histplot`"


@dataclass(frozen=True)
class Setting:
    """How all groups were fitted.

    `options` includes the defaults, and `given` names those that the user wrote. `linear` says
    for each axis whether a log scale is left to try. `refit` runs the method on other points.
    """

    options: Mapping[str, Any]
    linear: Sequence[bool]
    given: Collection[str] = ()
    on_a_map: bool = False
    refit: Callable[..., Result] | None = None


class Caution(Protocol):
    """One way to mislead. A call gives one warning for it, which names all the groups."""

    def finding(self, result: Result, setting: Setting, warned: bool) -> Any:
        """Return what `message` needs to know of a group that misleads, and else something false.

        `warned` says that its method has given a warning of its own.
        """

    def message(self, findings: Sequence[Any], setting: Setting) -> str:
        """Name the likely cause and the cure, for the groups that mislead."""


class UnlikeUnits:
    """One axis decides all distances and angles, and the user has not said whether it should."""

    def finding(self, result: Result, setting: Setting, warned: bool) -> bool:
        points = result.planar.points
        settled = "standardize" in setting.given or setting.on_a_map
        if settled or range_ratio(points) <= _MOST_RANGE_RATIO:
            return False
        # A few wild points also stretch a range, and a line has the same summary in any units.
        short, long = sorted(map(robust_spread, points.T))
        return long > 5 * short and not is_flat(points)

    def message(self, findings: Sequence[Any], setting: Setting) -> str:
        return (
            f"The ranges of x and y differ more than {_MOST_RANGE_RATIO}-fold, so one of them "
            "decides the shape alone. Pass `standardize=True` if their units differ, or "
            "`standardize=False` if they do not"
        )


class _Flagging(NamedTuple):
    flagged: int
    tied: bool
    lowest: Floats
    # The points, and the times if there are any, on which to try the cures.
    sample: tuple[np.ndarray, ...]


@dataclass(frozen=True)
class ManyFlagged:
    """A fence that follows the data, and not a share, leaves out over a quarter of them.

    `option` sizes the fence. Below `least` it flags much of any data, so that is what was wanted.
    """

    option: str
    least: float

    def finding(self, result: Result, setting: Setting, warned: bool) -> _Flagging | None:
        size = setting.options[self.option]
        by_share = size is None or np.ndim(size) or np.isfinite(result.calibration or np.nan)
        if by_share or (is_number(size) and size < self.least):
            return None
        if not _flags_many(result) or ((tied := _is_tied(result)) and warned):
            return None
        sample = observations(result.planar, _sample_rows(result.n))
        return _Flagging(int(result.outliers.sum()), tied, result.points.min(axis=0), sample)

    def message(self, findings: Sequence[_Flagging], setting: Setting) -> str:
        _, tied, _, (points, *times) = max(findings, key=lambda finding: finding.flagged)
        positive = np.min([finding.lowest for finding in findings], axis=0) > 0

        def works(cured: Floats) -> bool:
            # A trial must not disturb the user's own fit, which has succeeded.
            with collect_warnings(), subtask(0), np.errstate(all="ignore"), suppress(ValueError):
                return setting.refit is None or not _flags_many(setting.refit(cured, *times))
            return False

        if tied:
            otherwise = "many values are equal. Count them with `sns.histplot`"
        else:
            otherwise = "they form clusters or a curve. Split them with `hue`, or use `op.hdrplot`"
        cures = _cures(points, tied, positive, setting.linear)
        cause = next((words for words, cured in cures if works(cured)), otherwise)
        return f"Over a quarter of the points are flagged as outliers, likely because {cause}"


def _flags_many(result: Result) -> bool:
    flagged = int(np.count_nonzero(result.outliers))
    return flagged >= _FEWEST_FLAGGED and 4 * flagged > result.n


def _cures(
    points: Floats, tied: bool, positive: Mask, linear: Sequence[bool]
) -> Iterator[tuple[str, Floats]]:
    """Yield each cause that fits the points with its cure, and the points after that cure."""
    if tied:
        steps = [np.diff(np.unique(column)).min(initial=np.ptp(column)) for column in points.T]
        noise = np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)
        yield f"many values are equal. {_JITTER}", points + noise * steps
    skewed = np.array([_is_skewed(column) for column in points.T]) & linear
    if (logs := skewed & positive).any():
        words = f"the values are skewed. Try `log_scale={all(logs) or tuple(logs.tolist())}`"
        yield words, np.log10(points, out=points.copy(), where=logs)
    if (skewed & ~positive).any():
        axes = " and ".join(name for name, skew in zip("xy", skewed, strict=True) if skew)
        cure = f"`log_scale` needs values above 0: try `np.arcsinh` on {axes}"
        yield f"the values are skewed. {cure}", np.where(skewed, np.arcsinh(points), points)


class CrowdedBox:
    """So many points tie on the box's edge that it holds far more than its share."""

    def finding(self, result: Result, setting: Setting, warned: bool) -> bool:
        fit = result.planar
        share = setting.options.get("box", 0.5)
        limit = share + max(_EXTRA_SHARE, _EXTRA_POINTS / fit.n)
        if warned or limit >= 1:
            return False
        sample = fit.points[_sample_rows(fit.n)]
        if all(len(set(column)) == len(sample) for column in sample.T.tolist()):
            return False
        if (held := _share_within(fit.inner, sample)) > limit - 0.1 and len(sample) < fit.n:
            held = _share_within(fit.inner, fit.points)
        return held > limit

    def message(self, findings: Sequence[Any], setting: Setting) -> str:
        share = setting.options.get("box", 0.5)
        return (
            f"The box holds far more than its {100 * share:g}% of the points, because ties put "
            f"many equal values on its edge. {_JITTER}"
        )


def _sample_rows(n: int) -> Rows:
    if n <= _SAMPLE_SIZE:
        return np.arange(n)
    return np.random.default_rng(0).choice(n, _SAMPLE_SIZE, replace=False)


def _is_tied(result: Result) -> bool:
    """Say whether one value fills so much of a column that it shrinks the quartiles."""
    commonest = max(
        np.unique(column, return_counts=True)[1].max() for column in result.planar.points.T
    )
    return bool(commonest > 0.4 * result.n)


def _is_skewed(values: Floats) -> bool:
    low, median, high = np.quantile(values, [0.1, 0.5, 0.9])
    return bool(high - median > 2 * (median - low))


def _share_within(shape: BaseGeometry, points: Floats) -> float:
    """Return the share of the points in a convex shape, or on it up to rounding."""
    corners = shapely.get_coordinates(shape)
    # The unit along each axis is the shape's size, but never so small that rounding shows.
    unit = np.ptp(corners, axis=0) + 1e-6 * np.abs(corners).max(axis=0)
    unit[unit == 0] = 1
    scaled = shapely.transform(shape, lambda places: (places - corners[0]) / unit)
    return float(
        shape_covers(scaled.buffer(1e-7, quad_segs=1), (points - corners[0]) / unit).mean()
    )
