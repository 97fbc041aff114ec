"""Exact depth regions of a large cloud, for a band of neighbouring levels."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ..._core.progress import advance, remaining, subtask
from ..._core.types import Complexes, Floats, Mask, Rows
from .._numeric.covariance import blocks
from .cloud import TURNS, Cloud, Counts, heights_of
from .polygon import FULL_TURN, Boundary, Cut, as_cuts, bearing, boundary_of
from .sweep import NARROWEST, sweep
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
        # For the progress bar: making the sectors takes about as long as the tests that follow.
        with subtask(remaining() / 2):
            table = SectorTable.joined(
                small for table in tables for small in self._halved(table, size)
            )
        # The sectors in order of direction, and the bearing at which each starts.
        bearings = bearing(table.sectors["quarter"], table.sectors["span"][:, 0])
        self._bearings, order = np.unique(bearings, return_index=True)
        self.table = SectorTable(table.sectors.take(order), table.points)
        self._quarters = self.table.sectors["quarter"]
        self._starts, self._ends = self.table.sectors["span"].T
        # For each level whose region is known: the region, and the `fewest` of `outline`.
        self._finished: dict[int, tuple[Boundary, Counts]] = {}

    def __len__(self) -> int:
        return len(self._quarters)

    def _halved(
        self, table: SectorTable, most: float, helped: Mask | bool = True
    ) -> Iterator[SectorTable]:
        """Halve the sectors repeatedly, and yield each once it has no more than `most` points.

        `helped` says for each sector whether it, or its other half, is much smaller than the whole.
        """
        width = np.ptp(table.sectors["span"], axis=1)
        worth_halving = (width > NARROWEST) & (helped | (width > _WIDE_SECTOR))
        large = (table.sectors["size"] > most) & worth_halving
        yield table.only(~large)
        for _, block in table.blocks(np.flatnonzero(large)):
            halves = SectorTable.joined(block.halved(self.low, self.high))
            # Nearly equal points stay in both halves, so halving such a sector again is no use.
            smaller = halves.sectors["size"].reshape(2, -1).min(axis=0)
            helped = np.tile(smaller < _HELPFUL_SHARE * block.sectors["size"], 2)
            yield from self._halved(halves, most, helped)

    def trimmed(self, low: int, high: int) -> Iterator[SectorTable]:
        """Yield all sectors with only the points that can be at a level from `low` to `high`."""
        for rows, block in self.table.blocks(np.arange(len(self))):
            yield block.trimmed(low, high)
            advance(len(rows) / len(self))

    @cached_property
    def _levels(self) -> Floats:
        """A row for each level, with its height at the start of each sector."""
        found = np.empty((self.high - self.low + 1, len(self)))
        for rows, block in self.table.blocks(np.arange(len(self))):
            heights = block.heights(self._starts[rows])
            found[:, rows] = block.levels(heights, self.low, self.high).T
        return found

    def bound(self, k: int) -> Boundary:
        """Return a polygon that holds region `k`, cut only at the start of each sector."""
        return boundary_of(self.cloud, self._quarters, self._starts, self._levels[k - self.low])

    def _count(
        self, turned: Complexes, sectors: Rows, start: Floats, end: Floats
    ) -> tuple[Counts, Floats]:
        """Do as `sweep` does, for places that each have a sector and are turned to its quarter."""
        counts = np.empty(len(turned), dtype=np.int64)
        worst_t = np.empty(len(turned))
        for rows, block in self.table.blocks(sectors):
            fewest, worst_t[rows] = sweep(block.points, turned[rows], start[rows], end[rows])
            counts[rows] = fewest + block.sectors["above"]
        return counts, worst_t

    def depths(self, places: Complexes) -> Counts:
        """Return depths, exact within the band."""
        found = np.full(len(places), self.high)
        start_floors, end_floors = self.table.sectors["floor"].T
        for rows in blocks(len(places), 1 + BLOCK_SIZE // len(self)):
            some = places[rows, None]
            # Lower each place by its rounding error, so that points of equal height are counted.
            turned = some * TURNS[self._quarters] - self.cloud.frame.tolerance(np.abs(some))
            # A place below a sector's floor has at least `high` points beyond it there.
            near = heights_of(turned, self._starts) > start_floors
            near |= heights_of(turned, self._ends) > end_floors
            owners, sectors = np.nonzero(near)
            counts, _ = self._count(
                turned[near], sectors, self._starts[sectors], self._ends[sectors]
            )
            np.minimum.at(found[rows], owners, counts)
        return found

    def outline(self, k: int) -> Boundary:
        """Return region `k`: cut the corners off its bound until all of them are deep enough."""
        if k in self._finished:
            return self._finished[k][0]
        outline = self.bound(k)
        # In every direction of a sector, at least this many points lie beyond the outline. Cuts can
        # only raise that number, so a sector where it is k or more needs no further test.
        fewest = np.zeros(len(self), dtype=np.int64)
        if shallower := [level for level in self._finished if level <= k]:
            # Regions are nested, so the points beyond a larger one are beyond this one too.
            around, known = self._finished[max(shallower)]
            fewest = known.copy()
            outline = outline.cut(around.cuts)
        while outline:
            # The number of rounds is not known, so each counts as a share of the work left.
            advance(0.05 * remaining())
            smaller = outline.cut(self._test(outline, fewest, k))
            if smaller.corners == outline.corners:
                self._finished[k] = outline, fewest
                break
            outline = smaller
        return outline

    def _test(self, outline: Boundary, fewest: Counts, k: int) -> list[Cut]:
        """Count anew where `fewest` is below `k`, and return cuts for the corners that fail."""
        # Divide the directions into ranges that each have one sector and one highest corner.
        # Rounding can put the first edge's bearing just below 0, where there is no sector.
        breaks = np.union1d(self._bearings, [*outline.bearings, FULL_TURN]).clip(min=0)
        sectors = self._bearings.searchsorted(breaks[:-1], "right") - 1
        ranges = np.flatnonzero(fewest[sectors] < k)
        sectors = sectors[ranges]
        corner_rows = np.searchsorted(outline.bearings, breaks[ranges], "right")
        corners = np.take(outline.corners, corner_rows, mode="wrap")
        quarters = self._quarters[sectors]
        # Lower each corner by the outline's margin, and by as much again for rounding.
        turned = corners * TURNS[quarters] - 2 * outline.tolerance
        # Convert the ends of each range from bearings to t.
        start, end = breaks[[ranges, ranges + 1]] - bearing(quarters, 0)

        counts, worst_t = self._count(turned, sectors, start, end)
        fewest[sectors] = self.high
        np.minimum.at(fewest, sectors, counts)
        failed = np.flatnonzero(counts < k)
        to_cut = self.table.blocks(sectors[failed])
        return [cut for rows, block in to_cut for cut in _cuts(block, worst_t[failed[rows]], k)]


def _cuts(block: Block, t: Floats, k: int) -> Iterator[Cut]:
    """Return two cuts for each direction `t`, on lines through two points where possible.

    The line at level `k` turns both ways about its point, the pivot, until it meets a second point
    or reaches the end of the sector.
    """
    places = block.points.places
    b = places.imag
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
    limits = heights_of(places[rows, anchors], ends)
    return as_cuts(np.tile(block.sectors["quarter"], 2), ends.ravel(), limits.ravel())
