"""The depth regions of one cloud, and the searches among their levels."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._core.progress import remaining, subtask
from ..._core.types import Complexes, Mask
from .band import Band
from .cloud import Cloud, Counts
from .pairs import PairLines
from .polygon import Boundary, Convex
from .sample import Sample
from .search import depths

LOST_TO_ROUNDING = (
    "The points span so many orders of magnitude that their depth regions are lost to rounding. "
    "Drop the farthest, or fit on another scale: `log_scale=True` if all values are above 0, and "
    "otherwise `xscale='asinh', yscale='asinh'`."
)

# The constants below affect only the speed, which benchmarks/bench_bag.py measures.
# Up to this many distinct points, trying the line through every pair is quickest.
_MOST_FOR_PAIRS = 500
# Halving a sector costs as much as it saves at a size that grows as this power of the rows.
_SIZE_EXPONENT = 0.45
# The factor before that power, or *grain*, depends on how often a sector is used. It is small for
# a region whose many corners are all tested,
_GRAIN_FOR_REGION = 0.7
# large for the deepest region, which has few corners,
_GRAIN_FOR_DEEPEST = 40
# and in between if only the levels at the sectors' ends are needed.
_GRAIN_FOR_BOUNDS = 13
# Below this size, the calls that halve a sector cost more than its points do.
_LEAST_SIZE = 240
# Yet with over this share of all rows in a sector, its bounds are loose and tests take many rounds.
_MOST_SHARE = 1 / 16
# No sector can drop the points at the band's own levels, so it may keep this many times as many.
_LEAST_SIZE_IN_BANDS = 2.5
# A first band reaches beyond its guess by this many standard errors of the sample,
_MARGIN_IN_ERRORS = 1.5
# and by this share of the chance variation of a count.
_MARGIN_IN_NOISE = 1 / 8


class Crossing(NamedTuple):
    """The first region `k` with at most some count of points, and the counts of k and k − 1."""

    k: int
    within: int
    around: int


def regions_of(cloud: Cloud) -> "Regions":
    """Return the regions of a cloud, to be found in the way that suits its size."""
    return (_FromPairs if len(cloud) <= _MOST_FOR_PAIRS else _FromBands)(cloud)


class Regions(ABC):
    """Exact depth regions on demand."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud

    @abstractmethod
    def region(self, k: int) -> Convex:
        """Return the places of depth `k` or more, for 1 <= k <= n."""

    @abstractmethod
    def deepest(self) -> tuple[int, Convex]:
        """Return the greatest depth and its region."""

    @abstractmethod
    def crossing(self, count: int) -> Crossing:
        """Find the first region with no more than `count` points, for 0 <= count < n."""


def _first(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Bisect for the first level from `low` to `high` that `holds`; `high` + 1 if none does."""
    return low + bisect_left(range(low, high + 1), True, key=holds)


def _crossing_among(depths: Counts, counts: Counts, count: int, deeper: int = 0) -> Crossing:
    """Find a crossing from the depths of some points and the number of `deeper` ones."""
    order = depths.argsort()[::-1]
    totals = deeper + counts[order].cumsum()
    # The depth of the deepest point that is not among the `count` deepest.
    last = int(depths[order[totals.searchsorted(count, "right")]])
    within, around = int(counts @ (depths > last)), int(counts @ (depths >= last))
    return Crossing(last + 1, deeper + within, deeper + around)


class _FromPairs(Regions):
    """Every edge of a region lies on a line through two points, and all those lines are tried."""

    def __init__(self, cloud: Cloud) -> None:
        super().__init__(cloud)
        lines = PairLines(cloud)
        self._outline = cache(lines.outline)
        # Lower bounds, which `crossing` makes exact where that matters.
        self._depths = lines.least_depths()

    def region(self, k: int) -> Convex:
        return self._outline(k).shape()

    def deepest(self) -> tuple[int, Convex]:
        known = int(self._depths.max())
        # Some line through any place has at most half of the points elsewhere to one side.
        most = (self.cloud.n + int(self.cloud.counts.max())) // 2
        k = _first(known + 1, most, lambda k: not self._outline(k)) - 1
        return k, self.region(k)

    def crossing(self, count: int) -> Crossing:
        places = self.cloud.places
        exact = np.zeros(len(places), dtype=bool)
        while True:
            found = _crossing_among(self._depths, self.cloud.counts, count)
            # A bound is too low if its point lies in a deeper region than it says.
            doubtful = np.zeros_like(exact)
            for level in range(found.k - 1, min(found.k, self.cloud.n) + 1):
                doubtful |= (self._depths < level) & ~exact & self._outline(level).covers(places)
            if not doubtful.any():
                return found
            self._depths[doubtful] = depths(self.cloud, places[doubtful])
            exact |= doubtful


class _FromBands(Regions):
    """A sample guesses the level sought, and ever wider bands about it are searched exactly."""

    def __init__(self, cloud: Cloud) -> None:
        super().__init__(cloud)
        self._sample = Sample(cloud)
        # The regions on both sides of a crossing are asked for next, so its band is kept.
        self._last_band: Band | None = None

    def _size(self, low: int, high: int, grain: float) -> float:
        """Return the most points that a sector for these levels should keep."""
        rows = self._sample.rows
        in_band = (high - low) * rows / self.cloud.n
        size = max(grain * rows**_SIZE_EXPONENT + in_band, _LEAST_SIZE)
        size = min(size, _MOST_SHARE * rows + in_band)
        return max(size, _LEAST_SIZE_IN_BANDS * in_band)

    def _band(self, low: int, high: int, grain: float) -> Band:
        # Only coarse sectors are fetched from the index, as finer ones are quicker made by halving.
        fetched_size = self._size(low, high, max(grain, _GRAIN_FOR_BOUNDS)) / 2
        tables = self._sample.sectors(low, high, fetched_size)
        with subtask(0.6 * remaining()):
            return Band(self.cloud, low, high, tables, self._size(low, high, grain))

    def _narrowed(self, wide: Band, low: int, high: int, grain: float) -> Band:
        """Return a band of fewer levels, or the wide one if its sectors would not even halve."""
        size = self._size(low, high, grain)
        if wide.size < 2 * size:
            return wide
        with subtask(0.4 * remaining()):
            return Band(self.cloud, low, high, wide.table.pieces(low, high), size)

    def _bands_near(self, rank: int, grain: float) -> Iterator[Band]:
        """Yield ever wider bands about a level of the sample, until one holds all levels."""
        n = self.cloud.n
        guess = min(n, max(1, round(rank * n / self._sample.size)))
        margin = math.ceil(
            _MARGIN_IN_ERRORS * self._sample.error + _MARGIN_IN_NOISE * self.cloud.count_noise
        )
        while True:
            # The sample's regions are cut in few directions only. They are thus too large and the
            # guess too deep, so the band reaches twice as far below it as above.
            yield self._band(max(1, guess - 2 * margin), min(n, guess + margin), grain)
            margin *= 4

    def region(self, k: int) -> Convex:
        if self._last_band is None or not self._last_band.low <= k <= self._last_band.high:
            self._last_band = self._band(k, k, _GRAIN_FOR_REGION)
        return self._last_band.outline(k).shape()

    def deepest(self) -> tuple[int, Convex]:
        # By the centrepoint theorem, some place is as deep as a third of the points.
        size = self._sample.size
        rank = _first(size // 3 + 1, size, lambda rank: not self._sample.bound(rank)) - 1
        bands = self._bands_near(rank, _GRAIN_FOR_DEEPEST)
        return next(filter(None, map(self._deepest_in, bands)))

    def _deepest_in(self, wide: Band) -> tuple[int, Convex] | None:
        """Return the greatest depth and its region, or None if that depth is not in the band."""
        empty = _first(wide.low, wide.high, lambda k: not wide.bound(k))
        if wide.high < min(empty, self.cloud.n):
            return None
        # Search downward from the first level known to be empty, in ever wider bands.
        width = math.isqrt(self.cloud.n) // 2 + 1
        while empty > wide.low:
            low = max(wide.low, empty - width)
            band = self._narrowed(wide, low, empty - 1, _GRAIN_FOR_DEEPEST)
            if found := _last_not_empty(band, empty - 1):
                return found
            empty = band.low
            width *= 4
        return None

    def crossing(self, count: int) -> Crossing:
        self._last_band = None  # frees its memory before the next is built
        sample = self._sample
        ones = np.ones(sample.size, dtype=np.int64)
        sample_count = count * sample.size // self.cloud.n
        rank = _first_holding(
            1, sample.size, sample.bound, sample.places, ones, ones > 0, sample_count
        )
        # Rounded data line up along the axes and diagonals, which is where coarse sectors end. The
        # bounds from those would mislead, so weighted rows get fine sectors from the start.
        grain = _GRAIN_FOR_BOUNDS if sample.rows == self.cloud.n else _GRAIN_FOR_REGION
        bands = self._bands_near(rank, grain)
        return next(filter(None, (self._crossing_in(band, count) for band in bands)))

    def _crossing_in(self, wide: Band, count: int) -> Crossing | None:
        """Return the crossing, or None if it is not in the band."""
        places, counts = self.cloud.places, self.cloud.counts
        n = self.cloud.n
        near = wide.bound(wide.low).covers(places)
        high = _first_holding(wide.low, wide.high, wide.bound, places, counts, near, count)
        if wide.high < min(high, n):
            return None
        # A bound is larger than its region, so `high` is too deep, by about the square root of the
        # number of points for each sector. Search downward from it, in ever wider bands.
        margin = 2 + int(self.cloud.count_noise / math.sqrt(len(wide)))
        while high > wide.low:
            low = max(wide.low, high - margin)
            band = self._narrowed(wide, low, min(high, n), _GRAIN_FOR_REGION)
            self._last_band = band
            deep = np.zeros_like(near)
            if high <= n:
                deep[near] = band.outline(high).covers(places.compress(near))
            deeper = int(counts @ deep)
            if deeper > count:
                # The region holds more than its bound, so its margin for rounding is too wide.
                raise ValueError(LOST_TO_ROUNDING)
            # Exact depths are needed only for the points between that region and level `low`.
            between = np.flatnonzero(near & ~deep)
            between = between[band.bound(low).covers(places[between])]
            found = band.depths(places[between])
            if deeper + counts[between] @ (found >= low) > count:
                return _crossing_among(found, counts[between], count, deeper)
            high = low
            margin *= 3
        return None


def _last_not_empty(band: Band, high: int) -> tuple[int, Convex] | None:
    """Return the deepest of a band's regions up to `high` that is not empty, if there is one."""
    empty = _first(band.low, high, lambda k: not band.bound(k))
    # First step down to a region that exists. Deeper ones reuse its tests, so bisection is cheap.
    step = 1 + 2 * math.isqrt(band.cloud.n // len(band))
    k = max(empty - step, min(empty - 1, band.low))
    while k >= band.low and not band.outline(k):
        empty = k
        k = max(k - step, min(k - 1, band.low))
        step *= 3
    if k < band.low:
        return None
    k = _first(k + 1, empty - 1, lambda k: not band.outline(k)) - 1
    return k, band.outline(k).shape()


def _first_holding(
    low: int,
    high: int,
    outline: Callable[[int], Boundary],
    places: Complexes,
    counts: Counts,
    undecided: Mask,
    most: int,
) -> int:
    """Search nested outlines for the first that holds no more than `most` points.

    `undecided` says which places the largest may hold. Each step keeps only the places between the
    two nearest outlines so far. Those are spread about evenly over the levels, so interpolating by
    their count takes half the steps of bisection.
    """
    interpolate = True
    while low <= high:
        places, counts = places.compress(undecided), counts.compress(undecided)
        span = high - low + 1
        share = 1 - most / max(int(counts.sum()), most, 1) if interpolate else 0.5
        # Erring toward the middle tends to leave the level sought in the shorter piece.
        share += (0.5 - share) / math.sqrt(span)
        middle = min(low + int(share * span), high)
        inside = outline(middle).covers(places)
        held = int(counts @ inside)
        if held <= most:
            high = middle - 1
            most -= held
            undecided = ~inside
        else:
            low = middle + 1
            undecided = inside
        # After an interpolation that removed under a third of the levels, bisect once.
        interpolate = not interpolate or 3 * (high - low) < 2 * span
    return low
