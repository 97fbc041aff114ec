"""Many sectors in one set of arrays, so that a single numpy call serves them all."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ..._core.types import Floats, Mask, Rows
from .._numeric.points import runs_of
from .._numeric.univariate import EPS
from .cloud import Points, heights_of
from .sweep import MOST_ROWS, count_rows

# The record of a sector:
#   quarter, span    its directions: a quarter, and the first and last t in it
#   first, size      where its points start in the table's arrays, and how many there are
#   above            the number of points left out for being above the ceiling throughout
#   floor, ceiling   heights at both ends of `span`, between which the regions' edges lie
SECTOR = np.dtype(
    [(name, np.int64) for name in ("quarter", "first", "size", "above")]
    + [(name, np.float64, 2) for name in ("span", "floor", "ceiling")]
)
# The points in a block. Fewer would suit the cache better, but then groups that are fitted in
# threads would spend their time waiting for the interpreter's lock.
BLOCK_SIZE = 100_000
# Fills the rows of a block to one length: lower than any point, and than any height of one.
_PADDING = -1e200


@dataclass(frozen=True)
class SectorTable:
    """A `SECTOR` record for each sector, and the points of all sectors end to end."""

    sectors: np.ndarray
    points: Points

    @classmethod
    def of(cls, sectors: np.ndarray, points: Points) -> Self:
        """Return the table of sectors whose points follow each other in that order."""
        sectors["first"] = sectors["size"].cumsum() - sectors["size"]
        return cls(sectors, points)

    @classmethod
    def joined(cls, tables: Iterable["SectorTable"]) -> Self:
        """Return one table with the sectors of several, each of which was made by `of`."""
        # These grow in place. `np.concatenate` would hold all points twice, at the peak of a fit.
        sectors = bytearray()
        places = bytearray()
        weights = bytearray()
        for table in tables:
            sectors += table.sectors.tobytes()
            places += table.points.places.data
            if table.points.weights is not None:
                weights += table.points.weights.data
        all_weights = np.frombuffer(weights, np.int64) if weights else None
        points = Points(np.frombuffer(places, np.complex128), all_weights)
        return cls.of(np.frombuffer(sectors, SECTOR), points)

    def only(self, chosen: Mask) -> "SectorTable":
        """Return some of the sectors, without the points of the others."""
        if chosen.all():
            return self
        sectors = self.sectors[chosen]
        rows = runs_of(sectors["first"], sectors["size"])
        return SectorTable.of(sectors, self.points.take(rows))

    def blocks(self, rows: Rows) -> Iterator[tuple[Rows, "Block"]]:
        """Yield the sectors in `rows` as blocks, each with its sectors' positions in `rows`.

        Sectors of similar size go together, so that little of a block is padding.
        """
        sizes = self.sectors["size"][rows]
        order = sizes.argsort()[::-1]
        while len(order):
            width = int(sizes[order[0]])
            count = min(1 + BLOCK_SIZE // width, MOST_ROWS)
            positions, order = order[:count], order[count:]
            sectors = self.sectors.take(rows[positions])
            points = self.points.take(sectors["first"][:, None] + np.arange(width))
            shortest = sizes[positions[-1]]
            beyond = np.arange(shortest, width) >= sectors["size"][:, None]
            points.places[:, shortest:][beyond] = _PADDING
            yield positions, Block(sectors, points)


class Block(NamedTuple):
    """The points of a few sectors, in a row for each, padded to one length."""

    sectors: np.ndarray
    points: Points

    def heights(self, t: Floats) -> Floats:
        """Return the heights in one direction for each row."""
        return heights_of(self.points.places, t[:, None])

    def levels(self, heights: Floats, low: int, high: int) -> Floats:
        """Return a column for each level from `low` to `high`, given the heights of the points."""
        above = self.sectors["above"][:, None]
        if (weights := self.points.weights) is not None:
            # Go down each row, and repeat a point once for each wanted level that its weight spans.
            order = heights.argsort()[:, ::-1] + heights.shape[1] * np.arange(len(above))[:, None]
            reached = (above + weights.take(order).cumsum(axis=1)).clip(low - 1, high)
            repeats = np.diff(reached, prepend=low - 1)
            return heights.take(order).repeat(repeats.ravel()).reshape(len(above), -1)
        # Pad the rows with ±inf, so that a level has the same index in each and one partition
        # serves all. A row gets one +inf for each point above it, beyond the least such number.
        fewest = above.min()
        filler = np.where(np.arange(fewest, above.max()) < above, np.inf, -np.inf)
        padded = np.concatenate((heights, filler), axis=1)
        # The greatest values of each row, down to level `high`, which comes first.
        padded.partition(fewest - high)
        top = padded[:, fewest - high :]
        if low < high:
            top.sort()
        return top[:, high - low :: -1]

    def trimmed(self, low: int, high: int) -> SectorTable:
        """Return the sectors with only the points that can be at a level from `low` to `high`."""
        span = self.sectors["span"]
        first, last = map(self.heights, span.T)
        # A region that is below level `low` at both ends is below their interpolation in between.
        ceiling = self._line(first, last, low)
        return self._under(span, ceiling, first, last, low, high)

    def halved(self, low: int, high: int) -> list[SectorTable]:
        """Return the first and the second halves of trimmed sectors, trimmed in their turn."""
        span = self.sectors["span"]
        # The start, the middle and the end of each sector, and the ceiling at those three.
        t = np.insert(span, 1, span.mean(axis=1), axis=1)
        first, middle, last = map(self.heights, t.T)
        tops = np.insert(self.sectors["ceiling"], [1], self.levels(middle, low, low), axis=1)
        return [
            self._under(t[:, :2], tops[:, :2], first, middle, low, high),
            self._under(t[:, 1:], tops[:, 1:], middle, last, low, high),
        ]

    def _line(self, first: Floats, last: Floats, k: int) -> Floats:
        """Return level `k` at both ends of each sector, given the points' heights there."""
        return np.hstack((self.levels(first, k, k), self.levels(last, k, k)))

    def _under(
        self, span: Floats, ceiling: Floats, first: Floats, last: Floats, low: int, high: int
    ) -> SectorTable:
        """Keep the points between a ceiling and a floor, given their heights at both ends."""
        higher = (first > ceiling[:, :1]) & (last > ceiling[:, 1:])
        # To find the floor, lower a line until `high` points are above it at both ends. The ceiling
        # serves as that line, unless it is so much higher that far outliers may have tilted it.
        line = ceiling
        if high > 2 * low:
            line = self._line(first, last, high)
        first, last = first - line[:, :1], last - line[:, 1:]
        # How far the line must move, which is downward and so negative.
        drop = self.levels(np.minimum(first, last), high, high)
        kept = np.maximum(first, last, out=first) >= drop
        kept &= ~higher
        sectors = self.sectors.copy()
        sectors["above"] += count_rows(higher, self.points.weights)
        sectors["size"] = count_rows(kept, None)
        sectors["span"] = span
        sectors["ceiling"] = ceiling
        # Heights that were measured from the line have its rounding error, which may be large.
        sectors["floor"] = line + drop - 4 * EPS * np.abs(line)
        return SectorTable.of(sectors, self.points.take(np.flatnonzero(kept)))
