"""Four ways to say where the middle of a cloud is."""

import math
from collections.abc import Callable
from typing import Any, Literal, get_args

import numpy as np

from ..._core.progress import subtask
from ..._core.types import XY, Floats
from ..._core.warnings import collect_warnings, warn
from .._base.flat import flat_fields, is_flat
from .univariate import EPS

CenterMethod = Literal["mean", "median", "spatial", "medoid"]
CENTER_METHODS: tuple[CenterMethod, ...] = get_args(CenterMethod)
# What legends, captions and warnings call each.
CENTER_NAMES = {
    "mean": "mean",
    "median": "coordinate median",
    "spatial": "spatial median",
    "medoid": "medoid",
}

# The search for the medoid tries one candidate at a time, at the cost of a distance to every point.
# Ordinary clouds need about 20 candidates, but points on a circle nearly tie and need them all.
# So the exact search stops once it has tried this many candidates and computed this many distances.
_BUDGET_CANDIDATES = 300
_BUDGET_DISTANCES = 3e7
# A second search then settles for a point whose summed distance is within this share of the least.
_TOLERANCE = 1e-5
# The search for the spatial median stops at a step this short, relative to the cloud's spread.
_LEAST_STEP = 1e-12
# Newton's method needs about ten steps; this limit only guards against an endless loop.
_MOST_STEPS = 500


def locate(points: Floats, method: CenterMethod) -> XY:
    """Return the centre of points that are already checked."""
    if method == "medoid":
        x, y = points[medoid_row(points)]
    elif method == "spatial":
        x, y = _spatial_median(points)
    else:
        average: Any = np.median if method == "median" else np.mean
        x, y = average(points[:, 0]), average(points[:, 1])
    return float(x), float(y)


def center_of_each(samples: Floats, find: Callable[[Floats], XY | Floats]) -> Floats:
    """Return the (b, 2) centres of samples of shape (b, m, 2), with no warnings.

    `find` gets the samples that span an area. Flat ones have the centre that all methods give them.
    """
    centers = np.empty((len(samples), 2))
    with collect_warnings():
        for row, points in enumerate(samples):
            with subtask(1 / len(samples)):
                flat = is_flat(points)
                centers[row] = flat_fields(points, None)["center"] if flat else find(points)
    return centers


class _SummedDistance:
    """The convex function that both the spatial median and the medoid minimize.

    It works on coordinates relative to the median and of order 1, whatever the data's units.
    """

    def __init__(self, points: Floats) -> None:
        self.origin = np.array(locate(points, "median"))
        offsets = np.subtract(points.T, self.origin[:, None], order="C")
        self.unit = float(np.abs(offsets).sum()) / len(points) or 1.0
        self.columns = offsets / self.unit

    def directions(self, place: Floats) -> tuple[Floats, Floats]:
        """Return (2, n) unit vectors from the points to `place`, 0 for any there, and distances."""
        offsets = place[:, None] - self.columns
        distance = np.sqrt(np.einsum("ij,ij->j", offsets, offsets))
        # The lower limit turns 0 / 0 into 0.
        offsets /= np.maximum(distance, 1e-150)
        return offsets, distance

    def __call__(self, place: Floats) -> tuple[float, Floats]:
        """Return the value and a subgradient."""
        units, distance = self.directions(place)
        return float(distance.sum()), units.sum(axis=1)


def _spatial_median(points: Floats) -> Floats:
    """Minimize the summed distance by Newton's method, or Weiszfeld's where that does better."""
    if is_flat(points):
        return np.array(flat_fields(points, None)["center"])
    total = _SummedDistance(points)
    place = np.zeros(2)
    for _ in range(_MOST_STEPS):
        units, distance = total.directions(place)
        # The minimum is often a data point, which the steps would only approach. A point is the
        # minimum if the unit vectors from the others sum to no more than its number of copies.
        nearest = distance.argmin()
        pulls, apart = total.directions(total.columns[:, nearest])
        if math.hypot(*pulls.sum(axis=1)) <= np.count_nonzero(apart == 0):
            return points[nearest]
        weight = np.divide(1, distance, out=np.zeros_like(distance), where=distance > 0)
        gradient = units.sum(axis=1)
        # A distance curves only at a right angle to its own direction.
        across = units[::-1] * [[1], [-1]]
        hessian = across * weight @ across.T
        # Weiszfeld's step is safe, but short on long clouds. Halve Newton's until it is as good.
        step = -gradient / weight.sum()
        to_beat = total(place + step)[0] * (1 + 4 * EPS)
        newton = -np.linalg.lstsq(hessian, gradient, rcond=None)[0]
        while np.hypot(*newton) > np.hypot(*step) / 2:
            if total(place + newton)[0] <= to_beat:
                step = newton
                break
            newton /= 2
        place += step
        if np.hypot(*step) < _LEAST_STEP:
            break
    return total.origin + place * total.unit


def medoid_row(points: Floats) -> int:
    """Return the row of the medoid."""
    budget = max(_BUDGET_CANDIDATES, _BUDGET_DISTANCES / len(points))
    row = _search_medoid(points, budget, 0.0)
    if row is not None:
        return row
    warn(
        "Many points nearly tie for the medoid, so its summed distance is only certain to be "
        f"within a relative {_TOLERANCE:g} of the least",
        'ask for the centre "spatial" in place of "medoid"',
    )
    # Which near-tie is found depends on the path of the search; sorted rows fix that path.
    order = np.lexsort(points.T[::-1])
    return int(order[_search_medoid(points[order], math.inf, _TOLERANCE)])


def _search_medoid(points: Floats, budget: float, tolerance: float) -> int | None:
    """Return the medoid's row, or None if that takes over `budget` candidates.

    The summed distance is convex, so its tangent plane at one point is a lower bound at all others.
    Points whose bound is above the best sum so far drop out, and the lowest bound is tried next.
    """
    total = _SummedDistance(points)
    # Sums that differ by less than this are tied. Each of the n distances has two rounding errors:
    # a few EPS from the arithmetic, and that of the data, which grows with their offset from 0.
    offset = np.abs(total.origin).max() / total.unit
    rounding = 2 * EPS * len(points) * (8 + offset)
    # The remaining candidates, and the lower bounds on their sums.
    rows = np.arange(len(points))
    columns = total.columns
    bound = np.zeros(len(points))
    sums: dict[int, float] = {}
    best = math.inf
    pick = np.square(columns).sum(axis=0).argmin()
    while True:
        value, slope = total(columns[:, pick])
        sums[int(rows[pick])] = value
        best = min(best, value)
        offsets = columns - columns[:, pick, None]
        np.maximum(bound, value + slope @ offsets, out=bound)
        elsewhere = offsets.any(axis=0)
        left = np.flatnonzero((bound <= best * (1 - tolerance) + rounding) & elsewhere)
        rows = rows.take(left)
        columns = columns.take(left, axis=1)
        bound = bound.take(left)
        if not len(rows):
            tied = (row for row, value in sums.items() if value <= best + rounding)
            return min(tied, key=lambda row: tuple(points[row]))
        if len(sums) >= budget:
            return None
        pick = bound.argmin()
