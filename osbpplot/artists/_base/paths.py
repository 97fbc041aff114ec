"""Between shapely's geometries and matplotlib's paths."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Rows

Geometries: TypeAlias = BaseGeometry | Sequence[BaseGeometry]

# The cells along each side of the grid in `spread_rows`, which so keeps about a thousand rows.
_CELLS = 32


def to_path(geometries: Geometries) -> Path:
    """Return one path for polygons, with their holes, and lines. Points are left out."""
    return joined(_pieces(geometries))


def joined(paths: Sequence[Path]) -> Path:
    """Return one path for any number of them."""
    if len(paths) == 1 and paths[0].codes is not None:
        return paths[0]
    return Path.make_compound_path(*paths) if paths else Path(np.empty((0, 2)))


def _pieces(geometry: Geometries) -> list[Path]:
    if not isinstance(geometry, BaseGeometry):
        return [piece for member in geometry for piece in _pieces(member)]
    if geometry.is_empty or isinstance(geometry, shapely.Point):
        return []
    if isinstance(geometry, shapely.LineString):
        return [Path(shapely.get_coordinates(geometry), closed=geometry.is_closed)]
    if isinstance(geometry, shapely.Polygon):
        # matplotlib leaves a hole only inside a ring that runs against the outer one.
        # `get_rings` alone would take longer than all the rest, for a polygon without holes.
        holes = geometry.interiors if shapely.get_num_interior_rings(geometry) else ()
        rings = enumerate([geometry.exterior, *holes])
        return [
            Path(
                shapely.get_coordinates(ring)[:: 1 if ring.is_ccw == (i == 0) else -1], closed=True
            )
            for i, ring in rings
        ]
    members = shapely.get_parts(geometry)
    if isinstance(geometry, shapely.MultiLineString) and not shapely.is_closed(members).any():
        # Convert all lines at once, since whiskers and spokes have one for every point.
        vertices, line = shapely.get_coordinates(members, return_index=True)
        return [Path(vertices, np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO))]
    return _pieces(list(members))


def dots(points: Floats) -> Path:
    """Return a path that visits the points without joining them."""
    return Path(np.reshape(points, (-1, 2)), np.full(len(points), Path.MOVETO))


def spread_rows(points: Floats) -> Rows:
    """Return a few rows that cover the same area as all the points.

    They are one row for each occupied cell of a square grid, and the outermost rows.
    """
    if len(points) <= _CELLS**2:
        return np.arange(len(points))
    cell = np.zeros(len(points), dtype=np.intp)
    outermost = []
    for values in points.T:
        outermost += [values.argmin(), values.argmax()]
        low, high = values[outermost[-2:]]
        cells_per_unit = (_CELLS - 1) / (high - low or 1)
        cell = cell * _CELLS + ((values - low) * cells_per_unit).astype(np.intp)
    chosen = np.full(_CELLS**2, -1)
    chosen[cell] = np.arange(len(points))
    return np.r_[chosen[chosen >= 0], outermost]
