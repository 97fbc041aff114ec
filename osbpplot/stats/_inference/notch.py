"""The covariance of a group's centre, and the confidence region that it gives: the notch."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.types import XY, Floats, Rows
from ..._core.warnings import warn
from .._base.flat import is_flat
from .._base.result import Result, replace_unchecked
from .._numeric.covariance import moments
from .._numeric.location import center_of_each
from .._numeric.oval import Oval
from .assumptions import warn_if_the_mean_misleads

# Smaller groups miss the stated error rates in benchmarks/error_rates.py.
FEWEST_ROWS = 10
FEWEST_ROWS_FOR_THE_MEAN = 5

# The bootstrap takes this many resamples, of at most this many rows. The covariance of a centre
# falls as 1/n, so that of larger groups is found by scaling, at a cost that does not grow.
_RESAMPLES = 200
_MOST_RESAMPLED_ROWS = 100
# A cloud thinner than this share of its length has a covariance that cannot be inverted.
_THINNEST = 1e-7
# Values closer than this share of their interquartile range differ only by a float's rounding,
# as do the differences of rounded readings.
_FLOAT_NOISE = 1e-8
# A column is rounded, but for a few rows, if this share of its rows repeat an earlier value and
# the repeated values lie this many times as far apart as all values do.
_MOSTLY_REPEATS = 0.8
_COARSER = 2


class Center(NamedTuple):
    """A way to place the centre, and the function that finds it for points that span an area.

    The mean needs no such function, as its covariance is known.
    """

    name: str
    find: Callable[[Floats], XY | Floats] | None = None

    @property
    def fewest_rows(self) -> int:
        """The size of the smallest group for which the covariance can be trusted."""
        return FEWEST_ROWS_FOR_THE_MEAN if self.find is None else FEWEST_ROWS


MEAN = Center("mean")


@dataclass(frozen=True, eq=False)
class CenterEstimate:
    """The centre of `n` points, and the covariance of that centre."""

    center: Floats
    covariance: Floats
    n: int


def mean_and_covariance(points: Floats) -> tuple[Floats, Floats]:
    """Return the mean, and the covariance with divisor n − 1."""
    n = len(points)
    mean, root = moments(points.T)
    return mean, root @ root.T * (n / (n - 1))


def estimate_center(
    points: Floats, rule: Center, center: XY | None = None, recorded: Floats | None = None
) -> CenterEstimate | None:
    """Return the centre that `rule` gives for the points, with its covariance.

    `center` is that centre, if a fit has found it already. `recorded` are the same points in the
    same units, for a plane that has broken their ties. Points that are too few or span no area
    give None.
    """
    n = len(points)
    if n < rule.fewest_rows or is_flat(points):
        return None
    mean, root = moments(points.T)
    if root[1, 1] <= _THINNEST * abs(root[1, 0]):
        return None
    if rule.find is None:
        warn_if_the_mean_misleads(points)
        return CenterEstimate(mean, root @ root.T / (n - 1), n)

    size = min(n, _MOST_RESAMPLED_ROWS)
    # A raw stream is the same in every release of numpy, which a Generator's methods are not.
    ranks = np.random.PCG64(0).random_raw((_RESAMPLES, size)) % np.uint64(n)
    by_x = points.take(points[:, 0].argsort(), axis=0)
    resamples = _points_of_rank(by_x, ranks.astype(np.intp))
    resampling = size / n * np.cov(center_of_each(resamples, rule.find).T)
    # A median of rounded values hardly moves between resamples, and yet is off by the rounding.
    columns = (by_x[:, 0], np.sort(points[:, 1])) if recorded is None else np.sort(recorded.T)
    rounding = np.square([_rounding_step(column) for column in columns]) / 12
    if (rounding > np.diag(resampling)).any():
        warn(
            f"The values are rounded so coarsely that the {rule.name} cannot show a small shift",
            'use the mean, with `op.ellipseplot(notch=True)` or `compare(center="mean")`',
        )
    place = center_of_each(points[None], rule.find)[0] if center is None else np.array(center)
    return CenterEstimate(place, resampling + np.diag(rounding), n)


def with_notch(result: Result, estimate: CenterEstimate, level: float) -> Result:
    """Return a result with the ellipse that holds the true centre in a share `level` of samples."""
    n = estimate.n
    # Hotelling's 2(n − 1)/(n − 2) · F(level; 2, n − 2), which has a closed form.
    squared_radius = (n - 1) * math.expm1(-2 / (n - 2) * math.log1p(-level))
    oval = Oval(estimate.center, np.linalg.cholesky(estimate.covariance).astype(float))
    notch = oval.polygon(math.sqrt(squared_radius), np.empty((0, 2)), np.empty(0))
    return replace_unchecked(result, notch=notch, _center_estimate=estimate)


def notch_estimate(result: Result) -> CenterEstimate | None:
    """Return the estimate behind a result's notch, in the plane of its fit."""
    return result.planar._center_estimate


def _points_of_rank(by_x: Floats, ranks: Rows) -> Floats:
    """Return the points at some places in the order by x and then y, given them in order by x.

    Sorting by both keys takes seconds for millions of rows, so only the runs of equal x that the
    ranks fall in are sorted by y, in place.
    """
    x, y = by_x.T
    wanted = np.unique(x[ranks])
    starts, stops = x.searchsorted(wanted, "left"), x.searchsorted(wanted, "right")
    for run in np.flatnonzero(stops - starts > 1):
        y[starts[run] : stops[run]].sort()
    return by_x[ranks]


def _rounding_step(ordered: Floats) -> float:
    """Return the median distance between neighbouring distinct values.

    A few unrounded rows among rounded ones are left out, or their small gaps would be the most.
    """
    n = len(ordered)
    interquartile_range = ordered[3 * n // 4] - ordered[n // 4]
    noise = _FLOAT_NOISE * interquartile_range
    gaps = np.diff(ordered)
    step = _median_above(noise, gaps)
    repeats = ordered[1:][gaps <= noise]
    # One heap, such as of zeros, is no rounding, however many rows it has.
    if len(repeats) < _MOSTLY_REPEATS * n or interquartile_range == 0:
        return step
    step_of_repeats = _median_above(noise, np.diff(repeats))
    return step_of_repeats if step_of_repeats > _COARSER * step else step


def _median_above(noise: float, gaps: Floats) -> float:
    real = gaps[gaps > noise]
    return float(np.median(real, overwrite_input=True)) if len(real) else 0.0
