"""Sequential peeling: drop the point farthest from the mean, recentre, and repeat."""

import math

import numpy as np

from ..._core.types import Complexes, Rows
from .._numeric.distances import tie_slack

_SHORTLIST = 192


class Peeler:
    """Peels distinct locations `z` that hold `counts` points each. Of ties, the last goes first.

    One step moves the mean very little. So the farthest point is sought on a shortlist, drawn
    from ever longer lists, for as long as it is provably farther than all that were left off.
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
        self._peel(np.arange(len(self._z))[::-1], -math.inf)

    def _recount(self) -> None:
        self._sum = complex((self._z * self.counts).sum())
        self._largest_term = float(np.abs(self._z[self.counts > 0]).max())

    def _peel(self, rows: Rows, rival: float) -> None:
        """Drop from `rows` while it is safe. At the start no other point is beyond `rival`."""
        anchor = self._sum / self._size
        while self._size > self._target and len(rows := rows[self.counts[rows] > 0]):
            mean = self._sum / self._size
            distances = np.abs(self._z[rows] - mean)
            farthest, bound = distances.max(), rival + abs(mean - anchor)
            tied = farthest - tie_slack(self._noise, farthest)
            if tied <= bound:
                return
            if farthest < 1e-3 * self._largest_term - abs(mean):
                # The running sum still carries the rounding error of far larger points.
                self._recount()
                continue
            if len(rows) > _SHORTLIST:
                place = len(rows) - max(len(rows) // 8, _SHORTLIST)
                near = distances >= min(np.partition(distances, place)[place], tied)
                if not near.all():
                    self._peel(rows[near], max(bound, distances[~near].max()))
                    continue
            self._scan(rows, bound)

    def _scan(self, rows: Rows, rival: float) -> None:
        """Drop from a shortlist, one location at a time."""
        z, gone = self._z[rows], np.zeros(len(rows))
        anchor, shortest = self._sum / self._size, 0.0
        while self._size > self._target:
            mean = self._sum / self._size
            distances = np.abs(z - mean)
            distances += gone
            farthest = distances.item(distances.argmax())
            tied = farthest - tie_slack(self._noise, farthest)
            if farthest < shortest or tied <= rival + abs(mean - anchor):
                return
            shortest = shortest or 1e-3 * farthest
            place = (distances >= tied).argmax()
            # The mean moves straight away from a dropped point, so its copies are next.
            dropped = min(self.counts.item(rows[place]), self._size - self._target)
            self.counts[rows[place]] -= dropped
            self._sum -= dropped * z.item(place)
            self._size -= dropped
            gone[place] = -math.inf
