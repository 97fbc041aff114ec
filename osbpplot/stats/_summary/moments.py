"""Central moments up to the fifth, in a form that can be merged chunk by chunk.

A tally is an array with these rows along its first axis:

- The number of infinite samples, which are left out, like NaN.
- The lowest sample and the highest, which are NaN if there are none.
- The mean, as a share of the way from the lowest to the highest.
- The sums of the powers 0 to 5 of the deviations from the mean. Power 0 gives the count.

The deviations are in units of the range, so a large offset costs no accuracy and no power
overflows.
"""

from math import comb

import numpy as np

from ..._core.types import Fields, Floats

_POWERS = range(6)
TALLY_ROWS = 4 + len(_POWERS)


def tally(samples: Floats) -> Floats:
    """Tally `samples` along their first axis."""
    gaps = ~np.isfinite(samples)
    count = np.full(samples.shape[1:], len(samples))
    infinite = zeros = np.zeros_like(count)
    if gaps.any():
        count -= gaps.sum(axis=0)
        infinite = np.isinf(samples).sum(axis=0)
        samples = np.where(gaps, np.nan, samples)
    low, high, unit = _range(samples, samples)

    deviations = samples - low
    deviations /= unit
    deviations[gaps] = 0
    mean = deviations.sum(axis=0) / np.maximum(count, 1)
    deviations -= mean
    deviations[gaps] = 0

    sums = [count, zeros]  # the deviations themselves sum to 0
    power = deviations.copy()
    for _ in _POWERS[2:]:
        power *= deviations
        sums.append(power.sum(axis=0))
    return np.array([infinite, low, high, mean, *sums])


def merge(tallies: list[Floats] | Floats) -> Floats:
    """Return the tally of all samples, from the tallies of their chunks."""
    infinite, lows, highs, means, *sums = np.swapaxes(tallies, 0, 1)
    low, high, unit = _range(lows, highs)

    # Express each chunk's range and mean as shares of the common range. An empty chunk gets NaN.
    shrink = (highs - lows) / unit
    centers = (lows - low) / unit + means * shrink
    counts = sums[0]
    mean = np.nansum(counts * centers, axis=0) / np.maximum(counts.sum(axis=0), 1)

    # The binomial theorem moves each chunk's sums from its own mean to the common one.
    own = sums * _powers(shrink)
    shifts = _powers(centers - mean)
    moved = [sum(comb(n, k) * own[k] * shifts[n - k] for k in range(n + 1)) for n in _POWERS]
    moved[0] = counts  # which hold even where the range overflows
    return np.array([infinite.sum(axis=0), low, high, mean, *np.nansum(moved, axis=1)])


def describe(total: Floats) -> Fields:
    """Return the named statistics of a tally; NaN where they are not defined."""
    _, low, high, mean, count, _, *sums = total
    second, third, fourth, fifth = np.divide(sums, np.maximum(count, 1))
    spread = np.sqrt(np.where(second > 0, second, np.nan))
    return {
        "n": count.astype(np.int64),
        "minimum": low,
        "maximum": high,
        "mean": low + mean * (high - low),
        "std": np.sqrt(second) * (high - low),
        "skew": third / spread**3,
        "kurtosis": fourth / spread**4 - 3,
        "tail": fifth / spread**5,
    }


def _range(lows: Floats, highs: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the lowest and the highest value that is not NaN, and their distance, or 1 for 0."""
    low = np.fmin.reduce(lows, initial=np.nan)
    high = np.fmax.reduce(highs, initial=np.nan)
    return low, high, np.where(high > low, high - low, 1)


def _powers(base: Floats) -> np.ndarray:
    """Return the powers 0 to 5 along a new first axis, faster than `**` does."""
    return np.moveaxis(np.polynomial.polynomial.polyvander(base, _POWERS[-1]), -1, 0)
