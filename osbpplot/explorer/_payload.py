"""Everything the page shows, as JSON. `browser/data.js` unpacks it."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike

from .._core.types import Floats, Rows
from ..frames._input.annotations import commonest
from ..frames._input.levels import level_text
from ..stats._base.result import Result
from ._clusters import Clusters
from ._sheet import EARTH_RADIUS, Extent, Sheet
from ._zoom import merge, stages


def pack(
    clusters: Clusters, sheet: Sheet, colors: Mapping[Any, Any], equal: bool
) -> dict[str, Any]:
    """Return the clusters with their points, categories and merged areas.

    `colors` has a colour for each level of hue, or one for the level None.
    """
    table, groups = clusters.fitted.table, clusters.fitted.table.groups
    results = [clusters.fitted.results[group.key] for group in groups]
    codes = {level: code for code, level in enumerate(dict.fromkeys(g.hue for g in groups))}
    categories = np.array([codes[group.hue] for group in groups], np.intp)
    entries = np.concatenate([np.empty(0, np.intp), *(group.rows for group in groups)])
    # Only rows that are drawn get into the file.
    rows, points = np.unique(clusters.rows[entries], return_inverse=True)

    positions = sheet.place(np.vstack([np.empty((0, 2)), *(r.points for r in results)]))
    parts = [result.shapes() for result in results]
    shapes = np.array([shapely.GeometryCollection([*own.values()]) for own in parts], object)
    shapes = shapely.transform(shapes, sheet.place)
    extent = Extent.around(np.vstack([positions, shapely.get_coordinates(shapes)]), equal)
    shapes = shapely.transform(shapes, extent.shrink)
    centers = extent.shrink(sheet.place(np.reshape([r.center for r in results], (-1, 2))))
    positions = extent.shrink(positions)
    zooms = stages(shapes, positions)

    packed = [
        {
            "category": codes[group.hue],
            "unit": None if table.units is None else level_text(group.unit),
            "tag": ""
            if clusters.tags is None
            else commonest(clusters.tags[clusters.rows[group.rows]]),
            "count": len(group.rows),
            "area": _finite(result.area),
            "areaIsDrawn": result.outer in own.values(),
            "center": center,
            "parts": list(zip(map(str, own), map(_pieces, shapely.get_parts(shape)), strict=False)),
        }
        for group, result, center, own, shape in zip(
            groups, results, centers.tolist(), parts, shapes, strict=True
        )
    ]
    return {
        "titles": {
            "hue": table.hue and _title(table.hue.name),
            "units": table.units and _title(table.units.name),
            "relevance": clusters.relevance_name,
        },
        "axes": [
            {"scale": scale, "middle": middle, "unit": unit, "size": size / unit}
            for scale, middle, unit, size in zip(
                sheet.scales, extent.middle, extent.unit, extent.size, strict=True
            )
        ],
        "earthRadius": EARTH_RADIUS if sheet.geographic else None,
        "equalAspect": equal,
        "stages": zooms,
        "categories": [
            {"name": "" if level is None else level_text(level), "color": to_hex(colors[level])}
            for level in codes
        ],
        "clusters": packed,
        "areas": [
            {"pieces": _pieces(area.shape), "children": area.children, "below": area.below}
            for area in merge(shapes, categories, zooms["clusters"])
        ],
        "tagged": clusters.tagged,
        "named": clusters.named,
        "names": _names(clusters, rows),
        # Entries follow the order of the clusters.
        "entries": {
            "point": _bytes(points, "<u4"),
            "position": _bytes(positions, "<f8"),
            "outlier": _bytes(np.concatenate([[], *(r.outliers for r in results)]), "u1"),
            # Of the outliers alone, in the same order.
            "score": _bytes(np.concatenate([[], *map(_outlier_scores, results)]), "<f8"),
            "relevance": None
            if clusters.relevance is None
            else _bytes(clusters.relevance[entries], "<f8"),
        },
    }


def _outlier_scores(result: Result) -> Floats:
    return result.score(result.points[result.outliers]) if result.outliers.any() else np.empty(0)


def _title(name: Any) -> str | None:
    return None if name is None else level_text(name)


def _finite(value: float) -> float | None:
    return value if np.isfinite(value) else None


def _names(clusters: Clusters, rows: Rows) -> list[str]:
    """Return the points' names, or else their labels in the index."""
    if clusters.names is None:
        return [level_text(label) for label in clusters.index[rows]]
    return clusters.names[rows].tolist()


def _bytes(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode()


def _pieces(shape: shapely.Geometry) -> list[list[Any]]:
    """Return each polygon, line and point as its dimension and its rings, outermost first."""
    if hasattr(shape, "geoms") or shape.is_empty:
        return [piece for member in getattr(shape, "geoms", ()) for piece in _pieces(member)]
    rings = shapely.get_rings(shape) if shape.geom_type == "Polygon" else [shape]
    return [[int(shapely.get_dimensions(shape)), *map(_ring, map(shapely.get_coordinates, rings))]]


def _ring(vertices: Floats) -> list[Any]:
    """Return the first vertex and all offsets from it, for which single precision is ample."""
    return [*vertices[0].tolist(), _bytes(vertices - vertices[0], "<f4")]
