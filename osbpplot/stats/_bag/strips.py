"""An index of a cloud, which finds the points near a line without looking at all the others."""

import math
from itertools import pairwise

import numpy as np

from ..._core.types import Floats, Rows
from .._numeric.points import runs_of
from .cloud import Counts, Points, take
from .table import SectorTable

# There are this many times √n strips. More fetch fewer needless points, but each needs a search.
_STRIPS_PER_ROOT = 0.5
# The multiples of the golden ratio, modulo 1, fill the unit interval evenly and never repeat.
_GOLDEN = 0.618034


class Strips:
    """A quarter's points, cut by b into strips of equal count, and sorted by a within each.

    The strips serve the opposite quarter too, where every height has the other sign.
    """

    def __init__(
        self, a: Floats, b: Floats, weights: Counts | None, by_a: Rows, by_b: Rows
    ) -> None:
        """Take the points, and the rows that sort them by a and by b."""
        count = math.ceil(_STRIPS_PER_ROOT * math.sqrt(len(a)))
        # The position at which each strip starts, and the b at its lower edge; then the last's end.
        self._firsts = np.arange(count + 1) * len(a) // count
        self._edges = b[by_b[np.minimum(self._firsts, len(a) - 1)]]
        # A stable sort by strip keeps the order by a. It takes linear time for small integer types.
        strips = np.empty(len(a), np.min_scalar_type(count))
        strips[by_b] = np.arange(count, dtype=strips.dtype).repeat(np.diff(self._firsts))
        order = by_a.take(strips.take(by_a).argsort(kind="stable"))
        self._points = take(Points(a, b, weights), order)
        weights = self._points.weights
        # With weights: the number of points before each position.
        self._before = None if weights is None else np.append(0, weights.cumsum())

    def evenly_spaced(self, size: int) -> tuple[Floats, Floats]:
        """Return points that cover the cloud more evenly than a random sample would."""
        a, b, _ = self._points
        total = len(a) if self._before is None else self._before[-1]
        # Vary the offset within each step, or every strip could yield the same few positions.
        steps = np.arange(size)
        picks = ((steps + steps * _GOLDEN % 1) * (total / size)).astype(np.intp)
        rows = picks if self._before is None else self._before.searchsorted(picks, "right") - 1
        return a[rows], b[rows]

    def fill(self, sectors: np.ndarray) -> tuple[SectorTable, Counts]:
        """Give sectors of one quarter at least the points between their floors and ceilings.

        This sets their "above" and "size". Also returns the number of points in or above each.
        """
        opposite = sectors["quarter"][0] >= 2
        span = sectors["span"]
        floor, ceiling = sectors["floor"], sectors["ceiling"]
        begins = self._positions(span, -ceiling if opposite else floor, np.minimum)
        stops = self._positions(span, -floor if opposite else ceiling, np.maximum)
        beyond = (self._firsts[:-1], begins) if opposite else (stops, self._firsts[1:])
        sectors["above"] = self._count(*beyond)
        sectors["size"] = (stops - begins).sum(axis=1)
        points = take(self._points, runs_of(begins.ravel(), (stops - begins).ravel()))
        if opposite:
            for coordinate in points[:2]:
                coordinate *= -1
        return SectorTable.of(sectors, points), sectors["above"] + self._count(begins, stops)

    def _positions(self, span: Floats, heights: Floats, extreme: np.ufunc) -> Rows:
        """Return, by sector and strip, the position of the least or greatest a on a boundary.

        The boundary is a floor or a ceiling: two lines, at `heights` in the directions of `span`.
        """
        at_edges = extreme(*(heights[:, i] - span[:, i] * self._edges[:, None] for i in (0, 1)))
        limits = extreme(at_edges[:-1], at_edges[1:])
        strips = zip(pairwise(self._firsts.tolist()), limits, strict=True)
        a = self._points.a
        return np.array([first + a[first:stop].searchsorted(at) for (first, stop), at in strips]).T

    def _count(self, begins: Rows, stops: Rows) -> Counts:
        """Count each sector's points between those positions, over all strips."""
        if self._before is not None:
            begins, stops = self._before[begins], self._before[stops]
        return (stops - begins).sum(axis=1)
