"""Exact depth regions of a large cloud, for a band of neighbouring levels."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ..._core.progress import advance, remaining
from ..._core.types import Complexes, Floats, Rows
from .._numeric.covariance import blocks
from .cloud import Cloud, Counts
from .polygon import FULL_TURN, Boundary, Cut, as_cuts, bearing, boundary_of, directions
from .sweep import NARROWEST, TURNS, sweep
from .table import BLOCK_SIZE, Block, SectorTable

# These two constants affect only the speed.
# Halving a sector has helped if one half keeps less than this share of its points.
_HELPFUL_SHARE = 0.9
# A sector that spans more of t than this is halved again even if the last halving did not help.
_WIDE_SECTOR = 1 / 64


class Band:
    """Sectors that hold only the points that can be at a level from `low` to `high`.

    A count in that range is exact. One below `low` or above `high` is only known to be so.
    """

    def __init__(
        self, cloud: Cloud, low: int, high: int, tables: Iterable[SectorTable], size: float
    ) -> None:
        """Take sectors that are trimmed to those levels, and halve any above `size` points."""
        self.cloud = cloud
        self.low, self.high = low, high
        self.table = SectorTable.joined(
            [small for table in tables for small in self._halved(table, size)]
        )
        # Contiguous copies are quicker to compute with than the columns of a record array.
        sectors = self.table.sectors
        self._quarters = sectors["quarter"].copy()
        self._spans = sectors["span"].T.copy()
        self._floors = sectors["floor"].T.copy()
        self._turns = TURNS[self._quarters]
        self._bearings = bearing(self._quarters, self._spans[0])
        # For each level whose region is known: the region, and its `breaks` and `fewest`.
        self._finished: dict[int, tuple[Boundary, Floats, Counts]] = {}

    def __len__(self) -> int:
        return len(self._quarters)

    def _halved(self, table: SectorTable, most: float) -> Iterator[SectorTable]:
        """Halve the sectors repeatedly, and yield each once it has no more than `most` points."""
        helped = np.ones(len(table.sectors), dtype=bool)
        while True:
            size = table.sectors["size"]
            width = np.diff(table.sectors["span"])[:, 0]
            large = (size > most) & (width > NARROWEST) & (helped | (width > _WIDE_SECTOR))
            yield table.only(np.flatnonzero(~large))
            if not large.any():
                return
            table = table.halved(np.flatnonzero(large), self.low, self.high)
            # Nearly equal points stay in both halves, so halving such a sector again is no use.
            smaller = table.sectors["size"].reshape(-1, 2).min(axis=1)
            helped = (smaller < _HELPFUL_SHARE * size[large]).repeat(2)

    @cached_property
    def _levels(self) -> Floats:
        """A row for each level, with its height at the start of each sector."""
        found = np.empty((self.high - self.low + 1, len(self)))
        for rows, block in self.table.blocks(np.arange(len(self))):
            heights = block.heights(self._spans[0, rows])
            found[:, rows] = block.levels(heights, self.low, self.high).T
        return found

    def bound(self, k: int) -> Boundary:
        """Return a polygon that holds region `k`, cut only at the start of each sector."""
        return boundary_of(self.cloud, self._quarters, self._spans[0], self._levels[k - self.low])

    def _count(
        self, turned: Complexes, sectors: Rows, start: Floats, end: Floats
    ) -> tuple[Counts, Floats]:
        """Do as `sweep` does, for places that each have a sector and are turned to its quarter."""
        counts = np.full(len(turned), self.high)
        worst_t = np.empty(len(turned))
        # A place below the floor has at least `high` points beyond it, and needs no count.
        heights = turned.real + self._spans.take(sectors, axis=1) * turned.imag
        near = np.flatnonzero((heights > self._floors.take(sectors, axis=1)).any(axis=0))
        for some, block in self.table.blocks(sectors[near]):
            rows = near[some]
            fewest, worst_t[rows] = sweep(block.points, turned[rows], start[rows], end[rows])
            counts[rows] = fewest + block.sectors["above"]
        return counts, worst_t

    def depths(self, places: Complexes) -> Counts:
        """Return depths, exact within the band."""
        found = np.empty(len(places), dtype=np.int64)
        for rows in blocks(len(places), 1 + BLOCK_SIZE // len(self)):
            some = places[rows, None]
            # Lower each place by its rounding error, so that points of equal height are counted.
            turned = some * self._turns - self.cloud.frame.tolerance(np.abs(some))
            sectors = np.tile(np.arange(len(self)), len(some))
            counts, _ = self._count(turned.ravel(), sectors, *self._spans.take(sectors, axis=1))
            found[rows] = counts.reshape(turned.shape).min(axis=1, initial=self.high)
        return found

    def outline(self, k: int) -> Boundary:
        """Return region `k`: cut the corners off its bound until all of them are deep enough."""
        if k in self._finished:
            return self._finished[k][0]
        outline = self.bound(k)
        # The bearings in `breaks` divide the circle into ranges. In each, at least `fewest` points
        # are known to lie beyond the outline. A range where that is k or more needs no test.
        breaks = np.zeros(1)
        fewest = np.zeros(1, dtype=np.int64)
        if shallower := [level for level in self._finished if level <= k]:
            # Regions are nested, so the points beyond a larger one are beyond this one too.
            around, breaks, fewest = self._finished[max(shallower)]
            outline = outline.cut(around.cuts)
        while outline:
            # Choose ranges in each of which one corner is the highest and one sector applies.
            old_breaks = breaks
            breaks = np.union1d(self._bearings, np.mod(outline.bearings, FULL_TURN))
            # Each new range takes the least count of the old ranges that it overlaps.
            pieces = np.union1d(old_breaks, breaks)
            fewest = fewest[old_breaks.searchsorted(pieces, "right") - 1]
            fewest = np.minimum.reduceat(fewest, pieces.searchsorted(breaks))
            # The number of rounds is not known, so each counts as a share of the work left.
            advance(0.05 * remaining())
            smaller = outline.cut(self._test(outline, breaks, fewest, k))
            if smaller.corners == outline.corners:
                self._finished[k] = outline, breaks, fewest
                break
            outline = smaller
        return outline

    def _test(self, outline: Boundary, breaks: Floats, fewest: Counts, k: int) -> list[Cut]:
        """Count anew where `fewest` is below `k`, and return cuts for the corners that fail."""
        ranges = np.flatnonzero(fewest < k)
        first, last = breaks[ranges], np.append(breaks, FULL_TURN)[ranges + 1]
        sectors = self._bearings.searchsorted(first, "right") - 1
        corner_rows = np.searchsorted(outline.bearings, first, "right")
        corners = np.array(outline.corners).take(corner_rows, mode="wrap")
        # Lower each corner by the outline's margin, and by as much again for rounding.
        turned = corners * self._turns[sectors] - 2 * outline.tolerance
        # Convert the ends of each range from bearings to t.
        middle_of_quarter = bearing(self._quarters[sectors], 0.0)
        start, end = first - middle_of_quarter, last - middle_of_quarter

        fewest[ranges], worst_t = self._count(turned, sectors, start, end)
        failed = np.flatnonzero(fewest[ranges] < k)
        to_cut = self.table.blocks(sectors[failed])
        return [cut for rows, block in to_cut for cut in _cuts(block, worst_t[failed[rows]], k)]


def _cuts(block: Block, t: Floats, k: int) -> Iterator[Cut]:
    """Return two cuts for each direction `t`, on lines through two points where possible.

    The line at level `k` turns both ways about its point, the pivot, until it meets a second point
    or reaches the end of the sector.
    """
    a, b, _ = block.points
    rows = np.arange(len(t))
    heights = block.heights(t)
    pivots = (heights == block.levels(heights, k, k)).argmax(axis=1)
    sector_ends = block.sectors["span"].T
    with np.errstate(all="ignore"):
        # 1 / (the change of t that brings each point to the pivot's height). The least and the
        # greatest belong to the points that the line meets first, as t falls and as it rises.
        nearness = (b - b[rows, pivots, None]) / (heights[rows, pivots, None] - heights)
        nearness[np.isnan(nearness)] = 0
        partners = np.array([nearness.argmin(axis=1), nearness.argmax(axis=1)])
        nearness = nearness[rows, partners]
        meets = nearness * (sector_ends - t) > 1
        ends = np.where(meets, t + 1 / nearness, sector_ends)
    # If a second point is at the pivot's height already, the line need not turn.
    tied = np.isinf(nearness).any(axis=0)
    ends = np.where(tied, t, ends)
    # Of the two points on a line, the one nearer the origin has less rounding error.
    nearer = np.abs(b[rows, partners]) < np.abs(b[rows, pivots])
    anchors = np.where(meets & nearer & ~tied, partners, pivots)
    limits = a[rows, anchors] + ends * b[rows, anchors]
    return as_cuts(*directions(np.tile(block.sectors["quarter"], 2), ends.ravel()), limits.ravel())
