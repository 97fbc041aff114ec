"""Exact depth regions of a large cloud, for a band of neighbouring levels."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ..._core.progress import advance, remaining
from ..._core.types import Complexes, Floats, Mask, Rows
from .cloud import Cloud, Counts
from .polygon import Boundary, Cut, as_cuts, bearing, boundary_of, directions
from .sweep import NARROWEST, TURNS, sweep
from .table import BLOCK_SIZE, Block, SectorTable

# With up to this many failed tests, cutting at all of them costs less than a further round.
_FEW_FAILURES = 400


class Band:
    """Sectors that hold only the points that can be at a level from `low` to `high`.

    A count in that range is exact. One below `low` or above `high` is only known to be so.
    """

    def __init__(
        self, cloud: Cloud, low: int, high: int, tables: Iterable[SectorTable], size: float
    ) -> None:
        """Take sectors that are trimmed to those levels, and halve any above `size` points."""
        self.cloud, self.low, self.high, self.size = cloud, low, high, size
        self.table = SectorTable.joined(
            [small for table in tables for small in self._halved(table)]
        )
        sectors = self.table.sectors
        self._quarters, self._spans = sectors["quarter"].copy(), sectors["span"].T.copy()
        self._floors = sectors["floor"].T.copy()
        self._turns = np.array(TURNS)[self._quarters]
        self._bearings = bearing(self._quarters, self._spans[0])
        # By level: the region, its ranges of directions, and the fewest points beyond it in each.
        self._finished: dict[int, tuple[Boundary, Floats, Counts]] = {}

    def __len__(self) -> int:
        return len(self._quarters)

    def _halved(self, table: SectorTable) -> Iterator[SectorTable]:
        """Yield the sectors as they become small enough."""
        helped = np.ones(len(table.sectors), dtype=bool)
        while True:
            size, width = table.sectors["size"], np.diff(table.sectors["span"])[:, 0]
            large = (size > self.size) & (width > NARROWEST) & (helped | (width > 1 / 64))
            yield table.only(np.flatnonzero(~large))
            if not large.any():
                return
            table = table.halved(np.flatnonzero(large), self.low, self.high)
            # Among many points that are nearly equal, neither half has much fewer.
            smaller = table.sectors["size"].reshape(-1, 2).min(axis=1)
            helped = (smaller < 0.9 * size[large]).repeat(2)

    @cached_property
    def _levels(self) -> Floats:
        """A row for each level, with its height at the start of each sector."""
        found = np.empty((self.high - self.low + 1, len(self)))
        for rows, block in self.table.blocks(np.arange(len(self))):
            heights = block.heights(self._spans[0, rows])
            found[:, rows] = block.levels(heights, self.low, self.high).T
        return found

    def bound(self, k: int) -> Boundary:
        """Return a polygon that holds region `k`, from the sectors' ends alone."""
        return boundary_of(self.cloud, self._quarters, self._spans[0], self._levels[k - self.low])

    def _above_floor(self, turned: Complexes, sectors: Rows | slice) -> Mask:
        """Say where a count is needed: a place below a floor has `high` points beyond it."""
        (start, end), (first, last) = self._spans[:, sectors], self._floors[:, sectors]
        a, b = turned.real, turned.imag
        return (a + start * b > first) | (a + end * b > last)

    def depths(self, places: Complexes) -> Counts:
        """Return depths, exact within the band."""
        found = np.full(len(places), self.high)
        step = 1 + BLOCK_SIZE // len(self)
        for start in range(0, len(places), step):
            chunk = places[start : start + step, None]
            turned = chunk * self._turns
            turned -= self.cloud.frame.tolerance(np.abs(chunk))
            rows, sectors = self._above_floor(turned, slice(None)).nonzero()
            pivots = turned[rows, sectors]
            for some, block in self.table.blocks(sectors):
                counts = sweep(*block.points, pivots[some], *block.sectors["span"].T)[0]
                np.minimum.at(found, start + rows[some], counts + block.sectors["above"])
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
            # How many rounds it takes is not known, but each tests fewer corners than the last.
            advance(0.05 * remaining())
            if outline.cut(self._test(outline, breaks, fewest, k)).corners == corners:
                self._finished[k] = outline, breaks, fewest
                break
        return outline

    def _test(self, outline: Boundary, breaks: Floats, fewest: Counts, k: int) -> list[Cut]:
        """Count anew where `fewest` is below `k`, and return cuts for the corners that fail."""
        spans = np.flatnonzero(fewest < k)
        first, last = breaks[spans], np.append(breaks, 8)[spans + 1]
        sectors = self._bearings.searchsorted(first, "right") - 1
        owners = np.searchsorted(outline.bearings, first, "right")
        corners = np.array(outline.corners).take(owners, mode="wrap")
        turned = corners * self._turns[sectors] - 2 * outline.tolerance
        near = self._above_floor(turned, sectors)
        fewest[spans] = self.high
        spans, sectors, turned = spans[near], sectors[near], turned[near]
        zero = bearing(self._quarters[sectors], 0.0)
        first, last = first[near] - zero, last[near] - zero

        where = np.empty(len(spans))
        for rows, block in self.table.blocks(sectors):
            counts, where[rows] = sweep(*block.points, turned[rows], first[rows], last[rows])
            fewest[spans[rows]] = counts + block.sectors["above"]
        failed = np.flatnonzero(fewest[spans] < k)
        if len(failed) > _FEW_FAILURES:
            # Cutting where a corner fails worst often mends its other directions too.
            failed = failed[fewest[spans[failed]].argsort(kind="stable")]
            failed = failed[np.unique(owners[near][failed], return_index=True)[1]]
        blocks = self.table.blocks(sectors[failed])
        return [cut for rows, block in blocks for cut in _cuts(block, where[failed[rows]], k)]


def _cuts(block: Block, t: Floats, k: int) -> Iterator[Cut]:
    """Turn level `k` both ways from each direction until it meets a second point."""
    (a, b, _), rows = block.points, np.arange(len(t))
    heights = block.heights(t)
    pivots = (heights == block.levels(heights, k, k)).argmax(axis=1)
    stops = block.sectors["span"].T
    with np.errstate(all="ignore"):
        # 1 / (the change of t that brings each point to the pivot's height).
        nearness = (b - b[rows, pivots, None]) / (heights[rows, pivots, None] - heights)
        nearness[np.isnan(nearness)] = 0
        partners = np.array([nearness.argmin(axis=1), nearness.argmax(axis=1)])
        nearness = nearness[rows, partners]
        meets = nearness * (stops - t) > 1
        ends = np.where(meets, t + 1 / nearness, stops)
    # If a second point is at the pivot's height already, the line need not turn.
    tied = np.isinf(nearness).any(axis=0)
    ends = np.where(tied, t, ends)
    # Of the two points on a line, the one nearer the origin has less rounding error.
    nearer = np.abs(b[rows, partners]) < np.abs(b[rows, pivots])
    anchors = np.where(meets & nearer & ~tied, partners, pivots)
    limits = a[rows, anchors] + ends * b[rows, anchors]
    return as_cuts(*directions(np.tile(block.sectors["quarter"], 2), ends.ravel()), limits.ravel())
