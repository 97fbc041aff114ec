"""An index of a cloud, which finds the points near a line without looking at all the others."""

import math

import numpy as np

from ..._core.types import Floats, Rows
from .._numeric.points import runs_of
from .cloud import Counts
from .table import SectorTable, take


class Strips:
    """A quarter's points, cut by b into strips of equal count, and sorted by a within each.

    The strips serve the opposite quarter too, where every height has the other sign.
    """

    def __init__(
        self, a: Floats, b: Floats, weights: Counts | None, by_a: Rows, by_b: Rows
    ) -> None:
        """Take the points, and the rows that sort them by a and by b."""
        count = math.ceil(0.5 * math.sqrt(len(a)))
        self._firsts = np.arange(count + 1) * len(a) // count
        self._edges = b[by_b[np.minimum(self._firsts, len(a) - 1)]]
        # numpy sorts integers of 16 bits by radix, in linear time.
        strips = np.empty(len(a), np.min_scalar_type(count))
        strips[by_b] = np.arange(count, dtype=strips.dtype).repeat(np.diff(self._firsts))
        self._points = take((a, b, weights), by_a.take(strips.take(by_a).argsort(kind="stable")))
        weights = self._points[2]
        # With weights: the number of points before each position.
        self._before = None if weights is None else np.append(0, weights.cumsum())

    def evenly_spaced(self, size: int) -> tuple[Floats, Floats]:
        """Return points that cover the cloud more evenly than a random sample would."""
        a, b, _ = self._points
        total = len(a) if self._before is None else self._before[-1]
        # A fixed step could take the same few positions from every strip.
        steps = np.arange(size)
        picks = ((steps + steps * 0.618034 % 1) * (total / size)).astype(np.intp)
        rows = picks if self._before is None else self._before.searchsorted(picks, "right") - 1
        return a[rows], b[rows]

    def fill(self, sectors: np.ndarray) -> tuple[SectorTable, Counts]:
        """Give sectors of one quarter at least the points between their floors and ceilings.

        Also returns the number of points in or above each.
        """
        opposite = sectors["quarter"][0] >= 2
        span, floor, ceiling = sectors["span"], sectors["floor"], sectors["ceiling"]
        begins = self._positions(span, -ceiling if opposite else floor, np.minimum)
        stops = self._positions(span, -floor if opposite else ceiling, np.maximum)
        beyond = (self._firsts[:-1], begins) if opposite else (stops, self._firsts[1:])
        sectors["above"], sectors["size"] = self._count(*beyond), (stops - begins).sum(axis=1)
        points = take(self._points, runs_of(begins.ravel(), (stops - begins).ravel()))
        if opposite:
            for coordinate in points[:2]:
                coordinate *= -1
        return SectorTable.of(sectors, points), sectors["above"] + self._count(begins, stops)

    def _positions(self, span: Floats, heights: Floats, extreme: np.ufunc) -> Rows:
        """Find, in each strip, the least or greatest a at which a sector's two lines pass it."""
        at_edges = extreme(*(heights[:, i] - span[:, i] * self._edges[:, None] for i in (0, 1)))
        limits = extreme(at_edges[:-1], at_edges[1:])
        # A binary search of all strips at once.
        a, lengths = self._points[0], np.diff(self._firsts)[:, None]
        found = np.repeat(self._firsts[:-1, None], len(span), axis=1)
        while lengths.max() > 1:
            found += (a.take(found + lengths // 2) < limits) * (lengths // 2)
            lengths = lengths - lengths // 2
        return np.ascontiguousarray((found + (a.take(found) < limits)).T)

    def _count(self, begins: Rows, stops: Rows) -> Counts:
        if self._before is not None:
            begins, stops = self._before[begins], self._before[stops]
        return (stops - begins).sum(axis=1)
