"""What is shown at which zoom: merged areas, clusters, tags and points.

Zoom is the magnification of the opening view, and lengths are shares of the data's extent.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from .._core.types import Floats, Rows

# Pixels: across the opening view, across a typical cluster, and between its points.
_VIEW = 800
_LEAST_CLUSTER = 12
_TAGGED_CLUSTER = 56
_POINT_SPACING = 16
# Pixels between shapes that merge.
_GAP = 18

# Points are about as far from this neighbour as they would be from the next on an even grid.
_NEIGHBOUR = 3

_FARTHEST = 1 / 8
_NEAREST_CLUSTERS = 1024


@dataclass(frozen=True)
class Area:
    """Shapes of one category that are drawn as one below the zoom `below`.

    `children` count through the clusters and then through the areas, which come finest first.
    """

    shape: shapely.Geometry
    children: list[int]
    below: float


def stages(shapes: np.ndarray, positions: Floats) -> dict[str, float]:
    """Return the zoom at which each stage begins, from typical sizes and spacings."""
    left, bottom, right, top = shapely.bounds(shapes).T
    sizes = _VIEW * np.maximum(right - left, top - bottom)
    sizes = sizes[(sizes > 0) & (shapely.get_dimensions(shapes) > 0)]  # dots show at any zoom
    size = np.median(sizes) if len(sizes) else _VIEW
    distinct = np.unique(positions @ [1, 1j]).view(float).reshape(-1, 2)
    spacing = np.inf
    if len(distinct) > _NEIGHBOUR:
        spacing = _VIEW * np.median(KDTree(distinct).query(distinct, [_NEIGHBOUR + 1])[0])
    clusters = np.clip(_LEAST_CLUSTER / size, 0.75, _NEAREST_CLUSTERS)
    tags = np.clip(_TAGGED_CLUSTER / size, 1.25, 8 * clusters)
    points = np.clip(_POINT_SPACING / spacing, 2 * tags, 32 * tags)
    return {"areas": _FARTHEST, "clusters": clusters, "tags": tags, "points": points}


def merge(shapes: np.ndarray, categories: Rows, first_zoom: float) -> list[Area]:
    """Merge neighbours of the same category, across a gap that doubles as the zoom halves."""
    areas: list[Area] = []
    for category in np.unique(categories):
        numbers = np.flatnonzero(categories == category)
        current, zoom = shapes[numbers], first_zoom
        while zoom > _FARTHEST and len(numbers) > 1:
            gap = _GAP / (_VIEW * zoom)
            current = shapely.simplify(current, gap / 32)
            labels = _neighbourhoods(current, gap)
            order = labels.argsort(kind="stable")
            firsts = []
            for members in np.split(order, np.bincount(labels).cumsum()[:-1]):
                firsts.append(first := members[0])
                if len(members) > 1:
                    current[first] = _wrap(current[members], gap)
                    areas.append(Area(current[first], numbers[members].tolist(), zoom))
                    numbers[first] = len(shapes) + len(areas) - 1
            current, numbers, zoom = current[firsts], numbers[firsts], zoom / 2
    return areas


def _neighbourhoods(shapes: np.ndarray, gap: float) -> Rows:
    """Label the sets of shapes that are linked by steps of at most `gap`."""
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", distance=gap)
    links: Floats = np.ones(pairs.shape[1])
    graph = coo_array((links, tuple(pairs)), shape=(len(shapes), len(shapes)))
    return connected_components(graph, directed=False)[1]


def _wrap(shapes: np.ndarray, gap: float) -> shapely.Geometry:
    """Return one rounded shape around neighbours."""
    # Shrinking by less than they grew leaves a neck even between two points a full gap apart.
    grown = shapely.union_all(shapely.buffer(shapes, 1.5 * gap, quad_segs=12))
    return shapely.buffer(grown, -1.3 * gap, quad_segs=12)
