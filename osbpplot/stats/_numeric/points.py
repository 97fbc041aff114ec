"""Arrays of points: as complex numbers, without repeats, and in a tree of neighbours."""

import numpy as np
from scipy.spatial import KDTree

from ..._core.types import Complexes, Floats, Rows


def as_complex(points: Floats) -> Complexes:
    """View (n, 2) coordinates as n complex numbers, which numpy orders by x and then y."""
    return np.ascontiguousarray(points, np.float64).view(np.complex128)[:, 0]


def as_pairs(values: Complexes) -> Floats:
    """View n complex numbers as (n, 2) coordinates."""
    return np.ascontiguousarray(values).view(np.float64).reshape(-1, 2)


def distinct_rows(points: Floats) -> tuple[Rows, Rows]:
    """Return one row for each distinct location, ordered by x and then y, and its count."""
    order = points[:, 0].argsort()
    x = points[:, 0].take(order)
    if (x[1:] != x[:-1]).all():
        return order, np.broadcast_to(np.intp(1), len(order))
    # Only ties in x need the sort by x and y, which is several times as slow. `np.unique` is
    # slower still.
    order = as_complex(points).argsort()
    values = as_complex(points).take(order)
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    return order[starts], np.diff(starts, append=len(points))


def distinct_points(points: Floats) -> tuple[Floats, Rows]:
    """Return the locations of `distinct_rows`, with 0.0 for -0.0, and their counts."""
    rows, counts = distinct_rows(points)
    distinct = points.take(rows, axis=0)
    distinct += 0.0
    return distinct, counts


def neighbour_tree(points: Floats) -> KDTree:
    """Return a k-d tree that is quick to build."""
    return KDTree(points, leafsize=64, balanced_tree=False, compact_nodes=False)


def runs_of(firsts: Rows, sizes: Rows) -> Rows:
    """Return ``arange(first, first + size)`` for each pair, joined into one array."""
    positions = (firsts + sizes - sizes.cumsum()).repeat(sizes)
    positions += np.arange(len(positions))
    return positions
