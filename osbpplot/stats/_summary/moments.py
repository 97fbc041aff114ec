"""Central moments up to the fifth, in a form that can be merged chunk by chunk.

A tally is an array whose first axis holds the rows named below. The mean is kept as a share of
the way from the lowest value to the highest, and the central moments in units of that range, so
a large offset costs no accuracy and no power overflows.
"""

from math import comb

import numpy as np

from ..._core.types import Floats

_COUNT, _INFINITE, _LOW, _HIGH, _MEAN = range(5)
_ORDERS = (2, 3, 4, 5)
TALLY_ROWS = 5 + len(_ORDERS)


def tally(samples: Floats) -> Floats:
    """Tally `samples` along their first axis, leaving out what is not finite."""
    low = samples.min(axis=0, initial=np.inf)
    high = samples.max(axis=0, initial=-np.inf)
    count = np.full(low.shape, len(samples))
    infinite = np.zeros(low.shape)
    gaps = None
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        gaps = ~np.isfinite(samples)
        count = count - gaps.sum(axis=0)
        infinite = np.isinf(samples).sum(axis=0)
        low = np.where(count, samples.min(axis=0, where=~gaps, initial=np.inf), 0)
        high = np.where(count, samples.max(axis=0, where=~gaps, initial=-np.inf), 0)
    divisor = np.maximum(count, 1)

    deviations = samples - low
    deviations /= _unit(high - low)
    if gaps is not None:
        deviations[gaps] = 0
    mean = deviations.sum(axis=0) / divisor
    deviations -= mean
    if gaps is not None:
        deviations[gaps] = 0

    power = deviations.copy()
    moments = []
    for _ in _ORDERS:
        power *= deviations
        moments.append(power.sum(axis=0) / divisor)
    return np.array([count, infinite, low, high, mean, *moments], dtype=np.float64)


def merge(tallies: Floats) -> Floats:
    """Return the tally of all samples, from tallies of chunks stacked along the first axis."""
    counts, infinite, lows, highs, means, *own_moments = np.moveaxis(tallies, 1, 0)
    count = counts.sum(axis=0)
    filled = counts > 0
    weights = counts / np.maximum(count, 1)
    low = np.where(count, lows.min(axis=0, where=filled, initial=np.inf), 0)
    high = np.where(count, highs.max(axis=0, where=filled, initial=-np.inf), 0)

    # Express each chunk's range and mean as shares of the common range.
    unit = _unit(high - low)
    shrink = (highs - lows) / unit
    centers = np.where(filled, lows - low, 0) / unit + means * shrink
    mean = (weights * centers).sum(axis=0)

    # The binomial theorem moves each chunk's moments from its own mean to the common one.
    shifts = _powers(centers - mean)
    shrinks = _powers(shrink)
    own = {0: weights} | {
        k: weights * moment * shrinks[k] for k, moment in zip(_ORDERS, own_moments, strict=True)
    }
    moments = [
        sum(comb(order, k) * (own[k] * shifts[order - k]).sum(axis=0) for k in own if k <= order)
        for order in _ORDERS
    ]
    return np.array([count, infinite.sum(axis=0), low, high, mean, *moments])


def describe(total: Floats) -> dict[str, Floats]:
    """Return the named statistics of a tally; NaN where they are not defined."""
    low, high = (np.where(total[_COUNT], total[row], np.nan) for row in (_LOW, _HIGH))
    second, third, fourth, fifth = total[_MEAN + 1 :]
    spread = np.sqrt(np.where(second > 0, second, np.nan))
    return {
        "minimum": low,
        "maximum": high,
        "mean": low + total[_MEAN] * (high - low),
        "std": np.sqrt(second) * (high - low),
        "skew": third / spread**3,
        "kurtosis": fourth / spread**4 - 3,
        "tail": fifth / spread**5,
    }


def sample_counts(total: Floats) -> tuple[Floats, Floats]:
    """Return how many samples a tally holds, and how many it left out as infinite."""
    return total[_COUNT], total[_INFINITE]


def _unit(span: Floats) -> Floats:
    return np.where(span > 0, span, 1.0)


def _powers(base: Floats) -> np.ndarray:
    """Return the powers 0 to 5 along a new first axis, faster than `**` does."""
    return np.moveaxis(np.polynomial.polynomial.polyvander(base, _ORDERS[-1]), -1, 0)
