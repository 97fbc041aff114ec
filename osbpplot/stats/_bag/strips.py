"""An index of a cloud, which finds the points near a line without looking at all the others."""

import math
from itertools import pairwise

import numpy as np

from ..._core.types import Complexes, Floats, Rows
from .._numeric.points import runs_of
from .cloud import Counts, Points
from .table import SectorTable

# There are this many times √n strips. More fetch fewer needless points, but each needs a search.
_STRIPS_PER_ROOT = 0.5


class Strips:
    """A quarter's points, cut by b into strips of equal count, and sorted by a within each.

    The strips serve the opposite quarter too, where every height has the other sign.
    """

    def __init__(self, points: Points, by_a: Rows, by_b: Rows) -> None:
        """Take the points, and the rows that sort them by a and by b."""
        rows = len(by_a)
        count = math.ceil(_STRIPS_PER_ROOT * math.sqrt(rows))
        # The position and the b at which each strip starts, and at which the last one ends.
        self._firsts = np.arange(count + 1) * rows // count
        self._edges = points.places.imag[by_b.take(self._firsts, mode="clip")]
        # A stable sort by strip keeps the order by a. It takes linear time for small integer types.
        strips = np.empty(rows, np.min_scalar_type(count))
        strips[by_b] = np.arange(count, dtype=strips.dtype).repeat(np.diff(self._firsts))
        order = by_a.take(strips.take(by_a).argsort(kind="stable"))
        self._points = points.take(order)
        weights = self._points.weights
        # With weights: the number of points before each position.
        self._before = None if weights is None else np.append(0, weights.cumsum())

    def places_at(self, picks: Rows) -> Complexes:
        """Return the places of the points with these numbers, counted strip after strip."""
        rows = picks if self._before is None else self._before.searchsorted(picks, "right") - 1
        return self._points.places[rows]

    def fill(self, sectors: np.ndarray) -> tuple[SectorTable, Counts]:
        """Give sectors of one quarter at least the points between their floors and ceilings.

        This sets their "above" and "size". Also returns the number of points in or above each.
        """
        opposite = sectors["quarter"][0] >= 2
        floor, ceiling = sectors["floor"], sectors["ceiling"]
        if opposite:
            floor, ceiling = -ceiling, -floor
        # Each sector gets one run of points from each strip.
        begins = self._positions(sectors["span"], floor, np.minimum)
        stops = self._positions(sectors["span"], ceiling, np.maximum)
        # The points above a sector come after its runs, or before them in the opposite quarter.
        above = (self._firsts[:-1], begins) if opposite else (stops, self._firsts[1:])
        sectors["above"] = self._count(*above)
        sizes = stops - begins
        sectors["size"] = sizes.sum(axis=1)
        points = self._points.take(runs_of(begins.ravel(), sizes.ravel()))
        if opposite:
            points = points.turned(2)
        return SectorTable.of(sectors, points), sectors["above"] + self._count(begins, stops)

    def _positions(self, span: Floats, heights: Floats, extreme: np.ufunc) -> Rows:
        """Return, by sector and strip, the position of the least or greatest a on a boundary.

        The boundary is a floor or a ceiling: two lines, at `heights` in the directions of `span`.
        """
        # On a line, a = height − t·b. Within a strip, that is most extreme at one of its two edges.
        at_edges = extreme(*(heights[:, i] - span[:, i] * self._edges[:, None] for i in (0, 1)))
        limits = extreme(at_edges[:-1], at_edges[1:])
        strips = zip(pairwise(self._firsts.tolist()), limits, strict=True)
        a = self._points.places.real
        return np.array([first + a[first:stop].searchsorted(at) for (first, stop), at in strips]).T

    def _count(self, begins: Rows, stops: Rows) -> Counts:
        """Count each sector's points between those positions, over all strips."""
        if self._before is not None:
            begins, stops = self._before[begins], self._before[stops]
        return (stops - begins).sum(axis=1)
