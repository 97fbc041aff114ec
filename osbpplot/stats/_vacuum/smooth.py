"""From a raw hull to a padded, rounded outline, and the place for a tag inside it."""

import numpy as np
import shapely
from scipy.spatial.distance import cdist
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .._numeric.points import as_complex, as_pairs, neighbour_tree
from .plane import Plane

# The parameters at which a cubic Bézier curve is drawn, and the weights of its control points.
_T = np.linspace(0, 1, 13)
_BERNSTEIN = np.array([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
# A corner that turns inward by fewer radians than this looks straight, and is not rounded.
_LEAST_TURN = 1e-3
# Lengths are taken as equal if they differ by less than this share of the pad, or of the width.
_TIE = 1e-4

# The centres of the 8 × 8 cells with which `pole` starts, and of a cell's quarters, in half-sides.
_CELLS = np.add.outer(np.arange(-7, 8, 2), 1j * np.arange(-7, 8, 2)).ravel()
_QUARTERS = np.array([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j])
# The boundary is sampled about twice in each width of the shape. With exactly 2, rounding would
# decide the number of samples on an edge of a regular shape.
_SAMPLES_PER_WIDTH = 2.0137
# A sliver counts as at least this wide, for its length, which limits the number of samples.
_LEAST_WIDTH = 1 / 2048
# Up to this many samples, computing all distances is quicker than building a k-d tree.
_FEW_SAMPLES = 400


def outline(hull: BaseGeometry, plane: Plane, pad: float, smooth: bool) -> shapely.Polygon:
    """Return one valid polygon without holes, `pad` away from `hull`, in data coordinates."""
    if not pad and not smooth:
        return hull
    # Vertices that only rounding keeps off a straight edge would each get a corner.
    shape = shapely.simplify(shapely.transform(hull, plane.forward), 2 * plane.noise)
    # With less than this, rounding could leave a vertex of the hull outside.
    pad = max(pad, 64 * plane.noise)
    join = "round" if smooth else "mitre"
    # Twelve segments make a quarter circle look round. Corners sharper than 60° are bevelled.
    padded = shapely.buffer(shape, pad, quad_segs=12, join_style=join, mitre_limit=2)
    if not _wraps(padded, shape):
        # GEOS can lose a sliver's interior; the band around its boundary is always there.
        padded = shapely.buffer(shapely.linestrings(shapely.get_coordinates(shape)), pad)
    padded = without_holes(padded)
    if smooth and padded.geom_type == "Polygon":
        rounded = _round_inlets(padded, pad)
        if not _wraps(rounded, shape):
            # In a narrow inlet the curves from both sides meet, which closes it further out.
            padded = without_holes(shapely.union(padded, shapely.buffer(rounded, 0)))
            rounded = _round_inlets(padded, pad) if padded.geom_type == "Polygon" else padded
            rounded = rounded if _wraps(rounded, shape) else padded
        padded = rounded
    result = shapely.transform(padded, plane.inverse)
    if _wraps(result, hull):
        return result
    # Rounding to the data's coordinates has tangled the finest detail.
    result = without_holes(shapely.make_valid(result))
    if _wraps(result, hull):
        return result
    return shapely.convex_hull(shapely.geometrycollections([result, hull]))


def _wraps(shape: BaseGeometry, core: BaseGeometry) -> bool:
    """Say whether `shape` is one valid polygon that covers `core`."""
    if shape.geom_type != "Polygon" or not shape.is_valid:
        return False
    shapely.prepare(shape)
    return bool(shapely.covers(shape, core))


def without_holes(shape: BaseGeometry) -> BaseGeometry:
    """Return the area that the outer boundaries of `shape` enclose."""
    if shape.geom_type == "Polygon" and not shapely.get_num_interior_rings(shape):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    rings = shapely.get_exterior_ring(parts[shapely.area(parts) > 0])
    return shapely.union_all(shapely.polygons(rings))


def _round_inlets(shape: shapely.Polygon, pad: float) -> shapely.Polygon:
    """Replace each concave corner by a cubic Bézier between the midpoints of its two edges.

    Beside an edge too short for that, the curve takes in up to `pad` of the outline.
    """
    ring = as_complex(shapely.get_coordinates(shape))
    if not shapely.is_ccw(shape.exterior):
        ring = ring[::-1]
    steps = ring[1:] - ring[:-1]
    lengths = np.abs(steps)
    turns = np.angle(steps * np.concatenate([steps[-1:], steps[:-1]]).conj())
    corners = np.flatnonzero(turns < -_LEAST_TURN)
    if not len(corners):
        return shape

    # Positions are distances along the ring. A curve reaches `back` and `ahead` of its corner, but
    # at most halfway to the next concave one.
    along = np.concatenate([[0], lengths.cumsum()])
    total = along[-1]
    at = along[corners]
    room = np.diff(at, prepend=at[-1] - total, append=at[0] + total) / 2
    back = np.minimum(np.maximum(lengths[corners - 1] / 2, pad), room[:-1])
    ahead = np.minimum(np.maximum(lengths[corners] / 2, pad), room[1:])

    # Each curve leaves and rejoins the ring along its tangent.
    places = np.stack([at - back, at + ahead]) % total
    segments = along[:-1].searchsorted(places, "right") - 1
    tangents = steps[segments] / lengths[segments]
    start, end = ring[segments] + tangents * (places - along[segments])
    # On straight edges both control points are the corner itself.
    controls = [start, start + tangents[0] * back, end - tangents[1] * ahead, end]
    curves = np.stack(controls, axis=1) @ _BERNSTEIN
    curve_places = ((at - back)[:, None] + (back + ahead)[:, None] * _T) % total

    # Keep a vertex if it lies past the end of the latest curve that starts before it.
    latest = places[0].argsort()
    latest = latest[np.searchsorted(places[0][latest], along[:-1], side="right") - 1]
    kept = (along[:-1] - places[0][latest]) % total > (back + ahead)[latest]
    stations = np.concatenate([along[:-1][kept], curve_places.ravel()])
    order = stations.argsort()
    # Curves that meet share an end, which must appear once.
    order = order[np.diff(stations[order], append=stations[order[0]] + total) > _TIE * pad]
    return shapely.polygons(as_pairs(np.concatenate([ring[:-1][kept], curves.ravel()])[order]))


def pole(shape: shapely.Polygon) -> Floats:
    """Return the point of `shape` farthest from its boundary, with a bias to the centroid.

    The bias decides in shapes of even width, where all points of the midline tie. Square cells that
    could hold a better point are quartered until they are small beside the shape's width.
    """
    left, bottom, right, top = shape.bounds
    size = max(right - left, top - bottom)
    width = max(shape.area / shape.length, size * _LEAST_WIDTH)
    border = shapely.get_coordinates(shapely.segmentize(shape, width / _SAMPLES_PER_WIDTH))
    tree = neighbour_tree(border) if len(border) > _FEW_SAMPLES else None
    centroid = complex(*shapely.get_coordinates(shape.centroid)[0])
    shapely.prepare(shape)
    # Half the side of a cell, of which eight span the shape.
    half = size / 16
    cells = np.append(complex(left + right, bottom + top) / 2 + half * _CELLS, centroid)
    # In a sliver, no cell may have its centre inside.
    best = shapely.get_coordinates(shape.point_on_surface())[0]
    best_score = 0.0
    # A tag cannot be seen to move by a few hundredths of the width.
    while len(cells) and half > width / 64:
        pairs = as_pairs(cells)
        clearance = cdist(pairs, border).min(axis=1) if tree is None else tree.query(pairs)[0]
        clearance[~shapely.contains_xy(shape, cells.real, cells.imag)] *= -1
        # The bias: a point as far from the centroid as the shape is long loses half its score.
        scores = clearance * (1 - np.abs(cells - centroid) / (2 * size))
        # In a symmetric shape several cells tie. Take the first, so that rounding does not choose.
        winner = (scores >= scores.max() - _TIE * width).argmax()
        if scores[winner] > best_score + _TIE * width:
            best = pairs[winner]
            best_score = scores[winner]
        # No point of a cell is over 1.5 half-sides from its centre. Ignore gains that do not show.
        cells = cells[scores + 1.5 * half > best_score + width / 16]
        half /= 2
        cells = (cells[:, None] + half * _QUARTERS).ravel()
    return best
