"""Four ways to say where the middle of a cloud is."""

import math
from typing import Literal, get_args

import numpy as np

from ..._core.types import XY, Floats
from ..._core.warnings import warn
from .._base.flat import flat_fields, is_flat
from .univariate import EPS, median_of

CenterMethod = Literal["mean", "median", "spatial", "medoid"]
CENTER_METHODS: tuple[CenterMethod, ...] = get_args(CenterMethod)

# The exact medoid search gives up after this many evaluations or distances, whichever is later.
_BUDGET_EVALUATIONS = 300
_BUDGET_DISTANCES = 3e7
_TOLERANCE = 1e-5


def locate(points: Floats, method: CenterMethod) -> XY:
    """Return the centre of points that are already checked."""
    if method == "medoid":
        x, y = points[medoid_row(points)]
    elif method == "spatial":
        x, y = _spatial_median(points)
    else:
        average = median_of if method == "median" else np.mean
        x, y = average(points[:, 0]), average(points[:, 1])
    return float(x), float(y)


class _SummedDistance:
    """The convex function that both the spatial median and the medoid minimize.

    It works on coordinates relative to the median and of order 1, whatever the data's units.
    """

    def __init__(self, points: Floats) -> None:
        self.origin = np.array(locate(points, "median"))
        x, y = points[:, 0] - self.origin[0], points[:, 1] - self.origin[1]
        self.unit = float(np.abs(x).mean() + np.abs(y).mean()) or 1.0
        self.x, self.y = x / self.unit, y / self.unit

    def directions(self, x: float, y: float) -> tuple[Floats, Floats, Floats]:
        """Return unit vectors from the points to (x, y), zero for points there, and distances."""
        dx, dy = x - self.x, y - self.y
        distance = np.sqrt(dx * dx + dy * dy)
        divisor = np.maximum(distance, 1e-150)
        dx /= divisor
        dy /= divisor
        return dx, dy, distance

    def __call__(self, x: float, y: float) -> tuple[float, float, float]:
        """Return the value and a subgradient."""
        ux, uy, distance = self.directions(x, y)
        return float(distance.sum()), float(ux.sum()), float(uy.sum())


def _spatial_median(points: Floats) -> Floats:
    if is_flat(points):
        return np.array(flat_fields(points, None)["center"])
    total = _SummedDistance(points)
    place = np.zeros(2)
    for _ in range(500):
        ux, uy, distance = total.directions(*place)
        # The minimum often is a data point, which smooth steps only ever approach.
        nearest = distance.argmin()
        vx, vy, apart = total.directions(total.x[nearest], total.y[nearest])
        if math.hypot(vx.sum(), vy.sum()) <= np.count_nonzero(apart == 0):
            return points[nearest]
        weight = np.divide(1, distance, out=np.zeros_like(distance), where=distance > 0)
        gradient = np.array([ux.sum(), uy.sum()])
        mixed = -(ux * uy) @ weight
        hessian = np.array([[(uy * uy) @ weight, mixed], [mixed, (ux * ux) @ weight]])
        step = -gradient / weight.sum()  # Weiszfeld's: safe, but slow on long clouds
        to_beat = total(*(place + step))[0] * (1 + 4 * EPS)
        newton = -np.linalg.lstsq(hessian, gradient, rcond=None)[0]
        while np.hypot(*newton) > np.hypot(*step) / 2:
            if total(*(place + newton))[0] <= to_beat:
                step = newton
                break
            newton /= 2
        place += step
        if np.hypot(*step) < 1e-12:
            break
    return total.origin + place * total.unit


def medoid_row(points: Floats) -> int:
    """Return the row of the medoid."""
    budget = max(_BUDGET_EVALUATIONS, _BUDGET_DISTANCES / len(points))
    row = _search_medoid(points, budget, 0.0)
    if row is not None:
        return row
    warn(
        "Many points nearly tie for the medoid, so its summed distance is only certain to be "
        f"within a relative {_TOLERANCE:g} of the least"
    )
    # Which near-tie is found depends on the path of the search; sorted rows fix that path.
    order = np.lexsort(points.T[::-1])
    return int(order[_search_medoid(points[order], math.inf, _TOLERANCE)])


def _search_medoid(points: Floats, budget: float, tolerance: float) -> int | None:
    """Cut candidates away with tangent planes, each a lower bound on the convex sum."""
    total = _SummedDistance(points)
    rounding = 2 * EPS * len(points) * (8 + np.abs(total.origin).max() / total.unit)
    rows, x, y = np.arange(len(points)), total.x, total.y
    bound = np.zeros(len(points))
    sums: dict[int, float] = {}
    best = math.inf
    pick = int((x * x + y * y).argmin())
    while True:
        value, gx, gy = total(x[pick], y[pick])
        sums[int(rows[pick])] = value
        best = min(best, value)
        dx, dy = x - x[pick], y - y[pick]
        np.maximum(bound, value + gx * dx + gy * dy, out=bound)
        alive = (bound <= best * (1 - tolerance) + rounding) & ((dx != 0) | (dy != 0))
        left = np.flatnonzero(alive)
        rows, x, y, bound = rows.take(left), x.take(left), y.take(left), bound.take(left)
        if not len(rows):
            tied = (row for row, value in sums.items() if value <= best + rounding)
            return min(tied, key=lambda row: tuple(points[row]))
        if len(sums) >= budget:
            return None
        pick = int(bound.argmin())
