"""The depth regions of a large cloud, and the choice between that way and trying all pairs."""

import math
from collections.abc import Iterator

import numpy as np

from .band import Band
from .cloud import Cloud
from .levels import Crossing, deepest_level, first_level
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
        # How much the count beyond a line varies by chance: √n, and more if points repeat.
        self._count_noise = math.sqrt(cloud.counts @ cloud.counts)
        # The regions on both sides of a crossing are asked for next, so its band is kept.
        self._last_band: Band | None = None

    def _size(self, low: int, high: int, grain: float) -> float:
        """Return the most points that a sector for these levels should keep."""
        rows = self._sample.rows
        # The rows that lie between the two levels in any one direction.
        in_band = (high - low) * rows / self.cloud.n
        size = max(grain * rows**_SIZE_EXPONENT + in_band, _LEAST_SIZE)
        size = min(size, _MOST_SHARE * rows + in_band)
        return max(size, _LEAST_SIZE_IN_BANDS * in_band)

    def _band(self, low: int, high: int, grain: float) -> Band:
        # Only coarse sectors are fetched from the index, as finer ones are quicker made by halving.
        fetched_size = self._size(low, high, max(grain, _GRAIN_FOR_BOUNDS))
        tables = self._sample.sectors(low, high, fetched_size)
        return Band(self.cloud, low, high, tables, self._size(low, high, grain))

    def _bands_near(self, rank: int, grain: float) -> Iterator[Band]:
        """Yield ever wider bands about a level of the sample, until one holds all levels."""
        n = self.cloud.n
        guess = min(n, max(1, round(rank * n / self._sample.size)))
        margin = math.ceil(
            _MARGIN_IN_ERRORS * self._sample.error + _MARGIN_IN_NOISE * self._count_noise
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
        return self._last_band.outline(k).shape

    def deepest(self) -> tuple[int, Convex]:
        """Return the greatest depth and its region."""
        # By the centrepoint theorem, some place is as deep as a third of the points.
        size = self._sample.size
        rank = deepest_level(size // 3, size, self._sample.bound)
        bands = self._bands_near(rank, _GRAIN_FOR_DEEPEST)
        # The first band that gives an answer ends the search.
        return next(filter(None, map(_deepest_in, bands)))

    def crossing(self, count: int) -> Crossing:
        """Find the first region with no more than `count` points, for 0 <= count < n."""
        self._last_band = None  # frees its memory before the next is built
        sample = self._sample
        # Rounded data line up along the axes and diagonals, which is where coarse sectors end. The
        # bounds from those would mislead, so weighted rows get fine sectors from the start.
        grain = _GRAIN_FOR_BOUNDS if sample.rows == self.cloud.n else _GRAIN_FOR_REGION
        # Guess the level from the first bound that holds as small a share of the sample.
        share = count / self.cloud.n
        rank = first_level(
            1, sample.size, lambda rank: sample.bound(rank).covers(sample.places).mean() <= share
        )
        bands = self._bands_near(rank, grain)
        return next(filter(None, (self._crossing_in(band, count) for band in bands)))

    def _crossing_in(self, wide: Band, count: int) -> Crossing | None:
        """Return the crossing, or None if it is not in the band."""
        places, counts = self.cloud.places, self.cloud.counts
        n = self.cloud.n
        first = _first_bound_holding(wide, count)
        # A bound is larger than its region, so `first` is too deep, by about the square root of the
        # number of points for each sector.
        margin = 2 + int(self._count_noise / math.sqrt(len(wide)))
        for low, high in _steps_down(wide, first, margin):
            high = min(high, n)
            size = self._size(low, high, _GRAIN_FOR_REGION)
            band = self._last_band = Band(self.cloud, low, high, wide.trimmed(low, high), size)
            # Exact depths are needed only for the points between region `high` and level `low`.
            deep = band.outline(high).covers(places)
            between = band.bound(low).covers(places) & ~deep
            # The deeper points count as one place of depth `high`, and the rest as one of depth 0.
            depths = np.append(band.depths(places[between]), [high, 0])
            pooled = [counts.sum(where=mask) for mask in (deep, ~(deep | between))]
            found = Crossing.among(depths, np.append(counts[between], pooled), count)
            if min(found.k, n) > high:
                # The region holds more than its bound, so its margin for rounding is too wide.
                raise ValueError(LOST_TO_ROUNDING)
            if found.k > low:
                return found
        return None


Regions = PairRegions | BandRegions


def regions_of(cloud: Cloud) -> Regions:
    """Return the regions of a cloud, to be found in the way that suits its size."""
    return PairRegions(cloud) if len(cloud) <= _MOST_FOR_PAIRS else BandRegions(cloud)


def _deepest_in(band: Band) -> tuple[int, Convex] | None:
    """Return the greatest depth and its region, or None if that depth is not in the band."""
    empty = first_level(band.low, band.high, lambda k: not band.bound(k))
    # First step down to a region that exists. Deeper ones reuse its tests, so bisection is cheap.
    # The first step is twice the usual excess of a bound: the root of the points for each sector.
    step = 1 + 2 * math.isqrt(band.cloud.n // len(band))
    for low, high in _steps_down(band, empty, step):
        if band.outline(low):
            k = deepest_level(low, high - 1, band.outline)
            return k, band.outline(k).shape
    return None


def _steps_down(band: Band, high: int, step: int) -> Iterator[tuple[int, int]]:
    """Yield ever longer ranges of levels, from `high` down to the band's lowest.

    There are none if `high` is beyond the band, unless no deeper level exists.
    """
    if band.high < min(high, band.cloud.n):
        return
    while high > band.low:
        low = max(band.low, high - step)
        yield low, high
        high = low
        step *= 3


def _first_bound_holding(band: Band, most: int) -> int:
    """Return the first level whose bound holds no more than `most` points."""
    places, counts = band.cloud.places, band.cloud.counts
    # Most places lie in all of the bounds or in none, and need no further test.
    in_all = band.bound(band.high).covers(places)
    in_some = band.bound(band.low).covers(places) & ~in_all
    most -= int(counts @ in_all)
    places, counts = places[in_some], counts[in_some]

    def holds_few_enough(k: int) -> bool:
        return int(counts @ band.bound(k).covers(places)) <= most

    return first_level(band.low, band.high, holds_few_enough)
