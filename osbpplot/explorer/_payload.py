"""Everything the page shows, as JSON. `browser/data.js` unpacks it."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike

from .._core.types import Floats, Mask
from ..frames._input.annotations import commonest, row_texts
from ..frames._input.levels import level_text, value_text
from ..frames._input.matching import find_levels
from ..frames._layers import pieces_of, rings_of
from ..stats._base.result import Result
from ._clusters import Clusters
from ._sheet import EARTH_RADIUS, Extent, Sheet
from ._zoom import merge, stages


def pack(
    clusters: Clusters, sheet: Sheet, colors: Mapping[Any, Any], equal: bool
) -> dict[str, Any]:
    """Return the clusters with their points, categories and merged areas.

    `colors` has a colour for each level of hue, or one for the level None. `equal` gives x
    and y the same scale.
    """
    table = clusters.fitted.table
    results = list(clusters.fitted.results.values())
    hues = [group.hue for group in table.groups]
    levels = dict.fromkeys(hues)
    categories = find_levels(hues, levels)

    # A row that `counts` repeats is drawn once. Its repeats follow it directly.
    once = np.diff(table.usable_rows(), prepend=-1) != 0

    # Map the data to the sheet, and then the sheet to the page's coordinates.
    positions = sheet.place(np.vstack([np.empty((0, 2)), *(r.points for r in results)])[once])
    parts = [result.shapes() for result in results]
    shapes = np.array([shapely.GeometryCollection([*named.values()]) for named in parts], object)
    shapes = shapely.transform(shapes, sheet.place)
    extent = Extent.around(np.vstack([positions, shapely.get_coordinates(shapes)]), equal)
    shapes = shapely.transform(shapes, extent.to_page)
    centers = extent.to_page(sheet.place(np.reshape([r.center for r in results], (-1, 2))))
    positions = extent.to_page(positions)
    zooms = stages(shapes, positions)
    relevance = clusters.columns.get("relevance")
    tags = row_texts(clusters.columns["tag"]) if "tag" in clusters.columns else None

    return {
        "titles": {
            "hue": table.hue and _title(table.hue.name),
            "units": table.units and _title(table.units.name),
            "relevance": _title(getattr(relevance, "name", None)),
        },
        "axes": [
            {"scale": scale.name, "middle": middle, "unit": unit, "size": size / unit}
            | {name: float(value) for name, value in scale.parameters}
            for scale, middle, unit, size in zip(
                sheet.scales, extent.middle, extent.unit, extent.size, strict=True
            )
        ],
        "earthRadius": EARTH_RADIUS if sheet.geographic else None,
        "equalAspect": equal,
        "stages": zooms,
        "categories": [
            {"name": "" if level is None else level_text(level), "color": to_hex(colors[level])}
            for level in levels
        ],
        "clusters": [
            {
                "category": categories[i],
                "unit": table.units and level_text(group.unit),
                "tag": "" if tags is None else commonest(tags[group.rows]),
                "count": len(np.unique(group.rows)),
                "center": centers[i].tolist(),
                **_shape(results[i], parts[i], shapes[i]),
            }
            for i, group in enumerate(table.groups)
        ],
        "areas": [
            {"pieces": _pieces(area.shape), "children": area.children, "below": area.below}
            for area in merge(shapes, np.array(categories), zooms["clusters"])
        ],
        **_points(clusters, results, positions, once),
    }


def _shape(result: Result, parts: dict, on_page: shapely.Geometry) -> dict[str, Any]:
    """Describe a result. `on_page` is the collection of its `parts` in the page's coordinates."""
    pieces = map(_pieces, shapely.get_parts(on_page))
    return {
        "observations": result.n,
        "area": result.area if np.isfinite(result.area) else None,
        "areaIsDrawn": result.outer in parts.values(),
        "parts": list(zip(map(str, parts), pieces, strict=False)),
    }


def _points(
    clusters: Clusters, results: list[Result], positions: Floats, once: Mask
) -> dict[str, Any]:
    """Return the name of each point, and the columns of the entries, cluster after cluster.

    `once` picks the first of each run of fitted points that repeat one entry.
    """
    table = clusters.fitted.table
    entries = table.usable_rows()[once]
    outliers = np.concatenate([np.empty(0, bool), *(result.outliers for result in results)])
    scores = np.concatenate([[], *map(_outlier_scores, results)])
    repeats = np.diff(np.flatnonzero(once), append=len(once))
    # Only points that are drawn get into the file, each with the name of its first entry.
    rows = entries if clusters.rows is None else clusters.rows[entries]
    _, firsts, points = np.unique(rows, return_index=True, return_inverse=True)
    if "names" in clusters.columns:
        names = row_texts(clusters.columns["names"])[entries[firsts]].tolist()
    else:
        names = [value_text(label) for label in table.index[entries[firsts]]]
    relevance = clusters.columns.get("relevance")
    return {
        "names": names,
        "entries": {
            "point": _base64(points, "<u4"),
            "position": _base64(positions, "<f8"),
            "outlier": _base64(outliers[once], "u1"),
            # The page shows a score only for outliers, so the others are left out.
            "score": _base64(scores[once[outliers]], "<f8"),
            "weight": None if once.all() else _base64(repeats, "<u4"),
            "relevance": None if relevance is None else _base64(relevance.iloc[entries], "<f8"),
        },
    }


def _outlier_scores(result: Result) -> Floats:
    return result.score(result.points[result.outliers]) if result.outliers.any() else np.empty(0)


def _title(name: Any) -> str | None:
    return None if name is None else value_text(name)


def _base64(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode()


def _pieces(shape: shapely.Geometry) -> list[list[Any]]:
    """Return each polygon, line and point as its dimension and its rings, outermost first."""
    return [
        [int(shapely.get_dimensions(piece)), *map(_ring, rings_of(piece))]
        for piece in pieces_of(shape)
    ]


def _ring(ring: shapely.Geometry) -> list[Any]:
    """Return the first vertex, and each vertex as an offset from it.

    Offsets are small, so float32 is precise enough for them and halves the size of the file.
    """
    vertices = shapely.get_coordinates(ring)
    return [*vertices[0].tolist(), _base64(vertices - vertices[0], "<f4")]
