"""Exact depth regions of a small cloud, from the lines through all pairs of its points."""

import numpy as np

from .._numeric.univariate import EPS
from .cloud import TURNS, Cloud, heights_of
from .levels import Crossing, deepest_level
from .polygon import Boundary, Convex, as_cuts
from .search import depths


class PairRegions:
    """A line turns half a circle about each point, the pivot, and the points beyond it are counted.

    The counts change by one point at a time, in the order of the slopes from the pivot, so all of
    them take one sort for each pivot. A line bounds region k where a count passes k.

    Points on one line are passed in any order, as if rounding had moved them off it. That moves no
    edge by more than the rounding, but a point can seem shallower than it is.
    """

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
        self._outlines: dict[int, Boundary] = {}
        # Sorted by x and then y, the places after a pivot are to its right.
        order = cloud.places.argsort()
        self._places = cloud.places[order]
        self._counts = cloud.counts[order]
        # The smallest signed type that holds any count makes the tables below much quicker to scan.
        weights = self._counts.astype(np.min_scalar_type(-cloud.n - 1))
        x, y = self._places.real, self._places.imag
        run = x - x[:, None]
        with np.errstate(all="ignore"):
            self._slopes = (y - y[:, None]) / run
        self._slopes[run == 0] = np.inf
        self._partners = self._slopes.argsort()

        # The line starts out falling vertically, with the points to the right above it. As its
        # slope grows, it passes over those, and the points to the left come to be above it.
        passed = weights.take(self._partners)
        pivots = np.arange(len(weights))[:, None]
        gains = passed * (self._partners < pivots) - passed * (self._partners > pivots)
        to_the_right = cloud.n - weights.cumsum(dtype=weights.dtype)
        above = np.column_stack((to_the_right, gains)).cumsum(axis=1, dtype=weights.dtype)
        below = (cloud.n - weights)[:, None] - above
        # By side and pivot, the counts before the first pair's line and after each.
        self._beyond = np.stack((above, below))
        # Lower bounds on the points' depths, which `crossing` makes exact where that matters.
        self._depths = self._beyond.min(axis=(0, 2)) + self._counts

        # The heights of all points in each quarter's first direction, in rising order.
        heights = heights_of(self._places * TURNS[:, None], -1)
        self._diagonals = heights.repeat(self._counts, axis=1)
        self._diagonals.sort()

    def region(self, k: int) -> Convex:
        """Return the places of depth `k` or more, for 1 <= k <= n."""
        return self._outline(k).shape

    def deepest(self) -> tuple[int, Convex]:
        """Return the greatest depth and its region."""
        known = int(self._depths.max())
        # Some line through any place has at most half of the points elsewhere to one side.
        most = (self.cloud.n + int(self._counts.max())) // 2
        k = deepest_level(known, most, self._outline)
        return k, self.region(k)

    def crossing(self, count: int) -> Crossing:
        """Find the first region with no more than `count` points, for 0 <= count < n."""
        unsure = np.ones(len(self._places), dtype=bool)
        while True:
            found = Crossing.among(self._depths, self._counts, count)
            # A bound is too low if its point lies in a deeper region than it says.
            doubtful = np.zeros_like(unsure)
            for k in found.k - 1, min(found.k, self.cloud.n):
                doubtful |= (self._depths < k) & self.region(k).within_sides(self._places)
            doubtful &= unsure
            if not doubtful.any():
                return found
            self._depths[doubtful] = depths(self.cloud, self._places[doubtful])
            unsure[doubtful] = False

    def _outline(self, k: int) -> Boundary:
        if k in self._outlines:
            return self._outlines[k]
        # Find the lines at which the count beyond passes k, in either direction.
        few = self._beyond < k
        passes = few[..., 1:] != few[..., :-1]
        sides, pivots, ranks = np.unravel_index(np.flatnonzero(passes), passes.shape)
        slopes = self._slopes[pivots, self._partners[pivots, ranks]]

        # The upper side of a line faces the direction (−slope, 1), and the lower side its opposite.
        # That is quarter 1 or 3, or for a steep line the quarter before or after.
        steep = np.abs(slopes) > 1
        quarters = (2 * sides + 1 + (slopes > 1) - (slopes < -1)) % 4
        t = np.divide(-1, slopes, out=slopes, where=steep)
        # Move each line outward by its rounding error. That is large only for a far pivot, and the
        # same line is found again, precisely, from its other point.
        turned = self._places[pivots] * TURNS[quarters]
        errors = 4 * EPS * (np.abs(turned.real) + np.abs(t * turned.imag))
        limits = heights_of(turned, t) + errors

        # After the lines that pass nearest to the middle, most others cut nothing.
        order = (limits / np.hypot(1, t)).argsort()
        cuts = as_cuts(quarters[order], t[order], limits[order])
        self._outlines[k] = Boundary.of(self.cloud, self._diagonals[:, -k].tolist()).cut(cuts)
        return self._outlines[k]
