"""The separate clumps of a group, for `split` and `min_size`."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..._core.types import Floats, Rows
from .._numeric.points import neighbour_tree
from .plane import Plane
from .wrap import NEIGHBOUR

# Fewer points than this are too few to have a spacing of their own.
_HANDFUL = 2 * NEIGHBOUR

# The constants below are empirical. tests/stats/test_vacuum.py has the cases that they must meet.
# A point links to neighbours within this many times its spacing,
_REACH_IN_SPACINGS = 3
# and within this many times the distance to its second neighbour. That separates a clump of
# three or more points, even if it is too small to hold the neighbour that measures the spacing.
_REACH_IN_SECOND_NEIGHBOURS = 10
# A loose point is a stray if it lies this many standard deviations from any cluster's rim.
_STRAY_GAP = 2.5
# A clump's standard deviation is taken to be at least this many spacings.
_LEAST_SPREAD = 1.25


def density_rank(n: int) -> int:
    """Say which neighbour's distance measures density; a nearer one in a small sample."""
    return min(NEIGHBOUR, math.isqrt(n - 1))


def clump_labels(points: Floats, plane: Plane) -> Rows:
    """Link near neighbours, unless the gap is wide for the denser one, and number the clumps."""
    n = len(points)
    located = plane.forward(points)
    distances, rows = neighbour_tree(located).query(located, min(n, 2 * NEIGHBOUR + 1))
    spacing = distances[:, density_rank(n)]
    reach = np.minimum(_REACH_IN_SPACINGS * spacing, _REACH_IN_SECOND_NEIGHBOURS * distances[:, 2])
    # On a grid, many gaps equal the reach, and rounding must not decide them.
    reach += 16 * plane.noise
    # Rounding decides which of several equally far points is the last neighbour, so use none.
    horizon = distances[:, -1:] - 4 * plane.noise if n > distances.shape[1] else np.inf
    linked = (distances <= np.minimum(reach[:, None], reach[rows])) & (distances < horizon)
    # Each link as a column: the row of its start, and of its end.
    links = np.array([np.nonzero(linked)[0], rows[linked]])
    lengths = distances[linked]

    # A cluster's rim is as sparse as the strays beside it, so these links can lead from stray to
    # stray far away from it. Where they do, the clump keeps only links shorter than its spread.
    while True:
        labels = _connected(n, links)
        spread = _spreads(located, spacing, labels)[labels] + 16 * plane.noise
        short = lengths <= spread[links[0]]
        if short.all():
            return labels
        # Points are loose if the short links alone leave them in a small piece: under a handful,
        # under a fifth of all, and not the largest.
        pieces = _connected(n, links[:, short])
        sizes = np.bincount(pieces)[pieces]
        loose = sizes < min(_HANDFUL, n / 5, sizes.max())
        gaps = neighbour_tree(located[~loose]).query(located[loose])[0]
        with_strays = labels[loose][gaps > _STRAY_GAP * spread[loose]]
        kept = short | ~np.isin(labels, with_strays)[links[0]]
        if kept.all():
            return labels
        links = links[:, kept]
        lengths = lengths[kept]


def _connected(n: int, links: Rows) -> Rows:
    graph = coo_array((np.ones(links.shape[1], dtype=bool), links), shape=(n, n))
    return connected_components(graph, directed=False)[1]


def _spreads(located: Floats, spacing: Floats, labels: Rows) -> Floats:
    """Return for each clump the standard deviation of a normal cluster of its size and density."""
    sizes = np.bincount(labels)
    order = np.lexsort((spacing, labels))
    firsts = sizes.cumsum() - sizes
    # Take the upper quartile of the spacing: a quarter of the points is too many to be strays.
    quartile = spacing[order[firsts + 3 * sizes // 4]]
    # There a normal cluster has the density size / (8πσ²), which equals NEIGHBOUR / (π spacing²).
    spreads = quartile * np.maximum(np.sqrt(sizes / (8 * NEIGHBOUR)), _LEAST_SPREAD)
    # A small clump takes the spread of the largest, if it is a handful or surrounds that one.
    largest = sizes.argmax()
    offsets = located[order] - np.median(located[labels == largest], axis=0)
    # By clump and axis, whether it has points on both sides of the middle of the largest.
    around = np.minimum.reduceat(offsets, firsts) * np.maximum.reduceat(offsets, firsts) < 0
    # Small means under a quarter of all points.
    minor = (4 * sizes < len(labels)) & ((sizes < _HANDFUL) | around.all(axis=1))
    return np.where(minor, spreads[largest], spreads)
