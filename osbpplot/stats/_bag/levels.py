"""What both ways of finding regions need in order to search among their levels."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from .cloud import Counts


def first_level(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Bisect for the first level from `low` to `high` that `holds`; `high` + 1 if none does."""
    return low + bisect_left(range(low, high + 1), True, key=holds)


class Crossing(NamedTuple):
    """The first region `k` with at most some count of points, and the counts of k and k − 1."""

    k: int
    within: int
    around: int

    @classmethod
    def among(cls, depths: Counts, counts: Counts, count: int) -> Self:
        """Find the crossing of `count`, from the depth of each place and its number of points."""
        # The points in each region, up to the first that is empty.
        held = np.bincount(depths, counts, depths.max() + 2)[::-1].cumsum()[::-1]
        k = int((held <= count).argmax())
        return cls(k, int(held[k]), int(held[k - 1]))
