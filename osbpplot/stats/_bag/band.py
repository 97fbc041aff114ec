"""Exact depth regions of a large cloud, for a band of neighbouring levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..._core.progress import advance
from ..._core.types import Floats, Rows
from .cloud import Cloud, Counts, Places
from .polygon import Boundary, Cut, bearing, boundary_of
from .sector import NARROWEST, SWEEP_SIZE, TURNS, Sector, quarters, sweep

# Fills the rows of a table to one length: lower than any point, and than any height of one.
_PADDING = -1e200
# Every sector keeps the points at the band's levels, so halving stops at this multiple of them.
_LEAST_SIZE_IN_BANDS = 2.5
# About how often a search tests each sector. It sets only the pace of the progress bar.
_TESTS_PER_SECTOR = 40


def _sector_size(points: int) -> float:
    """Return the size at which halving the sectors again costs more than it saves in tests."""
    return 4 * points**0.45


@dataclass(frozen=True)
class _Table:
    """The points of several sectors, a row for each, so that one call can serve them all."""

    a: Floats
    b: Floats
    weights: Counts | None

    @classmethod
    def of(cls, sectors: list[Sector]) -> Self:
        shape = len(sectors), max(len(sector.a) for sector in sectors)
        a, b = np.full(shape, _PADDING), np.zeros(shape)
        weights = None if sectors[0].weights is None else np.zeros(shape, dtype=np.int64)
        for row, sector in enumerate(sectors):
            size = len(sector.a)
            a[row, :size], b[row, :size] = sector.a, sector.b
            if weights is not None and sector.weights is not None:
                weights[row, :size] = sector.weights
        return cls(a, b, weights)

    def rows(self, rows: Rows) -> "_Table":
        weights = None if self.weights is None else self.weights.take(rows, axis=0)
        return _Table(self.a.take(rows, axis=0), self.b.take(rows, axis=0), weights)


class Band:
    """Sectors that hold only the points that can be at a level from `low` to `high`.

    A count in that range is exact. One below `low` or above `high` is only known to be so.
    """

    def __init__(
        self,
        cloud: Cloud,
        low: int,
        high: int,
        coarseness: float = 1.0,
        wider: "Band | None" = None,
    ) -> None:
        self.cloud, self.low, self.high = cloud, low, high
        coarse = quarters(cloud) if wider is None else wider.sectors
        self._points: int = len(coarse[0].a) if wider is None else wider._points
        self._in_band = (high - low) * self._points / cloud.n
        self._coarseness = coarseness
        self._ideal = coarseness * _sector_size(self._points)
        self._size = max(self._ideal + self._in_band, _LEAST_SIZE_IN_BANDS * self._in_band)
        self.sectors: list[Sector] = []
        self._floors: list[tuple[float, float]] = []
        levels = [self._middle_level(sector, sector.start) for sector in coarse]
        for sector, first, last in zip(coarse, levels, levels[1:] + levels[:1], strict=True):
            if wider is None and len(sector.a) > self._size:
                # Over a whole quarter nearly any point can be in the band, so halve it at once.
                middle = self._middle_level(sector, 0.0)
                self._add(*self._trim(sector.part(-1.0, 0.0), first, middle))
                self._add(*self._trim(sector.part(0.0, 1.0), middle, last))
            else:
                self._add(*self._trim(sector, first, last))

        self._quarters = np.array([sector.quarter for sector in self.sectors])
        self._turns = np.array(TURNS)[self._quarters]
        self._starts = np.array([sector.start for sector in self.sectors])
        self._ends = np.array([sector.end for sector in self.sectors])
        self._above = np.array([sector.above for sector in self.sectors])
        self._bearings = bearing(self._quarters, self._starts)
        # By level: the region, its ranges of directions, and the fewest points beyond it in each.
        self._finished: dict[int, tuple[Boundary, Floats, Counts]] = {}

    def narrowed(self, low: int, high: int) -> "Band":
        """Return a band of fewer levels; this one, if that would save too little."""
        if self._in_band < self._ideal:
            return self
        return Band(self.cloud, low, high, self._coarseness, self)

    def _middle_level(self, sector: Sector, t: float) -> float:
        return sector.level(sector.heights(t), (self.low + self.high) // 2)

    def _trim(
        self, sector: Sector, first: float, last: float
    ) -> tuple[Sector, float, float, tuple[float, float]]:
        """Drop the points that are never in the band, given its middle level at both ends."""
        # Heights vary least when measured from where the lines of those two levels cross.
        pivot = (last - first) / (sector.end - sector.start)
        low, high = sector.height_ranges(pivot)
        floor = sector.level(low, self.high)
        sector = sector.without(low > sector.level(high, self.low), high < floor)
        return sector, first, last, (floor + pivot * sector.start, floor + pivot * sector.end)

    def _add(self, sector: Sector, first: float, last: float, floors: tuple[float, float]) -> None:
        """Add a trimmed sector, halved until it is small."""
        size, width = len(sector.a), sector.end - sector.start
        if size > self._size and width > NARROWEST:
            middle = sector.start + width / 2
            level = self._middle_level(sector, middle)
            halves = (
                self._trim(sector.part(sector.start, middle), first, level),
                self._trim(sector.part(middle, sector.end), level, last),
            )
            # Stop where halving no longer helps, as among many points that are nearly equal.
            if width > 1 / 32 or min(len(half[0].a) for half in halves) < 0.9 * size:
                for half in halves:
                    self._add(*half)
                return
        self.sectors.append(sector)
        self._floors.append(floors)
        advance(width / 80)

    @cached_property
    def _levels(self) -> Floats:
        return np.array([s.levels(s.heights(s.start), self.low, self.high) for s in self.sectors])

    @cached_property
    def _tables(self) -> list[tuple[_Table, Rows]]:
        """Tables for sectors of like size, each with every sector's row in it, or -1."""
        sizes = np.array([len(sector.a) for sector in self.sectors])
        classes = np.ceil(np.log2(np.maximum(sizes / self._size, 1)))
        return [
            (
                _Table.of([self.sectors[index] for index in np.flatnonzero(member)]),
                np.where(member, member.cumsum() - 1, -1),
            )
            for member in classes == np.unique(classes)[:, None]
        ]

    def _blocks(self, sectors: Rows) -> Iterator[tuple[Rows, _Table]]:
        """Yield positions in `sectors`, a few at a time, with the points of those sectors."""
        for table, row_of in self._tables:
            rows = row_of[sectors]
            positions = np.flatnonzero(rows >= 0)
            step = 1 + SWEEP_SIZE // max(table.a.shape[1], 16)
            for start in range(0, len(positions), step):
                block = positions[start : start + step]
                yield block, table.rows(rows[block])
                advance(len(block) / (_TESTS_PER_SECTOR * len(self.sectors)))

    def bound(self, k: int) -> Boundary:
        """Return a polygon that holds region `k`, from the sectors' ends alone."""
        columns = self._quarters, self._starts, self._levels[:, k - self.low]
        return boundary_of(self.cloud, list(zip(*(c.tolist() for c in columns), strict=True)))

    def depths(self, places: Places) -> Counts:
        """Return depths, exact within the band."""
        found = np.full(len(places), self.high)
        floors = np.array(self._floors).T
        step = 1 + 8 * SWEEP_SIZE // len(self.sectors)
        for start in range(0, len(places), step):
            chunk = places[start : start + step, None]
            turned = chunk * self._turns - self.cloud.frame.tolerance(np.abs(chunk))
            # A place below all of the band has a count of at least `high` in that sector.
            rows, sectors = np.nonzero(
                (turned.real + self._starts * turned.imag > floors[0])
                | (turned.real + self._ends * turned.imag > floors[1])
            )
            for block, table in self._blocks(sectors):
                row, sector = rows[block], sectors[block]
                span = self._starts[sector], self._ends[sector]
                counts = sweep(table.a, table.b, table.weights, turned[row, sector], *span)[0]
                np.minimum.at(found, start + row, counts + self._above[sector])
        return found

    def outline(self, k: int) -> Boundary:
        """Return region `k`."""
        if k in self._finished:
            return self._finished[k][0]
        outline, breaks, fewest = self.bound(k), np.zeros(1), np.zeros(1, dtype=np.int64)
        if shallower := [level for level in self._finished if level <= k]:
            # Regions are nested: where a larger one has k points beyond it, so has this one.
            around, breaks, fewest = self._finished[max(shallower)]
            outline.cut(around.cuts)
        while outline:
            # Between two breaks, one corner is the highest and one sector holds the points.
            earlier, breaks = breaks, np.union1d(self._bearings, np.mod(outline.bearings, 8))
            pieces = np.union1d(earlier, breaks)
            fewest = fewest[earlier.searchsorted(pieces, "right") - 1]
            fewest = np.minimum.reduceat(fewest, pieces.searchsorted(breaks))
            corners = outline.corners[:]
            if outline.cut(self._test(outline, breaks, fewest, k)).corners == corners:
                self._finished[k] = outline, breaks, fewest
                break
        return outline

    def _test(self, outline: Boundary, breaks: Floats, fewest: Counts, k: int) -> list[Cut]:
        """Count anew where `fewest` is below `k`, and return cuts for the corners that fail."""
        spans = np.flatnonzero(fewest < k)
        first, last = breaks[spans], np.append(breaks, 8)[spans + 1]
        sectors = self._bearings.searchsorted(first, "right") - 1
        corners = np.array(outline.corners).take(
            np.searchsorted(outline.bearings, first, "right"), mode="wrap"
        )
        turned = corners * self._turns[sectors] - 2 * outline.tolerance
        zero = bearing(self._quarters[sectors], 0.0)
        first, last = first - zero, last - zero

        cuts: list[Cut] = []
        for block, table in self._blocks(sectors):
            span = first[block], last[block]
            counts, where = sweep(table.a, table.b, table.weights, turned[block], *span)
            counts += self._above[sectors[block]]
            fewest[spans[block]] = counts
            if len(failed := np.flatnonzero(counts < k)):
                cuts += self._cuts(table.rows(failed), sectors[block[failed]], where[failed], k)
        return cuts

    def _cuts(self, table: _Table, sectors: Rows, directions: Floats, k: int) -> list[Cut]:
        """Turn level `k` both ways from each direction until it meets a second point."""
        a, b, ranks, rows = table.a, table.b, k - self._above[sectors], np.arange(len(sectors))
        heights = a + directions[:, None] * b
        if table.weights is None:
            pivots = (heights == np.sort(heights)[rows, -ranks, None]).argmax(axis=1)
        else:
            order = heights.argsort()[:, ::-1]
            reached = table.weights[rows[:, None], order].cumsum(axis=1) >= ranks[:, None]
            pivots = order[rows, reached.argmax(axis=1)]

        stops = np.array([self._starts[sectors], self._ends[sectors]])
        with np.errstate(all="ignore"):
            # 1 / (the change of t that brings each point to the pivot's height).
            nearness = (b - b[rows, pivots, None]) / (heights[rows, pivots, None] - heights)
            nearness[np.isnan(nearness)] = 0
            partners = np.array([nearness.argmin(axis=1), nearness.argmax(axis=1)])
            nearness = nearness[rows, partners]
            meets = nearness * (stops - directions) > 1
            ends = np.where(meets, directions + 1 / nearness, stops)
        # If a second point is at the pivot's height already, the line need not turn.
        tied = np.isinf(nearness).any(axis=0)
        ends = np.where(tied, directions, ends)
        # Of the two points on a line, the one nearer the origin has less rounding error.
        nearer = np.abs(b[rows, partners]) < np.abs(b[rows, pivots])
        anchors = np.where(meets & nearer & ~tied, partners, pivots)
        limits = a[rows, anchors] + ends * b[rows, anchors]
        facing = self._quarters[sectors].tolist() * 2
        return list(zip(facing, ends.ravel().tolist(), limits.ravel().tolist(), strict=True))
