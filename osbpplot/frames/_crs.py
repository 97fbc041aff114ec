"""What a coordinate reference system means for a fit: its ellipsoid, its distortion, its name."""

from itertools import product
from typing import Any

import numpy as np

from .._core.types import XY, Floats
from .._core.warnings import Cure, warn
from ._input.table import Table

# The semi-major and semi-minor axes, in metres.
Ellipsoid = tuple[float, float]
WGS84: Ellipsoid = (6_378_137.0, 6_356_752.314245179)
# Warn if areas on the map differ from those on the ground by more than this share. National grids
# and UTM zones stay far below it.
_MOST_DISTORTION = 0.1
# Warn if a datum is more metres than this off WGS 84: about the width of a street on a base map.
_MOST_SHIFT = 10


def ellipsoid_of(crs: Any) -> Ellipsoid:
    """Return the ellipsoid of a pyproj CRS; that of WGS 84 if there is none."""
    own = None if crs is None else crs.ellipsoid
    return WGS84 if own is None else (own.semi_major_metre, own.semi_minor_metre)


def geojson_member(crs: Any) -> dict[str, Any]:
    """Return the "crs" member of 2008's GeoJSON, which GDAL reads; nothing for WGS 84."""
    if crs is None or crs.to_2d().equals("EPSG:4326", ignore_axis_order=True):
        return {}
    code = crs.to_authority(min_confidence=100)
    name = crs.to_wkt() if code is None else "urn:ogc:def:crs:{}::{}".format(*code)
    return {"crs": {"type": "name", "properties": {"name": name}}}


def warn_of_datum(crs: Any, place: XY) -> None:
    """Warn if a longitude and latitude would be out of place on a base map in WGS 84."""
    if crs is None:
        return
    from pyproj import Geod, Transformer
    from pyproj.exceptions import ProjError

    try:
        moved = Transformer.from_crs(crs, 4326, always_xy=True).transform(*place)
    except ProjError:
        raise ValueError(f"`tiles` are maps of the Earth, but the CRS is {crs.name!r}.") from None
    if (metres := Geod(ellps="WGS84").inv(*place, *moved)[2]) > _MOST_SHIFT:
        warn(
            f"`tiles` are in WGS 84, which is {metres:,.0f} m off the CRS {crs.name!r} at the data",
            "convert the data with `.to_crs(4326)`",
        )


def warn_of_distortion(table: Table, crs: Any) -> None:
    """Warn if the projection enlarges or shrinks areas much, where the bulk of a group lies."""
    if crs is None or not crs.is_projected or not table.groups:
        return
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        to_angles = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    except ProjError:  # a projection with no inverse
        return
    quartiles = (np.quantile(table.points(g.rows), [0.25, 0.5, 0.75], axis=0) for g in table.groups)
    # Check nine places in each group: every pair of a quartile of x and a quartile of y.
    x, y = np.transpose([place for of_group in quartiles for place in product(*of_group.T)])
    scales = _area_scales(x, y, crs, to_angles)
    worst = max(scales[np.isfinite(scales)].tolist(), key=lambda s: abs(s - 1), default=1)
    if abs(worst - 1) > _MOST_DISTORTION:
        name = "The CRS" if crs.name == "unknown" else f"The CRS {crs.name!r}"
        warn(
            f"{name} distorts area at the data",
            Cure("pass `geographic=True` to fit on the ground", geographic=True),
            "use `.to_crs` with an equal-area projection",
            Cure("pass `geographic=False` to fit on this map with no warning", geographic=False),
            measured=f"to {worst:.2f} times that on the ground",
        )


def _area_scales(x: Floats, y: Floats, crs: Any, to_angles: Any) -> Floats:
    """Return the area of a small square on the map over its area on the ellipsoid."""
    side = 100.0  # metres: distortion hardly varies over it, and rounding does not matter
    step = side / crs.axis_info[0].unit_conversion_factor
    degrees_per_unit = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
    corner, *ends = (
        degrees_per_unit * np.array(to_angles.transform(x + dx, y + dy))
        for dx, dy in ((0, 0), (step, 0), (0, step))
    )
    # On the ground the square is a parallelogram, given by the azimuths and lengths of two sides.
    (first, _, width), (second, _, height) = (crs.get_geod().inv(*corner, *end) for end in ends)
    with np.errstate(divide="ignore", invalid="ignore"):
        return side**2 / np.abs(width * height * np.sin(np.radians(second - first)))
