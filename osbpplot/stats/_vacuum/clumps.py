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
# A loose point is a stray if it lies this many standard deviations from any cluster's rim.
_STRAY_GAP = 2.5


def density_rank(n: int) -> int:
    """Say which neighbour's distance measures density; a nearer one in a small sample."""
    return min(NEIGHBOUR, math.isqrt(n - 1))


def clump_labels(points: Floats, plane: Plane) -> Rows:
    """Link near neighbours, unless the gap is wide for the denser one, and number the clumps."""
    located, n = plane.forward(points), len(points)
    distances, rows = neighbour_tree(located).query(located, min(n, 2 * NEIGHBOUR + 1))
    spacing = distances[:, density_rank(n)]
    # The second neighbour tells of a clump too small to hold the eighth.
    reach = np.minimum(3 * spacing, 10 * distances[:, 2]) + 16 * plane.noise
    # Which of several equally far points is the last neighbour is up to rounding: use none.
    horizon = distances[:, -1:] - 4 * plane.noise if n > distances.shape[1] else np.inf
    linked = (distances <= np.minimum(reach[:, None], reach[rows])) & (distances < horizon)
    starts, ends, lengths = np.nonzero(linked)[0], rows[linked], distances[linked]

    # A cluster's rim is as sparse as the strays beside it, so these links can lead from stray to
    # stray across the page. Where they do, the clump keeps only links within its own spread.
    labels = _connected(n, starts, ends)
    while True:
        spread = _spreads(located, spacing, labels)[labels] + 16 * plane.noise
        short = lengths <= spread[starts]
        if short.all():
            return labels
        pieces = _connected(n, starts[short], ends[short])
        sizes = np.bincount(pieces)[pieces]
        loose = sizes < min(_HANDFUL, n / 5, sizes.max())
        gaps = neighbour_tree(located[~loose]).query(located[loose])[0]
        bridged = labels[loose][gaps > _STRAY_GAP * spread[loose]]
        kept = short | ~np.isin(labels, bridged)[starts]
        if kept.all():
            return labels
        starts, ends, lengths = starts[kept], ends[kept], lengths[kept]
        labels = _connected(n, starts, ends)


def _connected(n: int, starts: Rows, ends: Rows) -> Rows:
    graph = coo_array((np.ones(len(starts), dtype=bool), (starts, ends)), shape=(n, n))
    return connected_components(graph, directed=False)[1]


def _spreads(located: Floats, spacing: Floats, labels: Rows) -> Floats:
    """Return for each clump the standard deviation of a normal cluster of its size and density."""
    sizes = np.bincount(labels)
    order, firsts = np.lexsort((spacing, labels)), sizes.cumsum() - sizes
    # The upper quartile, since a sparse quarter of the points is a part of the cluster, not strays.
    quartile = spacing[order[firsts + 3 * sizes // 4]]
    spreads = quartile * np.maximum(np.sqrt(sizes / (8 * NEIGHBOUR)), 1.25)
    # A handful of points, or a few that lie around the largest clump, are measured by that clump.
    largest = sizes.argmax()
    offsets = located[order] - np.median(located[labels == largest], axis=0)
    around = np.minimum.reduceat(offsets, firsts) * np.maximum.reduceat(offsets, firsts) < 0
    minor = (4 * sizes < len(labels)) & ((sizes < _HANDFUL) | around.all(axis=1))
    return np.where(minor, spreads[largest], spreads)
