"""Axis-parallel rectangles that hold a given share of the points.

Coordinates have shape (2, n), or (1, n) for intervals. Limits are ``[[left, right], [bottom,
top]]``. `slack` is the rounding error on each axis: values closer than that count as tied.
"""

from bisect import bisect
from collections.abc import Iterator
from typing import Literal

import numpy as np

from ..._core.types import XY, Floats, Mask
from .univariate import adjacent_values, robust_spread, share_count

Rule = Literal["exact", "sides", "axes"]


def within(coordinates: Floats, limits: Floats, slack: Floats) -> Mask:
    """Say which points are inside the limits or on them."""
    low, high = limits[:, :1] - slack[:, None], limits[:, 1:] + slack[:, None]
    return np.logical_and.reduce((coordinates >= low) & (coordinates <= high))


def box_and_fence(
    coordinates: Floats, slack: Floats, box: float, fence: float, whis: float | None, rule: Rule
) -> tuple[Floats, Floats]:
    """Return the limits of the box, and of a fence by share or, with `whis`, by Tukey's rule."""
    if rule == "exact":
        inner, outer = _exact_limits(coordinates, slack, (box, fence))
    else:
        sides = 2 * len(coordinates) if rule == "sides" else 2
        cuts = (1 - box) / sides, (1 - fence) / sides
        inner, outer = (np.quantile(coordinates, [cut, 1 - cut], axis=1).T for cut in cuts)
    if whis is not None:
        axes = zip(coordinates, slack, strict=True)
        ends = np.array([adjacent_values(values, whis, error) for values, error in axes])
        # The fence never lies inside the box.
        outer = np.c_[np.minimum(ends, inner)[:, 0], np.maximum(ends, inner)[:, 1]]
    return inner, outer


def _exact_limits(coordinates: Floats, slack: Floats, shares: XY) -> Iterator[Floats]:
    """Yield for each share the limits of the most central points, which are that share of all.

    The same number of values is trimmed from every side, until one more would leave too few points.
    """
    n = coordinates.shape[1]
    ordered = np.sort(coordinates)
    q1, median, q3 = np.quantile(ordered, [0.25, 0.5, 0.75], axis=1)
    spread = q3 - q1
    # Where ties leave no interquartile range, another measure of spread stands in.
    for axis in np.flatnonzero(spread <= 2 * slack):
        spread[axis] = robust_spread(ordered[axis]) or 1.0

    # Item k is a column of the limits after k values have been trimmed from every side.
    lows = (ordered - slack[:, None]).T[..., None]
    highs = (ordered + slack[:, None]).T[::-1, :, None]

    def left_after(trimmed: int) -> Mask:
        if trimmed == n:
            return np.zeros(n, dtype=bool)
        inside = (coordinates >= lows[trimmed]) & (coordinates <= highs[trimmed])
        return inside[0] & inside[-1]  # the same row for an interval

    def count_lost(trimmed: int) -> int:
        return n - int(np.count_nonzero(left_after(trimmed)))

    for share in shares:
        count = share_count(share, n)
        # The least trimming that leaves fewer than `count` points.
        too_many = bisect(range(n), n - count, key=count_lost)
        keep = left_after(too_many)
        # Of the points that the last step trimmed, put back as many as are lacking: those nearest
        # the median, and any that tie with them.
        last = np.flatnonzero(left_after(too_many - 1) & ~keep)
        distance = np.linalg.norm((coordinates[:, last].T - median) / spread, axis=1)
        farthest = np.sort(distance)[count - np.count_nonzero(keep) - 1]
        keep[last] = distance <= farthest + 2 * (1 + farthest) * (slack / spread).sum()
        kept = coordinates.compress(keep, axis=1)
        yield np.column_stack([kept.min(axis=1), kept.max(axis=1)])
