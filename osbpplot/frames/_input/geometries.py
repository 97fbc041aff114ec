"""Coordinates from geopandas objects, recognized without importing geopandas."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._core.types import Keywords
from .foreign import is_geopandas
from .source import Source


def point_arguments(source: Source, geographic: bool | None, to_crs: Any = None) -> Keywords:
    """Return the `x`, `y`, `geographic` and `crs` of a GeoDataFrame; nothing for any other table.

    `geographic` stays None if neither the CRS nor the caller says that x and y are degrees.
    """
    data = source.data
    # A GeoDataFrame need not have a geometry.
    if not (is_geopandas(data) and hasattr(data, "geometry")):
        return {}
    # Two columns that a groupby selects are the coordinates, unless one is the geometry.
    selects_two = source.grouping and len(source.names) == 2
    if selects_two and "geometry" not in map(str, data.dtypes[source.names]):
        return {}
    points = data.geometry
    if to_crs is not None and points.crs is not None:
        points = points.to_crs(to_crs)
    crs = points.crs
    if geographic is None and crs is not None and crs.is_geographic:
        geographic = True
    if geographic and crs is not None and crs.axis_info[0].unit_name.lower() != "degree":
        points = points.to_crs(_in_degrees(crs))
    shapes = np.array(points, dtype=object)
    shapes[shapely.is_empty(shapes)] = None
    # The type of a missing geometry is below that of a point, and all others are above it.
    wrong = shapely.get_type_id(shapes) > shapely.GeometryType.POINT
    if wrong.any():
        raise ValueError(
            f"`{source.name}` must hold points, but has a {shapes[wrong][0].geom_type}. "
            "Pass `data.explode()` for the points of each MultiPoint, or "
            "`data.set_geometry(data.representative_point())` for one point in each shape."
        )
    x_name, y_name = ("longitude", "latitude") if geographic else (None, None)
    x = pd.Series(shapely.get_x(shapes), data.index, name=x_name)
    y = pd.Series(shapely.get_y(shapes), data.index, name=y_name)
    return {"x": x, "y": y, "geographic": geographic, "crs": points.crs}


def _in_degrees(crs: Any) -> Any:
    """Return WGS 84 for a CRS of the Earth, and for another body its own longitude and latitude."""
    if crs.ellipsoid is None:
        raise ValueError(f"`geographic=True` needs a CRS that is on a globe, not {crs.name!r}.")
    # Every ellipsoid and sphere in use for the Earth has a radius in this range, in metres.
    on_earth = 6.3e6 < crs.ellipsoid.semi_major_metre < 6.45e6
    return 4326 if on_earth else crs.geodetic_crs
