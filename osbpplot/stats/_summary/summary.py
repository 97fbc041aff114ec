"""Quartiles, moments and a histogram of one variable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core.checks import (
    as_floats,
    check_flag,
    check_number,
    check_rows,
    is_number,
    is_pair,
    notch_level,
)
from ..._core.types import Floats, Mask
from .._base.frozen import FrozenArrays
from .._base.result import short_repr
from .._numeric.bins import Counts, as_bins, histogram
from .._numeric.univariate import adjacent_values
from .moments import describe, tally
from .reference import check_reference, fit_reference, reference_curve
from .scales import LINEAR, LOG10, ValueScale

Whis = float | tuple[float, float] | None

_QUANTILES = ("minimum", "q1", "median", "q3", "maximum")
HIGHER_MOMENTS = ("skew", "kurtosis", "tail")
MOMENTS = ("mean", "std", *HIGHER_MOMENTS)
# Points along the reference's curve: enough to look smooth across a whole figure.
_CURVE_STEPS = 240
# In IQRs. If the values span more than the first, the curve gets as many points again within the
# second of the box, where it would otherwise be a few straight lines.
_LONG_RANGE = 10
_NEAR_THE_BOX = 3
# A 95% notch reaches this many IQR/√n from the median (McGill, Tukey and Larsen, 1978).
_NOTCH_REACH = 1.57


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Summary(FrozenArrays):
    """The quartiles, moments and histogram of one variable.

    `summary` computes one from data. Without data, build one from the numbers you have, and
    `summaryplot` draws the parts that they define. A number not given or not defined is NaN.

    Parameters
    ----------
    n : int, optional
        The number of values. Skew, kurtosis and tail are hidden where they could be due to chance.
    minimum, q1, median, q3, maximum : float, optional
        The five-number summary.
    mean, std : float, optional
        The mean, and the standard deviation with divisor n.
    skew, kurtosis, tail : float, optional
        The third, fourth and fifth central moments over that power of `std`; 3 is taken from
        `kurtosis`, so all are 0 for a normal distribution. They need `mean` and `std`.
    whiskers : (float, float), optional
        Where the whiskers end; by default at `minimum` and `maximum`.
    counts, edges : array-like, optional
        A histogram, as `numpy.histogram` returns it.
    reference : "normal" or scipy distribution, optional
        A distribution to compare with, as in `summary`. It is kept with its parameters filled in.
    values : array-like, optional
        The summarized values, in the order given.
    log_scale : bool, default: False
        True if the moments are those of log10 of the values. `mean` is then the geometric mean
        and `std` is in log10 units. All positions stay in data units. The same holds after a fit
        with ``xscale`` or ``yscale``, in the units of that scale.
    notch : (float, float), optional
        The ends of the median's notch.

    Examples
    --------
    >>> Summary(q1=2, median=3, q3=5, mean=3.8, std=2.1)
    Summary(q1=2, median=3, q3=5, mean=3.8, std=2.1)
    """

    n: int | None = None
    minimum: float = math.nan
    q1: float = math.nan
    median: float = math.nan
    q3: float = math.nan
    maximum: float = math.nan
    mean: float = math.nan
    std: float = math.nan
    skew: float = math.nan
    kurtosis: float = math.nan
    tail: float = math.nan
    whiskers: tuple[float, float] = (math.nan, math.nan)
    counts: Counts | None = None
    edges: Floats | None = None
    reference: Any = None
    values: Floats | None = None
    log_scale: bool = False
    notch: tuple[float, float] | None = None
    # The scale of the fit, if that is neither linear nor logarithmic. Read it with `scale_of`.
    _scale: ValueScale | None = None

    def __post_init__(self) -> None:
        state = vars(self)  # the fields of a frozen class cannot be assigned
        check_flag("log_scale", self.log_scale)
        if self.n is not None:
            check_number("n", self.n, at_least=1)
            state["n"] = int(self.n)
        for name in _QUANTILES + MOMENTS:
            state[name] = _as_statistic(name, state[name])
        given = _as_interval("whiskers", self.whiskers)
        ends = np.where(np.isnan(given), [self.minimum, self.maximum], given)
        state["whiskers"] = tuple(ends.tolist())
        if self.notch is not None:
            state["notch"] = _as_interval("notch", self.notch)
        if self.counts is not None or self.edges is not None:
            state["counts"], state["edges"] = _as_histogram(self.counts, self.edges)
        if self.values is not None:
            state["values"] = as_floats(self.values, "values")
        self._check_consistent()
        state["reference"] = fit_reference(
            self.reference, self.values, self.mean, self.std, scale_of(self)
        )
        self._freeze_arrays()

    @property
    def outliers(self) -> Mask:
        """True for each of `values` that lies beyond the whiskers."""
        return ~self.contains(() if self.values is None else self.values)

    def contains(self, values: ArrayLike) -> Mask:
        """Say which values lie between the ends of the whiskers.

        Parameters
        ----------
        values : array-like
            Values in data units. One that is not finite is never inside.

        Returns
        -------
        ndarray of bool
            True for each value that is no outlier. A whisker that is not known sets no limit.
        """
        queries = as_floats(values, "values")
        low, high = self.whiskers
        return np.isfinite(queries) & ~(queries < low) & ~(queries > high)

    def __repr__(self) -> str:
        shown = {name: getattr(self, name) for name in ("n", "q1", "median", "q3", "mean", "std")}
        # Only NaN differs from itself.
        return short_repr(self, {k: v for k, v in shown.items() if v is not None and v == v})

    def to_row(self) -> dict[str, Any]:
        """Return the columns of `Fits.to_frame`."""
        return {name: getattr(self, name) for name in _QUANTILES + MOMENTS}

    def _to_axis(self, positions: ArrayLike) -> Floats:
        """Map data units to those in which the moments were taken."""
        return scale_of(self).forward(np.asarray(positions, dtype=np.float64))

    def _from_axis(self, places: ArrayLike) -> Floats:
        return scale_of(self).inverse(np.asarray(places, dtype=np.float64))

    def _check_consistent(self) -> None:
        known = {name: v for name in _QUANTILES if not math.isnan(v := getattr(self, name))}
        if list(known.values()) != sorted(known.values()):
            raise ValueError(f"The quantiles must not decrease, but are {known}.")
        if self.whiskers[0] > self.whiskers[1]:
            raise ValueError(f"`whiskers` must be (low, high), not {self.whiskers}.")
        if self.notch is not None and not self.notch[0] <= self.notch[1]:
            raise ValueError(f"`notch` must be (low, high), not {self.notch}.")
        if self.std < 0:
            raise ValueError(f"`std` must be at least 0, not {self.std}.")
        for name, needs in [("std", "mean")] + [(moment, "std") for moment in HIGHER_MOMENTS]:
            if math.isnan(getattr(self, needs)) and not math.isnan(getattr(self, name)):
                raise ValueError(f"`{name}` cannot be placed without `{needs}`: give that too.")
        if math.isnan(lowest_position(self)):
            raise ValueError("A Summary needs at least a quantile, a mean or a histogram.")
        if self.log_scale and lowest_position(self) <= 0:
            raise ValueError("With `log_scale`, all positions of a Summary must be above 0.")


def summary(
    values: ArrayLike,
    *,
    bins: str | int | Sequence[float] | Floats = "auto",
    whis: Whis = None,
    reference: Any = None,
    log_scale: bool = False,
    notch: bool | float = False,
) -> Summary:
    """Compute the quartiles, moments and histogram of one variable.

    Parameters
    ----------
    values : array-like of shape (n,)
        Finite numbers, at least one.
    bins : "auto", int or sequence of float, default: "auto"
        The number of equal bins from minimum to maximum, or the bins' edges (log10 of them with
        `log_scale`, as in `seaborn.histplot`). "auto" sizes the bins for the bulk of the values,
        in whole steps of their rounding.
    whis : float or (float, float), optional
        The whiskers end at the last values within this many IQRs of the box, or within these two
        percentiles. By default they end at the minimum and maximum.
    reference : "normal" or scipy distribution, optional
        A distribution to compare with. "normal" has the values' mean and SD. A continuous family
        such as ``scipy.stats.gamma`` is fitted by maximum likelihood. A distribution with
        parameters, such as ``scipy.stats.poisson(3)``, is taken as it is.
    log_scale : bool, default: False
        Summarize log10 of the values, and give positions in data units.
    notch : bool or float, default: False
        True gives the median a notch of ± 1.57 IQR/√n, as matplotlib does for a level of 95%.
        A number between 0 and 1 is another level.

    Returns
    -------
    Summary
        If all values are equal, it has no histogram, and its skew, kurtosis and tail are NaN.

    Examples
    --------
    >>> summary([1, 2, 3, 4, 10])
    Summary(n=5, q1=2, median=3, q3=4, mean=4, std=3.16228)
    """
    check_flag("log_scale", log_scale)
    scale = LOG10 if log_scale else LINEAR
    return with_notch(summary_on_scale(scale, values, bins, whis, reference), notch)


def summary_on_scale(
    scale: ValueScale,
    values: ArrayLike,
    bins: Any = "auto",
    whis: Whis = None,
    reference: Any = None,
) -> Summary:
    """Like `summary`, on any scale whose domain holds the values."""
    check_options(bins, whis, reference)
    log_scale = scale.name == "log"
    given = _as_values(values, log_scale)
    in_data = np.sort(given)
    ordered = scale.forward(in_data)

    def to_data(places: Any) -> Floats:
        """Undo the scale, but keep each place between the two values that it lies between.

        So a place that is one of the values comes back exactly, whatever the scale's rounding.
        """
        after = np.minimum(np.searchsorted(ordered, places), len(ordered) - 1)
        before = after - (ordered[after] > places)
        return scale.inverse(np.asarray(places)).clip(in_data[before], in_data[after])

    numbers = describe(tally(ordered))
    quartiles = to_data(np.quantile(ordered, [0.25, 0.5, 0.75]))
    numbers |= zip(_QUANTILES, (in_data[0], *quartiles, in_data[-1]), strict=True)
    numbers["mean"] = to_data(numbers["mean"])
    if whis is not None:
        numbers["whiskers"] = to_data(_whisker_ends(ordered, whis))
    if ordered[-1] > ordered[0]:
        numbers["counts"], edges = histogram(ordered, as_bins(bins))
        numbers["edges"] = scale.inverse(edges)
    if scale.name not in ("linear", "log"):
        numbers["_scale"] = scale
    return Summary(values=given, reference=reference, log_scale=log_scale, **numbers)


def scale_of(stats: Summary) -> ValueScale:
    """Return the scale on which a summary was taken."""
    return stats._scale or (LOG10 if stats.log_scale else LINEAR)


def with_notch(stats: Summary, notch: bool | float | None) -> Summary:
    """Return a summary with the notch for a level, or 95% for True. False changes nothing."""
    level = notch_level(notch)
    if level is None:
        return stats
    q1, median, q3 = stats._to_axis([stats.q1, stats.median, stats.q3])
    if stats.n is None or math.isnan(q1 + median + q3):
        raise ValueError("`notch` needs the `n`, `q1`, `median` and `q3` of every Summary.")
    normal = NormalDist()
    widening = normal.inv_cdf((1 - level) / 2) / normal.inv_cdf(0.025)
    reach = widening * _NOTCH_REACH * (q3 - q1) / math.sqrt(stats.n)
    low, high = stats._from_axis([median - reach, median + reach])
    return replace(stats, notch=(low, high))


def check_options(bins: Any = "auto", whis: Whis = None, reference: Any = None) -> None:
    """Raise for an option of `summary` that is wrong whatever the values."""
    as_bins(bins)
    check_whis(whis)
    check_reference(reference)


def check_whis(whis: Any) -> None:
    """Raise unless `whis` is None, a number of IQRs or two percentiles."""
    if whis is None or (is_number(whis) and whis >= 0) or (np.isscalar(whis) and whis == math.inf):
        return
    if not (is_pair(whis) and all(map(is_number, whis)) and 0 <= whis[0] <= whis[1] <= 100):
        raise ValueError(
            "`whis` must be None, a number at least 0, or two rising percentiles such as "
            f"(5, 95), not {whis!r}."
        )


def _whisker_ends(ordered: Floats, whis: Any) -> tuple[float, float]:
    if np.ndim(whis) == 0:
        return (ordered[0], ordered[-1]) if whis == math.inf else adjacent_values(ordered, whis)
    low, q1, q3, high = np.percentile(ordered, [whis[0], 25, 75, whis[1]])
    return (
        ordered.min(where=ordered >= low, initial=q1),
        ordered.max(where=ordered <= high, initial=q3),
    )


def _as_values(values: ArrayLike, log_scale: bool) -> Floats:
    array = as_floats(values, "values")
    if array.ndim != 1:
        raise ValueError(f"`values` must have shape (n,), not {array.shape}.")
    check_rows("values", array, "value")
    if log_scale and array.min() <= 0:
        raise ValueError(f"With `log_scale`, `values` must be above 0, but has {array.min():g}.")
    return array


def _as_statistic(name: str, value: Any) -> float:
    array = as_floats(value, name)
    if array.ndim or np.isinf(array):
        raise ValueError(f"`{name}` must be one finite number, not {value!r}.")
    return float(array)


def _as_interval(name: str, ends: Any) -> tuple[float, ...]:
    if np.shape(ends) != (2,):
        raise ValueError(f"`{name}` must be a pair (low, high), not {ends!r}.")
    return tuple(_as_statistic(name, end) for end in ends)


def _as_histogram(counts: Any, edges: Any) -> tuple[Any, Floats]:
    if counts is None or edges is None:
        raise ValueError("`counts` and `edges` must be given together.")
    heights = as_floats(counts, "counts")
    borders = as_floats(edges, "edges")
    if heights.ndim != 1 or not len(heights) or borders.shape != (len(heights) + 1,):
        raise ValueError(
            f"`edges` must be one longer than `counts`, but their shapes are {borders.shape} and "
            f"{heights.shape}."
        )
    if not (np.isfinite(borders).all() and (np.diff(borders) >= 0).all()):
        raise ValueError("`edges` must be finite and must not decrease.")
    if not (np.isfinite(heights).all() and (heights >= 0).all()):
        raise ValueError("`counts` must be finite and at least 0.")
    return heights.astype(np.int64) if (heights % 1 == 0).all() else heights, borders


def from_mean(stats: Summary, deviations: ArrayLike) -> Floats:
    """Return the positions that lie the given numbers of SDs from the mean."""
    return stats._from_axis(stats._to_axis(stats.mean) + stats.std * np.asarray(deviations))


def bin_densities(stats: Summary) -> Floats:
    """Return each bin's share of the values, per unit of the axis."""
    if stats.counts is None or stats.edges is None:
        return np.empty(0)
    # Edges that the user gave can leave values out, and a fit on Dask keeps only some `values`.
    total = stats.counts.sum() if stats.values is None else stats.n or len(stats.values)
    widths = np.diff(stats._to_axis(stats.edges))
    return stats.counts / (total or 1) / np.where(widths > 0, widths, np.inf)


def reference_density(stats: Summary) -> tuple[Floats, Floats]:
    """Return positions and the reference's density there, in the units of `bin_densities`."""
    # The curve spans the first that is known of: the range, 3 SDs, the whiskers and the box.
    ends = np.array([stats.minimum, stats.maximum])
    for fallback in (from_mean(stats, [-3, 3]), stats.whiskers, (stats.q1, stats.q3)):
        ends = np.where(np.isnan(ends), fallback, ends)
    low, high = stats._to_axis(ends)
    q1, q3 = stats._to_axis([stats.q1, stats.q3])
    if stats.reference is None or not high > low:
        return np.empty(0), np.empty(0)
    places = np.linspace(low, high, _CURVE_STEPS)
    if high - low > _LONG_RANGE * (q3 - q1) > 0:
        reach = _NEAR_THE_BOX * (q3 - q1)
        near = np.linspace(max(low, q1 - reach), min(high, q3 + reach), _CURVE_STEPS)
        # Between two places that differ only by rounding, the density would be noise.
        is_far = np.abs(places - places.clip(near[0], near[-1])) > 1e-9 * reach
        places = np.union1d(places[is_far], near)
    middles, density = reference_curve(stats.reference, places, scale_of(stats))
    return stats._from_axis(middles), density


def lowest_position(stats: Summary) -> float:
    """Return the lowest position that is known, or NaN if there is none."""
    positions = [getattr(stats, name) for name in (*_QUANTILES, "mean")]
    # Where there are values, the bins are drawn only as far down as those reach.
    if stats.edges is not None and stats.values is None:
        positions.append(stats.edges[0])
    return float(np.fmin.reduce([*positions, *stats.whiskers]))
