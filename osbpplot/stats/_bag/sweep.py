"""Exact counts of the points beyond a line that turns through a sector of directions."""

import numpy as np

from ..._core.types import Complexes, Floats, Mask
from .cloud import Counts, Points

# Halving stops at this width, since it can never separate points that lie on one line.
NARROWEST = 2.0**-16
# All crossings of points over lines are sorted at once, each as one integer. From the highest bit
# down it holds the line (12 bits), the time of the crossing (50), and whether the point leaves (1).
MOST_ROWS = 2**12
_TIME_BITS = 50
_TIME_STEPS = 2.0 ** (_TIME_BITS - 1)
# Added to the key of a point that leaves: 1 for the last bit, and 4 for a delay of two time steps.
# Where one point leaves as another enters, both are on the line, so the entry must come first.
_LEAVES = 5


def sweep(
    points: Points,
    pivots: Complexes,
    start: Floats | float,
    end: Floats | float,
) -> tuple[Counts, Floats]:
    """Turn a line about each of at most `MOST_ROWS` pivots, from direction `start` to `end`.

    The points are the same for all, or a row for each pivot. Returns the fewest that are
    on or beyond each line, and a direction where that occurs.
    """
    # Find the points' heights above the line at both ends of the turn. In place, that is quicker.
    across = points.places.imag - pivots.imag[:, None]
    last = points.places.real - pivots.real[:, None]
    first = across * np.reshape(start, (-1, 1))
    first += last
    across *= np.reshape(end, (-1, 1))
    last += across
    fewest, when = _fewest(first, last, points.weights)
    return fewest, start + when * (end - start)


def count_rows(chosen: Mask, weights: Counts | None) -> Counts:
    """Count the chosen points in each row."""
    if weights is not None:
        return (chosen * weights).sum(axis=-1)
    # Summing in the smallest integer type that is large enough is several times as fast.
    smallest = np.min_scalar_type(chosen.shape[-1])
    return chosen.view(np.uint8).sum(axis=-1, dtype=smallest).astype(np.int64)


def _fewest(first: Floats, last: Floats, weights: Counts | None) -> tuple[Counts, Floats]:
    """Return each row's least count of heights >= 0, and the time at which it occurs.

    The heights change linearly, from `first` at time 0 to `last` at time 1.
    """
    rows, columns = first.shape
    counted = first >= 0
    fewest = count_rows(counted, weights)
    when = np.zeros(rows)
    events = np.flatnonzero(counted != (last >= 0))

    # Sort the crossings by row and time, and find by how much each changes the count.
    height = first.take(events)
    row = events // columns
    keys = (height / (height - last.take(events)) * _TIME_STEPS).astype(np.int64)
    keys = (row << (_TIME_BITS + 1)) + (keys << 1) + _LEAVES * (height >= 0)
    if weights is None:
        keys.sort()
        steps = 1 - 2 * (keys & 1)
    else:
        order = keys.argsort()
        keys = keys.take(order)
        # The remainder finds the point also where all rows share one row of weights.
        steps = (1 - 2 * (keys & 1)) * weights.take(events.take(order) % weights.size)

    # One running sum serves all rows. `before` is its value where a row's crossings begin.
    edges = row.searchsorted(np.arange(rows + 1))
    crossed = np.flatnonzero(edges[:-1] < edges[1:])
    begin, stop = edges[crossed], edges[crossed + 1]
    running = steps.cumsum()
    before = running[begin] - steps[begin]
    # numpy has no argmin by segment. Packing the position below the sum makes the minimum give it.
    packed = running * len(keys) + np.arange(len(keys))
    least, at = np.divmod(np.minimum.reduceat(packed, begin), len(keys))
    # The least count lasts until the next crossing. Return the middle of that time.
    times = (keys.take([at, at + 1], mode="clip") >> 1) & (2**_TIME_BITS - 1)
    middle = (times[0] + np.where(at + 1 < stop, times[1], _TIME_STEPS)) / (2 * _TIME_STEPS)
    fewest[crossed] += np.minimum(least - before, 0)
    when[crossed] = np.where(least < before, np.minimum(middle, 1), 0)
    return fewest, when
