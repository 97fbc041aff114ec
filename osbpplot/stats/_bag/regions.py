"""The depth regions of a large cloud, and the choice between that way and trying all pairs."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.progress import remaining, subtask
from ..._core.types import Complexes
from .band import Band
from .cloud import Cloud, Counts
from .levels import Crossing, first_level
from .pairs import PairRegions
from .polygon import Convex
from .sample import Sample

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


class BandRegions:
    """A sample guesses the level sought, and ever wider bands about it are searched exactly."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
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
        fetched_size = self._size(low, high, max(grain, _GRAIN_FOR_BOUNDS))
        tables = self._sample.sectors(low, high, fetched_size)
        with subtask(0.6 * remaining()):
            return Band(self.cloud, low, high, tables, self._size(low, high, grain))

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
        """Return the places of depth `k` or more, for 1 <= k <= n."""
        if self._last_band is None or not self._last_band.low <= k <= self._last_band.high:
            self._last_band = self._band(k, k, _GRAIN_FOR_REGION)
        return self._last_band.outline(k).shape()

    def deepest(self) -> tuple[int, Convex]:
        """Return the greatest depth and its region."""
        # By the centrepoint theorem, some place is as deep as a third of the points.
        size = self._sample.size
        rank = first_level(size // 3 + 1, size, lambda rank: not self._sample.bound(rank)) - 1
        bands = self._bands_near(rank, _GRAIN_FOR_DEEPEST)
        return next(filter(None, map(_deepest_in, bands)))

    def crossing(self, count: int) -> Crossing:
        """Find the first region with no more than `count` points, for 0 <= count < n."""
        self._last_band = None  # frees its memory before the next is built
        # Rounded data line up along the axes and diagonals, which is where coarse sectors end. The
        # bounds from those would mislead, so weighted rows get fine sectors from the start.
        grain = _GRAIN_FOR_BOUNDS if self._sample.rows == self.cloud.n else _GRAIN_FOR_REGION
        bands = self._bands_near(self._sample.crossing_rank(count), grain)
        return next(filter(None, (self._crossing_in(band, count) for band in bands)))

    def _crossing_in(self, wide: Band, count: int) -> Crossing | None:
        """Return the crossing, or None if it is not in the band."""
        places, counts = self.cloud.places, self.cloud.counts
        n = self.cloud.n
        near = wide.bound(wide.low).covers(places)
        high = _first_bound_holding(wide, places[near], counts[near], count)
        if wide.high < min(high, n):
            return None
        # A bound is larger than its region, so `high` is too deep, by about the square root of the
        # number of points for each sector. Search downward from it, in ever wider bands.
        margin = 2 + int(self.cloud.count_noise / math.sqrt(len(wide)))
        while high > wide.low:
            low = max(wide.low, high - margin)
            band = self._last_band = self._narrowed(wide, low, min(high, n))
            deep = np.zeros_like(near)
            if high <= n:
                deep[near] = band.outline(high).covers(places[near])
            # Exact depths are needed only for the points between that region and level `low`.
            between = np.flatnonzero(near & ~deep)
            between = between[band.bound(low).covers(places[between])]
            exact = band.depths(places[between])
            depths = np.where(deep, high, 0)
            depths[between] = exact
            found = Crossing.among(depths, counts, count)
            if found.k > high:
                # The region holds more than its bound, so its margin for rounding is too wide.
                raise ValueError(LOST_TO_ROUNDING)
            if found.k > low:
                return found
            high = low
            margin *= 3
        return None

    def _narrowed(self, wide: Band, low: int, high: int) -> Band:
        """Return a band of fewer levels, with finer sectors."""
        size = self._size(low, high, _GRAIN_FOR_REGION)
        with subtask(0.4 * remaining()):
            return Band(self.cloud, low, high, wide.table.pieces(low, high), size)


Regions = PairRegions | BandRegions


def regions_of(cloud: Cloud) -> Regions:
    """Return the regions of a cloud, to be found in the way that suits its size."""
    return PairRegions(cloud) if len(cloud) <= _MOST_FOR_PAIRS else BandRegions(cloud)


def _deepest_in(band: Band) -> tuple[int, Convex] | None:
    """Return the greatest depth and its region, or None if that depth is not in the band."""
    empty = first_level(band.low, band.high, lambda k: not band.bound(k))
    if band.high < min(empty, band.cloud.n):
        return None
    # First step down to a region that exists. Deeper ones reuse its tests, so bisection is cheap.
    step = 1 + 2 * math.isqrt(band.cloud.n // len(band))
    while empty > band.low:
        low = max(band.low, empty - step)
        if band.outline(low):
            k = first_level(low + 1, empty - 1, lambda k: not band.outline(k)) - 1
            return k, band.outline(k).shape()
        empty = low
        step *= 3
    return None


def _first_bound_holding(band: Band, places: Complexes, counts: Counts, most: int) -> int:
    """Return the first level whose bound holds no more than `most` points."""
    # Most places lie in all of the bounds, and need to be tested only once.
    in_all = band.bound(band.high).covers(places)
    most -= int(counts @ in_all)
    places, counts = places[~in_all], counts[~in_all]

    def holds_few_enough(k: int) -> bool:
        return int(counts @ band.bound(k).covers(places)) <= most

    return first_level(band.low, band.high, holds_few_enough)
