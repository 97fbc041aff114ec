"""The depths of many places at once, in time of about n^1.5 and memory of about n."""

from typing import NamedTuple

import numpy as np

from ..._core.progress import advance
from ..._core.types import Complexes, Floats, Mask, Rows
from .cloud import TURNS, Cloud, Counts, Points, heights_of
from .sweep import MOST_ROWS, NARROWEST, count_rows, sweep

# These constants affect only the speed.
# The pairs of a line and a point that one sweep should take, so that they stay in the cache.
_SWEEP_SIZE = 40_000
# A sector with fewer points than this gains nothing from being halved.
_FEW_POINTS = 32


class _Sector(NamedTuple):
    """The points that matter in the directions from `start` to `end` of one quarter.

    `above` counts the points left out for being higher than anything of interest.
    """

    points: Points
    start: float = -1.0
    end: float = 1.0
    above: int = 0

    def height_ranges(self, places: Complexes) -> tuple[Floats, Floats]:
        """Return the least and the greatest height that each place has in the sector."""
        first, last = heights_of(places, self.start), heights_of(places, self.end)
        return np.minimum(first, last), np.maximum(first, last)

    def without(self, higher: Mask, lower: Mask) -> "_Sector":
        """Return the sector with the `higher` points only counted and the `lower` ones dropped."""
        kept = self.points.take(np.flatnonzero(~(higher | lower)))
        return self._replace(
            points=kept, above=self.above + int(count_rows(higher, self.points.weights))
        )

    def count_from(self, heights: Floats, limits: Floats) -> Counts:
        """Count the points at least as high as each limit."""
        if self.points.weights is None:
            return self.above + len(heights) - np.sort(heights).searchsorted(limits)
        order = heights.argsort()
        lower = np.append(0, self.points.weights[order].cumsum())
        return self.above + lower[-1] - lower[heights[order].searchsorted(limits)]

    def can_sweep(self, rows: Rows) -> bool:
        """Say whether one sweep can take so many places."""
        return len(rows) <= MOST_ROWS and len(rows) * len(self.points.places) <= _SWEEP_SIZE


def depths(cloud: Cloud, queries: Complexes) -> Counts:
    """Return the depth of each place: its least count in any sector."""
    # Each place is lowered by its rounding error, so that points of equal height are counted.
    turned = queries * TURNS[:, None] - cloud.frame.tolerance(np.abs(queries))
    points = cloud.points()
    roots = [_Sector(points.turned(quarter)) for quarter in range(4)]
    # The least count so far for each place.
    best = np.full(len(queries), cloud.n, dtype=np.int64)
    # Counts in a few directions are upper bounds, with which most sectors can be skipped. The
    # number of directions is empirical, and affects only the speed.
    directions = np.linspace(-1, 1, round(len(queries) ** (1 / 3) / 2), endpoint=False)
    for root, places in zip(roots, turned, strict=True):
        for t in directions:
            counts = root.count_from(heights_of(root.points.places, t), heights_of(places, t))
            best = np.minimum(best, counts)

    for root, places in zip(roots, turned, strict=True):
        # A task is a sector, the rows of the places to count in it, and its share of all the work.
        pending = [(root, np.arange(len(queries)), 1 / 4)]
        while pending:
            sector, rows, share = pending.pop()
            halves = _search(sector, rows, places[rows], best)
            pending += [(*half, share / 2) for half in halves]
            if not halves:
                advance(share)
    return best


def _search(
    sector: _Sector, rows: Rows, places: Complexes, best: Counts
) -> list[tuple[_Sector, Rows]]:
    """Lower `best` for the places in `rows`, or return the two halves of that task."""
    if not sector.can_sweep(rows):
        # Moving the origin along b changes no count. With it at the median b of the places, their
        # heights change least across the sector.
        base = 1j * np.partition(places.imag, len(rows) // 2)[len(rows) // 2]
        low, high = sector.height_ranges(sector.points.places - base)
        bottom, top = sector.height_ranges(places - base)
        # A place is done if the points that are above it throughout already reach its best count.
        undecided = np.flatnonzero(sector.count_from(low, top) < best[rows])
        if not len(undecided):
            return []
        rows = rows[undecided]
        places = places[undecided]
        top = top[undecided]
        floor, ceiling = bottom[undecided].min(), top.max()
        sector = sector.without(low >= ceiling, high < floor)

        if not sector.can_sweep(rows):
            size = len(sector.points.places)
            narrow = sector.end - sector.start <= NARROWEST
            # Points at the heights of the places would stay in any narrower sector. If those are
            # the majority, split the places by height instead.
            among = np.count_nonzero((low >= floor) & (high < ceiling))
            if len(rows) > 1 and (narrow or size < _FEW_POINTS or 2 * among > size):
                half = len(rows) // 2
                rows = rows[top.argpartition(half)]
                return [(sector, rows[:half]), (sector, rows[half:])]
            if not narrow:
                middle = (sector.start + sector.end) / 2
                return [(sector._replace(end=middle), rows), (sector._replace(start=middle), rows)]
    counts = sweep(sector.points, places, sector.start, sector.end)[0]
    best[rows] = np.minimum(best[rows], counts + sector.above)
    return []
