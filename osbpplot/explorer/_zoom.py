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

# The sizes in pixels were chosen by eye. They change no statistic.
# The assumed width of the opening view.
_VIEW = 800
# Below this width of a typical cluster, neighbours are merged into areas.
_LEAST_CLUSTER = 12
# From this width of a typical cluster, there is room for its tag.
_TAGGED_CLUSTER = 56
# From this typical distance between points, they are drawn.
_POINT_SPACING = 16
# Shapes that are closer than this are merged.
_GAP = 18

# The distance to the third nearest of random points is about the spacing of an equally dense grid.
_NEIGHBOUR = 3

# The least zoom that the page allows.
_FARTHEST = 1 / 8
# Separate clusters appear by this zoom, however small they are.
_NEAREST_CLUSTERS = 1024


@dataclass(frozen=True)
class Area:
    """Shapes of one category that are drawn as one below the zoom `below`.

    `children` are the merged shapes, as positions in the list of all clusters followed by all
    areas. An area comes after its children in that list.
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
    # `np.unique` is much faster on points as complex numbers than on rows, with `axis=0`.
    distinct = np.unique(positions @ [1, 1j]).view(float).reshape(-1, 2)
    spacing = np.inf
    if len(distinct) > _NEIGHBOUR:
        spacing = _VIEW * np.median(KDTree(distinct).query(distinct, [_NEIGHBOUR + 1])[0])
    # The limits keep the stages in order, and a few turns of the wheel apart. Large clusters are
    # separate in the opening view (zoom 1), and get their tags just after it.
    clusters = np.clip(_LEAST_CLUSTER / size, 0.75, _NEAREST_CLUSTERS)
    tags = np.clip(_TAGGED_CLUSTER / size, 1.25, 8 * clusters)
    points = np.clip(_POINT_SPACING / spacing, 2 * tags, 32 * tags)
    return {"areas": _FARTHEST, "clusters": clusters, "tags": tags, "points": points}


def merge(shapes: np.ndarray, categories: Rows, first_zoom: float) -> list[Area]:
    """Merge neighbours of the same category, across a gap that doubles as the zoom halves."""
    areas: list[Area] = []
    for category in np.unique(categories):
        # The shapes that are not yet merged, and their positions as in `Area.children`.
        numbers = np.flatnonzero(categories == category)
        current = shapes[numbers]
        zoom = first_zoom
        while zoom > _FARTHEST and len(numbers) > 1:
            gap = _GAP / (_VIEW * zoom)
            current = shapely.simplify(current, gap / 32)  # to about half a pixel
            labels = _neighbourhoods(current, gap)
            # Each neighbourhood takes the place of its first member, for the next round.
            _, firsts, sizes = np.unique(labels, return_index=True, return_counts=True)
            for first in firsts[sizes > 1]:
                members = labels == labels[first]
                current[first] = _wrap(current[members], gap)
                areas.append(Area(current[first], numbers[members].tolist(), zoom))
                numbers[first] = len(shapes) + len(areas) - 1
            current = current[firsts]
            numbers = numbers[firsts]
            zoom /= 2
    return areas


def _neighbourhoods(shapes: np.ndarray, gap: float) -> Rows:
    """Label the sets of shapes that are linked by steps of at most `gap`."""
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", distance=gap)
    links: Floats = np.ones(pairs.shape[1])
    graph = coo_array((links, tuple(pairs)), shape=(len(shapes), len(shapes)))
    return connected_components(graph, directed=False)[1]


def _wrap(shapes: np.ndarray, gap: float) -> shapely.Geometry:
    """Return one rounded shape around neighbours."""
    # Grow the shapes until they join, and shrink the union by a little less, so that even two
    # points a full gap apart stay connected.
    grown = shapely.union_all(shapely.buffer(shapes, 1.5 * gap, quad_segs=12))
    return shapely.buffer(grown, -1.3 * gap, quad_segs=12)
