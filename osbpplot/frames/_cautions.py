"""Fits that are computed correctly and still mislead, and what to tell the user about them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._core.checks import is_number
from .._core.types import Floats
from ..stats._base.flat import is_flat
from ..stats._base.result import Result, covers
from ..stats._numeric.units import range_ratio
from ..stats._numeric.univariate import robust_spread

_MOST_RANGE_RATIO = 30
_FEWEST_FLAGGED = 8
# A box is crowded if it holds this much of the group beyond its share, and this many more points.
_EXTRA_SHARE = 0.25
_EXTRA_POINTS = 4
# A sample of this size shows whether a large group is worth an exact count.
_SAMPLE_SIZE = 1000
_JITTER = "Add jitter of up to half the step between values, or count them with `sns.histplot`"


@dataclass(frozen=True)
class Setting:
    """How all groups were fitted.

    `options` includes the defaults, and `given` names those that the user wrote. `linear` says
    for each axis whether a log scale is left to try.
    """

    options: Mapping[str, Any]
    linear: Sequence[bool]
    given: Collection[str] = ()
    on_a_map: bool = False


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
    skewed: list[bool]
    lowest: Floats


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
        flagged = int(np.count_nonzero(result.outliers))
        if flagged < _FEWEST_FLAGGED or 4 * flagged <= result.n:
            return None
        if (tied := _is_tied(result)) and warned:
            return None
        columns = result.planar.points.T
        skewed = [can and _is_skewed(c) for can, c in zip(setting.linear, columns, strict=True)]
        return _Flagging(flagged, tied, skewed, result.points.min(axis=0))

    def message(self, findings: Sequence[_Flagging], setting: Setting) -> str:
        _, tied, skewed, _ = max(findings, key=lambda finding: finding.flagged)
        positive = np.min([finding.lowest for finding in findings], axis=0) > 0
        logs = tuple(bool(skew and above) for skew, above in zip(skewed, positive, strict=True))
        if tied:
            cause = f"many values are equal. {_JITTER}"
        elif any(logs):
            cause = f"the values are skewed. Try `log_scale={all(logs) or logs}`"
        elif any(skewed):
            cause = "the values are skewed. `log_scale` needs values above 0: try `np.arcsinh`"
        else:
            cause = "they form clusters or a curve. Split them with `hue`, or use `op.hdrplot`"
        return f"Over a quarter of the points are flagged as outliers, likely because {cause}"


class CrowdedBox:
    """So many points tie on the box's edge that it holds far more than its share."""

    def finding(self, result: Result, setting: Setting, warned: bool) -> bool:
        fit = result.planar
        share = setting.options.get("box", 0.5)
        limit = share + max(_EXTRA_SHARE, _EXTRA_POINTS / fit.n)
        if warned or limit >= 1:
            return False
        sample = fit.points
        if fit.n > _SAMPLE_SIZE:
            sample = sample[np.random.default_rng(0).choice(fit.n, _SAMPLE_SIZE, replace=False)]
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
    return float(covers(scaled.buffer(1e-7, quad_segs=1), (points - corners[0]) / unit).mean())
