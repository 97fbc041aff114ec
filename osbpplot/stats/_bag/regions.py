"""The depth regions of one cloud, and the searches among their levels."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .band import Band
from .cloud import Cloud, Counts, Places
from .polygon import Boundary, Convex, boundary_of
from .search import depths
from .sector import TURNS

# Up to this many distinct points, trying the line through every pair is quickest.
_MOST_FOR_PAIRS = 110
# The deepest region has few corners to test, so its sectors can be this many times as large.
_COARSE = 8
_SAMPLE_SIZE = 2**15
_SAMPLE_DIRECTIONS = np.linspace(-1, 1, 16, endpoint=False).tolist()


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
    """Return the first level from `low` to `high` from which on `holds`, or else `high` + 1."""
    return low + bisect_left(range(low, high + 1), True, key=holds)


def _crossing_among(depths: Counts, counts: Counts, count: int, deeper: int = 0) -> Crossing:
    """Find a crossing from the depths of some points and the number of `deeper` ones."""
    order = depths.argsort()[::-1]
    last = int(depths[order[(deeper + counts[order].cumsum()).searchsorted(count, "right")]])
    within, around = int(counts @ (depths > last)), int(counts @ (depths >= last))
    return Crossing(last + 1, deeper + within, deeper + around)


class _FromPairs(Regions):
    """Every edge of a region lies on a line through two points: count the points beyond each."""

    def __init__(self, cloud: Cloud) -> None:
        super().__init__(cloud)
        places = cloud.places
        # A line's height is taken at the point nearer the origin, which has less rounding error.
        order = np.abs(places).argsort(kind="stable")
        places, counts = places[order], cloud.counts[order].astype(np.float64)
        index = np.arange(len(places))
        near, far = np.nonzero((index[:, None] < index) & (places[:, None] != places))
        normals = (places[far] - places[near]) * 1j
        quarter = (np.abs(normals.imag) > np.abs(normals.real)).astype(np.intp)
        turns = np.array(TURNS)[quarter]
        normals *= turns
        t = normals.imag / normals.real
        normals = (1 + 1j * t) * turns.conj()

        heights = normals.view(np.float64).reshape(-1, 2) @ np.array([places.real, places.imag])
        pairs = np.arange(len(near))
        limits = heights[pairs, near]
        heights -= limits[:, None]
        heights[pairs, far] = 0
        slack = cloud.frame.tolerance(np.abs(places[near]))[:, None] / 4
        higher, lower = (heights > slack) @ counts, (heights < -slack) @ counts
        # Facing either way, a line bounds region k if `_beyond` < k <= `_reached`.
        self._cuts = np.r_[quarter, quarter + 2], np.r_[t, t], np.r_[limits, -limits]
        self._beyond = np.concatenate((higher, lower))
        self._reached = cloud.n - np.concatenate((lower, higher))

        diagonals = (cloud.places * np.array(TURNS)[:, None] * (1 + 1j)).real
        order = diagonals.argsort(axis=1)[:, ::-1]
        self._diagonals = np.take_along_axis(diagonals, order, axis=1)
        self._diagonal_counts = cloud.counts[order].cumsum(axis=1)
        self._outlines: dict[int, Boundary] = {}

    def _outline(self, k: int) -> Boundary:
        if k not in self._outlines:
            limits = self._diagonals[range(4), (self._diagonal_counts >= k).argmax(axis=1)]
            cuts = [(quarter, -1.0, limit) for quarter, limit in enumerate(limits.tolist())]
            lines = np.flatnonzero((self._beyond < k) & (k <= self._reached))
            self._outlines[k] = boundary_of(self.cloud, cuts).cut(
                zip(*(column[lines].tolist() for column in self._cuts), strict=True)
            )
        return self._outlines[k]

    @cached_property
    def _depths(self) -> Counts:
        return depths(self.cloud, self.cloud.places)

    def region(self, k: int) -> Convex:
        return self._outline(k).shape()

    def deepest(self) -> tuple[int, Convex]:
        known = int(self._depths.max())
        k = _first(known + 1, self.cloud.n, lambda k: not self._outline(k)) - 1
        return k, self.region(k)

    def crossing(self, count: int) -> Crossing:
        return _crossing_among(self._depths, self.cloud.counts, count)


class _FromBands(Regions):
    """A sample guesses the level sought, and ever wider bands about it are searched exactly."""

    _band: Band | None = None

    @cached_property
    def _sample(self) -> tuple[Places, list[np.ndarray]]:
        """Evenly spaced rows, and their sorted heights in half of the directions."""
        cloud = self.cloud
        size = min(cloud.n, _SAMPLE_SIZE, 4 * len(cloud))
        rows = ((np.arange(size) + 0.5) * (cloud.n / size)).astype(np.int64)
        sample = cloud.places[cloud.counts.cumsum().searchsorted(rows, "right")]
        x, y = sample.real.copy(), sample.imag.copy()
        halves = (x, y), (y, -x)
        return sample, [np.sort(a + t * b) for a, b in halves for t in _SAMPLE_DIRECTIONS]

    def _sample_region(self, rank: int) -> Boundary:
        """Return a polygon near the sample's region `rank`."""
        cuts = []
        for index, heights in enumerate(self._sample[1]):
            quarter, step = divmod(index, len(_SAMPLE_DIRECTIONS))
            t = _SAMPLE_DIRECTIONS[step]
            cuts += [(quarter, t, heights.item(-rank)), (quarter + 2, t, -heights.item(rank - 1))]
        return boundary_of(self.cloud, cuts)

    def _bands_near(self, rank: int, coarseness: float = 1.0) -> Iterator[Band]:
        """Yield ever wider bands about a level of the sample; the last holds all levels."""
        n, size = self.cloud.n, len(self._sample[0])
        guess = min(n, max(1, round(rank * n / size)))
        margin = math.ceil(n * (0.001 + 0.5 / math.sqrt(size)))
        while True:
            # Cut in few directions, the sample's regions are too large and its guess too deep.
            low, high = max(1, guess - 2 * margin), min(n, guess + margin)
            yield Band(self.cloud, low, high, coarseness)
            margin *= 4

    def region(self, k: int) -> Convex:
        if self._band is None or not self._band.low <= k <= self._band.high:
            self._band = Band(self.cloud, k, k)
        return self._band.outline(k).shape()

    def deepest(self) -> tuple[int, Convex]:
        # Some place is always as deep as a third of the points.
        size = len(self._sample[0])
        rank = _first(size // 3 + 1, size, lambda rank: not self._sample_region(rank)) - 1
        return next(filter(None, map(self._deepest_in, self._bands_near(rank, _COARSE))))

    def _deepest_in(self, wide: Band) -> tuple[int, Convex] | None:
        empty = _first(wide.low, wide.high, lambda k: not wide.bound(k))
        if wide.high < min(empty, self.cloud.n):
            return None
        width = math.isqrt(self.cloud.n) // 2 + 1
        while empty > wide.low:
            band = wide.narrowed(max(wide.low, empty - width), empty - 1)
            if found := _last_not_empty(band, empty - 1):
                return found
            empty, width = band.low, 4 * width
        return None

    def crossing(self, count: int) -> Crossing:
        sample = self._sample[0]
        counts = np.ones(len(sample), dtype=np.int64)
        share = count * len(sample) // self.cloud.n
        rank = _first_holding(1, len(sample), self._sample_region, sample, counts, share)
        bands = self._bands_near(rank)
        return next(filter(None, (self._crossing_in(band, count) for band in bands)))

    def _crossing_in(self, wide: Band, count: int) -> Crossing | None:
        places, counts, n = self.cloud.places, self.cloud.counts, self.cloud.n
        near = wide.bound(wide.low).covers(places)
        places, counts = places[near], counts[near]
        high = _first_holding(wide.low, wide.high, wide.bound, places, counts, count)
        deeper = 0
        if high <= wide.high:
            deep = wide.narrowed(high, high).outline(high).covers(places)
            places, counts, deeper = places[~deep], counts[~deep], int(counts @ deep)
        elif wide.high < n:
            return None
        # Exact depths are needed only for the points just outside region `high`.
        wanted, low = count - deeper, high
        while low > wide.low:
            wanted = 2 * wanted + 8
            low = _first_holding(wide.low + 1, low - 1, wide.bound, places, counts, wanted) - 1
            self._band = band = wide.narrowed(low, min(high, n))
            between = band.bound(low).covers(places)
            found = band.depths(places[between])
            if deeper + counts[between] @ (found >= low) > count:
                return _crossing_among(found, counts[between], count, deeper)
        return None


def _last_not_empty(band: Band, high: int) -> tuple[int, Convex] | None:
    """Return the deepest of a band's regions up to `high` that is not empty, if there is one."""
    empty = _first(band.low, high, lambda k: not band.bound(k))
    k, step = empty - 1, 1 + math.isqrt(band.cloud.n // len(band.sectors)) // 2
    while k >= band.low and not band.outline(k):
        empty, k, step = k, max(k - step, min(k - 1, band.low)), 3 * step
    if k < band.low:
        return None
    k = _first(k + 1, empty - 1, lambda k: not band.outline(k)) - 1
    return k, band.outline(k).shape()


def _first_holding(
    low: int,
    high: int,
    outline: Callable[[int], Boundary],
    places: Places,
    counts: Counts,
    most: int,
) -> int:
    """Search nested outlines for the first that holds no more than `most` points.

    Each step keeps only the places between the nearest outlines so far. They are spread about
    evenly over the levels, so interpolating by their count takes half the steps of bisection.
    """
    interpolate = True
    while low <= high:
        span = high - low + 1
        share = 1 - most / max(int(counts.sum()), most, 1) if interpolate else 0.5
        # Erring toward the middle tends to leave the level sought in the shorter part.
        share += (0.5 - share) / math.sqrt(span)
        middle = min(low + int(share * span), high)
        inside = outline(middle).covers(places)
        held = int(counts @ inside)
        if held <= most:
            high, most, inside = middle - 1, most - held, ~inside
        else:
            low = middle + 1
        places, counts = places[inside], counts[inside]
        interpolate = not interpolate or 3 * (high - low) < 2 * span
    return low
