"""Ellipses, and ovals of four quarter ellipses, at any size about one centre."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..._core.types import XY, Floats, Mask
from .convex import convex_hull, hull_of_ring
from .covariance import blocks
from .univariate import EPS

# A polygon with this many corners lacks only 0.005% of its ellipse's area.
_CORNERS = 360
_ANGLES = np.linspace(0, math.tau, _CORNERS, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _lopsided(z: Floats, share: float) -> Floats:
    """Measure `z` in units of the half-axis on its side: 2·share above 0, 2·(1 − share) below."""
    if share == 0.5:
        return np.abs(z)
    return np.maximum(z * (0.5 / share), z * (-0.5 / (1 - share)))


@dataclass(frozen=True, eq=False)
class Oval:
    """The curves ``center + basis @ z``, where z is at a given distance from 0.

    `asymmetry` is the share of each axis that lies on its positive side.
    """

    center: Floats
    basis: Floats
    asymmetry: XY = (0.5, 0.5)

    def distances(self, points: Floats) -> Floats:
        """Return the level of the curve through each point."""
        distances = np.empty(len(points))
        # A point so far out that its distance overflows is still beyond every curve.
        with np.errstate(over="ignore", invalid="ignore"):
            for rows in blocks(len(points)):  # all at once would take over twice the memory
                first, second = map(_lopsided, self._standardize(points[rows]), self.asymmetry)
                distances[rows] = np.sqrt(first * first + second * second)
        return distances

    def slack(self, level: float) -> float:
        """Return how much of a distance near `level` may be rounding error."""
        fixed, growing = self._slack_terms
        return fixed + level * growing

    def within(self, distances: Floats, level: float) -> Mask:
        """Say which distances reach no farther than the curve at `level`."""
        return distances <= level + 2 * self.slack(level)

    def polygon(self, level: float, points: Floats, distances: Floats) -> shapely.Polygon:
        """Return the curve at `level` as a polygon that cuts off none of the points within it."""
        slack = self.slack(level)
        # A side of the polygon runs inside the curve, and could cut off a point that grazes the
        # curve. Give each such point a corner of its own, at its angle.
        near = level * math.cos(math.pi / _CORNERS)
        grazing = (distances > near) & self.within(distances, level)
        unit = _CIRCLE
        if grazing.any():
            z = self._standardize(points[grazing])
            first, second = np.copysign(list(map(_lopsided, z, self.asymmetry)), z)
            angles = np.concatenate([_ANGLES, np.arctan2(second, first)])
            unit = np.column_stack([np.cos(angles), np.sin(angles)])[np.argsort(angles % math.tau)]
        if tuple(self.asymmetry) != (0.5, 0.5):
            # Stretch each quarter of the circle to its own half-axes.
            shares = np.array(self.asymmetry)
            unit = unit * 2 * np.where(unit > 0, shares, 1 - shares)
        corners = self.center + (level + slack) * unit @ self.basis.T
        # In an oval as thin as rounding error, the slack lets in points that are plainly beyond it.
        if (beyond := grazing & (distances > level + slack)).any():
            return convex_hull(np.vstack([corners, points[beyond]]))
        # Taking the hull removes the dents that rounding makes in a very thin oval.
        return hull_of_ring(corners)

    @cached_property
    def _inverse(self) -> Floats:
        # Rows are scaled first, as x and y may differ in size by any factor.
        scale = np.abs(self.basis).max(axis=1)
        (a, b), (c, d) = (self.basis / scale[:, None]).tolist()
        return np.array([[d, -b], [-c, a]]) / (a * d - b * c) / scale

    @cached_property
    def _slack_terms(self) -> XY:
        """The rounding error of a distance at the centre, and its growth for each unit."""
        shortest = 2 * min(*self.asymmetry, *(1 - share for share in self.asymmetry))
        # The error in a distance that the rounding of x, and of y, makes for each unit of its size.
        gain = 4 * EPS / shortest * np.abs(self._inverse).sum(axis=0)
        return float(gain @ np.abs(self.center)), 2 * float((gain @ np.abs(self.basis)).sum())

    def _standardize(self, points: Floats) -> tuple[Floats, Floats]:
        # Not a matrix product, whose rounding may depend on a point's row in the array.
        (a, b), (c, d) = self._inverse.tolist()
        x, y = points[:, 0] - self.center[0], points[:, 1] - self.center[1]
        return a * x + b * y, c * x + d * y
