"""Exact counts of the points beyond a line that turns through a sector of directions."""

import numpy as np

from ..._core.types import Complexes, Floats, Mask
from .cloud import Counts

# Multiplying by these turns each quarter to face +x, without rounding.
TURNS = (1 + 0j, -1j, -1 + 0j, 1j)
# Halving stops at this width, since it can never separate points that lie on one line.
NARROWEST = 2.0**-16
# A point that crosses a line sorts by one integer: line (12 bits), time (50), in or out (1).
MOST_ROWS = 2**12
_TIME_STEPS = 2.0**49


def sweep(
    a: Floats,
    b: Floats,
    weights: Counts | None,
    pivots: Complexes,
    start: Floats | float,
    end: Floats | float,
) -> tuple[Counts, Floats]:
    """Turn a line about each of at most `MOST_ROWS` pivots, from direction `start` to `end`.

    The points (a, b) are the same for all, or a row for each pivot. Returns the fewest that are
    on or beyond each line, and a direction where that occurs.
    """
    across = b - pivots.imag[:, None]
    last = a - pivots.real[:, None]
    first = across * np.reshape(start, (-1, 1))
    first += last
    across *= np.reshape(end, (-1, 1))
    last += across
    fewest, when = _fewest(first, last, weights)
    return fewest, start + when * (end - start)


def count_rows(chosen: Mask, weights: Counts | None) -> Counts:
    """Count the chosen points in each row."""
    if weights is not None:
        return (chosen * weights).sum(axis=1)
    # Sums of few bits are several times as fast.
    small = np.min_scalar_type(chosen.shape[1])
    return chosen.view(np.uint8).sum(axis=1, dtype=small).astype(np.int64)


def _fewest(first: Floats, last: Floats, weights: Counts | None) -> tuple[Counts, Floats]:
    """Return each row's least count of heights >= 0 on the way from `first` to `last`, and when."""
    rows, columns = first.shape
    counted = first >= 0
    fewest = count_rows(counted, weights)
    when = np.zeros(rows)
    events = np.flatnonzero(counted != (last >= 0))
    if not len(events):
        return fewest, when

    height = first.take(events)
    row = events // columns
    keys = (height / (height - last.take(events)) * _TIME_STEPS).astype(np.int64)
    # Where one point leaves as another enters, both are on the line: so leaving is 2 steps late.
    keys = (row << 51) + (keys << 1) + 5 * (height >= 0)
    if weights is None:
        keys.sort()
        steps = 1 - 2 * (keys & 1)
    else:
        order = keys.argsort()
        keys = keys.take(order)
        steps = (1 - 2 * (keys & 1)) * weights.take(
            (events if weights.ndim == 2 else events - row * columns).take(order)
        )

    edges = np.append(row.searchsorted(np.arange(rows)), len(keys))
    crossed = np.flatnonzero(edges[:-1] < edges[1:])
    begin, stop = edges[crossed], edges[crossed + 1]
    running = steps.cumsum()
    before = running[begin] - steps[begin]
    # With the position as its last digits, each row's least sum also says where it occurs.
    least, at = np.divmod(
        np.minimum.reduceat(running * len(keys) + np.arange(len(keys)), begin), len(keys)
    )
    times = (keys.take([at, at + 1], mode="clip") >> 1) & (2**50 - 1)
    middle = (times[0] + np.where(at + 1 < stop, times[1], _TIME_STEPS)) / (2 * _TIME_STEPS)
    fewest[crossed] += np.minimum(least - before, 0)
    when[crossed] = np.where(least < before, np.minimum(middle, 1), 0)
    return fewest, when
