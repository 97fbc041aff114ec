"""Guessing levels from a sample, and building exact sectors on those guesses."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.progress import advance
from ..._core.types import Floats
from .cloud import Cloud
from .polygon import Boundary, boundary_of
from .strips import Strips
from .table import SECTOR, TABLE_SIZE, SectorTable

_MOST_DIRECTIONS = 16
_LEAST_SAMPLE = 4000
# Up to here, halving sectors that start with all points is quicker than guessing.
_FEW_ROWS = 20_000
# Beyond every height of a point.
_ENDLESS = 1e190


class Sample:
    """An index of a cloud, and an even sample with its sorted heights in a few directions.

    `error` is about the standard deviation of a count in the cloud that is estimated from it.
    """

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
        x, y, weights = cloud.columns()
        self.rows = len(x)
        by_x, by_y = np.arange(len(x)), y.argsort()
        self._strips = Strips(x, y, weights, by_x, by_y), Strips(y, -x, weights, by_y, by_x[::-1])
        self.size = min(cloud.n, max(_LEAST_SAMPLE, round(5 * cloud.n ** (2 / 3))))
        self.error = cloud.n / self.size * len(cloud) ** 0.25 / 3
        x, y = self._strips[0].evenly_spaced(self.size)
        self.places = x + 1j * y
        self._t = np.linspace(-1, 1, 1 + min(_MOST_DIRECTIONS, 4 * round(len(cloud) ** 0.25)))
        self._heights = [self._t[:, None] * b + a for a, b in ((x, y), (y, -x))]
        for heights in self._heights:
            heights.sort()

    def _levels(self, quarter: int, rank: int) -> Floats:
        heights = self._heights[quarter % 2]
        return heights[:, -rank] if quarter < 2 else -heights[:, rank - 1]

    def bound(self, rank: int) -> Boundary:
        """Return a polygon that holds the sample's own region `rank`."""
        limits = np.ravel([self._levels(quarter, rank)[:-1] for quarter in range(4)])
        quarters = np.arange(4).repeat(len(self._t) - 1)
        return boundary_of(self.cloud, quarters, np.tile(self._t[:-1], 4), limits)

    def _guess(self, quarter: int, t: Floats, k: float, side: int) -> Floats:
        """Guess the cloud's level `k` in some directions, with its rounding error to one side."""
        rank = math.ceil(k * self.size / self.cloud.n)
        if not 1 <= rank <= self.size:
            return np.full(t.shape, side * _ENDLESS)
        level = np.interp(t, self._t, self._levels(quarter, rank))
        return level + side * self.cloud.frame.tolerance(np.abs(level))

    def sectors(self, low: int, high: int, size: float) -> Iterator[SectorTable]:
        """Yield sectors for all directions, trimmed to some levels, with about `size` points."""
        if self.rows <= _FEW_ROWS:
            yield self._eighths().trimmed(np.arange(8), low, high)
            return
        # A turning line crosses a point outside a region twice, and the deepest has most outside.
        outside = min(1.0, 0.4 + 1.2 * high / self.cloud.n)
        count = math.ceil(outside * self.rows / size)
        t = np.linspace(-1, 1, count + 1)
        spans = np.column_stack((t[:-1], t[1:]))
        # Trimming sets the floor lower than level `high` by half the points that cross the line.
        crossing = outside * self.cloud.n / count
        for quarter in range(4):
            for some in np.array_split(spans, min(count, math.ceil(count * size / TABLE_SIZE))):
                yield from self._trimmed(quarter, some, low, high, 0.5 * crossing)
                advance(len(some) / (4 * count))

    def _eighths(self) -> SectorTable:
        """Return the halves of all quarters, each with every point."""
        x, y, weights = self.cloud.columns()
        sectors = np.zeros(8, SECTOR)
        sectors["quarter"], sectors["span"] = np.arange(8) // 2, [(-1, 0), (0, 1)] * 4
        sectors["first"], sectors["size"] = sectors["quarter"] * len(x), len(x)
        a, b = np.concatenate((x, y, -x, -y)), np.concatenate((y, -x, -y, x))
        return SectorTable(sectors, (a, b, None if weights is None else np.tile(weights, 4)))

    def _trimmed(
        self, quarter: int, spans: Floats, low: int, high: int, extra: float
    ) -> Iterator[SectorTable]:
        """Take the points between two guessed lines; farther apart where a level lies beyond."""
        margin = 3 * self.error + 40
        while len(spans):
            guess = np.zeros(len(spans), SECTOR)
            guess["quarter"], guess["span"] = quarter, spans
            guess["floor"] = self._guess(quarter, spans, high + margin + extra, -1)
            guess["ceiling"] = self._guess(quarter, spans, low - margin, 1)
            table, reached = self._strips[quarter % 2].fill(guess)
            right = (guess["above"] < low) & (high <= reached)
            if right.any():
                table = table.trimmed(np.flatnonzero(right), low, high)
                within = table.sectors["floor"] >= guess["floor"][right]
                within &= table.sectors["ceiling"] <= guess["ceiling"][right]
                right[right] = within.all(axis=1)
                yield table.only(np.flatnonzero(within.all(axis=1)))
            spans, margin, extra = spans[~right], 3 * margin, 3 * extra
