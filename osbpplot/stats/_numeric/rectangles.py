"""Axis-parallel rectangles that hold a given share of the points.

Coordinates have shape (2, n), or (1, n) for intervals. Limits are ``[[left, right], [bottom,
top]]``. `slack` is the rounding error on each axis: values closer than that count as tied.
"""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from ..._core.types import Floats, Mask, Rows
from .univariate import adjacent_values, robust_spread, share_count

Rule = Literal["exact", "sides", "axes"]
RULES: tuple[Rule, ...] = get_args(Rule)


def within(coordinates: Floats, limits: Floats, slack: Floats) -> Mask:
    """Say which points are inside the limits or on them."""
    low, high = limits[:, :1] - slack[:, None], limits[:, 1:] + slack[:, None]
    return np.logical_and.reduce((coordinates >= low) & (coordinates <= high))


def box_and_fence(
    coordinates: Floats, slack: Floats, box: float, fence: float, whis: float | None, rule: Rule
) -> tuple[Floats, Floats]:
    """Return the limits of the box, and of a fence by share or, with `whis`, by Tukey's rule."""
    inner, outer = _central_limits(coordinates, (box, fence), rule, slack)
    if whis is not None:
        axes = zip(coordinates, slack, strict=True)
        ends = np.array([adjacent_values(values, whis, error) for values, error in axes])
        # The fence never lies inside the box.
        outer = np.c_[np.minimum(ends, inner)[:, 0], np.maximum(ends, inner)[:, 1]]
    return inner, outer


def _central_limits(
    coordinates: Floats, shares: Sequence[float], rule: Rule, slack: Floats
) -> list[Floats]:
    """Return the limits of one rectangle for each share."""
    if rule != "exact":
        cuts = [(1 - share) / (2 * len(coordinates) if rule == "sides" else 2) for share in shares]
        return [np.quantile(coordinates, [cut, 1 - cut], axis=1).T for cut in cuts]
    # A point's rank is the least of its ranks from the sides: the higher, the more central.
    rank = np.minimum.reduce(list(map(_rank, coordinates, slack)))
    median, spread = np.array(list(map(_median_and_spread, coordinates, slack))).T
    rectangles = []
    for share in shares:
        count = share_count(share, len(rank))
        last_rank = np.partition(rank, -count)[-count]
        keep = rank > last_rank
        # Of the points at the last rank, take those nearest the median, and any that tie with them.
        tied = np.flatnonzero(rank == last_rank)
        distance = np.linalg.norm((coordinates[:, tied].T - median) / spread, axis=1)
        last_distance = np.sort(distance)[count - keep.sum() - 1]
        keep[tied] = distance <= last_distance + 2 * (1 + last_distance) * (slack / spread).sum()
        kept = coordinates.compress(keep, axis=1)
        rectangles.append(np.c_[kept.min(axis=1), kept.max(axis=1)])
    return rectangles


def _rank(values: Floats, slack: float) -> Rows:
    """Count the values at least as far out as each one, on the side where they are fewer."""
    order = values.argsort()
    ordered = values[order]
    rank = np.empty(len(values), dtype=np.intp)
    # Without ties the counts follow from the order. Only values with a close neighbour need more.
    lower = np.arange(1, len(values) + 1)
    higher = np.arange(len(values), 0, -1)
    tied = np.flatnonzero(ordered[1:] <= ordered[:-1] + slack)
    lower[tied] = ordered.searchsorted(ordered[tied] + slack, side="right")
    tied = 1 + np.flatnonzero(ordered[:-1] >= ordered[1:] - slack)
    higher[tied] = len(values) - ordered.searchsorted(ordered[tied] - slack)
    rank[order] = np.minimum(lower, higher, out=lower)
    return rank


def _median_and_spread(values: Floats, slack: float) -> tuple[float, float]:
    """Return the median and the interquartile range, or another spread if that is 0."""
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75])
    return median, q3 - q1 if q3 - q1 > 2 * slack else robust_spread(values) or 1.0
