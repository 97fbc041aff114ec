"""One-dimensional pieces that several methods share."""

import math
from collections.abc import Sequence

import numpy as np

from ..._core.types import Floats

EPS = float(np.finfo(np.float64).eps)
MAD_TO_SD = 1.482602218505602


def share_count(share: float, n: int) -> int:
    """Return ceil(share · n), not misled by products like 0.07 · 100 = 7.000000000000001."""
    return max(1, math.ceil(share * n * (1 - 4 * EPS)))


def points_needed(share: float) -> int:
    """Return the least n that can promise `share` of new points, as n promise n/(n + 1)."""
    return math.ceil((1 - 4 * EPS) * share / (1 - share) - 1e-9)


def quantiles(values: Floats, shares: Sequence[float]) -> list[float]:
    """Return numpy's quantiles of finite values, for rising shares, several times as fast.

    numpy selects all the ranks that it needs at once, and is quick only with a single one.
    """
    rest, skipped, found = values.copy(), 0, []
    for share in shares:
        rank, fraction = divmod(share * (len(values) - 1), 1)
        rest.partition(int(rank) - skipped)
        rest, skipped = rest[int(rank) - skipped :], int(rank)
        low, high = rest.item(0), float(rest[1:].min()) if fraction else rest.item(0)
        gap = high - low
        found.append(low + gap * fraction if fraction < 0.5 else high - gap * (1 - fraction))
    return found


def median_of(values: Floats) -> float:
    """Return numpy's median of finite values, several times as fast, as `quantiles` does."""
    half = len(values) // 2
    parted = np.partition(values, half)
    return parted.item(half) if len(values) % 2 else float(parted[:half].max() + parted[half]) / 2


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
    median = median_of(values)
    deviations = np.abs(values - median)
    mad = median_of(deviations)
    if mad > 4 * EPS * abs(median):
        return MAD_TO_SD * mad
    return math.sqrt(math.pi / 2) * float(deviations.mean())
