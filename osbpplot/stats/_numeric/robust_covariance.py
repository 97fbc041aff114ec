"""A covariance that far points move little, and a measure of which points are wild.

Points come as a (2, n) array, and a covariance as its lower Cholesky factor, as from `moments`.
"""

import math

import numpy as np

from ..._core.types import Floats
from .covariance import blocks, moments, squared_distances, whiten
from .univariate import robust_spread
from .weights import effective_size, select, total_weight, value_after

# The degrees of freedom of R's `MASS::cov.trob`, which ggplot2's ellipses use.
_T_FREEDOM = 5
# A t fit that has not settled after this many steps is collapsing onto a line.
_MOST_STEPS = 1000
# The core is this share of the points, so up to a tenth can be wild without hiding each other.
_CORE_SHARE = 0.9
# A wild point is this many times as far out as the core reaches: 6.4 SD in a large normal cloud.
_WILD_FACTOR = 3
# This over n is added to that factor, as in a small sample a long tail looks like a wild point.
_SMALL_SAMPLE = 100
# At most one normal sample in this many has a point that is called wild by chance.
_SAMPLES_PER_FALSE_ALARM = 100


def spans_area(center: Floats, root: Floats) -> bool:
    """Say whether a covariance is further from singular than rounding could make it."""
    return bool(root[0, 0] > 1e-14 * abs(center[0]) and root[1, 1] > _noise_across(center, root))


def _noise_across(center: Floats, root: Floats) -> float:
    """Return a bound on the rounding error in y's spread about its regression line on x."""
    slope = root[1, 0] / root[0, 0]
    return float(1e-14 * (abs(center[1]) + abs(slope * center[0])) + 1e-12 * abs(root[1, 0]))


def _first_guess(columns: Floats, weights: Floats | None) -> tuple[Floats, Floats]:
    center, root = moments(columns, weights)
    if spans_area(center, root):
        return center, root
    # Beside a fill value such as 1e36, the spread of the other points is lost to rounding.
    return np.median(columns, axis=1), np.diag([robust_spread(values) for values in columns])


def t_scatter(columns: Floats, weights: Floats | None) -> tuple[Floats, Floats] | None:
    """Return the maximum likelihood fit of a t distribution with 5 degrees of freedom.

    That is its centre and Cholesky factor; or None if it collapses onto a line of many points.
    """
    center, root = _first_guess(columns, weights)
    for _ in range(_MOST_STEPS):
        pull = (_T_FREEDOM + 2) / (_T_FREEDOM + squared_distances(columns, center, root))
        # At the solution the pulls average 1, so their sum may stand for the divisor n. That
        # takes fewer steps (Kent, Tyler and Vardi, 1994).
        last_center = center
        last_root = root
        center, root = moments(columns, pull if weights is None else pull * weights)
        if not spans_area(center, root):
            return None
        # Stop when the step, in standard deviations, is no more than rounding error.
        moved = np.column_stack([center - last_center, root - last_root])
        noise = _noise_across(center, root) / root[1, 1] + 1e-14 * abs(center[0]) / root[0, 0]
        if np.abs(whiten(moved, np.zeros(2), root)).max() < min(1e-11 + noise, 1e-3):
            return center, root
    return None


def wildness(columns: Floats, weights: Floats | None) -> Floats:
    """Return how far each point is from the core of the cloud, on a scale where above 1 is wild.

    The core is the nearest nine tenths under its own covariance, found by concentration steps
    (Rousseeuw and Van Driessen, 1999). The points must span an area.
    """
    n = columns.shape[1]
    size = effective_size(weights, n)
    total = total_weight(weights, n)
    # The core lacks at least one point, however few there are.
    in_core = math.floor(_CORE_SHARE * size + 1e-9)
    if in_core < 3:
        return np.zeros(n)

    def measure(center: Floats, root: Floats) -> tuple[Floats, float]:
        """Return all squared distances, and that of the core's farthest point."""
        squared = np.empty(n)
        for rows in blocks(n):
            squared[rows] = squared_distances(columns[:, rows], center, root)
        return squared, value_after(squared, weights, (in_core - 1) / size * total) * (1 + 1e-9)

    center, root = _first_guess(columns, weights)
    squared, edge = measure(center, root)
    shrinking = True
    while shrinking:
        core = squared <= edge
        before = root[0, 0] * root[1, 1]
        center, root = moments(columns.compress(core, axis=1), select(weights, core))
        if not spans_area(center, root):
            return np.zeros(n)
        squared, edge = measure(center, root)
        # Trimming takes a quarter off the area of any normal cloud, so go on only if it halved.
        shrinking = root[0, 0] * root[1, 1] < 0.5 * before
    # A small core predicts new points poorly. This is the squared radius of its prediction
    # ellipse (Hotelling's), at a level that allows for testing all of the points.
    odds = _SAMPLES_PER_FALSE_ALARM * size
    by_chance = (in_core + 1) * math.expm1(2 / (in_core - 2) * math.log(odds))
    return np.sqrt(squared / max((_WILD_FACTOR + _SMALL_SAMPLE / size) ** 2 * edge, by_chance))
