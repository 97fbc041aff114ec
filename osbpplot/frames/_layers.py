"""The shapes of all groups for other programs: as GeoJSON, a GeoDataFrame, or vertices."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry
from shapely.ops import orient

from .._core.extras import require
from ..stats._base.interface import coverages, space_of
from ..stats._base.result import Result, shape_covers
from ._crs import geojson_member
from ._geographic import cut_at_antimeridian
from ._input.levels import value_text
from ._layout import Layout
from ._record import Fitted

Parts = str | Iterable[str] | None
# As a share of a fence's width and height: above the rounding of a map projection and its inverse.
_FENCE_MARGIN = 1e-5


def feature_collection(fitted: Fitted, layout: Layout, figures: pd.DataFrame) -> dict:
    """Return GeoJSON with a feature for each group, and only values that `json.dumps` takes."""
    frame = _beside(layout.columns(fitted.results), figures)
    rows = zip(*(frame[name].array for name in frame), strict=True)
    features = [
        {
            "type": "Feature",
            # The round trip through JSON turns shapely's tuples into lists.
            "geometry": json.loads(json.dumps(mapping(_for_a_map(result.outer, fitted)))),
            "properties": {str(n): _plain(value) for n, value in zip(frame, row, strict=True)},
        }
        for result, row in zip(fitted.results.values(), rows, strict=True)
    ]
    return {"type": "FeatureCollection", **geojson_member(fitted.crs), "features": features}


def geodataframe(fitted: Fitted, layout: Layout, parts: Parts) -> Any:
    """Return a row for each group and part, with only types that GIS formats can store."""
    geopandas = require("geopandas", extra="geo", feature="`to_geodataframe`")
    owners = []
    rows = []
    shapes = []
    for owner, (result, chosen) in enumerate(_chosen_shapes(fitted, parts)):
        planar = _exportable(result.planar)
        coverage = fitted.coverage | coverages(result)
        # Where the fence is the outer shape under another name, it holds the same share.
        if planar.get("outer") == planar["fence"]:
            coverage["fence"] = coverage.get("outer", np.nan)
        for part, shape in chosen.items():
            owners.append(owner)
            rows.append((part, coverage.get(part, np.nan), planar[part].area))
            shapes.append(_for_a_map(shape, fitted))
    own = pd.DataFrame(rows, columns=["part", "coverage", "area"])
    own = own.astype({"coverage": float, "area": float})
    crs = "EPSG:4326" if fitted.geographic and fitted.crs is None else fitted.crs
    own["geometry"] = geopandas.GeoSeries(shapes, crs=crs)
    groups = [_storable(column).rename(str(column.name)) for column in _groups(fitted, layout)]
    # A GeoPackage takes "Area" and "area" for one name.
    frame = _beside([column.iloc[owners] for column in groups], own, name_key=str.casefold)
    return geopandas.GeoDataFrame(frame, geometry=frame.columns[-1])


def vertices(fitted: Fitted, layout: Layout, parts: Parts) -> pd.DataFrame:
    """Return a row for each vertex of each ring, line and point, in the order of drawing."""
    rings = [
        (owner, part, number > 0, ring)
        for owner, (_, chosen) in enumerate(_chosen_shapes(fitted, parts))
        for part, shape in chosen.items()
        for piece in _oriented_pieces(shape)
        for number, ring in enumerate(rings_of(piece))
    ]
    owners, names, holes, shapes = zip(*rings, strict=True) if rings else [()] * 4
    places, ring = shapely.get_coordinates(list(shapes), return_index=True)
    own = {"part": np.array(names, str)[ring], "ring": ring, "hole": np.array(holes, bool)[ring]}
    for axis, values in zip("xy", places.T, strict=True):
        own[axis] = layout.variables[axis].restore(values)
    groups = [column.iloc[np.array(owners, int)[ring]] for column in _groups(fitted, layout)]
    return _beside(groups, pd.DataFrame(own))


def _exportable(result: Result) -> dict[str, BaseGeometry]:
    """Return the shapes that are drawn, and the fence, which not every method draws."""
    return result.shapes() | {"fence": _fence(result)}


def _fence(result: Result) -> BaseGeometry:
    """Return the fence, slightly wider if mapping it from its plane left rows on its edge out."""
    space = space_of(result)
    if space is None or not result.area:
        return result.outer
    if shape_covers(result.outer, result.points[~result.outliers]).all():
        return result.outer
    # The axes of the plane can have very different units, so widen the fence in a unit square.
    low, high = np.reshape(result.planar.outer.bounds, (2, 2))
    in_square = shapely.transform(result.planar.outer, lambda xy: (xy - low) / (high - low))
    widened = in_square.buffer(_FENCE_MARGIN, join_style="mitre")
    return space.outline(shapely.transform(widened, lambda xy: low + xy * (high - low)))


def _chosen_shapes(fitted: Fitted, parts: Parts) -> list[tuple[Result, dict[str, BaseGeometry]]]:
    """Return each result with those of the `parts` that it has; by default, with all it draws."""
    results = fitted.results.values()
    if parts is None:
        return [(result, result.shapes()) for result in results]
    names = [parts] if isinstance(parts, str) or not isinstance(parts, Iterable) else list(parts)
    offered = [_exportable(result) for result in results]
    known = list(dict.fromkeys(name for shapes in offered for name in shapes))
    for name in names:
        if known and name not in known:  # a fit without groups knows no parts
            cure = " A notch needs `notch=True` and enough rows." if name == "notch" else ""
            raise ValueError(f"`parts` must be among {known}, not {name!r}.{cure}")
    chosen = [{name: shapes[name] for name in names if name in shapes} for shapes in offered]
    return list(zip(results, chosen, strict=True))


def _groups(fitted: Fitted, layout: Layout) -> list[pd.Series]:
    """Return the labels of the groups, with a column for each of a groupby's several keys."""
    columns = layout.columns(fitted.results)
    if len(layout.keys) > 1:
        columns[:1] = [
            pd.Series([level[place] for level in columns[0]], name=name or "hue")
            for place, name in enumerate(layout.keys)
        ]
    return columns


def _beside(
    groups: list[pd.Series], own: pd.DataFrame, name_key: Callable[[str], str] = str
) -> pd.DataFrame:
    """Put columns before a table. Of two with one `name_key`, the later gains an underscore."""
    names: dict[str, Hashable] = {}
    for name in (*(column.name for column in groups), *own.columns):
        while name_key(str(name)) in names:
            name = f"{name}_"
        names[name_key(str(name))] = name
    joined = pd.concat([frame.reset_index(drop=True) for frame in (*groups, own)], axis=1)
    return joined.set_axis(pd.Index(list(names.values()), tupleize_cols=False), axis=1)


def pieces_of(shape: BaseGeometry) -> list[BaseGeometry]:
    """Return the polygons, lines and points of a shape."""
    if hasattr(shape, "geoms") or shape.is_empty:
        return [piece for member in getattr(shape, "geoms", ()) for piece in pieces_of(member)]
    return [shapely.LineString(shape) if shape.geom_type == "LinearRing" else shape]


def _oriented_pieces(shape: BaseGeometry) -> list[BaseGeometry]:
    """Return the pieces of a shape with their outer rings counter-clockwise, as GeoJSON asks."""
    return [orient(piece) for piece in pieces_of(shape)]


def rings_of(piece: BaseGeometry) -> Iterable[BaseGeometry]:
    """Return a polygon's outer ring and then its holes; of a line or a point, itself."""
    return shapely.get_rings(piece) if piece.geom_type == "Polygon" else [piece]


def _for_a_map(shape: BaseGeometry, fitted: Fitted) -> BaseGeometry:
    """Return a shape within ±180°, and as a collection only if its pieces differ in kind."""
    pieces = _oriented_pieces(shape)
    if fitted.geographic:
        pieces = [part for piece in pieces for part in _oriented_pieces(cut_at_antimeridian(piece))]
    if len(pieces) < 2:
        return pieces[0] if pieces else shape
    kinds = {piece.geom_type for piece in pieces}
    collection = f"Multi{kinds.pop()}" if len(kinds) == 1 else "GeometryCollection"
    return getattr(shapely, collection)(pieces)


def _storable(column: pd.Series) -> pd.Series:
    """Keep numbers, flags and times, and write all else as text."""
    if column.dtype == np.float32:
        return column.astype(str).astype(float)  # through text, so that 0.1 gains no digits
    if column.dtype.kind in "bifM":
        return column
    return column.astype(object).map(value_text, na_action="ignore")


def _plain(value: Any) -> Any:
    """Return a value in a type that JSON has. What is missing or infinite becomes None."""
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if pd.isna(value):
        return None
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return value if isinstance(value, str | int | float) else str(value)
