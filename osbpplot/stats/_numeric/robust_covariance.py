"""A covariance that far points move little, and a measure of which points are wild."""

import math

import numpy as np

from ..._core.types import Floats
from .covariance import Covariance, moments, squared_distances, whiten
from .univariate import robust_spread
from .weights import WeightedPoints, value_after, weighted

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


def _first_guess(cloud: WeightedPoints) -> Covariance:
    if cloud.covariance.spans_area:
        return cloud.covariance
    # Beside a fill value such as 1e36, the spread of the other points is lost to rounding.
    spreads = [robust_spread(values) for values in cloud.columns]
    return Covariance(np.median(cloud.columns, axis=1), np.diag(spreads))


def t_scatter(cloud: WeightedPoints) -> Covariance | None:
    """Return the maximum likelihood fit of a t distribution with 5 degrees of freedom.

    It is None if the fit collapses onto a line of many points.
    """
    last = _first_guess(cloud)
    for _ in range(_MOST_STEPS):
        # The farther out a point is, the less weight it gets.
        pull = (_T_FREEDOM + 2) / (_T_FREEDOM + squared_distances(cloud.columns, *last))
        # At the solution the pulls average 1, so their sum may stand for the divisor n. That
        # takes fewer steps (Kent, Tyler and Vardi, 1994).
        center, root = fit = moments(cloud.columns, weighted(pull, cloud.weights))
        if not fit.spans_area:
            return None
        # Stop when the step, in standard deviations, is no more than rounding error. In a cloud so
        # thin that this error is large, still insist on three digits.
        moved = np.column_stack([center - last.center, root - last.root])
        step = np.abs(whiten(moved, np.zeros(2), root)).max()
        noise = fit.noise_across / root[1, 1] + 1e-14 * abs(center[0]) / root[0, 0]
        if step < min(1e-11 + noise, 1e-3):
            return fit
        last = fit
    return None


def wildness(cloud: WeightedPoints) -> Floats:
    """Return how far each point is from the core of the cloud, on a scale where above 1 is wild.

    The core is the nearest nine tenths under its own covariance, found by concentration steps
    (Rousseeuw and Van Driessen, 1999). The points must span an area.
    """
    size = cloud.size
    # The core lacks at least one point, however few there are.
    in_core = math.floor(_CORE_SHARE * size + 1e-9)
    if in_core < 3:
        return np.zeros(len(cloud))

    core = _first_guess(cloud)
    last_area = math.inf
    while True:
        squared = squared_distances(cloud.columns, *core)
        # The squared distance of the core's farthest point, raised so that ties stay in the core.
        edge = value_after(squared, cloud.weights, (in_core - 1) / size * cloud.total) * (1 + 1e-9)
        # Trimming takes a quarter off the area of any normal cloud, so go on only if it halved.
        if core.area >= 0.5 * last_area:
            break
        last_area = core.area
        core = cloud.subset(squared <= edge).covariance
        if not core.spans_area:
            return np.zeros(len(cloud))
    # A small core predicts new points poorly. This is the squared radius of its prediction
    # ellipse (Hotelling's), at a level that allows for testing all of the points.
    odds = _SAMPLES_PER_FALSE_ALARM * size
    by_chance = (in_core + 1) * math.expm1(2 / (in_core - 2) * math.log(odds))
    return np.sqrt(squared / max((_WILD_FACTOR + _SMALL_SAMPLE / size) ** 2 * edge, by_chance))
