"""Sequential peeling: drop the point farthest from the mean, recentre, and repeat."""

import math

import numpy as np

from ..._core.types import Complexes, Floats, Mask, Rows
from .._numeric.distances import tie_slack

# The length of the list that is scanned for each dropped point, and how many times as long as
# the last each list behind it is. Both affect only the speed (benchmarks/bench_classical.py).
_SHORTLIST = 192
_LIST_GROWTH = 8
# Once distances have shrunk by this factor, the running sum is computed afresh: it still carries
# the rounding error of the far larger points that were dropped.
_RECOUNT_AT = 1e-3


class Peeler:
    """Peels distinct locations `z` that hold `counts` points each. Of ties, the last goes first.

    One step moves the mean very little, so the farthest point is sought on a shortlist of far
    points. No distance changes by more than the mean has moved. So the shortlist is valid until
    its farthest point is within that much of the farthest that was left off. It is then drawn anew
    from a longer list, which is kept in the same way.
    """

    def __init__(self, z: Complexes, counts: Rows, noise: float) -> None:
        self.counts = counts.copy()
        self._z = z
        self._noise = noise
        self._size = self._target = int(counts.sum())
        self._recount()

    def peel_to(self, size: int) -> None:
        """Drop points until `size` are left in `counts`."""
        self._target = size
        # The rows go from last to first, so that of tied distances the last is found first.
        self._peel(np.flatnonzero(self.counts)[::-1], -math.inf)

    def _recount(self) -> None:
        """Sum the points that are left, and note the size of the largest term."""
        self._sum = complex((self._z * self.counts).sum())
        self._largest_term = float(np.abs(self._z[self.counts > 0]).max())

    def _peel(self, rows: Rows, rival: float) -> None:
        """Drop from `rows` while the farthest of all points is certain to be among them.

        At the start, no other point is farther from the mean than `rival`.
        """
        anchor = self._sum / self._size
        z = self._z[rows]
        gone = np.zeros(len(rows))  # −inf for a dropped location
        while self._size > self._target and len(rows):
            mean = self._sum / self._size
            distances = np.abs(z - mean)
            distances += gone
            farthest = distances.item(distances.argmax())
            # No point that is left off the list can now be farther than this.
            bound = rival + abs(mean - anchor)
            # `farthest` is −inf once all of the rows are gone, which ends the loop too.
            tied = farthest - tie_slack(self._noise, abs(farthest))
            if tied <= bound:
                return
            if farthest < _RECOUNT_AT * self._largest_term - abs(mean):
                self._recount()
            elif len(rows) > _SHORTLIST and not (listed := _shortlist(distances, tied)).all():
                self._peel(rows[listed], max(bound, distances[~listed].max()))
                rows = rows[self.counts[rows] > 0]
                z = self._z[rows]
                gone = np.zeros(len(rows))
            else:
                place = (distances >= tied).argmax()
                self._drop(rows[place])
                gone[place] = -math.inf

    def _drop(self, row: int) -> None:
        # The mean moves straight away from a dropped point, so its copies are next.
        dropped = min(self.counts.item(row), self._size - self._target)
        self.counts[row] -= dropped
        self._sum -= dropped * self._z.item(row)
        self._size -= dropped


def _shortlist(distances: Floats, tied: float) -> Mask:
    """Mark the greatest distances, and at least all from `tied` up."""
    place = len(distances) - max(len(distances) // _LIST_GROWTH, _SHORTLIST)
    return distances >= min(np.partition(distances, place)[place], tied)
