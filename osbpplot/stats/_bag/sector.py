"""Sectors of directions, and exact counts of the points beyond a line that turns through one."""

from dataclasses import dataclass

import numpy as np

from ..._core.types import Floats, Mask
from .cloud import Cloud, Counts, Places

# Multiplying by these turns each quarter to face +x, without rounding.
TURNS = (1 + 0j, -1j, -1 + 0j, 1j)
# Halving stops at this width, since it can never separate points that lie on one line.
NARROWEST = 2.0**-16
# The pairs of a line and a point that one sweep should take, so that they stay in the cache.
SWEEP_SIZE = 40_000
# A point that crosses a line sorts by one integer: line (12 bits), time (50), in or out (1).
MOST_ROWS = 2**12
_TIME_STEPS = 2.0**49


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

    def part(self, start: float, end: float) -> "Sector":
        """Return a narrower sector with the same points."""
        return Sector(self.quarter, start, end, self.a, self.b, self.weights, self.above)

    def heights(self, t: float, pivot: float = 0.0) -> Floats:
        """Return the heights in direction `t`, above the point (0, `pivot`)."""
        heights = self.b * t
        heights += self.a
        if pivot:
            heights -= pivot * t
        return heights

    def height_ranges(self, pivot: float) -> tuple[Floats, Floats]:
        """Return each point's least and greatest height in the sector."""
        first, last = self.heights(self.start, pivot), self.heights(self.end, pivot)
        return np.minimum(first, last), np.maximum(first, last, out=last)

    def without(self, higher: Mask, lower: Mask) -> "Sector":
        """Return the sector with the `higher` points only counted and the `lower` ones dropped."""
        kept = np.flatnonzero(~(higher | lower))
        if self.weights is None:
            weights, above = None, int(np.count_nonzero(higher))
        else:
            weights, above = self.weights.take(kept), int(self.weights @ higher)
        a, b = self.a.take(kept), self.b.take(kept)
        return Sector(self.quarter, self.start, self.end, a, b, weights, self.above + above)

    def level(self, heights: Floats, k: int) -> float:
        """Return level `k`, given the heights of the sector's points."""
        rank = k - self.above
        if self.weights is None:
            return float(np.partition(heights, -rank)[-rank])
        if self.weights.sum() < 4 * len(heights):
            return float(np.partition(heights.repeat(self.weights), -rank)[-rank])
        return float(self.levels(heights, k, k)[0])

    def levels(self, heights: Floats, low: int, high: int) -> Floats:
        """Return the levels from `low` to `high`."""
        ranks = np.arange(low - self.above, high - self.above + 1)
        if self.weights is None:
            return np.sort(heights)[-ranks]
        order = heights.argsort()[::-1]
        return heights[order[self.weights[order].cumsum().searchsorted(ranks)]]

    def count_from(self, heights: Floats, limits: Floats) -> Counts:
        """Count the points at least as high as each limit."""
        if self.weights is None:
            return self.above + len(heights) - np.sort(heights).searchsorted(limits)
        order = heights.argsort()
        lower = np.concatenate(([0], self.weights[order].cumsum()))
        return self.above + lower[-1] - lower[heights[order].searchsorted(limits)]


def quarters(cloud: Cloud) -> list[Sector]:
    """Return the four sectors that hold all directions and all points."""
    places, weights = cloud.places, None
    if cloud.n > 3 * len(cloud) or cloud.counts.max() ** 2 > cloud.n:
        weights = cloud.counts
    elif cloud.n > len(cloud):
        # A few repeats cost less than weights, which make every sort several times as slow.
        places = places.repeat(cloud.counts)
    x, y = places.real.copy(), places.imag.copy()
    axes = (x, y, -x, -y)
    return [Sector(q, -1.0, 1.0, axes[q], axes[(q + 1) % 4], weights) for q in range(4)]


def sweep(
    a: Floats,
    b: Floats,
    weights: Counts | None,
    pivots: Places,
    start: Floats | float,
    end: Floats | float,
) -> tuple[Counts, Floats]:
    """Turn a line about each of at most `MOST_ROWS` pivots, from direction `start` to `end`.

    The points (a, b) are the same for all, or a row for each pivot. Returns the fewest that are
    on or beyond each line, and a direction where that occurs.
    """
    across = b - pivots.imag[:, None]
    last = a - pivots.real[:, None]
    first = across * np.reshape(start, (-1, 1))
    first += last
    across *= np.reshape(end, (-1, 1))
    last += across
    fewest, when = _fewest(first, last, weights)
    return fewest, start + when * (end - start)


def _fewest(first: Floats, last: Floats, weights: Counts | None) -> tuple[Counts, Floats]:
    """Return each row's least count of heights >= 0 on the way from `first` to `last`, and when."""
    rows, columns = first.shape
    counted = first >= 0
    if weights is None:
        fewest = counted.view(np.uint8).sum(axis=1, dtype=np.uint32).astype(np.int64)
    else:
        fewest = (counted * weights).sum(axis=1)
    when = np.zeros(rows)
    events = np.flatnonzero(counted != (last >= 0))
    if not len(events):
        return fewest, when

    height = first.take(events)
    row = events // columns
    keys = (height / (height - last.take(events)) * _TIME_STEPS).astype(np.int64)
    # Where one point leaves as another enters, both are on the line: so leaving is 2 steps late.
    keys = (row << 51) + (keys << 1) + 5 * (height >= 0)
    if weights is None:
        keys.sort()
        steps = 1 - 2 * (keys & 1)
    else:
        order = keys.argsort()
        keys = keys.take(order)
        steps = (1 - 2 * (keys & 1)) * weights.take(
            (events if weights.ndim == 2 else events - row * columns).take(order)
        )

    edges = np.append(row.searchsorted(np.arange(rows)), len(keys))
    crossed = np.flatnonzero(edges[:-1] < edges[1:])
    begin, stop = edges[crossed], edges[crossed + 1]
    running = steps.cumsum()
    before = running[begin] - steps[begin]
    # With the position as its last digits, each row's least sum also says where it occurs.
    least, at = np.divmod(
        np.minimum.reduceat(running * len(keys) + np.arange(len(keys)), begin), len(keys)
    )
    times = (keys.take([at, at + 1], mode="clip") >> 1) & (2**50 - 1)
    middle = (times[0] + np.where(at + 1 < stop, times[1], _TIME_STEPS)) / (2 * _TIME_STEPS)
    fewest[crossed] += np.minimum(least - before, 0)
    when[crossed] = np.where(least < before, np.minimum(middle, 1), 0)
    return fewest, when
