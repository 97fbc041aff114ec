"""One-dimensional pieces that several methods share."""

import math

import numpy as np

from ..._core.types import Floats

EPS = float(np.finfo(np.float64).eps)
# The standard deviation of a normal distribution over its median absolute deviation (MAD).
MAD_TO_SD = 1.482602218505602


def share_count(share: float, n: int) -> int:
    """Return ceil(share · n), not misled by products like 0.07 · 100 = 7.000000000000001."""
    return max(1, math.ceil(share * n * (1 - 4 * EPS)))


def points_needed(share: float) -> int:
    """Return the least n for which a fence can be expected to hold `share` of new points.

    A fence through the farthest of n points holds n / (n + 1) of new ones on average.
    """
    return math.ceil((1 - 4 * EPS) * share / (1 - share) - 1e-9)


def adjacent_values(values: Floats, whis: float, slack: float = 0.0) -> tuple[float, float]:
    """Return Tukey's whisker ends: the last values within `whis` IQRs of the quartiles.

    As in matplotlib, a whisker never ends inside the box. `slack` is rounding error that the
    values carry from earlier arithmetic; a value on the limit stays inside in any units.
    """
    q1, q3 = np.quantile(values, [0.25, 0.75])
    reach = whis * (q3 - q1) + (1 + 2 * whis) * (slack + 2 * EPS * max(abs(q1), abs(q3)))
    low = values.min(where=values >= q1 - reach, initial=q1)
    high = values.max(where=values <= q3 + reach, initial=q3)
    return float(low), float(high)


def robust_spread(values: Floats) -> float:
    """Return the MAD scaled to a normal SD; 0 only if all values are equal.

    Where over half the values are equal the MAD vanishes, and the mean deviation stands in.
    """
    median = float(np.median(values))
    deviations = np.abs(values - median)
    mad = float(np.median(deviations))
    if mad > 4 * EPS * abs(median):
        return MAD_TO_SD * mad
    return math.sqrt(math.pi / 2) * float(deviations.mean())
