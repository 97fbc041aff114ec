"""Axis-parallel rectangles that hold a given share of the points.

Coordinates have shape (2, n). Limits are ``[[left, right], [bottom, top]]``. `slack` is the
rounding error on each axis: values closer than that count as tied.
"""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from ._checks import Floats, Mask, Rows
from ._univariate import robust_spread, share_count

Rule = Literal["exact", "sides", "axes"]
RULES: tuple[Rule, ...] = get_args(Rule)


def within(coordinates: Floats, limits: Floats, slack: Floats) -> Mask:
    """Say which points are inside the limits or on them."""
    low, high = limits[:, :1] - slack[:, None], limits[:, 1:] + slack[:, None]
    inside = (coordinates >= low) & (coordinates <= high)
    return inside[0] & inside[1]


def central_limits(
    coordinates: Floats, shares: Sequence[float], rule: Rule, slack: Floats
) -> list[Floats]:
    """Return the limits of one rectangle for each share."""
    if rule != "exact":
        cuts = [(1 - share) / (4 if rule == "sides" else 2) for share in shares]
        return [np.quantile(coordinates, [cut, 1 - cut], axis=1).T for cut in cuts]
    rank = np.minimum(*(_rank(coordinates[i], slack[i]) for i in (0, 1)))
    median, spread = np.array([_median_and_spread(coordinates[i], slack[i]) for i in (0, 1)]).T
    rectangles = []
    for share in shares:
        count = share_count(share, len(rank))
        last_rank = np.partition(rank, -count)[-count]
        keep = rank > last_rank
        tied = np.flatnonzero(rank == last_rank)
        distance = np.hypot(*((coordinates[:, tied].T - median) / spread).T)
        last_distance = np.sort(distance)[count - keep.sum() - 1]
        keep[tied] = distance <= last_distance + 2 * (1 + last_distance) * (slack / spread).sum()
        kept = coordinates[:, keep]
        rectangles.append(np.c_[kept.min(axis=1), kept.max(axis=1)])
    return rectangles


def _rank(values: Floats, slack: float) -> Rows:
    """Count the values at least as far out as each one, on the side where they are fewer."""
    order = values.argsort()
    ordered = values[order]
    rank = np.empty(len(values), dtype=np.intp)
    rank[order] = np.minimum(
        ordered.searchsorted(ordered + slack, side="right"),
        len(values) - ordered.searchsorted(ordered - slack),
    )
    return rank


def _median_and_spread(values: Floats, slack: float) -> tuple[float, float]:
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75])
    return median, q3 - q1 if q3 - q1 > 2 * slack else robust_spread(values) or 1.0
