"""What both ways of finding regions need in order to search among their levels."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from .cloud import Counts
from .polygon import Boundary


def first_level(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Bisect for the first level from `low` to `high` that `holds`; `high` + 1 if none does."""
    return low + bisect_left(range(low, high + 1), True, key=holds)


def deepest_level(known: int, high: int, polygon: Callable[[int], Boundary]) -> int:
    """Bisect for the last level up to `high` whose polygon is not empty; at least `known`."""
    first_empty = first_level(known + 1, high, lambda k: not polygon(k))
    return first_empty - 1


class Crossing(NamedTuple):
    """Where the nested regions pass some count of points.

    Region `k` is the first that holds no more than that count. `weight` says how far the count lies
    from the number of points in that region (0) toward the number in region k − 1 (1).
    """

    k: int
    weight: float

    @classmethod
    def among(cls, depths: Counts, counts: Counts, count: int) -> Self:
        """Find the crossing of `count`, from the depth of each place and its number of points."""
        # The points in each region, up to the first that is empty.
        held = np.bincount(depths, counts, depths.max() + 2)[::-1].cumsum()[::-1]
        k = int((held <= count).argmax())
        return cls(k, (count - held[k]) / (held[k - 1] - held[k]))
