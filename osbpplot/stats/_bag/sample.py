"""Guessing levels from a sample, and building exact sectors on those guesses."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.progress import advance
from ..._core.types import Floats
from .cloud import TURNS, Cloud, heights_of
from .polygon import Boundary, boundary_of
from .strips import Strips
from .table import SECTOR, SectorTable

# A height beyond that of any point.
_ENDLESS = 1e190
# The multiples of the golden ratio, modulo 1, fill the unit interval evenly and never repeat.
_GOLDEN = 0.618034

# The constants below affect only the speed, since every guess is checked.
# Sectors are fetched in tables of about this many points, which bounds the memory.
_TABLE_SIZE = 2**19
# The directions of a quarter in which the sample's heights are sorted.
_DIRECTIONS = np.linspace(-1, 1, 17)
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
        points = cloud.points()
        self.rows = len(points.places)
        by_x, by_y = np.arange(self.rows), points.places.imag.argsort()
        # Quarters 0 and 1 have an index, which also serves the opposite quarter.
        self._strips = Strips(points, by_x, by_y), Strips(points.turned(1), by_y, by_x[::-1])
        self.size = min(cloud.n, round(_SAMPLE_FACTOR * cloud.n ** (2 / 3)))
        # An even sample errs only near the line, so by a fourth root rather than a square root.
        # The divisor is empirical.
        self.error = cloud.n / self.size * len(cloud) ** 0.25 / 3
        # Even steps through the strips cover the cloud better than a random sample would. The
        # offset within a step varies, or every strip could yield the same few positions.
        steps = np.arange(self.size)
        picks = (steps + steps * _GOLDEN % 1) * (cloud.n / self.size)
        self.places = self._strips[0].places_at(picks.astype(np.intp))
        # By quarter and direction, the sample's heights in rising order.
        self._heights = heights_of(self.places * TURNS[:, None, None], _DIRECTIONS[:, None])
        self._heights.sort()

    def bound(self, rank: int) -> Boundary:
        """Return a polygon that holds the sample's own region `rank`."""
        # A quarter's last direction is the first of the next.
        limits = self._heights[:, :-1, -rank]
        quarters, directions = np.indices(limits.shape).reshape(2, -1)
        return boundary_of(self.cloud, quarters, _DIRECTIONS[directions], limits.ravel())

    def _guess(self, quarter: int, t: Floats, k: float, side: int) -> Floats:
        """Guess the cloud's level `k`, moved up (`side` 1) or down (−1) by its rounding error.

        Where there is no such level, the guess lies beyond all points on that side.
        """
        rank = math.ceil(k * self.size / self.cloud.n)
        if not 1 <= rank <= self.size:
            return np.full(t.shape, side * _ENDLESS)
        level = np.interp(t, _DIRECTIONS, self._heights[quarter, :, -rank])
        return level + side * self.cloud.frame.tolerance(np.abs(level))

    def sectors(self, low: int, high: int, size: float) -> Iterator[SectorTable]:
        """Yield sectors for all directions, trimmed to some levels, with about `size` points."""
        count = math.ceil(self.rows / size)
        t = np.linspace(-1, 1, count + 1)
        spans = np.column_stack((t[:-1], t[1:]))
        extra = _FLOOR_DROP * self.cloud.n / count
        for quarter in range(4):
            for some in np.array_split(spans, min(count, math.ceil(self.rows / _TABLE_SIZE))):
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
            candidates = np.flatnonzero(correct)
            for rows, block in table.blocks(candidates):
                exact = block.trimmed(low, high)
                within = exact.sectors["floor"] >= block.sectors["floor"]
                within &= exact.sectors["ceiling"] <= block.sectors["ceiling"]
                confirmed = np.all(within, axis=1)
                correct[candidates[rows]] = confirmed
                yield exact.only(confirmed)
            spans = spans[~correct]
            margin *= _WIDENING
            extra *= _WIDENING
