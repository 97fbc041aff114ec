"""The depths of many places at once, in time of about n^1.5 and memory of about n."""

from dataclasses import dataclass

import numpy as np

from ..._core.progress import advance
from ..._core.types import Complexes, Floats, Mask, Rows
from .cloud import Cloud, Counts
from .sweep import MOST_ROWS, NARROWEST, TURNS, sweep

# These constants affect only the speed.
# The pairs of a line and a point that one sweep should take, so that they stay in the cache.
_SWEEP_SIZE = 40_000
# A sector with fewer points than this gains nothing from being halved.
_FEW_POINTS = 32


@dataclass(slots=True)
class Sector:
    """The directions from `start` to `end` of one quarter, and the points that matter there.

    `above` counts the points left out for being higher than anything of interest.
    """

    quarter: int
    start: float
    end: float
    a: Floats
    b: Floats
    weights: Counts | None
    above: int = 0

    def narrowed(self, start: float, end: float) -> "Sector":
        """Return a narrower sector with the same points."""
        return Sector(self.quarter, start, end, self.a, self.b, self.weights, self.above)

    def heights(self, t: float, base: float = 0.0) -> Floats:
        """Return the heights in direction `t`, measured from the place (a, b) = (0, `base`)."""
        heights = self.b * t
        heights += self.a
        if base:
            heights -= base * t
        return heights

    def height_ranges(self, base: float) -> tuple[Floats, Floats]:
        """Return each point's least and greatest height in the sector."""
        first, last = self.heights(self.start, base), self.heights(self.end, base)
        return np.minimum(first, last), np.maximum(first, last, out=last)

    def without(self, higher: Mask, lower: Mask) -> "Sector":
        """Return the sector with the `higher` points only counted and the `lower` ones dropped."""
        kept = np.flatnonzero(~(higher | lower))
        if self.weights is None:
            weights = None
            above = int(np.count_nonzero(higher))
        else:
            weights = self.weights.take(kept)
            above = int(self.weights @ higher)
        a, b = self.a.take(kept), self.b.take(kept)
        return Sector(self.quarter, self.start, self.end, a, b, weights, self.above + above)

    def count_from(self, heights: Floats, limits: Floats) -> Counts:
        """Count the points at least as high as each limit."""
        if self.weights is None:
            return self.above + len(heights) - np.sort(heights).searchsorted(limits)
        order = heights.argsort()
        lower = np.concatenate(([0], self.weights[order].cumsum()))
        return self.above + lower[-1] - lower[heights[order].searchsorted(limits)]


def depths(cloud: Cloud, queries: Complexes) -> Counts:
    """Return the depth of each place: its least count in any sector."""
    # Each place is lowered by its rounding error, so that points of equal height are counted.
    turned = queries * np.array(TURNS)[:, None] - cloud.frame.tolerance(np.abs(queries))
    x, y, weights = cloud.columns()
    axes = (x, y, -x, -y)
    roots = [Sector(q, -1.0, 1.0, axes[q], axes[(q + 1) % 4], weights) for q in range(4)]
    # The least count so far for each place.
    best = np.full(len(queries), cloud.n, dtype=np.int64)
    if _too_big_to_sweep(len(queries), roots[0]):
        # Counts in a few directions are upper bounds, with which most sectors can be skipped.
        directions = np.linspace(-1, 1, round(len(queries) ** (1 / 3) / 2), endpoint=False)
        for root, places in zip(roots, turned, strict=True):
            for t in directions:
                counts = root.count_from(root.heights(t), places.real + t * places.imag)
                np.minimum(best, counts, out=best)
                advance(0.05 / (4 * len(directions)))

    # A task is a sector, the rows of the places to count in it, and its share of the progress bar.
    pending = [(root, np.arange(len(queries)), 0.95 / 4) for root in roots]
    while pending:
        sector, rows, share = pending.pop()
        halves = _search(sector, rows, turned[sector.quarter, rows], best)
        pending += [(*half, share / 2) for half in halves]
        if not halves:
            advance(share)
    return best


def _too_big_to_sweep(queries: int, sector: Sector) -> bool:
    return queries * len(sector.a) > _SWEEP_SIZE or queries > MOST_ROWS


def _search(
    sector: Sector, rows: Rows, places: Complexes, best: Counts
) -> list[tuple[Sector, Rows]]:
    """Lower `best` for the places in `rows`, or return the two halves of that task."""
    if _too_big_to_sweep(len(rows), sector):
        # Measured from amid the places, their heights change least across the sector.
        base = float(np.partition(places.imag, len(rows) // 2)[len(rows) // 2])
        low, high = sector.height_ranges(base)
        ends = [places.real + t * (places.imag - base) for t in (sector.start, sector.end)]
        bottom, top = np.minimum(*ends), np.maximum(*ends)
        # A place is done if the points that are above it throughout already reach its best count.
        undecided = np.flatnonzero(sector.count_from(low, top) < best[rows])
        if not len(undecided):
            return []
        rows = rows[undecided]
        places = places[undecided]
        top = top[undecided]
        floor, ceiling = bottom[undecided].min(), top.max()
        sector = sector.without(low >= ceiling, high < floor)

        if _too_big_to_sweep(len(rows), sector):
            size = len(sector.a)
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
                halves = sector.narrowed(sector.start, middle), sector.narrowed(middle, sector.end)
                return [(half_sector, rows) for half_sector in halves]
    counts = sweep(sector.a, sector.b, sector.weights, places, sector.start, sector.end)[0]
    best[rows] = np.minimum(best[rows], counts + sector.above)
    return []
