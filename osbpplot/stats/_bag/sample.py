"""Guessing levels from a sample, and building exact sectors on those guesses."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.progress import advance
from ..._core.types import Floats
from .cloud import Cloud
from .levels import first_level
from .polygon import Boundary, boundary_of
from .strips import Strips
from .table import SECTOR, TABLE_SIZE, SectorTable

# A height beyond that of any point.
_ENDLESS = 1e190

# The constants below affect only the speed, since every guess is checked.
# The most directions in a quarter in which the sample's heights are sorted.
_MOST_DIRECTIONS = 16
# The sample has this many times n^(2/3) points, so that its cost grows more slowly than n.
_SAMPLE_FACTOR = 5
# A guess allows for this many standard errors of the sample,
_MARGIN_IN_ERRORS = 3
# and for this many levels more, which matter where that error is small.
_MARGIN_IN_LEVELS = 40
# A sector's floor is below its last level by up to this share of the sector's points.
_FLOOR_DROP = 0.35
# After a wrong guess, the margin grows by this factor.
_WIDENING = 3


class Sample:
    """An index of a cloud, and an even sample with its sorted heights in a few directions.

    `error` is about the standard deviation of a count in the cloud that is estimated from it.
    A *rank* is a level of the sample.
    """

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
        x, y, weights = cloud.columns()
        self.rows = len(x)
        by_x, by_y = np.arange(self.rows), y.argsort()
        # Quarters 0 and 1 have an index and sorted heights, which also serve the opposite quarters.
        self._strips = Strips(x, y, weights, by_x, by_y), Strips(y, -x, weights, by_y, by_x[::-1])
        self.size = min(cloud.n, round(_SAMPLE_FACTOR * cloud.n ** (2 / 3)))
        # An even sample errs only near the line, so by a fourth root rather than a square root.
        self.error = cloud.n / self.size * len(cloud) ** 0.25 / 3
        self._t = np.linspace(-1, 1, 1 + min(_MOST_DIRECTIONS, 4 * round(len(cloud) ** 0.25)))
        self._sorted = np.sort(self._heights())

    def _heights(self) -> Floats:
        """Return the sample's heights, by quarter (0 or 1), direction and point."""
        x, y = self._strips[0].evenly_spaced(self.size)
        return np.array([self._t[:, None] * b + a for a, b in ((x, y), (y, -x))])

    def _levels(self, quarter: int, rank: int) -> Floats:
        """Return the sample's level `rank` in each of a quarter's directions."""
        heights = self._sorted[quarter % 2]
        return heights[:, -rank] if quarter < 2 else -heights[:, rank - 1]

    def bound(self, rank: int) -> Boundary:
        """Return a polygon that holds the sample's own region `rank`."""
        limits = np.ravel([self._levels(quarter, rank)[:-1] for quarter in range(4)])
        quarters = np.arange(4).repeat(len(self._t) - 1)
        return boundary_of(self.cloud, quarters, np.tile(self._t[:-1], 4), limits)

    def crossing_rank(self, count: int) -> int:
        """Return the first rank whose bound seems to hold at most `count` of the cloud's points."""
        heights = self._heights()

        def holds_few_enough(rank: int) -> bool:
            lowest, highest = self._sorted[..., [rank - 1]], self._sorted[..., [-rank]]
            held = ((heights >= lowest) & (heights <= highest)).all(axis=(0, 1))
            return held.mean() <= count / self.cloud.n

        return first_level(1, self.size, holds_few_enough)

    def _guess(self, quarter: int, t: Floats, k: float, side: int) -> Floats:
        """Guess the cloud's level `k`, moved up (`side` 1) or down (−1) by its rounding error."""
        rank = math.ceil(k * self.size / self.cloud.n)
        if not 1 <= rank <= self.size:
            return np.full(t.shape, side * _ENDLESS)
        level = np.interp(t, self._t, self._levels(quarter, rank))
        return level + side * self.cloud.frame.tolerance(np.abs(level))

    def sectors(self, low: int, high: int, size: float) -> Iterator[SectorTable]:
        """Yield sectors for all directions, trimmed to some levels, with about `size` points."""
        count = math.ceil(self.rows / size)
        t = np.linspace(-1, 1, count + 1)
        spans = np.column_stack((t[:-1], t[1:]))
        extra = _FLOOR_DROP * self.cloud.n / count
        for quarter in range(4):
            for some in np.array_split(spans, min(count, math.ceil(count * size / TABLE_SIZE))):
                yield from self._trimmed(quarter, some, low, high, extra)
                advance(len(some) / (4 * count))

    def _trimmed(
        self, quarter: int, spans: Floats, low: int, high: int, extra: float
    ) -> Iterator[SectorTable]:
        """Yield trimmed sectors, made from the points between a guessed floor and ceiling.

        The floor is guessed `extra` levels lower. A sector whose guess was wrong is tried again.
        """
        margin = _MARGIN_IN_ERRORS * self.error + _MARGIN_IN_LEVELS
        while len(spans):
            guess = np.zeros(len(spans), SECTOR)
            guess["quarter"] = quarter
            guess["span"] = spans
            guess["floor"] = self._guess(quarter, spans, high + margin + extra, -1)
            guess["ceiling"] = self._guess(quarter, spans, low - margin, 1)
            table, reached = self._strips[quarter % 2].fill(guess)
            # A guess is right if the fetched points span the levels, and if the exact floor and
            # ceiling then lie between the guessed ones.
            correct = (guess["above"] < low) & (high <= reached)
            if correct.any():
                table = table.trimmed(np.flatnonzero(correct), low, high)
                within = table.sectors["floor"] >= guess["floor"][correct]
                within &= table.sectors["ceiling"] <= guess["ceiling"][correct]
                correct[correct] = within.all(axis=1)
                yield table.only(np.flatnonzero(within.all(axis=1)))
            spans = spans[~correct]
            margin *= _WIDENING
            extra *= _WIDENING
